package colorspace_test

import (
	"math/rand/v2"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
)

// inSeries returns 100 pixels of 15 mA each, as on a WS2815 strip.
func inSeries(maxMA float64, dither bool) *rig {
	chip := linearChip(100, "grb", 8)
	chip.FullMA, chip.InSeries = 15, true
	out := outputOf(chip)
	out.Dither = dither
	opts := install(out)
	opts.Supplies = []colorspace.SupplyOpts{{MaxMA: maxMA}}
	return newRig(opts, 100)
}

func TestLEDsInSeriesDrawAsMuchForRedAsForWhite(t *testing.T) {
	for _, color := range [][3]float32{{1, 0, 0}, {0, 1, 0.5}, {1, 1, 1}} {
		r := inSeries(750, false)
		r.show(color[0], color[1], color[2])
		load, brightest := r.Loads()[0], max(r.shone(0, 0, 0), r.shone(0, 0, 1))
		if !near(load.AskedMA, 1500, 1e-6) || !near(load.DeliveredMA, 742.5, 7.5) || !near(brightest, 0.495, 0.005) {
			t.Errorf("%v: the load is %+v at a duty of %v", color, load, brightest)
		}
	}
}

func TestLEDsInSeriesStayWithinTheLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 8))
	for range 40 {
		maxMA := 1 + 1500*random.Float64()
		r := inSeries(maxMA, random.IntN(2) == 0)
		for range 10 {
			r.scribble(random)
			r.step()
			drawn := 0.0
			for i := 0; i < 300; i += 3 {
				drawn += 15 * max(r.shone(0, 0, i), r.shone(0, 0, i+1), r.shone(0, 0, i+2))
			}
			if load := r.Loads()[0]; drawn > maxMA*(1+1e-12) || !near(load.DeliveredMA, drawn, 1e-6) {
				t.Fatalf("the codes draw %v mA, and the load is %+v", drawn, load)
			}
		}
	}
}
