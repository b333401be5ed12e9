package trace

import (
	"bytes"
	"errors"
	"io"
	"math"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output/bus"
)

// lead is idle time at the start, so that a decoder sees each wire at rest.
const lead = 10 * time.Microsecond

// A recorder is a bus whose transfers follow each other without gaps.
type recorder struct {
	file   *dump
	wires  bus.Opts
	filler bool
	now    time.Duration
	mode   bool
	// kept says how many of the bytes before a latch stay in the chain. It is nil for chips without a latch.
	kept func(mode bool) int
	// Which bytes were filler is known only at the next latch, so notes wait for that.
	notes []note
}

// A note is a transfer, or else a change of a pin.
type note struct {
	at    time.Duration
	bytes []byte
	wire  wire
	high  bool
}

func newRecorder(w io.Writer, name string, tap device.Tap, filler bool) *recorder {
	wires, shown := tap.Wires, []wire{clk, sdi}
	for w, present := range [...]bool{
		latch: wires.Latch != "", enable: wires.Enable != "", mode: wires.Mode != "",
		fill: wires.Latch != "" && !filler,
	} {
		if present {
			shown = append(shown, wire(w))
		}
	}
	return &recorder{
		file: newDump(w, name, shown, wires.Rate.Period()), wires: wires, kept: tap.LatchedBytes, filler: filler,
		now: lead,
	}
}

func (r *recorder) bus() *bus.Bus {
	pin := func(name string, w wire) gpio.PinOut {
		if name == "" {
			return nil
		}
		return recordedPin{gpio.INVALID, r, w}
	}
	return &bus.Bus{
		Conn: r, Rate: r.wires.Rate, Timer: r,
		Latch: pin(r.wires.Latch, latch), Enable: pin(r.wires.Enable, enable), Mode: pin(r.wires.Mode, mode),
	}
}

func (r *recorder) Now() time.Duration           { return r.now }
func (r *recorder) Wait(d time.Duration)         { r.now += max(d, 0) }
func (r *recorder) String() string               { return "trace" }
func (r *recorder) Duplex() conn.Duplex          { return conn.Full }
func (r *recorder) TxPackets([]spi.Packet) error { return errors.ErrUnsupported }

// MaxTxSize is spidev's usual limit, which chips that cannot take a pause need raised.
func (r *recorder) MaxTxSize() int {
	if r.kept == nil {
		return math.MaxInt32
	}
	return 4096
}

func (r *recorder) Tx(w, _ []byte) error {
	r.notes = append(r.notes, note{at: r.now, bytes: bytes.Clone(w)})
	r.now += time.Duration(len(w)) * r.file.byteTime()
	if r.kept == nil || r.filler {
		r.draw(len(w))
	}
	return r.file.err
}

type recordedPin struct {
	gpio.PinOut
	r    *recorder
	wire wire
}

func (p recordedPin) Out(level gpio.Level) error {
	r, high := p.r, bool(level)
	r.notes = append(r.notes, note{at: r.now, wire: p.wire, high: high})
	if p.wire == mode {
		r.mode = high
	} else if p.wire == latch && high {
		r.draw(r.kept(r.mode))
	}
	return r.file.err
}

// draw writes out the notes, with all but the last kept bytes as filler.
func (r *recorder) draw(kept int) {
	filler := -kept
	for _, n := range r.notes {
		filler += len(n.bytes)
	}
	for _, n := range r.notes {
		if n.bytes == nil {
			r.file.set(n.at, n.wire, n.high)
			continue
		}
		skipped := min(max(filler, 0), len(n.bytes))
		filler -= skipped
		start := n.at + time.Duration(skipped)*r.file.byteTime()
		if skipped > 0 {
			r.file.set(n.at, fill, true)
			r.file.set(start, fill, false)
		}
		r.file.shift(start, n.bytes[skipped:])
	}
	r.notes = r.notes[:0]
}

func (r *recorder) finish() error {
	r.draw(0)
	return r.file.end(r.now + lead)
}
