package colorspace_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/colorspace"
)

// colorOrders are the fixtures that have red, green and blue.
func colorOrders() []string {
	return strings.Fields("rgbwc rgba rgbl rgbwa rgbwca rgbalt rgbwcal rgbalti")
}

// measuredEmitters are up to 0.015 from the typical ones in x and y, and up to 40 % in light.
func measuredEmitters(r *rand.Rand, order string) []colorspace.Primary {
	all := outputOf(linearChip(1, order+"t", 16)) // with cyan, red, green and blue are real LEDs and not sRGB's
	emitters := all.MixedEmitters()[:len(order)]
	for c := range emitters {
		e := &emitters[c]
		e.X += float64(r.IntN(31)-15) / 1000
		e.Y = min(e.Y+float64(r.IntN(31)-15)/1000, 1-e.X)
		e.Luminance *= float64(60+r.IntN(81)) / 100
	}
	return emitters
}

// A lamp is one pixel, whose light is summed in XYZ from its codes with go-colorful.
type lamp struct {
	*rig
	emitters []colorspace.Primary
	white    float64 // its luminance
}

func newLamp(out colorspace.OutputOpts) *lamp {
	l := &lamp{rig: rigOf(out), emitters: out.MixedEmitters(), white: 1}
	_, l.white, _ = l.shine(1, 1, 1).Xyz()
	return l
}

func (l *lamp) shine(r, g, b float64) colorful.Color {
	l.show(float32(r), float32(g), float32(b))
	var sum [3]float64
	for c, e := range l.emitters {
		share := l.shone(0, 0, c)
		if measured := l.opts.Outputs[0].Measured; measured != nil {
			share *= float64(measured[c])
		}
		x, y, z := colorful.XyyToXyz(e.X, e.Y, e.Luminance*share/l.white)
		sum = [3]float64{sum[0] + x, sum[1] + y, sum[2] + z}
	}
	return colorful.Xyz(sum[0], sum[1], sum[2])
}

// inside tells whether some three emitters surround a colour's chromaticity.
func (l *lamp) inside(color colorful.Color) bool {
	x, y, _ := color.Xyy()
	left := func(a, b colorspace.Primary) bool { return (b.X-a.X)*(y-a.Y)-(x-a.X)*(b.Y-a.Y) >= -1e-4 }
	for _, a := range l.emitters {
		for _, b := range l.emitters {
			closes := func(c colorspace.Primary) bool { return c != a && c != b && left(b, c) && left(c, a) }
			if a != b && left(a, b) && slices.ContainsFunc(l.emitters, closes) {
				return true
			}
		}
	}
	return false
}

// worstDifference tries a grid of 9×9×9 show values, from black to the corners of the cube.
func (l *lamp) worstDifference() (worst float64, tried int) {
	for n := range 9 * 9 * 9 {
		want := colorful.Color{R: float64(n%9) / 8, G: float64(n/9%9) / 8, B: float64(n/81) / 8}
		if l.inside(want) {
			worst, tried = max(worst, 100*l.shine(want.LinearRgb()).DistanceCIEDE2000(want)), tried+1
		}
	}
	return worst, tried
}

// lampsOf returns a fixture with typical emitters, and some with measured ones and a calibration of ±25 %.
func lampsOf(order string) []*lamp {
	random := rand.New(rand.NewPCG(7, uint64(len(order))))
	out := outputOf(linearChip(1, order, 16))
	lamps := []*lamp{newLamp(out)}
	for range 10 {
		out.Emitters, out.Measured = measuredEmitters(random, order), randomGains(random, len(order))
		lamps = append(lamps, newLamp(out))
	}
	return lamps
}

func TestFigureEmittersMixTheAskedColor(t *testing.T) {
	for _, order := range colorOrders() {
		var typical, worst float64
		for n, l := range lampsOf(order) {
			difference, tried := l.worstDifference()
			worst = max(worst, difference)
			if n == 0 {
				typical = worst
			}
			if tried < 700 {
				t.Errorf("%s: only %d colours are within the gamut", order, tried)
			}
		}
		t.Logf("%-8s worst ΔE2000: %.2f with typical emitters, %.2f with any", order, typical, worst)
		if worst >= 1 {
			t.Errorf("%s misses the target of 1", order)
		}
	}
}

