// Package a6285 drives chains of Allegro A6285 LED drivers: 16 outputs a chip, each on or off at one of 128 currents.
//
// An [Encoder] packs frames and touches no hardware. [NewSink] puts them on a bus, and watches for open LEDs and
// overheating while it does.
package a6285

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

// Dimming is a way to make grey.
type Dimming int

const (
	// Planes shows each bit of the levels for a time that matches its weight, and leaves dot correction for
	// calibration.
	Planes Dimming = iota
	// Current puts the level in the dot-correction register: 128 levels that never flicker.
	Current
)

const (
	pins       = 16
	highestDot = 127
	dotBits    = 7

	fullCurrentVolts = 1.25 * 38.4 // equation 1: divided by REXT
)

// Opts describes a chain.
type Opts struct {
	Pixels int
	// Order has a letter for each channel of a pixel, from OUT0 upward; "rgb" if empty.
	// If red and green are swapped, it is "grb".
	Order string
	// Unused lists the outputs that have no LED on any chip. If colours slip by one with each chip, it lacks 15.
	Unused []int
	// Rext is the resistor that sets the current. It may be 0 if the current need not be known.
	Rext    physic.ElectricResistance
	Dimming Dimming
	// Bits is the number of Planes, from 1 (on or off) to 10; 0 means 10. Too deep for the chain, it dims and flickers.
	Bits int
	// Cycles is how often a second the sink tries to show all Planes; 0 means 200. More is steadier but dimmer.
	Cycles int
}

// An Encoder packs frames into a dot-correction transfer and on/off planes.
type Encoder struct {
	chip      output.Chip
	chain     wiring.Map
	bits      int
	levels    *wiring.Spreader[uint16]
	dots      *wiring.Spreader[uint8]
	packed    []uint8 // the dots that the first transfer holds
	transfers []output.Transfer
}

// New returns the encoder of a chain.
func New(opts Opts) (*Encoder, error) {
	opts.Order = cmp.Or(opts.Order, "rgb")
	bits := cmp.Or(opts.Bits, planes.MaxBits)
	switch {
	case opts.Dimming != Planes && opts.Dimming != Current:
		return nil, fmt.Errorf("a6285: unknown dimming %d", opts.Dimming)
	case bits < 1 || bits > planes.MaxBits:
		return nil, fmt.Errorf("a6285: bits must be from 1 to %d, not %d", planes.MaxBits, bits)
	case opts.Cycles < 0:
		return nil, fmt.Errorf("a6285: %d cycles a second", opts.Cycles)
	}
	chain, err := wiring.New(opts.Pixels*len(opts.Order), pins, opts.Unused)
	if err != nil {
		return nil, fmt.Errorf("a6285: %w", err)
	}
	e := &Encoder{
		chain: chain, bits: bits, levels: wiring.NewSpreader[uint16](chain), dots: wiring.NewSpreader[uint8](chain),
	}
	e.chip = output.Chip{
		Pixels: opts.Pixels, Order: opts.Order, Duty: output.LinearSteps(1<<bits - 1),
		Dot: output.LinearSteps(highestDot),
	}
	if opts.Dimming == Current {
		e.bits, e.chip.Duty, e.chip.Dot = 1, e.chip.Dot, nil
	}
	if opts.Rext > 0 {
		e.chip.FullMA = 1000 * fullCurrentVolts / (float64(opts.Rext) / float64(physic.Ohm))
	}
	return e, nil
}

// Chip describes the light that each code gives.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode returns the dot transfer, then a transfer for each plane, least significant first. With [Current] there is
// one plane, which switches on every output whose level is not 0.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	if e.transfers == nil {
		dot := output.Transfer{Kind: output.Dot, Bytes: make([]byte, dotBits*planes.Size(e.chain))}
		e.transfers = append([]output.Transfer{dot}, planes.NewTransfers(e.chain, e.bits)...)
	}
	levels := e.levels.Spread(frame.Levels)
	if e.chip.Dot == nil {
		packDots(e.transfers[0].Bytes, levels)
		packLit(e.transfers[1].Bytes, levels)
		return e.transfers
	}
	if !bytes.Equal(e.packed, frame.Dots) {
		e.packed = append(e.packed[:0], frame.Dots...)
		packDots(e.transfers[0].Bytes, e.dots.Spread(frame.Dots))
	}
	planes.Pack(e.transfers[1:], levels)
	return e.transfers
}

// packDots puts eight codes in every seven bytes, the farthest chip's OUT15 first.
func packDots[T uint8 | uint16](dst []byte, codes []T) {
	for ; len(codes) > 0; dst = dst[:len(dst)-dotBits] {
		n := min(len(codes), 8)
		var group uint64
		for pin, code := range codes[:n] {
			group |= uint64(code&highestDot) << (dotBits * pin)
		}
		var word [8]byte
		binary.BigEndian.PutUint64(word[:], group)
		copy(dst[len(dst)-dotBits:], word[1:])
		codes = codes[n:]
	}
}

func packLit(dst []byte, levels []uint16) {
	clear(dst)
	for pin, level := range levels {
		dst[len(dst)-1-pin/8] |= byte(min(level, 1)) << (pin % 8)
	}
}
