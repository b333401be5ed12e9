package flash

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output"
)

// A rig is an install with one output of 16 bits.
type rig struct {
	pipeline *colorspace.Pipeline
	limiter  *Limiter
	codes    [][]output.Frame
}

const fineOutput = "\noutput = [{ type = 'sacn', address = '127.0.0.1', bits = 16, channel_ma = 20 }]\n"

func newRig(t testing.TB, cfg *config.Config) *rig {
	pipeline, err := cfg.NewPipeline()
	if err != nil {
		t.Fatal(err)
	}
	return &rig{pipeline, NewLimiter(cfg), [][]output.Frame{{cfg.Outputs[0].Chip.NewFrame()}}}
}

func (r *rig) convert(frame int64, light *colorspace.Light, brightness float64) (*colorspace.Light, bool) {
	return r.limiter.Convert(r.pipeline, frame, light, brightness, r.codes)
}

func (r *rig) luminance(pixel int) float64 {
	levels := r.codes[0][0].Levels[3*pixel:]
	return (0.2126*float64(levels[0]) + 0.7152*float64(levels[1]) + 0.0722*float64(levels[2])) / math.MaxUint16
}

// hasFourFlashes tries every way to find eight opposing changes among the values of one second. They start with a
// fall, since a first rise could be the end of a longer one. The margins allow for the rounding of codes.
func hasFourFlashes(second []float64) bool {
	rising, falling := make([]int, len(second)), make([]int, len(second)) // the most changes that end in each frame
	for to := range second {
		for from := range to {
			if change := second[to] - second[from]; change >= 0.1001 && second[from] < 0.7999 && falling[from] > 0 {
				rising[to] = max(rising[to], falling[from]+1)
			} else if change <= -0.1001 && second[to] < 0.7999 {
				falling[to] = max(falling[to], rising[from]+1)
			}
		}
	}
	return slices.Max(rising) >= 8
}

func randomPicture(random *rand.Rand, pixels int) func(pixel int, seconds float64) rgb {
	color := func() rgb {
		level := random.Float32()
		colors := []rgb{{}, {}, grey(1), grey(level), {level, 0, 0}, {level, random.Float32(), random.Float32()}}
		return colors[random.IntN(len(colors))]
	}
	hertz, lag, a, b := 1+14*random.Float64(), random.Float64()*float64(random.IntN(2)), color(), color()
	first, count, rest, kind := random.IntN(pixels), 1+random.IntN(pixels), color(), random.IntN(4)
	return func(pixel int, seconds float64) rgb {
		switch {
		case (pixel+first)%pixels >= count:
			return rest
		case kind == 0:
			return color()
		case kind == 1:
			return sine(hertz, lag*float64(pixel), a, b)(seconds)
		}
		return square(hertz, lag*float64(pixel), a, b)(seconds)
	}
}

func TestWhateverGoesInWhatComesOutIsWithinTheLimits(t *testing.T) {
	const pixels, seconds = 16, 12
	heldFrames, overFrames := 0, 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 3))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		text := "fps = " + pick("12", "25", "40") + pick("\nlayout.strip = 16", "\nlayout.grid = [4, 4]") + fineOutput +
			pick("", "supply = [{ max_ma = 300 }]", "supply = [{ max_ma = 200, recovery = 0 }]",
				"supply = [{ max_ma = 100, pixels = '1-8', recovery = 0.3 }, { max_ma = 400 }]") +
			pick("", "\ncolor.brightness = 0.7") +
			"\n[flashes]\nlimit = true\n" + pick("", "", "field = 3", "area = 0", "area = 0.5")
		cfg := parse(t, text)
		r, meter, gains := newRig(t, cfg), NewMeter(cfg), make([]float32, pixels)
		unlimited := NewMeter(cfg)
		light, picture, brightness, toggling := colorspace.NewLight(pixels), randomPicture(random, pixels), 1.0, false
		var history [pixels][]float64
		for frame := range int64(seconds * cfg.FPS) {
			if random.IntN(cfg.FPS) == 0 {
				picture, toggling, brightness = randomPicture(random, pixels), random.IntN(4) == 0, 1
			}
			if toggling && random.IntN(2) == 0 {
				brightness = []float64{0, 1, random.Float64()}[random.IntN(3)]
			}
			if frame > 0 && random.IntN(20) == 0 { // a skipped frame leaves the light as it was
				for i := range history {
					history[i] = append(history[i], r.luminance(i))
				}
				continue
			}
			paint(light, func(pixel int) rgb { return picture(pixel, float64(frame)/float64(cfg.FPS)) })
			shown, held := r.convert(frame, light, brightness)
			r.pipeline.Gains(gains)
			if reading := meter.Add(frame, shown, gains); reading.Highest() > cfg.Flashes.Area {
				t.Fatalf("seed %d, frame %d reads %+v under\n%s", seed, frame, reading, text)
			}
			if unlimited.Add(frame, light, gains).Highest() > cfg.Flashes.Area {
				overFrames++
			}
			if held {
				heldFrames++
			}
			flashing := 0.0
			for i := range history {
				history[i] = append(history[i], r.luminance(i))
				if (brightness == 0 || light.R[i]+light.G[i]+light.B[i] == 0) && r.luminance(i) != 0 {
					t.Fatalf("seed %d, frame %d: pixel %d was kept from going dark", seed, frame, i)
				}
				if n := len(history[i]); n >= cfg.FPS && hasFourFlashes(history[i][n-cfg.FPS:]) {
					flashing++
				}
			}
			if cfg.Flashes.Field == 0 && flashing/pixels > cfg.Flashes.Area {
				t.Fatalf("seed %d, frame %d: the codes of %v pixels flash under\n%s", seed, frame, flashing, text)
			}
		}
	}
	if heldFrames < 1000 || overFrames < 1000 {
		t.Errorf("only %d frames were over a limit, and %d were held", overFrames, heldFrames)
	}
}

