package check

import (
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

// checkSupplies gives each supply's peak current beside the mean, which is all that max_ma bounds.
func (c *checker) checkSupplies() {
	for _, supply := range c.cfg.Color.Nominal.Supplies {
		var pulsed, even float64
		for i, out := range c.cfg.Color.Nominal.Outputs {
			if device.Pulses(c.cfg.Outputs[i].Device) {
				pulsed += fullMA(&out, &supply)
			} else {
				even += fullMA(&out, &supply)
			}
		}
		mean, peak := min(pulsed+even, supply.MaxMA), pulsed+min(even, supply.MaxMA)
		fmt.Fprintf(c.report, "\nsupply %s: full white asks for %.3g A\n", supply.Name, (pulsed+even)/1000)
		fmt.Fprintf(c.report, "  mean  at most %.3g A\n  peak  %.3g A", mean/1000, peak/1000)
		if peak > mean {
			fmt.Fprint(c.report, ": max_ma shortens the pulses and does not lower them, "+
				"so the supply or its capacitors must give that")
		}
		fmt.Fprintln(c.report)
	}
}

// fullMA returns what the LEDs of an output that are on a supply draw while all are on.
func fullMA(out *colorspace.OutputOpts, supply *colorspace.SupplyOpts) float64 {
	if supply.Outputs != nil && !slices.Contains(supply.Outputs, out.Name) {
		return 0
	}
	pixel := 0.0
	for channel := range len(out.Chip.Order) {
		if ma := config.FullDriveMA(out, channel); out.Chip.InSeries {
			pixel = max(pixel, ma)
		} else {
			pixel += ma
		}
	}
	fed, listed := 0, slices.Sorted(slices.Values(supply.Pixels))
	for _, index := range out.Pixels {
		if _, found := slices.BinarySearch(listed, index); found || supply.Pixels == nil {
			fed++
		}
	}
	return pixel * float64(fed)
}
