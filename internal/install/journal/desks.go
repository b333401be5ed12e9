package journal

import (
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"sync/atomic"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output/dmx"
)

const (
	// maxDeskBytes is a share and the levels for every universe that the desks may have.
	maxDeskBytes = config.MaxDeskUniverses * (2 + dmx.MaxChannels)
	// maxQueuedDeskBytes lets the disk stall for 7 s while 200 universes change at 44 Hz.
	maxQueuedDeskBytes = 32 << 20
	spareDeskCopies    = 64
)

// A deskPacker writes how the desks' bytes change. Most stay the same or move alike, so the differences pack well.
type deskPacker struct {
	current []byte // as of the latest frame
	written []byte // as a reader will have them
	packed  bytes.Buffer
	flate   *flate.Writer
}

func (p *deskPacker) follow(f *Frame) {
	if f.Header != nil {
		p.current = make([]byte, f.Header.DeskBytes)
	}
	copy(p.current, f.Desks)
}

func (p *deskPacker) begin() { p.written = make([]byte, len(p.current)) }

// pack returns nil if nothing has changed. Its result is valid until the next call.
func (p *deskPacker) pack() []byte {
	if bytes.Equal(p.current, p.written) {
		return nil
	}
	for i, value := range p.current {
		p.written[i] = value - p.written[i]
	}
	// Nothing here can fail: the level is valid, and a buffer takes everything.
	if p.flate == nil {
		p.flate, _ = flate.NewWriter(nil, flate.BestSpeed)
	}
	p.packed.Reset()
	p.flate.Reset(&p.packed)
	_, _ = p.flate.Write(p.written)
	_ = p.flate.Close()
	copy(p.written, p.current)
	return p.packed.Bytes()
}

// unpackDesks returns the differences in a line, which must be as many as the header says.
func unpackDesks(packed []byte, size int) ([]byte, error) {
	differences, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), int64(size)+1))
	if err != nil || len(differences) != size {
		return nil, errors.New("the levels of the desks cannot be unpacked to the length that the header gives")
	}
	return differences, nil
}

// deskCopies is a pool of buffers, in which the desks' bytes wait for the disk. It allocates only when the disk is
// so far behind that no spare buffer is left.
type deskCopies struct {
	free chan []byte
	lent atomic.Int64
}

// copyOf reports false if too much is waiting.
func (c *deskCopies) copyOf(desks []byte) (copied []byte, ok bool) {
	if len(desks) == 0 {
		return nil, true
	}
	if c.lent.Load() > maxQueuedDeskBytes {
		return nil, false
	}
	select {
	case copied = <-c.free:
	default:
	}
	c.lent.Add(int64(len(desks)))
	return append(copied[:0], desks...), true
}

func (c *deskCopies) giveBack(copied []byte) {
	if copied == nil {
		return
	}
	c.lent.Add(-int64(len(copied)))
	select {
	case c.free <- copied:
	default:
	}
}
