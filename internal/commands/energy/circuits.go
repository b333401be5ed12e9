package energy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
)

// usualVolts is taken where the config gives none.
const usualVolts = 5

// A circuit is those pixels of one output that are on the same supplies. Each LED is on exactly one.
type circuit struct {
	output   int
	pixels   []int32
	supplies []int // the smallest first

	known             bool // whether the current of its LEDs is
	volts, efficiency float64
	voltsAssumed      bool
	idleMA            float64
}

func circuitsOf(cfg *config.Config) []*circuit {
	supplies := cfg.Color.Nominal.Supplies
	listed := make([][]int32, len(supplies))
	for i, supply := range supplies {
		listed[i] = slices.Sorted(slices.Values(supply.Pixels))
	}
	var circuits []*circuit
	sizes := make([]int, len(supplies))
	for i, out := range cfg.Outputs {
		first := len(circuits)
		for _, pixel := range out.Indexes {
			var feeding []int
			for n, supply := range supplies {
				_, isListed := slices.BinarySearch(listed[n], pixel)
				onOutput := supply.Outputs == nil || slices.Contains(supply.Outputs, out.Name)
				if onOutput && (isListed || supply.Pixels == nil) {
					feeding = append(feeding, n)
					sizes[n]++
				}
			}
			at := slices.IndexFunc(circuits[first:], func(c *circuit) bool { return slices.Equal(c.supplies, feeding) })
			if at < 0 {
				at, circuits = len(circuits)-first, append(circuits, &circuit{output: i, supplies: feeding})
			}
			circuits[first+at].pixels = append(circuits[first+at].pixels, pixel)
		}
	}
	for _, c := range circuits {
		slices.SortStableFunc(c.supplies, func(a, b int) int { return sizes[a] - sizes[b] })
		c.rate(cfg)
	}
	return circuits
}

// rate takes each figure from the smallest supply that gives it: a larger one is the breaker before that supply.
func (c *circuit) rate(cfg *config.Config) {
	for _, n := range c.supplies {
		supply := cfg.Energy.Supplies[n]
		c.volts, c.efficiency = cmp.Or(c.volts, supply.Volts), cmp.Or(c.efficiency, supply.Efficiency)
	}
	out, opts := cfg.Energy.Outputs[c.output], cfg.Color.Nominal.Outputs[c.output]
	c.voltsAssumed = c.volts == 0 && out.Volts == 0
	c.volts, c.efficiency = cmp.Or(c.volts, out.Volts, usualVolts), cmp.Or(c.efficiency, 1)
	c.idleMA = out.IdleMA * float64(len(c.pixels))
	c.known = opts.ChannelMA != nil || opts.Chip.FullMA > 0
}

// meter returns a supply that measures the circuit and never limits it.
func (c *circuit) meter(cfg *config.Config) colorspace.SupplyOpts {
	name := cfg.Outputs[c.output].Name
	return colorspace.SupplyOpts{
		Name: fmt.Sprint(name, c.supplies), MaxMA: math.MaxFloat64, Outputs: []string{name}, Pixels: c.pixels,
	}
}

// kWh returns what a charge in mAh takes from the mains.
func (c *circuit) kWh(mAh float64) float64 { return mAh * c.volts / c.efficiency / 1e6 }
