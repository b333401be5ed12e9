// Package a6280 drives chains of Allegro A6280 and A6281 (ShiftBrite) LED drivers: three outputs a chip, each with
// 10-bit PWM and 7-bit dot correction.
//
// An [Encoder] packs frames and touches no hardware. [NewSink] puts them on a bus.
package a6280

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

// A Model is one of the two parts.
type Model int

// The A6281 takes the A6280's words in 32 bits, and clocks its PWM from an oscillator of its own.
const (
	A6280 Model = iota
	A6281
)

const (
	pins       = 3
	pwmCounts  = 1024 // "PWM Brightness Control"
	dotCodes   = 128  // "Dot Correction Control"
	maxDivider = 8    // table 1

	fullCurrentVolts = 753.12 // "Output Current Selection": divided by REXT
)

// Opts describes a chain.
type Opts struct {
	Model  Model
	Pixels int
	// Order has a letter for each channel of a pixel, from OUT0 upward; "rgb" if empty.
	// If red and green are swapped, it is "grb".
	Order string
	// Unused lists the outputs, 0 to 2, that have no LED on any chip.
	Unused []int
	// Rext is the resistor that sets the current. It may be 0 if the current need not be known.
	Rext physic.ElectricResistance
	// Divider slows the A6280's PWM counter by 2, 4 or 8; 0 means 1. Too high a value flickers.
	Divider int
	// Updates is the number of writes a second that the A6280's sink keeps its filler short enough for; 0 means 60.
	Updates int
}

// An Encoder packs frames into a control and a PWM transfer.
type Encoder struct {
	chip      output.Chip
	model     Model
	chips     int
	divider   int
	levels    *wiring.Spreader[uint16]
	dots      *wiring.Spreader[uint8]
	team      *parallel.Team
	packer    packer
	transfers [2]output.Transfer
}

// New returns the encoder of a chain.
func New(opts Opts) (*Encoder, error) {
	opts.Order = cmp.Or(opts.Order, "rgb")
	divider := max(opts.Divider, 1)
	switch {
	case opts.Model != A6280 && opts.Model != A6281:
		return nil, fmt.Errorf("a6280: unknown model %d", opts.Model)
	case opts.Divider < 0 || divider > maxDivider || bits.OnesCount(uint(divider)) != 1:
		return nil, fmt.Errorf("a6280: the divider must be 1, 2, 4 or 8, not %d", opts.Divider)
	case opts.Model == A6281 && divider != 1:
		return nil, errors.New("a6280: the A6281 has no clock divider")
	case opts.Updates < 0:
		return nil, fmt.Errorf("a6280: %d updates a second", opts.Updates)
	}
	chain, err := wiring.New(opts.Pixels*len(opts.Order), pins, opts.Unused)
	if err != nil {
		return nil, fmt.Errorf("a6280: %w", err)
	}
	return &Encoder{
		chip:    describe(opts),
		model:   opts.Model,
		chips:   chain.Chips(),
		divider: divider,
		levels:  wiring.NewSpreader[uint16](chain),
		dots:    wiring.NewSpreader[uint8](chain),
		team:    parallel.NewTeam(),
	}, nil
}

func describe(opts Opts) output.Chip {
	chip := output.Chip{
		Pixels: opts.Pixels,
		Order:  opts.Order,
		Duty:   make([]float64, pwmCounts),
		Dot:    make([]float64, dotCodes),
	}
	for level := 1; level < pwmCounts; level++ {
		chip.Duty[level] = float64(level+1) / pwmCounts
	}
	for dot := range chip.Dot {
		chip.Dot[dot] = float64(73+dot) / 200 // 36.5 % and half a percent a step
	}
	if opts.Rext > 0 {
		chip.FullMA = 1000 * fullCurrentVolts / (float64(opts.Rext) / float64(physic.Ohm))
	}
	return chip
}

// Chip describes the light that each code gives.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode returns the control transfer, then the PWM transfer.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	p := &e.packer
	if p.pwm == nil {
		*p = newPacker(e.chips, e.wordBits(), e.divider)
		e.transfers = [2]output.Transfer{{Kind: output.Control, Bytes: p.control}, {Kind: output.PWM, Bytes: p.pwm}}
	}
	p.levels, p.dots = e.levels.Spread(frame.Levels), e.dots.Spread(frame.Dots)
	e.team.Run(p, e.chips, chipsPerPiece)
	return e.transfers[:]
}

func (e *Encoder) wordBits() int {
	if e.model == A6281 {
		return 32
	}
	return 31
}

// size returns the length of a transfer in bytes.
func (e *Encoder) size() int { return transferSize(e.chips, e.wordBits()) }

func transferSize(chips, wordBits int) int { return int((int64(chips)*int64(wordBits) + 7) / 8) }
