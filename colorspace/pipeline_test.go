package colorspace_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/output"
)

func TestLevelIsNearestDuty(t *testing.T) {
	const pixels = 20_003
	random := rand.New(rand.NewPCG(3, 4))
	values := make([]float64, pixels)
	for i := range values {
		values[i] = random.Float64()
	}
	values[0], values[1] = 0, 1
	for name, chip := range chips(pixels) {
		r, red := rigOf(outputOf(chip)), strings.IndexByte(chip.Order, 'r')
		tie := 4e-7 // float32 cannot tell these apart, unless halfway is a binary fraction
		if name == "a6280" {
			tie = 1e-8
		}
		must(colorspace.Gamma(2.2)).Decode(r.light.R, values)
		r.step()
		for i, v := range values {
			want, level := math.Pow(v, 2.2), int(r.codes[0][0].Levels[3*i+red])
			for _, other := range chip.Duty[max(level-1, 0):min(level+2, len(chip.Duty))] {
				if math.Abs(other-want) < math.Abs(chip.Duty[level]-want)-tie*want {
					t.Fatalf("%s: %v gives level %d, but the duty %v is nearer to %v", name, v, level, other, want)
				}
			}
		}
		if !slices.Equal(r.codes[0][0].Dots, chip.NewFrame().Dots) {
			t.Errorf("%s: dot correction is not at full", name)
		}
	}
}

func TestA6280HasNoSingleStep(t *testing.T) {
	r := rigOf(outputOf(a6280Chip(1)))
	for steps, want := range map[float32]uint16{0.99: 0, 1.01: 1, 2.49: 1, 2.51: 2, 512: 511, 1024: 1023} {
		r.show(steps/1024, 0, 0)
		if r.codes[0][0].Levels[0] != want {
			t.Errorf("%v/1024 gives level %d, not %d", steps, r.codes[0][0].Levels[0], want)
		}
	}
}

