// Package dump writes an offline render as text: the formats of `lumen render --format`.
package dump

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"strconv"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install"
	"github.com/lumen-lights/lumen/output"
)

// The formats.
const (
	Levels = "levels"
	Wire   = "wire"
	Digest = "digest"
)

// Formats lists the formats.
func Formats() []string { return []string{Levels, Wire, Digest} }

// Write renders a job in one of the formats. If a show fails, the frames before that have been written.
func Write(w io.Writer, format string, cfg *config.Config, job install.Job) error {
	d := &dumper{cfg: cfg, w: bufio.NewWriterSize(w, 64<<10)}
	var err error
	switch format {
	case Levels:
		d.line = []byte("frame,sub,output,pixel,channel,level,dot\n")
		err = install.Render(cfg, job, install.Observer{Update: d.levels})
	case Wire:
		err = install.Render(cfg, job, install.Observer{Update: d.wire})
	case Digest:
		err = d.digest(job)
	default:
		return fmt.Errorf("unknown format %q", format)
	}
	if flushErr := d.w.Flush(); err == nil {
		return flushErr
	}
	return err
}

type dumper struct {
	cfg  *config.Config
	w    *bufio.Writer
	line []byte // not yet written
}

func (d *dumper) endLine() error {
	_, err := d.w.Write(append(d.line, '\n'))
	d.line = d.line[:0]
	return err
}

func (d *dumper) levels(index int, codes *output.Frame, _ []output.Transfer) error {
	out := &d.cfg.Outputs[index]
	order := out.Chip.Order
	prefix := fmt.Sprintf("%d,%d,%s,", codes.Number, codes.Sub, out.Name) // a name needs no quoting
	for i, level := range codes.Levels {
		d.line = strconv.AppendInt(append(d.line, prefix...), int64(out.Indexes[i/len(order)])+1, 10)
		d.line = append(d.line, ',', order[i%len(order)], ',')
		d.line = append(strconv.AppendInt(d.line, int64(level), 10), ',')
		if codes.Dots != nil {
			d.line = strconv.AppendInt(d.line, int64(codes.Dots[i]), 10)
		}
		if err := d.endLine(); err != nil {
			return err
		}
	}
	return nil
}

func (d *dumper) wire(index int, codes *output.Frame, wire []output.Transfer) error {
	for _, transfer := range wire {
		d.line = fmt.Appendf(d.line, "%d %d %s %s ", codes.Number, codes.Sub, d.cfg.Outputs[index].Name, transfer.Kind)
		d.line = hex.AppendEncode(d.line, transfer.Bytes)
		if err := d.endLine(); err != nil {
			return err
		}
	}
	return nil
}

func (d *dumper) digest(job install.Job) error {
	hash := sha256.New()
	err := install.Render(d.cfg, job, install.Observer{Update: func(_ int, _ *output.Frame, wire []output.Transfer) error {
		for _, transfer := range wire {
			hash.Write(transfer.Bytes)
		}
		return nil
	}})
	if err != nil {
		return err
	}
	d.line = hex.AppendEncode(d.line, hash.Sum(nil))
	return d.endLine()
}
