package colorspace_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lucasb-eyer/go-colorful"
	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/a6280"
)

// The tests in this file give the figures of docs/color.md.

// A chain is a rig whose codes go through the real encoder and driver into simulated A6280s.
type chain struct {
	*rig
	curve   *colorspace.Curve
	encoder *a6280.Encoder
	sink    output.Sink
	bench   *sim.Bench
}

func newChain(pixels int, set func(*colorspace.OutputOpts)) *chain {
	opts := a6280.Opts{Pixels: pixels, Order: "rgb", Rext: 15 * physic.KiloOhm, Updates: 480}
	c := &chain{
		curve: must(colorspace.Gamma(2.2)), encoder: must(a6280.New(opts)),
		bench: sim.New(sim.Opts{Model: sim.A6280, Chips: pixels, Rate: 5 * physic.MegaHertz}),
	}
	out := outputOf(c.encoder.Chip())
	set(&out)
	c.rig, c.sink = rigOf(out), must(a6280.NewSink(c.bench.Bus(), opts))
	return c
}

// measure shows a colour for a frame, and returns each LED's light as the chips count it, averaged over the subframes.
func (c *chain) measure(color colorful.Color) []float64 {
	linear := decode(c.curve, color.R, color.G, color.B)
	c.show(linear[0], linear[1], linear[2])
	sums := make([]float64, c.encoder.Chip().Channels())
	for sub := range c.codes[0] {
		must(0, c.sink.Write(c.encoder.Encode(&c.codes[0][sub])))
		var light []float64
		for range 2 { // the first cycle still has the levels from before
			must(0, c.sink.(output.Refresher).Refresh())
			light = c.bench.Measure(light).Light
		}
		for i := range sums {
			sums[i] += light[i] / float64(len(c.codes[0]))
		}
	}
	return sums
}

func plain(*colorspace.OutputOpts) {}

func at480(out *colorspace.OutputOpts) { out.Dither, out.Interpolate, out.Subframes = true, true, 8 }

// checker returns the 24 colours of the ColorChecker chart, by their usual sRGB values.
func checker() (colors []colorful.Color) {
	for _, hex := range []string{
		"#735244", "#c29682", "#627a9d", "#576c43", "#8580b1", "#67bdaa", "#d67e2c", "#505ba6", "#c15a63", "#5e3c6c",
		"#9dbc40", "#e0a32e", "#383d96", "#469449", "#af363c", "#e7c71f", "#bb5695", "#0885a1", "#f3f3f2", "#c8c8c8",
		"#a0a0a0", "#7a7a79", "#555555", "#343434",
	} {
		colors = append(colors, must(colorful.Hex(hex)))
	}
	return colors
}

// A facade is 1,000 pixels whose LEDs are up to 25 % off.
type facade struct {
	*chain
	gains []float32
}

func newFacade(calibrated bool) facade {
	const pixels = 1000
	gains := randomGains(rand.New(rand.NewPCG(4, 4)), 3*pixels)
	return facade{newChain(pixels, func(out *colorspace.OutputOpts) {
		if calibrated {
			out.Measured = gains
		}
	}), gains}
}

func (f facade) shine(color colorful.Color) []float64 {
	light := f.measure(color)
	for i, gain := range f.gains {
		light[i] *= float64(gain)
	}
	return light
}

// spread returns the greatest distance of any LED from the mean, in per cent.
func (f facade) spread(grey float64) float64 {
	light := f.shine(colorful.Color{R: grey, G: grey, B: grey})
	return 100 * max(slices.Max(light)/mean(light)-1, 1-slices.Min(light)/mean(light))
}

// worstDifference compares every pixel with the colour that was asked for, taking the mean white as white.
func (f facade) worstDifference() (worst float64) {
	white := mean(f.shine(colorful.Color{R: 1, G: 1, B: 1}))
	for _, color := range checker() {
		want := colorful.LinearRgb(math.Pow(color.R, 2.2), math.Pow(color.G, 2.2), math.Pow(color.B, 2.2))
		for rgb := range slices.Chunk(f.shine(color), 3) {
			worst = max(worst, 100*colorful.LinearRgb(rgb[0]/white, rgb[1]/white, rgb[2]/white).DistanceCIEDE2000(want))
		}
	}
	return worst
}

func TestFigureUniformity(t *testing.T) {
	for _, calibrated := range []bool{false, true} {
		f := newFacade(calibrated)
		full, half, difference := f.spread(1), f.spread(0.5), f.worstDifference()
		t.Logf("calibrated %-5v: full white ±%.2f %%, half white ±%.2f %%, worst ΔE2000 %.2f",
			calibrated, full, half, difference)
		if met := [3]bool{full < 0.5, half < 0.5, difference < 1}; met != [3]bool{calibrated, calibrated, calibrated} {
			t.Errorf("the targets met are %v", met)
		}
	}
}

// fade returns the mean light of each frame of a 30 s fade from white to black. At 480 Hz a frame is a dither period.
func fade(set func(*colorspace.OutputOpts)) (means []float64) {
	const frames = 30 * 60
	c := newChain(1, set)
	for frame := range frames + 1 {
		grey := 1 - float64(frame)/frames
		means = append(means, math.Round(c.measure(colorful.Color{R: grey, G: grey, B: grey})[0]*1e9)/1e9)
	}
	return means
}

func TestFigureFade(t *testing.T) {
	steps := func(set func(*colorspace.OutputOpts)) int {
		means := fade(set)
		slices.Reverse(means)
		if !slices.IsSorted(means) || means[0] != 0 {
			t.Errorf("the fade rises somewhere, or does not end black")
		}
		return len(slices.Compact(slices.DeleteFunc(means, func(light float64) bool {
			return light == 0 || light > 0.01
		})))
	}
	without, with := steps(plain), steps(at480)
	t.Logf("steps in the lowest 1 %%: %d without dither, %d with", without, with)
	if with < 8*without {
		t.Error("that is under 8 times as many")
	}
}

func TestFigureDimOrange(t *testing.T) {
	orange := colorful.Color{R: 0.06, G: 0.03, B: 0.012}
	hue := func(r, g, b float64) float64 {
		degrees, _, _ := colorful.LinearRgb(1, g/r, b/r).Hsv()
		return degrees
	}
	seen := func(pixels int, set func(*colorspace.OutputOpts)) float64 {
		c, sum := newChain(pixels, set), [3]float64{}
		for i, light := range append(c.measure(orange), c.measure(orange)...) {
			sum[i%3] += light
		}
		return hue(sum[0], sum[1], sum[2])
	}
	want := hue(math.Pow(orange.R, 2.2), math.Pow(orange.G, 2.2), math.Pow(orange.B, 2.2))
	rounded, fast := seen(1, plain), seen(1, at480)
	slow := seen(16, func(out *colorspace.OutputOpts) { out.Dither = true })
	t.Logf("hue: %.1f° asked, %.1f° rounded, %.1f° at 480 Hz, %.1f° over 16 pixels at 60 Hz", want, rounded, fast, slow)
	if rounded != 0 || !near(fast, want, 10) || !near(slow, want, 10) {
		t.Error("rounding should give red, and dither orange")
	}
}