func TestOutputsTakeTheirOwnPixelsAndOrder(t *testing.T) {
	reversed, mono := outputOf(linearChip(3, "bgr", 8)), outputOf(linearChip(2, "w", 8))
	partial := outputOf(linearChip(1, "br", 8))
	reversed.Pixels, reversed.Subframes, mono.Pixels = []int32{2, 1, 0}, 2, []int32{3, 4}
	r := newRig(install(reversed, mono, partial), 5)
	for i, rgb := range [][3]float32{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {50, 50, 50}, {0, 255, 0}} {
		r.light.R[i], r.light.G[i], r.light.B[i] = rgb[0]/255, rgb[1]/255, rgb[2]/255
	}
	r.frame = 1e11
	r.step()
	const want = "[[{100000000000 0 [9 8 7 6 5 4 3 2 1] []} {100000000000 1 [9 8 7 6 5 4 3 2 1] []}] " +
		"[{100000000000 0 [50 182] []}] [{100000000000 0 [3 1] []}]]"
	if got := fmt.Sprint(r.codes); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestBrightnessIsLinear(t *testing.T) {
	opts := install(outputOf(linearChip(1, "rgb", 8)))
	opts.Brightness = 0.5
	r := newRig(opts, 1)
	for brightness, want := range map[float64]uint16{0.4: 51, 0: 0, -1: 0, math.NaN(): 0, 7: 128} {
		r.brightness = brightness
		r.show(1, 1, 1)
		if r.codes[0][0].Levels[0] != want {
			t.Errorf("brightness %v gives level %d, not %d", brightness, r.codes[0][0].Levels[0], want)
		}
	}
}

func TestDotSettingReachesEverySet(t *testing.T) {
	out := outputOf(a6280Chip(2))
	out.Dot, out.Subframes = []uint8{100, 0, 127}, 2
	r := rigOf(out)
	for range 3 {
		r.codes[0] = []output.Frame{out.Chip.NewFrame(), out.Chip.NewFrame()}
		r.show(1, 1, 1)
		for _, codes := range r.codes[0] {
			if !slices.Equal(codes.Dots, []uint8{100, 0, 127, 100, 0, 127}) || slices.Min(codes.Levels) != 1023 {
				t.Fatalf("got %v", codes)
			}
		}
	}
}

// digest plays random frames through every feature.
func digest() string {
	const pixels = 2563
	random := rand.New(rand.NewPCG(5, 6))
	opts := install()
	for n, chip := range []output.Chip{
		a6280Chip(pixels), a6285Chip(pixels), apa102Chip(pixels), unevenChip(pixels), linearChip(pixels, "grbw", 16),
		linearChip(pixels, "w", 12),
	} {
		out := outputOf(chip)
		out.Dither, out.Interpolate, out.DynamicDot, out.Subframes = true, true, true, 1+n%3
		out.Measured, out.White = randomGains(random, chip.Channels()), must(colorspace.Kelvin(4500))
		if n%2 == 0 {
			out.Primaries, out.WhiteLED.Chromaticity = narrowLEDs(), must(colorspace.Kelvin(3000))
			out.MeasuredColors = scatteredColors(random, out.Primaries, pixels)
		}
		opts.Outputs = append(opts.Outputs, out)
	}
	opts.Supplies = []colorspace.SupplyOpts{{MaxMA: 15 * pixels, Recovery: time.Second}}
	r, curve, values, sum := newRig(opts, pixels), must(colorspace.Gamma(2.2)), make([]float64, pixels), sha256.New()
	for frame := range 4 {
		for _, plane := range [][]float32{r.light.R, r.light.G, r.light.B} {
			for i := range values {
				values[i] = random.Float64() / float64(1+frame%2)
			}
			curve.Decode(plane, values)
		}
		r.brightness = float64(9-frame) / 9
		r.step()
		fmt.Fprint(sum, r.codes, r.Loads())
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}

// The digest is a record, not a reference: it is there to differ if any CPU, kernel or core count does.
func TestSameBitsEverywhere(t *testing.T) {
	const recorded = "5868714fc4632519"
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		if digest() != recorded {
			t.Errorf("on %d cores the digest is %s, not %s", cores, digest(), recorded)
		}
	}
}

func TestBadOpts(t *testing.T) {
	type out = colorspace.OutputOpts
	for want, spoil := range map[string]func(*colorspace.Opts, *out){
		"FPS":          func(o *colorspace.Opts, _ *out) { o.FPS = 0 },
		"Order":        func(_ *colorspace.Opts, o *out) { o.Chip.Order = "rxb" },
		"Duty":         func(_ *colorspace.Opts, o *out) { o.Chip.Duty = []float64{0.5, 1} },
		"Pixels":       func(_ *colorspace.Opts, o *out) { o.Pixels = o.Pixels[:1] },
		"codes in Dot": func(_ *colorspace.Opts, o *out) { o.Dot = []uint8{1, 2, 128} },
		"Balance":      func(_ *colorspace.Opts, o *out) { o.Balance = []float64{1, 1, math.NaN()} },
		"Measured":     func(_ *colorspace.Opts, o *out) { o.Measured = []float32{1, 1, 1, 1, 1, -1} },
		"too strong":   func(_ *colorspace.Opts, o *out) { o.White = colorspace.Chromaticity{X: 0.7, Y: 0.3} },
		"cannot mix":   func(_ *colorspace.Opts, o *out) { o.Primaries = wideLEDs(); o.Primaries[1] = o.Primaries[0] },
		"MaxMA":        func(o *colorspace.Opts, _ *out) { o.Supplies = []colorspace.SupplyOpts{{}} },
		`no output "roof"`: func(o *colorspace.Opts, _ *out) {
			o.Supplies = []colorspace.SupplyOpts{{MaxMA: 1, Outputs: []string{"roof"}}}
		},
		"not known": func(o *colorspace.Opts, out *out) {
			o.Supplies, out.Chip.FullMA = []colorspace.SupplyOpts{{MaxMA: 1}}, 0
		},
	} {
		opts := install(outputOf(a6280Chip(2)))
		spoil(&opts, &opts.Outputs[0])
		if _, err := colorspace.NewPipeline(opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
