// Package a627x drives chains of Allegro A6276, A6278 and A6279 LED drivers, whose outputs are only on or off. Grey
// comes from the host, which shows each bit of the levels for a time that matches its weight.
//
// An [Encoder] packs frames and touches no hardware. [NewSink] puts them on a bus.
package a627x

import (
	"cmp"
	"fmt"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

// A Model is one of the three parts.
type Model int

// The A6278 has 8 outputs, and the others 16.
const (
	A6276 Model = iota
	A6278
	A6279
)

// Opts describes a chain.
type Opts struct {
	Model  Model
	Pixels int
	// Order has a letter for each channel of a pixel, from OUT0 upward; "rgb" if empty.
	// If red and green are swapped, it is "grb".
	Order string
	// Unused lists the outputs that have no LED on any chip. If colours slip by one with each chip, it lacks 15.
	Unused []int
	// Rext is the resistor that sets the current. It may be 0 if the current need not be known.
	Rext physic.ElectricResistance
	// Bits is the depth of grey, from 1 (on or off) to 10; 0 means 10. Too deep for the chain, it dims and flickers.
	Bits int
	// Cycles is how often a second the sink tries to show all planes; 0 means 200. More is steadier but dimmer.
	Cycles int
}

// An Encoder packs frames into bit planes.
type Encoder struct {
	chip   output.Chip
	chain  wiring.Map
	bits   int
	levels *wiring.Spreader[uint16]
	planes []output.Transfer
}

// New returns the encoder of a chain.
func New(opts Opts) (*Encoder, error) {
	opts.Order = cmp.Or(opts.Order, "rgb")
	bits, pins := cmp.Or(opts.Bits, planes.MaxBits), 16
	switch {
	case opts.Model < A6276 || opts.Model > A6279:
		return nil, fmt.Errorf("a627x: unknown model %d", opts.Model)
	case bits < 1 || bits > planes.MaxBits:
		return nil, fmt.Errorf("a627x: bits must be from 1 to %d, not %d", planes.MaxBits, bits)
	case opts.Cycles < 0:
		return nil, fmt.Errorf("a627x: %d cycles a second", opts.Cycles)
	case opts.Model == A6278:
		pins = 8
	}
	chain, err := wiring.New(opts.Pixels*len(opts.Order), pins, opts.Unused)
	if err != nil {
		return nil, fmt.Errorf("a627x: %w", err)
	}
	chip := output.Chip{
		Pixels: opts.Pixels, Order: opts.Order, Duty: output.LinearSteps(1<<bits - 1), FullMA: fullMA(opts),
	}
	return &Encoder{chip: chip, chain: chain, bits: bits, levels: wiring.NewSpreader[uint16](chain)}, nil
}

// fullMA is fitted to the tables of output current, since the datasheets give only a curve.
func fullMA(opts Opts) float64 {
	ohms := float64(opts.Rext) / float64(physic.Ohm)
	switch {
	case ohms <= 0:
		return 0
	case opts.Model == A6276:
		return 18800 / ohms
	}
	return 19700 / (ohms + 33)
}

// Chip describes the light that each code gives.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode returns a transfer for each plane, least significant first.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	if e.planes == nil {
		e.planes = planes.NewTransfers(e.chain, e.bits)
	}
	planes.Pack(e.planes, e.levels.Spread(frame.Levels))
	return e.planes
}
