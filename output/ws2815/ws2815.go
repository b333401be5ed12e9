// Package ws2815 drives 12 V WS2815 strips. They read the same pulses as a WS2812, but the three LEDs of a pixel are
// in series, so a pixel draws as much for red as for white.
package ws2815

import (
	"fmt"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
	"github.com/lumen-lights/lumen/output/ws2812"
)

// Rate is the clock rate that the port must have.
const Rate = ws2812.Rate

const (
	channels = 3
	// pixelMA covers the 10 to 12 mA that are published for the LEDs, and the 2.1 mA of the chip itself.
	pixelMA = 15
)

// Opts describes a strip.
type Opts struct {
	Pixels int
	Order  string // on the wire; "grb" if empty. If red and green are swapped, it is "rgb"
}

// An Encoder packs a frame into one transfer of pulses.
type Encoder struct{ pulses *ws2812.Encoder }

// New returns the encoder of a strip.
func New(opts Opts) (*Encoder, error) {
	if opts.Order != "" && len(opts.Order) != channels {
		return nil, fmt.Errorf(`a WS2815 has three channels, so order must be three letters such as "grb", not %q`,
			opts.Order)
	}
	pulses, err := ws2812.New(ws2812.Opts{Pixels: opts.Pixels, Order: opts.Order})
	if err != nil {
		return nil, err
	}
	return &Encoder{pulses}, nil
}

// Chip describes the light that each code gives, and the current that it draws.
func (e *Encoder) Chip() output.Chip {
	chip := e.pulses.Chip()
	chip.FullMA, chip.InSeries = pixelMA, true
	return chip
}

// Encode returns the pulses, without the low time after them.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer { return e.pulses.Encode(frame) }

// BusBytes returns the size of the one SPI transfer that a frame takes, which spidev's bufsiz must allow.
func (e *Encoder) BusBytes() int { return e.pulses.BusBytes() }

// NewSink returns a sink that owns b, which must be an SPI port that runs at [Rate].
func NewSink(b *bus.Bus) output.Sink { return ws2812.NewSink(b) }