// ofKelvin returns the brightest show colour of a temperature, in linear light.
func ofKelvin(kelvin float64) (r, g, b float64) {
	white := must(colorspace.Kelvin(kelvin))
	r, g, b = colorful.Xyy(white.X, white.Y, 0.2).LinearRgb()
	return r / max(r, g, b), g / max(r, g, b), b / max(r, g, b)
}

// largestStep returns the most that any channel changes, as a share of full, between neighbours on a sweep. It
// also returns the most that is left of a step of 0.5 % or more when that is cut into a hundred: a jump stays whole.
func (l *lamp) largestStep(steps int, sweep func(share float64) (r, g, b float64)) (largest, left float64) {
	var before []uint16
	for n := 0; n <= steps; n++ {
		r, g, b := sweep(float64(n) / float64(steps))
		l.show(float32(r), float32(g), float32(b))
		now, step := slices.Clone(l.codes[0][0].Levels), 0.0
		for c := range before {
			step = max(step, math.Abs(float64(now[c])-float64(before[c]))/65535)
		}
		if step >= 0.005 && steps > 100 {
			part, _ := l.largestStep(100, func(share float64) (r, g, b float64) {
				return sweep((float64(n-1) + share) / float64(steps))
			})
			left = max(left, part)
		}
		before, largest = now, max(largest, step)
	}
	return largest, left
}

func TestFigureSweepsHaveNoJump(t *testing.T) {
	const steps = 3600
	hue := func(saturation float64) func(float64) (r, g, b float64) {
		return func(share float64) (r, g, b float64) {
			return colorful.Hsv(math.Mod(360*share, 360), saturation, 1).LinearRgb()
		}
	}
	kelvin := func(share float64) (r, g, b float64) { return ofKelvin(2000 + 8000*share) }
	for _, order := range append(colorOrders(), "wc", "wca", "rba") {
		var typical, measured float64
		for n, l := range lampsOf(order)[:3] {
			for _, sweep := range []func(float64) (r, g, b float64){hue(1), hue(0.4), kelvin} {
				largest, left := l.largestStep(steps, sweep)
				if left > 0.001 {
					t.Errorf("%s, lamp %d: a jump of %.2f %%", order, n, 100*left)
				}
				measured = max(measured, largest)
			}
			if n == 0 {
				typical = measured
			}
		}
		t.Logf("%-8s largest step for 0.1° of hue or 2.2 K: %.2f %% with typical emitters, %.2f %% with any",
			order, 100*typical, 100*measured)
		if typical > 0.015 {
			t.Errorf("%s changes too fast", order)
		}
	}
}

func TestWhitesMakeWhite(t *testing.T) {
	for _, order := range []string{"wc", "rgbwc", "rgbwca", "rgbwcal"} {
		l := newLamp(outputOf(linearChip(1, order, 16)))
		for kelvin := 2700.0; kelvin <= 6500; kelvin += 100 {
			r, g, b := ofKelvin(kelvin)
			got := l.shine(r, g, b)
			_, all, _ := got.Xyz()
			whites := 0.0
			for _, c := range []int{strings.IndexByte(order, 'w'), strings.IndexByte(order, 'c')} {
				whites += l.shone(0, 0, c) * l.emitters[c].Luminance / l.white
			}
			// Two whites mix along a straight line, and the temperatures lie on a curve.
			_, want, _ := colorful.LinearRgb(r, g, b).Xyz()
			if whites < 0.85*all || !near(all, want, 0.001) {
				t.Errorf("%s at %v K: the whites give %.3f of %.3f, for %.3f", order, kelvin, whites, all, want)
			}
		}
		l.show(1, 1, 1)
		if l.shone(0, 0, strings.IndexByte(order, 'c')) < 0.9 {
			t.Errorf("%s: white is dim: %v", order, l.codes[0][0].Levels)
		}
	}
}

func TestTunableWhiteIsExactBetweenItsWhites(t *testing.T) {
	l := newLamp(outputOf(linearChip(1, "cw", 16)))
	for share := 0.0; share <= 1; share += 0.125 {
		x, y, z := colorful.XyyToXyz(0.4599, 0.4106, share/3) // a black body at 2700 K
		want := colorful.Xyz(x+(1-share)/3*colorful.D65[0], y+(1-share)/3, z+(1-share)/3*colorful.D65[2])
		if difference := 100 * l.shine(want.LinearRgb()).DistanceCIEDE2000(want); difference > 0.1 {
			t.Errorf("with %v of warm white, ΔE2000 is %.2f", share, difference)
		}
	}
}