func TestLightWithinTheLimitsIsLeftAlone(t *testing.T) {
	for name, picture := range map[string]func(int, float64) rgb{
		"three a second": func(_ int, s float64) rgb { return square(3, 0, rgb{}, rgb{1, 0, 0})(s) },
		"a quarter": func(pixel int, s float64) rgb {
			return square(15, 0, rgb{}, grey(float32(max(1-pixel/4, 0))))(s)
		},
		"too dim, once the power is limited": func(_ int, s float64) rgb { return square(9, 0, rgb{}, grey(1))(s) },
	} {
		text := "layout.strip = 16" + fineOutput
		if strings.Contains(name, "power") {
			text += "supply = [{ max_ma = 90 }]\n"
		}
		plain, limited := newRig(t, parse(t, text)), newRig(t, parse(t, text+"flashes.limit = true"))
		light := colorspace.NewLight(16)
		for frame := range int64(240) {
			paint(light, func(pixel int) rgb { return picture(pixel, float64(frame)/60) })
			plain.convert(frame, light, 1)
			if _, held := limited.convert(frame, light, 1); held || !reflect.DeepEqual(plain.codes, limited.codes) {
				t.Fatalf("%s: frame %d was changed", name, frame)
			}
		}
	}
}

func TestAStrobeKeepsThreeFlashesASecond(t *testing.T) {
	r, light := newRig(t, parse(t, "layout.strip = 1\nflashes.limit = true"+fineOutput)), colorspace.NewLight(1)
	paint(light, func(int) rgb { return grey(1) })
	var lit []int64
	for frame := range int64(150) {
		brightness := 0.0
		if frame >= 10 && frame%5 == 0 {
			brightness = 1
		}
		r.convert(frame, light, brightness)
		if r.luminance(0) > 0 {
			lit = append(lit, frame)
		}
	}
	if want := []int64{10, 15, 20, 70, 75, 80, 130, 135, 140}; !slices.Equal(lit, want) {
		t.Errorf("lit in %v, want %v", lit, want)
	}
}

// strobe returns a function that converts the next frame of a show that is far over the limits, or else still.
func strobe(t testing.TB, text string, still bool) func() {
	cfg := parse(t, text)
	r, frame := newRig(t, cfg), int64(0)
	lights := [2]*colorspace.Light{colorspace.NewLight(cfg.Layout.Len()), colorspace.NewLight(cfg.Layout.Len())}
	paint(lights[0], func(int) rgb { return rgb{1, 0.1, 0.1} })
	if still {
		lights[1] = lights[0]
	}
	return func() {
		frame++
		r.convert(frame, lights[frame%2], 1)
	}
}

func TestTheLimiterDoesNotAllocate(t *testing.T) {
	next := strobe(t, "supply = [{ max_ma = 9000 }]\n[flashes]\nlimit = true\nfield = 8", false)
	if n := testing.AllocsPerRun(1, func() {
		for range 100 {
			next()
		}
	}); n != 0 {
		t.Error(n, "allocations")
	}
}

func BenchmarkLimiter(b *testing.B) {
	for _, c := range []struct {
		name         string
		limit, still bool
	}{{"off", false, true}, {"watching", true, true}, {"holding", true, false}} {
		b.Run(c.name, func(b *testing.B) {
			next := strobe(b, fmt.Sprint("layout.grid = [100, 100]\nflashes.limit = ", c.limit), c.still)
			for b.Loop() {
				next()
			}
		})
	}
}
