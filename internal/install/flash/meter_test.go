package flash

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
)

func parse(t testing.TB, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("", text)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func grey(level float32) rgb { return rgb{level, level, level} }

// A wave gives a pixel's light at a time.
type wave func(seconds float64) rgb

func square(hertz, phase float64, a, b rgb) wave {
	return func(seconds float64) rgb {
		if math.Mod(seconds*hertz+phase, 1) < 0.5 {
			return a
		}
		return b
	}
}

func sine(hertz, phase float64, a, b rgb) wave {
	return func(seconds float64) rgb {
		s := float32(0.5 + 0.5*math.Sin(2*math.Pi*(seconds*hertz+phase)))
		return rgb{a.r + (b.r-a.r)*s, a.g + (b.g-a.g)*s, a.b + (b.b-a.b)*s}
	}
}

func paint(light *colorspace.Light, at func(pixel int) rgb) {
	for i := range light.R {
		color := at(i)
		light.R[i], light.G[i], light.B[i] = color.r, color.g, color.b
	}
}

// measure returns the highest readings of some seconds.
func measure(cfg *config.Config, seconds int, at func(pixel int, seconds float64) rgb) (highest Reading) {
	n := cfg.Layout.Len()
	meter, light, gains := NewMeter(cfg), colorspace.NewLight(n), slices.Repeat([]float32{1}, n)
	for frame := range seconds * cfg.FPS {
		paint(light, func(pixel int) rgb { return at(pixel, float64(frame)/float64(cfg.FPS)) })
		reading := meter.Add(int64(frame), light, gains)
		highest = Reading{max(highest.General, reading.General), max(highest.Red, reading.Red)}
	}
	return highest
}

func TestWavesOnBothSidesOfEachLimit(t *testing.T) {
	var black rgb
	none, general, red := Reading{}, Reading{General: 1}, Reading{Red: 1}
	cases := []struct {
		name  string
		hertz float64
		a, b  rgb
		want  Reading
	}{
		{"slow", 2, black, grey(1), none},
		{"three a second", 3, black, grey(1), none},
		{"a little faster", 3.3, black, grey(1), general},
		{"fast", 10, black, grey(1), general},
		{"a change of 0.095", 5, grey(0.3), grey(0.395), none},
		{"a change of 0.11", 5, grey(0.3), grey(0.41), general},
		{"the darker is 0.81", 5, grey(0.81), grey(1), none},
		{"the darker is 0.78", 5, grey(0.78), grey(1), general},
		{"blue has a luminance of 0.07", 5, black, rgb{0, 0, 1}, none},
		{"full red", 5, black, rgb{1, 0, 0}, Reading{1, 1}},
		{"red of luminance 0.085", 5, black, rgb{0.4, 0, 0}, red},
		{"red three times a second", 3, black, rgb{0.4, 0, 0}, none},
		{"red a little faster", 3.3, black, rgb{0.4, 0, 0}, red},
		{"red and a green as bright", 5, rgb{1, 0, 0}, rgb{0, 0.3, 0}, red},
		{"81 % red and blue", 5, rgb{0.324, 0, 0.076}, rgb{0, 0, 0.076}, red},
		{"79 % red and blue", 5, rgb{0.316, 0, 0.084}, rgb{0, 0, 0.084}, none},
		// From red, (1, 0.4, 0) is 0.18 away in u′v′, and (1, 0.65, 0) is 0.22.
		{"red and an orange", 5, rgb{1, 0, 0}, rgb{0.45, 0.18, 0}, none},
		{"red and a yellower orange", 5, rgb{1, 0, 0}, rgb{0.4, 0.26, 0}, red},
		{"two reds", 5, rgb{1, 0, 0}, rgb{0.6, 0, 0}, none},
		{"red under 20/320", 5, black, rgb{0.06, 0, 0}, none},
		{"red over 20/320", 5, black, rgb{0.07, 0, 0}, red},
	}
	for _, fps := range []int{40, 50, 60, 144} {
		cfg := parse(t, fmt.Sprintf("fps = %d\nlayout.strip = 1", fps))
		for _, c := range cases {
			for shape, build := range map[string]func(float64, float64, rgb, rgb) wave{"square": square, "sine": sine} {
				for _, phase := range []float64{0, 0.1, 0.25, 0.5, 0.75, 0.9} {
					w := build(c.hertz, phase, c.a, c.b)
					if got := measure(cfg, 4, func(_ int, s float64) rgb { return w(s) }); got != c.want {
						t.Errorf("%s, %s at %d fps, phase %v: %+v, want %+v", c.name, shape, fps, phase, got, c.want)
					}
				}
			}
		}
	}
}

func TestChromaticitiesAreThoseOfSRGB(t *testing.T) {
	// IEC 61966-2-1 gives x and y; u′ = 4x / (12y − 2x + 3), and v′ = 9y / (12y − 2x + 3).
	for color, xy := range map[rgb][2]float32{
		{1, 0, 0}: {0.64, 0.33}, {0, 1, 0}: {0.3, 0.6}, {0, 0, 1}: {0.15, 0.06}, {1, 1, 1}: {0.3127, 0.329},
	} {
		divisor := 12*xy[1] - 2*xy[0] + 3
		want := chromaticity{4 * xy[0] / divisor, 9 * xy[1] / divisor}
		if got := color.chromaticity(); got.squaredDistance(want) > 1e-7 {
			t.Errorf("%v is at %v, want %v", color, got, want)
		}
	}
}

func TestABurstCountsFromItsFourthFlash(t *testing.T) {
	cfg := parse(t, "layout.strip = 1")
	for name, background := range map[string]wave{
		"drifting": func(s float64) rgb { return grey(float32(s) / 100) },
		"faded in": func(s float64) rgb { return grey(float32(min(s, 0.4))) },
	} {
		for flashes, want := range map[float64]float64{3: 0, 4: 1} {
			got := measure(cfg, 5, func(_ int, s float64) rgb {
				if s >= 2 && s < 2+flashes/10-0.01 {
					return square(10, 0.01, grey(1), background(s))(s)
				}
				return background(s)
			})
			if got.General != want {
				t.Errorf("%v flashes on a background %s read %v", flashes, name, got)
			}
		}
	}
}

func TestStepsInOneDirectionAreOneChange(t *testing.T) {
	for _, hertz := range []float64{1, 2.5, 3} {
		got := measure(parse(t, "layout.strip = 1"), 4, func(_ int, s float64) rgb {
			return grey(float32(math.Floor(math.Mod(s*hertz, 1)*6) / 6))
		})
		if got.General != 0 {
			t.Errorf("a staircase %v times a second reads %v", hertz, got)
		}
	}
}

func TestPixelsThatFlashOutOfStepAddUp(t *testing.T) {
	got := measure(parse(t, "layout.strip = 50"), 4, func(pixel int, s float64) rgb {
		return square(3.3, float64(pixel)/50, rgb{}, grey(1))(s)
	})
	if got.General != 1 {
		t.Error(got)
	}
}

func shareOf(cfg *config.Config, flashes func(pixel int) bool) float64 {
	return measure(cfg, 1, func(pixel int, s float64) rgb {
		if flashes(pixel) {
			return square(10, 0, rgb{}, grey(1))(s)
		}
		return grey(0.5)
	}).General
}

func TestTheShareOfTheField(t *testing.T) {
	const strip, grid = "layout.strip = 100\n", "layout.grid = [40, 30]\n"
	block := func(left, top, width, height int) func(int) bool {
		return func(i int) bool { return i%40 >= left && i%40 < left+width && i/40 >= top && i/40 < top+height }
	}
	for _, c := range []struct {
		config  string
		flashes func(int) bool
		want    float64
	}{
		{strip, func(i int) bool { return i < 25 }, 0.25},
		{strip, func(i int) bool { return i < 26 }, 0.26},
		{strip + "output = [{ pixels = '11-60' }]", func(i int) bool { return i < 25 }, 0.3},
		{strip + "flashes.field = 20", func(i int) bool { return i >= 41 && i < 46 }, 0.25},
		{strip + "flashes.field = 20", func(i int) bool { return i >= 94 }, 0.3},
		{strip + "flashes.field = 20", func(i int) bool { return i%4 == 0 }, 0.25},
		{strip + "flashes.field = 500", func(i int) bool { return i < 26 }, 0.26},
		{grid, block(3, 3, 20, 15), 0.25},
		{grid + "flashes.field = 10", block(17, 9, 5, 5), 0.25},
		{grid + "flashes.field = 10", block(0, 0, 9, 3), 0.27},
		{grid + "flashes.field = 10", block(34, 25, 6, 5), 0.3},
		{grid + "flashes.field = 10", block(0, 7, 40, 2), 0.2},
		{grid + "flashes.field = 10", block(13, 11, 10, 10), 1},
	} {
		if got := shareOf(parse(t, "fps = 20\n"+c.config), c.flashes); got != c.want {
			t.Errorf("%q: %v, want %v", c.config, got, c.want)
		}
	}
}

func TestAScatteredSolidIsSeenAlongEachAxis(t *testing.T) {
	random, sheet := rand.New(rand.NewPCG(1, 2)), "x,y,z\n"
	points := make([][3]float64, 4000)
	for i := range points {
		points[i] = [3]float64{8 * random.Float64(), 8 * random.Float64(), 8 * random.Float64()}
		sheet += fmt.Sprintf("%f,%f,%f\n", points[i][0], points[i][1], points[i][2])
	}
	path := filepath.Join(t.TempDir(), "cloud.csv")
	if err := os.WriteFile(path, []byte(sheet), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg := parse(t, fmt.Sprintf("fps = 20\nlayout.file = '%s'\nflashes.field = 4", path))
	for axis := range 3 {
		for side, want := range map[float64]float64{1.6: 0.16, 2.4: 0.36} { // a bar, seen from its end
			got := shareOf(cfg, func(i int) bool {
				return math.Abs(points[i][(axis+1)%3]-4) < side/2 && math.Abs(points[i][(axis+2)%3]-4) < side/2
			})
			if math.Abs(got-want) > 0.05 {
				t.Errorf("a bar %v wide along axis %d covers %v, want %v", side, axis, got, want)
			}
		}
	}
}
