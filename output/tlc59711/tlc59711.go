// Package tlc59711 drives chains of Texas Instruments TLC59711 LED drivers: twelve outputs a chip with 16-bit PWM,
// on a clock and a data wire alone.
package tlc59711

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
	"github.com/lumen-lights/lumen/output/internal/transport"
)

const (
	outputs     = 12
	headerBytes = 4
	chipBytes   = headerBytes + 2*outputs

	writeCommand = 0b100101
	// OUTTMG, TMGRST and DSPRPT: the chip's own oscillator runs the PWM without end, and each frame restarts it.
	flags       = 0b10110
	fullCurrent = 127

	fullCurrentVolts = 41 * 1.21 // divided by the resistor on IREF

	// The chips latch once the clock has been still for eight periods, and need a little longer to be ready again.
	latchPeriods = 8
	latchTime    = 1340 * time.Nanosecond
)

// Opts describes a chain.
type Opts struct {
	Pixels int
	// Order has a letter for each channel of a pixel, along the pins R0, G0, B0, R1 … B3; "rgb" if empty.
	Order string
	// Rext is the resistor on IREF, which sets the current. It may be 0 if the current need not be known.
	Rext physic.ElectricResistance
}

// An Encoder packs a frame into one transfer, farthest chip first.
type Encoder struct {
	chip     output.Chip
	transfer [1]output.Transfer
}

// New returns the encoder of a chain.
func New(opts Opts) (*Encoder, error) {
	if opts.Pixels < 1 {
		return nil, fmt.Errorf("there must be at least one pixel, not %d", opts.Pixels)
	}
	chip := output.Chip{Pixels: opts.Pixels, Order: cmp.Or(opts.Order, "rgb"), Duty: output.LinearSteps(1<<16 - 1)}
	if opts.Rext > 0 {
		chip.FullMA = 1000 * fullCurrentVolts / (float64(opts.Rext) / float64(physic.Ohm))
	}
	wire := make([]byte, (chip.Channels()+outputs-1)/outputs*chipBytes)
	for at := 0; at < len(wire); at += chipBytes {
		binary.BigEndian.PutUint32(wire[at:], writeCommand<<26|flags<<21|fullCurrent<<14|fullCurrent<<7|fullCurrent)
	}
	return &Encoder{chip, [1]output.Transfer{{Kind: output.Data, Bytes: wire}}}, nil
}

// Chip describes the light that each code gives. It has no dot correction: four LEDs share each current setting.
func (e *Encoder) Chip() output.Chip { return e.chip }

// Encode returns 28 bytes for each chip.
func (e *Encoder) Encode(frame *output.Frame) []output.Transfer {
	wire := e.transfer[0].Bytes
	for i, level := range frame.Levels {
		fromEnd := 2*(i+1) + i/outputs*headerBytes
		binary.BigEndian.PutUint16(wire[len(wire)-fromEnd:], level)
	}
	return e.transfer[:]
}

// BusBytes returns the size of the one SPI transfer that a frame takes, which spidev's bufsiz must allow.
func (e *Encoder) BusBytes() int { return new(transport.Gapless).Size(len(e.transfer[0].Bytes)) }

// NewSink returns a sink that owns b. It must be an SPI port: a bit-banged clock pauses, and the chips latch then.
func NewSink(b *bus.Bus) output.Sink {
	const margin = 2 // the port's clock may be slower than the rate asked for
	return &transport.Gapless{Bus: b, Idle: margin * (latchPeriods*b.Rate.Period() + latchTime)}
}
