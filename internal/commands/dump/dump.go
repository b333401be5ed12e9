// Package dump writes an offline render as text: the formats of `lumen render --format`.
package dump

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"strconv"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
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
func Write(ctx context.Context, w io.Writer, format string, cfg *config.Config, job offline.Job) error {
	d := &dumper{cfg: cfg, w: bufio.NewWriterSize(w, 64<<10), hash: sha256.New()}
	see := offline.Observer{Light: func(int64, *colorspace.Light) error { return context.Cause(ctx) }}
	switch format {
	case Levels:
		see.Update, d.line = d.levels, []byte("frame,sub,output,pixel,channel,level,dot\n")
	case Wire:
		see.Update = d.wire
	case Digest:
		see.Update = d.digest
	default:
		return fmt.Errorf("unknown format %q", format)
	}
	err := offline.Render(cfg, job, see)
	if err == nil && format == Digest {
		fmt.Fprintf(d.w, "%x\n", d.hash.Sum(nil))
	}
	return cmp.Or(err, d.w.Flush())
}

type dumper struct {
	cfg  *config.Config
	w    *bufio.Writer
	hash hash.Hash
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

func (d *dumper) digest(_ int, _ *output.Frame, wire []output.Transfer) error {
	for _, transfer := range wire {
		d.hash.Write(transfer.Bytes)
	}
	return nil
}
