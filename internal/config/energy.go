package config

import (
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// Energy holds the keys that only the estimate of energy uses.
type Energy struct {
	Supplies []SupplyEnergy // in the order of Color.Nominal.Supplies
	Outputs  []OutputEnergy // in the order of Outputs
}

// SupplyEnergy is the part of a [[supply]].
type SupplyEnergy struct {
	Volts      float64 // 0 if not given
	Efficiency float64 // 0 if not given
}

// OutputEnergy is the part of an [[output]].
type OutputEnergy struct {
	Volts  float64 // 0 if not given
	IdleMA float64 // of one pixel, lit or dark
}

func (e *Energy) readSupply(t *tomlfile.Table) {
	e.Supplies = append(e.Supplies, SupplyEnergy{
		Volts: t.Float("volts", 0, 1, 1000), Efficiency: t.Float("efficiency", 0, 0.1, 1),
	})
}

func (e *Energy) readOutput(t *tomlfile.Table) {
	e.Outputs = append(e.Outputs, OutputEnergy{
		Volts: t.Float("led_volts", 0, 1, 100), IdleMA: t.Float("idle_ma", 0, 0, maxChannelMA),
	})
}

// Metered returns a config for measuring the current of frames that lie far apart. It has further supplies after
// its own. Neither interpolation nor the flash limiter carries anything from one frame to the next.
func (c *Config) Metered(meters []colorspace.SupplyOpts) *Config {
	metered := *c
	metered.Flashes.Limit = false
	opts := &metered.Color.calibrated
	opts.Supplies, opts.Outputs = slices.Concat(opts.Supplies, meters), slices.Clone(opts.Outputs)
	for i := range opts.Outputs {
		opts.Outputs[i].Interpolate = false
	}
	return &metered
}
