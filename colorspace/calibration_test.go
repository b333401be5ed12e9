package colorspace_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/colorspace"
)

func TestMeasuredLEDsMatchTheWeakest(t *testing.T) {
	const pixels = 700
	gains := randomGains(rand.New(rand.NewPCG(1, 2)), 3*pixels)
	for name, allowed := range map[string]float64{
		"a6280": 0.0006, "a6285": 0.0006, "apa102": 0.003, "8 bits": 0.003, "16 bits": 0.00001,
	} {
		out := outputOf(chips(pixels)[name])
		out.Measured = gains
		r := rigOf(out)
		r.show(1, 1, 1)
		for i, gain := range gains {
			if got := r.shone(0, 0, i) * float64(gain); !near(got, 0.75, allowed) {
				t.Fatalf("%s: an LED of %v gives %v", name, gain, got)
			}
		}
		if lowest := slices.Min(r.codes[0][0].Levels); strings.HasPrefix(name, "a628") && lowest < 1008 {
			t.Errorf("%s: white is down to level %d, though dot correction could take the gain", name, lowest)
		}
	}
}

func TestGainUnderTheDotFloorGoesIntoDuty(t *testing.T) {
	out := outputOf(a6280Chip(2))
	out.Measured = []float32{1, 1, 0, 2, 4, 1}
	r := rigOf(out)
	r.show(1, 1, 1)
	// Half current is code 27. A quarter is 36.5 % at a duty of 701/1024. The LED that is left out stays at full.
	if got := r.codes[0][0]; !slices.Equal(got.Dots, []uint8{127, 127, 127, 27, 0, 127}) ||
		!slices.Equal(got.Levels, []uint16{1023, 1023, 1023, 1023, 700, 1023}) {
		t.Errorf("got %v", got)
	}
}

func TestCalibrationStaysUnderTheDotSetting(t *testing.T) {
	out := outputOf(a6285Chip(1))
	out.Measured, out.Dot, out.Balance = []float32{1, 2, 1}, []uint8{100, 100, 100}, []float64{1, 1, 0.25}
	r := rigOf(out)
	r.show(1, 1, 1)
	if !slices.Equal(r.codes[0][0].Dots, []uint8{100, 50, 25}) || slices.Min(r.codes[0][0].Levels) != 1023 {
		t.Errorf("got %v", r.codes[0][0])
	}
}

func TestKelvin(t *testing.T) {
	// Illuminants A, D50, D65 and D75 from CIE 15, and the black body from its colour-matching functions.
	for kelvin, want := range map[float64][2]float64{
		2000: {0.5267, 0.4133}, 2856: {0.44757, 0.40745}, 4000: {0.3805, 0.3768},
		5003: {0.34567, 0.35850}, 6504: {0.31271, 0.32902}, 7504: {0.29902, 0.31485},
	} {
		if got := must(colorspace.Kelvin(kelvin)); !near(got.X, want[0], 0.0006) || !near(got.Y, want[1], 0.0006) {
			t.Errorf("%v K gives %v, not %v", kelvin, got, want)
		}
	}
	if _, err := colorspace.Kelvin(1000); err == nil {
		t.Error("1000 K is accepted")
	}
}

// seen adds up the light of a pixel's LEDs, which are in the order of its channels, as xyY.
func (r *rig) seen(out, pixel int, leds ...colorspace.Primary) colorspace.Primary {
	var sumX, sumY, sumZ float64
	for c, led := range leds {
		x, y, z := colorful.XyyToXyz(led.X, led.Y, led.Luminance*r.shone(out, 0, pixel*len(leds)+c))
		sumX, sumY, sumZ = sumX+x, sumY+y, sumZ+z
	}
	return primary(colorful.XyzToXyy(sumX, sumY, sumZ))
}

func ofSRGB(rgb [3]float32, white float64) colorspace.Primary {
	x, y, luminance := colorful.XyzToXyy(colorful.LinearRgbToXyz(float64(rgb[0]), float64(rgb[1]), float64(rgb[2])))
	return primary(x, y, luminance*white)
}

func alike(got, want colorspace.Primary) bool {
	return near(got.X, want.X, 0.0005) && near(got.Y, want.Y, 0.0005) &&
		near(got.Luminance, want.Luminance, 0.003*want.Luminance)
}

func someColors() [][3]float32 {
	return [][3]float32{{1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0.3, 0}, {0.1, 0.5, 0.7}, {0.2, 0.2, 0.2}}
}

func TestOutputsWithOtherPrimariesShowTheSameSRGB(t *testing.T) {
	old, replacement := outputOf(linearChip(1, "rgb", 16)), outputOf(linearChip(1, "rgb", 16))
	old.Primaries = wideLEDs()
	replacement.Primaries = &[3]colorspace.Primary{
		primary(0.68, 0.31, 170), primary(0.21, 0.70, 390), primary(0.14, 0.03, 40),
	}
	r := newRig(install(old, replacement), 1)
	r.show(1, 1, 1)
	if slices.Max(r.codes[0][0].Levels) != 65535 {
		t.Errorf("the weaker output has light to spare: %v", r.codes[0][0].Levels)
	}
	white := r.seen(0, 0, old.Primaries[:]...).Luminance
	for _, rgb := range someColors() {
		r.show(rgb[0], rgb[1], rgb[2])
		for o, out := range r.opts.Outputs {
			if got := r.seen(o, 0, out.Primaries[:]...); !alike(got, ofSRGB(rgb, white)) {
				t.Errorf("%v on output %d gives %v, not %v", rgb, o, got, ofSRGB(rgb, white))
			}
		}
	}
}

