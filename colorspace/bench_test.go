package colorspace_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
)

// everything returns an A6280 install with primaries, calibration, dither and a supply that limits.
func everything(pixels int) colorspace.Opts {
	out := outputOf(a6280Chip(pixels))
	out.Dither, out.Primaries = true, wideLEDs()
	out.Measured = randomGains(rand.New(rand.NewPCG(1, 1)), 3*pixels)
	supply := colorspace.SupplyOpts{MaxMA: 10 * float64(pixels), Recovery: time.Second}
	return colorspace.Opts{FPS: 60, Outputs: []colorspace.OutputOpts{out}, Supplies: []colorspace.SupplyOpts{supply}}
}

func waves(n int, phase float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = 0.5 + 0.5*math.Sin(float64(i)/20+phase)
	}
	return values
}

func perPixel(b *testing.B, step func(pixels int) func()) {
	for _, pixels := range []int{16_384, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(pixels), func(b *testing.B) {
			run, best := step(pixels), time.Hour
			for b.Loop() {
				start := time.Now()
				run()
				best = min(best, time.Since(start))
			}
			b.ReportMetric(float64(best)/float64(pixels), "best-ns/pixel")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(pixels), "ns/pixel")
		})
	}
}

func decoder(light *colorspace.Light) func() {
	curve, n := must(colorspace.Gamma(2.2)), light.Len()
	r, g, b := waves(n, 0), waves(n, 2), waves(n, 4)
	return func() {
		curve.Decode(light.R, r)
		curve.Decode(light.G, g)
		curve.Decode(light.B, b)
	}
}

func BenchmarkDecode(b *testing.B) {
	perPixel(b, func(pixels int) func() { return decoder(colorspace.NewLight(pixels)) })
}

func BenchmarkConvert(b *testing.B) {
	for name, change := range map[string]func(*colorspace.Opts){
		"everything": func(*colorspace.Opts) {},
		"plain":      func(o *colorspace.Opts) { *o = install(outputOf(o.Outputs[0].Chip)) },
		"rgbw": func(o *colorspace.Opts) {
			*o = install(outputOf(linearChip(o.Outputs[0].Chip.Pixels, "grbw", 8)))
		},
		"apa102": func(o *colorspace.Opts) {
			o.Outputs[0].Chip, o.Outputs[0].DynamicDot = apa102Chip(o.Outputs[0].Chip.Pixels), true
		},
		"uneven":     func(o *colorspace.Opts) { o.Outputs[0].Chip = unevenChip(o.Outputs[0].Chip.Pixels) },
		"subframes8": func(o *colorspace.Opts) { o.Outputs[0].Subframes, o.Outputs[0].Interpolate = 8, true },
	} {
		b.Run(name, func(b *testing.B) {
			perPixel(b, func(pixels int) func() {
				opts := everything(pixels)
				change(&opts)
				r := newRig(opts, pixels)
				decoder(r.light)()
				r.step()
				return r.step
			})
		})
	}
}

func TestNothingIsAllocatedPerFrame(t *testing.T) {
	const pixels = 40_000 // enough for several cores
	opts := everything(pixels)
	second, third := outputOf(apa102Chip(9)), outputOf(linearChip(9, "rgbw", 8))
	second.DynamicDot, third.Interpolate, third.Subframes = true, true, 4
	opts.Outputs = append(opts.Outputs, second, third)
	r := newRig(opts, pixels)
	decode := decoder(r.light)
	if allocs := testing.AllocsPerRun(20, func() { decode(); r.step(); r.Loads() }); allocs != 0 {
		t.Errorf("%v allocations a frame", allocs)
	}
}

func TestMemoryPerPixel(t *testing.T) {
	const pixels = 50_000
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heap()
	pipeline := must(colorspace.NewPipeline(everything(pixels)))
	perPixel := (heap() - before) / pixels
	runtime.KeepAlive(pipeline)
	t.Logf("%d bytes a pixel", perPixel)
	if perPixel > 40 {
		t.Error("that is over 40")
	}
}
