// Package apa102 drives APA102 (DotStar) and SK9822 strips: 8-bit PWM on each colour, and a 5-bit current for each
// pixel that gives dim colours more steps.
package apa102

import (
	"cmp"
	"fmt"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

const (
	wordBytes   = 4
	wordMark    = 0xE0
	fullCurrent = 31
	channels    = 3
	nominalMA   = 20
)

// Opts describes a strip.
type Opts struct {
	Pixels int
	Order  string // on the wire; "bgr" if empty. If red and blue are swapped, it is "rgb"
}

// An Encoder packs a frame into one transfer, with the zeros that start and end it.
type Encoder struct {
	chip     output.Chip
	transfer [1]output.Transfer
}

// New returns the encoder of a strip.
func New(opts Opts) (*Encoder, error) {
	order := cmp.Or(opts.Order, "bgr")
	if opts.Pixels < 1 {
		return nil, fmt.Errorf("there must be at least one pixel, not %d", opts.Pixels)
	}
	if len(order) != channels {
		return nil, fmt.Errorf(`a pixel of these strips has three channels, `+
			`so order must be three letters such as "bgr", not %q`, order)
	}
	// An SK9822 shows its word after four more zero bytes. Each pixel also delays the data by half a clock.
	tail := wordBytes + (opts.Pixels+15)/16
	return &Encoder{
		chip: output.Chip{
			Pixels: opts.Pixels, Order: order, Duty: output.LinearSteps(255),
			Dot: output.LinearSteps(fullCurrent), DotPerFrame: true, FullMA: nominalMA,
		},
		transfer: [1]output.Transfer{{Kind: output.Data, Bytes: make([]byte, wordBytes+opts.Pixels*wordBytes+tail)}},
	}, nil
}

// Chip describes the light that each code gives.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode takes a pixel's current from the dot code of its first channel.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	words := e.transfer[0].Bytes[wordBytes:]
	for p := range e.chip.Pixels {
		word, levels := words[p*wordBytes:][:wordBytes], frame.Levels[p*channels:][:channels]
		word[0] = wordMark | frame.Dots[p*channels]
		word[1], word[2], word[3] = byte(levels[0]), byte(levels[1]), byte(levels[2])
	}
	return e.transfer[:]
}

// NewSink returns a sink that owns b. The clock may pause anywhere, so a strip may be of any length, and bit-banged.
func NewSink(b *bus.Bus) output.Sink { return sink{b} }

type sink struct{ *bus.Bus }

func (s sink) Write(transfers []output.Transfer) error {
	for _, transfer := range transfers {
		if err := s.Tx(transfer.Bytes, nil); err != nil {
			return err
		}
	}
	return nil
}