func TestMeasuredColorsMatchPixelsWithMoreEmitters(t *testing.T) {
	out := outputOf(linearChip(1, "rgbwa", 16))
	out.Primaries, out.MeasuredColors = wideLEDs(), scatteredColors(rand.New(rand.NewPCG(3, 3)), wideLEDs(), 1)
	l := newLamp(out)
	for c, measured := range out.MeasuredColors[0] {
		l.emitters[c].Chromaticity = measured
	}
	if worst, _ := l.worstDifference(); worst > 0.3 {
		t.Errorf("the worst ΔE2000 is %.2f", worst)
	}
}

func TestDitherRefinesEveryEmitter(t *testing.T) {
	const order = "rgbwcal"
	exact, out := rigOf(outputOf(linearChip(1, order, 16))), outputOf(linearChip(1, order, 16))
	out.Coarse, out.Dither, out.Subframes = order[1:], true, 16
	dithered, random := rigOf(out), rand.New(rand.NewPCG(5, 5))
	for range 200 {
		r, g, b := random.Float32()/20, random.Float32()/20, random.Float32()/20
		exact.show(r, g, b)
		dithered.show(r, g, b)
		for c := range len(order) {
			sum := 0.0
			for sub, frame := range dithered.codes[0] {
				sum += dithered.shone(0, sub, c)
				if c > 0 && frame.Levels[c]%257 != 0 {
					t.Fatalf("an 8-bit channel has the level %d", frame.Levels[c])
				}
			}
			if !near(sum/16, exact.shone(0, 0, c), 1.0/255/25) {
				t.Fatalf("channel %c has a mean of %v, not %v", order[c], sum/16, exact.shone(0, 0, c))
			}
		}
	}
}

// busyInstall has every kind of mix, calibrated, dithered and on a supply that is too small.
func busyInstall(pixels int) (*rig, *rand.Rand) {
	random := rand.New(rand.NewPCG(9, 9))
	opts := install()
	for _, order := range append(colorOrders(), "wc", "wca") {
		out := outputOf(linearChip(pixels, order, 16))
		out.Coarse, out.ChannelMA = order[1:], slices.Repeat([]float64{20}, len(order))
		out.Measured = randomGains(random, pixels*len(order))
		at480(&out)
		opts.Outputs = append(opts.Outputs, out)
	}
	opts.Supplies = []colorspace.SupplyOpts{{MaxMA: float64(100 * pixels)}}
	return newRig(opts, pixels), random
}

func (r *rig) showRandom(random *rand.Rand) {
	for i := range r.light.Len() {
		r.light.R[i], r.light.G[i], r.light.B[i] = random.Float32(), random.Float32(), random.Float32()
	}
	r.step()
}

func TestMoreEmittersKeepToTheSupplyAndAllocateNothing(t *testing.T) {
	r, random := busyInstall(21)
	for range 20 {
		r.showRandom(random)
		for sub := range 8 {
			drawn := 0.0
			for out := range r.codes {
				for c := range r.codes[out][sub].Levels {
					drawn += 20 * r.shone(out, sub, c)
				}
			}
			if load := r.Loads()[0]; drawn > load.MaxMA || load.AskedMA < load.MaxMA {
				t.Fatalf("the codes draw %v mA, and the load is %+v", drawn, load)
			}
		}
	}
	if n := testing.AllocsPerRun(5, func() { r.showRandom(random) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// Golden files depend on this digest, which must be the same on every CPU.
func TestMoreEmittersKeepTheirBits(t *testing.T) {
	r, random := busyInstall(21)
	digest := sha256.New()
	for range 20 {
		r.showRandom(random)
		for _, frame := range slices.Concat(r.codes...) {
			digest.Write(must(binary.Append(nil, binary.BigEndian, frame.Levels)))
		}
	}
	if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != "e24b2487f8cb6af0" {
		t.Errorf("the digest is %s", got)
	}
}

func BenchmarkEmitters(b *testing.B) {
	const pixels = 512
	for _, order := range []string{"rgbw", "wc", "rgbwc", "rgbwcal"} {
		b.Run(order, func(b *testing.B) {
			r := rigOf(outputOf(linearChip(pixels, order, 8)))
			r.showRandom(rand.New(rand.NewPCG(1, 1)))
			for b.Loop() {
				r.step()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/pixels, "ns/pixel")
		})
	}
}