func TestTargetWhite(t *testing.T) {
	out := outputOf(linearChip(1, "rgb", 16))
	out.White = must(colorspace.Kelvin(3000))
	for _, out.Primaries = range []*[3]colorspace.Primary{wideLEDs(), nil} {
		leds := []colorspace.Primary{
			ofSRGB([3]float32{1, 0, 0}, 1), ofSRGB([3]float32{0, 1, 0}, 1), ofSRGB([3]float32{0, 0, 1}, 1),
		}
		if out.Primaries != nil {
			leds = out.Primaries[:]
		}
		r := rigOf(out)
		r.show(1, 1, 1)
		if got := r.seen(0, 0, leds...); !alike(got, primary(0.4369, 0.4041, got.Luminance)) {
			t.Errorf("white is %v", got)
		}
	}
}

func TestOutOfGamutKeepsItsHue(t *testing.T) {
	out := outputOf(linearChip(1, "rgb", 16))
	out.Primaries = narrowLEDs()
	r := rigOf(out)
	hue := func(p colorspace.Primary) float64 { return math.Atan2(p.Y-0.3290, p.X-0.3127) * 180 / math.Pi }
	for degrees := 0.0; degrees < 360; degrees += 5 {
		for _, value := range []float64{1, 0.3} {
			c := colorful.Hsv(degrees, 1, value)
			rgb := [3]float32{float32(c.R), float32(c.G), float32(c.B)}
			r.show(rgb[0], rgb[1], rgb[2])
			got, want := r.seen(0, 0, out.Primaries[:]...), ofSRGB(rgb, 1)
			if !near(math.Remainder(hue(got)-hue(want), 360), 0, 0.1) || slices.Min(r.codes[0][0].Levels) > 1 {
				t.Errorf("%v has the hue %.2f°, not %.2f°, or is not on the gamut's edge: %v",
					rgb, hue(got), hue(want), r.codes[0][0].Levels)
			}
		}
	}
}

func TestPixelsOfOtherColorsMatch(t *testing.T) {
	const pixels = 530
	random := rand.New(rand.NewPCG(1, 2))
	out := outputOf(linearChip(pixels, "rgb", 16))
	out.Primaries, out.Measured = wideLEDs(), randomGains(random, 3*pixels)
	out.MeasuredColors = scatteredColors(random, out.Primaries, pixels)
	r := rigOf(out)
	seen := func(pixel int) colorspace.Primary {
		var leds []colorspace.Primary
		for c, color := range out.MeasuredColors[pixel] {
			leds = append(leds, primary(color.X, color.Y, out.Primaries[c].Luminance*float64(out.Measured[3*pixel+c])))
		}
		return r.seen(0, pixel, leds...)
	}
	r.show(1, 1, 1)
	white := seen(0).Luminance
	for _, rgb := range someColors() {
		r.show(rgb[0], rgb[1], rgb[2])
		for pixel := range pixels {
			if !alike(seen(pixel), ofSRGB(rgb, white)) {
				t.Fatalf("%v on pixel %d gives %v, not %v", rgb, pixel, seen(pixel), ofSRGB(rgb, white))
			}
		}
	}
}

func TestWhiteLEDTakesTheGrey(t *testing.T) {
	r := rigOf(outputOf(linearChip(1, "grbw", 8)))
	for rgb, want := range map[[3]float32][]uint16{
		{1, 1, 1}: {0, 0, 0, 255}, {1, 0.6, 0.2}: {102, 204, 0, 51}, {1, 0, 0}: {0, 255, 0, 0},
	} {
		r.show(rgb[0], rgb[1], rgb[2])
		if !slices.Equal(r.codes[0][0].Levels, want) {
			t.Errorf("%v gives %v, not %v", rgb, r.codes[0][0].Levels, want)
		}
	}
}

func TestWarmWhiteLEDChangesNoColor(t *testing.T) {
	for _, luminance := range []float64{100, 2000} {
		out := outputOf(linearChip(1, "rgbw", 16))
		out.Primaries, out.WhiteLED = wideLEDs(), colorspace.Primary{
			Chromaticity: must(colorspace.Kelvin(3000)), Luminance: luminance,
		}
		r, leds := rigOf(out), append(out.Primaries[:], out.WhiteLED)
		r.show(1, 1, 1)
		white := r.seen(0, 0, leds...).Luminance
		if share := r.shone(0, 0, 3); share < 1 && share*luminance < white/2 {
			t.Errorf("the white LED could take more of white: %v", r.codes[0][0].Levels)
		}
		for _, rgb := range someColors() {
			r.show(rgb[0], rgb[1], rgb[2])
			if !alike(r.seen(0, 0, leds...), ofSRGB(rgb, white)) {
				t.Errorf("%v gives %v, not %v", rgb, r.seen(0, 0, leds...), ofSRGB(rgb, white))
			}
		}
	}
}
