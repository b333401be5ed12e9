package device

import (
	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/sim/strips"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/apa102"
	"github.com/lumen-lights/lumen/output/bus"
	"github.com/lumen-lights/lumen/output/tlc59711"
	"github.com/lumen-lights/lumen/output/ws2812"
	"github.com/lumen-lights/lumen/output/ws2815"
)

// A stripType is a row of the table of chips without a latch. Keys, checks and traces all follow from it.
type stripType struct {
	encoder func(stripOpts) (output.Encoder, error)
	sink    func(*bus.Bus) output.Sink
	// simulate may be nil. The simulated bus then discards the frames, and the terminal shows their codes.
	simulate func(output.Chip, physic.Frequency) *strips.Strip

	clocking clocking
	rate     physic.Frequency // the default of clock
	maxClock physic.Frequency // 0 if the chip has no limit

	usualRext float64 // the default of rext, in ohms; 0 if the chip has no such resistor
	maxMA     float64 // that rext may set
}

// stripOpts is what the config says of a strip.
type stripOpts struct {
	pixels int
	order  string // "" for the chip's usual one
	rext   physic.ElectricResistance
}

func stripTypes() map[string]stripType {
	types := map[string]stripType{
		"apa102": {
			encoder: func(o stripOpts) (output.Encoder, error) {
				return apa102.New(apa102.Opts{Pixels: o.pixels, Order: o.order})
			},
			sink: apa102.NewSink, simulate: simulateAPA102, rate: 4 * physic.MegaHertz,
		},
		"ws2812": {
			encoder: func(o stripOpts) (output.Encoder, error) {
				return ws2812.New(ws2812.Opts{Pixels: o.pixels, Order: o.order})
			},
			sink: ws2812.NewSink, simulate: simulateWS2812, clocking: timed, rate: ws2812.Rate,
		},
		"ws2815": {
			encoder: func(o stripOpts) (output.Encoder, error) {
				return ws2815.New(ws2815.Opts{Pixels: o.pixels, Order: o.order})
			},
			sink: ws2815.NewSink, simulate: simulateWS2812, clocking: timed, rate: ws2815.Rate,
		},
		"tlc59711": {
			encoder: func(o stripOpts) (output.Encoder, error) {
				return tlc59711.New(tlc59711.Opts{Pixels: o.pixels, Order: o.order, Rext: o.rext})
			},
			sink: tlc59711.NewSink, simulate: simulateTLC59711,
			clocking: gapless, rate: 4 * physic.MegaHertz, maxClock: 10 * physic.MegaHertz,
			usualRext: 3300, maxMA: 60, // the common breakout board has 3300 Ω, for 15 mA
		},
	}
	types["sk9822"], types["sk6812"] = types["apa102"], types["ws2812"]
	return types
}

func simulateAPA102(chip output.Chip, rate physic.Frequency) *strips.Strip {
	return strips.APA102(chip.Pixels, rate)
}

func simulateWS2812(chip output.Chip, rate physic.Frequency) *strips.Strip {
	outputs := max(len(chip.Order), 3)
	return strips.WS2812(chipsFor(chip, outputs), outputs, rate)
}

func simulateTLC59711(chip output.Chip, rate physic.Frequency) *strips.Strip {
	return strips.TLC59711(chipsFor(chip, 12), rate)
}

func chipsFor(chip output.Chip, outputs int) int { return (chip.Channels() + outputs - 1) / outputs }
