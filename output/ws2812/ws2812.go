// Package ws2812 drives WS2812 (NeoPixel) and SK6812 strips from the data pin of an SPI port. The strips have no
// clock and read the length of each pulse, so every bit becomes three on the port: 100 for 0, and 110 for 1.
package ws2812

import (
	"cmp"
	"fmt"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

// Rate is the clock rate that the port must have: three times the strips' 800 kHz.
const Rate = 2400 * physic.KiloHertz

const (
	levelBytes = 3
	chipLevels = 3  // a chip ignores an incomplete set
	leadBytes  = 1  // some ports stretch the first bit
	resetBytes = 90 // 300 µs low, which shows the frame
	nominalMA  = 20
)

// Opts describes a strip.
type Opts struct {
	Pixels int
	// Order is that on the wire; "grb" if empty. If red and green are swapped, it is "rgb". If white comes out as a
	// repeating pattern of colours, it is "grbw". One or two letters share out the channels of three-channel chips.
	Order string
}

// An Encoder packs a frame into one transfer of pulses.
type Encoder struct {
	chip     output.Chip
	pulses   [256][levelBytes]byte
	transfer [1]output.Transfer
}

// New returns the encoder of a strip.
func New(opts Opts) (*Encoder, error) {
	if opts.Pixels < 1 {
		return nil, fmt.Errorf("there must be at least one pixel, not %d", opts.Pixels)
	}
	e := &Encoder{
		chip: output.Chip{
			Pixels: opts.Pixels, Order: cmp.Or(opts.Order, "grb"), Duty: output.LinearSteps(255), FullMA: nominalMA,
		},
	}
	for level := range e.pulses {
		bits := 0
		for bit := 7; bit >= 0; bit-- {
			bits = bits<<3 | 0b100 | level>>bit&1<<1
		}
		e.pulses[level] = [levelBytes]byte{byte(bits >> 16), byte(bits >> 8), byte(bits)}
	}
	levels := e.chip.Channels()
	if len(e.chip.Order) < chipLevels {
		levels = (levels + chipLevels - 1) / chipLevels * chipLevels
	}
	e.transfer[0] = output.Transfer{Kind: output.Data, Bytes: make([]byte, 0, levels*levelBytes)}
	for range levels {
		e.transfer[0].Bytes = append(e.transfer[0].Bytes, e.pulses[0][:]...)
	}
	return e, nil
}

// Chip describes the light that each code gives.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode returns the pulses, without the low time after them.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	wire := e.transfer[0].Bytes
	for i, level := range frame.Levels {
		*(*[levelBytes]byte)(wire[i*levelBytes:]) = e.pulses[byte(level)]
	}
	return e.transfer[:]
}

// BusBytes returns the size of the one SPI transfer that a frame takes, which spidev's bufsiz must allow.
func (e *Encoder) BusBytes() int { return gapless(nil).Size(len(e.transfer[0].Bytes)) }

// NewSink returns a sink that owns b, which must be an SPI port that runs at [Rate].
func NewSink(b *bus.Bus) output.Sink { return gapless(b) }

func gapless(b *bus.Bus) *transport.Gapless {
	return &transport.Gapless{Bus: b, Before: leadBytes, After: resetBytes}
}
