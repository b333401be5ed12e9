package offline

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
)

// Timing is the median time that each stage takes for one frame.
type Timing struct {
	Script time.Duration
	Light  time.Duration // transfer curve and layers
	Color  time.Duration // calibration, power, dither and codes
	Encode time.Duration

	Pixels, Frames int
	Interpreted    []error // what kept shows off the compiled path
}

// Total returns the time for a whole frame.
func (t Timing) Total() time.Duration { return t.Script + t.Light + t.Color + t.Encode }

// Capacity returns, to two figures, how many pixels would fill the time of a frame, and the number of pixels that
// this was measured on. On a small install the cost of a frame hides that of a pixel, so a larger one stands in.
func Capacity(cfg *config.Config, job Job, measured Timing, length time.Duration) (pixels, basis int) {
	estimate := func(t Timing) float64 { return float64(t.Pixels) / (max(t.Total(), 1).Seconds() * float64(cfg.FPS)) }
	const largestSide = 512
	side := min(int(math.Sqrt(estimate(measured))), largestSide)
	if large, err := enlarged(cfg, side); err == nil && side*side > 8*measured.Pixels {
		if timing, err := Measure(large, job, length); err == nil { // a show may need the groups of its own layout
			measured = timing
		}
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(estimate(measured), 'e', 1, 64), 64)
	return int(min(rounded, math.MaxInt32)), measured.Pixels
}

type timedShow struct {
	engine.Show
	spent *time.Duration
}

func (s timedShow) Render(tick engine.Tick, dst *engine.Buffer) error {
	began := time.Now()
	err := s.Show.Render(tick, dst)
	*s.spent += time.Since(began)
	return err
}

// Measure renders a job's show for about as long as given, and times the stages. Nothing is sent anywhere.
func Measure(cfg *config.Config, job Job, length time.Duration) (Timing, error) {
	const warmUp, fewest, most = 2, 3, 100_000 // frames
	loader := stage.Loader{Config: cfg, Seed: cfg.Seed, Interpret: job.Interpret}
	scene, err := loader.Load(catalog.CueOf(cfg, catalog.EntryFor(cfg, job.Show), 0))
	if err != nil {
		return Timing{}, err
	}
	for _, event := range job.Events {
		if _, err := scene.Set(0, event.Name, event.Value); err != nil {
			return Timing{}, err
		}
	}
	coder, err := outputs.NewCoder(cfg)
	if err != nil {
		return Timing{}, err
	}
	var script time.Duration
	timed := &stage.Scene{Cue: scene.Cue}
	for _, layer := range scene.Layers {
		timed.Layers = append(timed.Layers, &stage.Layer{Layer: layer.Layer, Show: timedShow{layer.Show, &script}})
	}
	scene.Stack = nil // so that its buffers can be freed
	timed.Restack(loader.Setup())

	var stages [4][]time.Duration
	frames, date := 0, DefaultDate(cfg)
	for end := time.Now().Add(length); frames < warmUp+fewest || frames < most && time.Now().Before(end); frames++ {
		script = 0
		began := time.Now()
		light := timed.Stack.Render(stage.TickAt(int64(frames), cfg.FPS, date))
		drawn := time.Now()
		coder.Convert(int64(frames), light)
		converted := time.Now()
		_ = coder.Encode(func(int, *output.Frame, []output.Transfer) error { return nil })
		for i, took := range [...]time.Duration{script, drawn.Sub(began) - script, converted.Sub(drawn), time.Since(converted)} {
			stages[i] = append(stages[i], took)
		}
		if err := timed.Err(); err != nil {
			return Timing{}, err
		}
	}
	median := func(times []time.Duration) time.Duration {
		return slices.Sorted(slices.Values(times[warmUp:]))[(frames-warmUp)/2]
	}
	timing := Timing{
		Script: median(stages[0]), Light: median(stages[1]), Color: median(stages[2]), Encode: median(stages[3]),
		Pixels: cfg.Layout.Len(), Frames: frames - warmUp,
	}
	for _, layer := range scene.Layers {
		if why := layer.Show.(stage.Lua).Status().Interpreted; why != nil {
			timing.Interpreted = append(timing.Interpreted, why)
		}
	}
	return timing, nil
}

// enlarged returns the same shows and rate on a square grid of A6280s.
func enlarged(cfg *config.Config, side int) (*config.Config, error) {
	large, err := config.Parse("", fmt.Sprintf("fps = %d\nlayout.grid = [%d, %d]", cfg.FPS, side, side))
	if err != nil {
		return nil, err
	}
	standIn := OnLayout(cfg, large.Layout)
	standIn.Outputs, standIn.Color = large.Outputs, large.Color
	return standIn, nil
}
