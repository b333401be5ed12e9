package offline

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
)

// Capacity returns, to two figures, how many pixels would make the slow frames fill their time, and the number of
// pixels that this was measured on. On a small install the cost of a frame hides that of a pixel, so a larger one
// stands in.
func Capacity(cfg *config.Config, job Job, measured Timing, length time.Duration) (pixels, basis int) {
	estimate := func(t Timing) float64 {
		return float64(t.Pixels) / (max(t.Slow.Total(), 1).Seconds() * float64(cfg.FPS))
	}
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
	stage.Lua
	spent *Stages
	// asking is the time that the measuring itself takes, which is no part of a frame.
	asking *time.Duration
}

func (s timedShow) Render(tick engine.Tick, dst *engine.Buffer) error {
	began := time.Now()
	err := s.Lua.Render(tick, dst)
	drawn := time.Now()
	inFrame := s.Status().FrameTime
	s.spent.Frame += inFrame
	s.spent.Pixel += drawn.Sub(began) - inFrame
	*s.asking += time.Since(drawn)
	return err
}

// Measure renders a job's show for about as long as given, and times the stages. Nothing is sent anywhere.
//
// The same frames are rendered in several passes, and each frame's shortest time is taken. A frame that the show
// makes slow is slow in every pass, unlike one that another program held up.
func Measure(cfg *config.Config, job Job, length time.Duration) (Timing, error) {
	const passes = 3
	const warmUp, fewest, most = 4, 8, 100_000 // frames; the compiler settles in the first few
	frames, interpreted, err := timePass(cfg, job, func(done int, elapsed time.Duration) bool {
		return done < warmUp+fewest || done < most && elapsed < length/passes
	})
	for pass := 1; pass < passes && err == nil; pass++ {
		var again []Stages
		again, _, err = timePass(cfg, job, func(done int, _ time.Duration) bool { return done < len(frames) })
		keepFaster(frames, again)
	}
	if err != nil {
		return Timing{}, err
	}
	timing := summarize(frames[warmUp:])
	timing.Pixels, timing.Interpreted = cfg.Layout.Len(), interpreted
	return timing, nil
}

// timePass loads a job's show, and renders frames for as long as goOn says.
func timePass(
	cfg *config.Config, job Job, goOn func(done int, elapsed time.Duration) bool,
) (frames []Stages, interpreted []error, err error) {
	loader := stage.Loader{Config: cfg, Seed: cfg.Seed, Interpret: job.Interpret}
	scene, err := loader.Load(catalog.SelectionOf(cfg, catalog.EntryFor(cfg, job.Show), 0))
	if err != nil {
		return nil, nil, err
	}
	for _, event := range job.Events {
		if _, err := scene.Set(0, event.Name, event.Value); err != nil {
			return nil, nil, err
		}
	}
	coder, err := outputs.NewCoder(cfg)
	if err != nil {
		return nil, nil, err
	}
	var spent Stages
	var asking time.Duration
	timed := &stage.Scene{Selection: scene.Selection}
	for _, layer := range scene.Layers {
		show := timedShow{layer.Show.(stage.Lua), &spent, &asking}
		timed.Layers = append(timed.Layers, &stage.Layer{Layer: layer.Layer, Show: show})
	}
	scene.Stack = nil // so that its buffers can be freed
	timed.Restack(loader.Setup())

	date, start := DefaultDate(cfg), time.Now()
	for goOn(len(frames), time.Since(start)) {
		spent, asking = Stages{}, 0
		frame, began := int64(len(frames)), time.Now()
		light := timed.Stack.Render(stage.TickAt(frame, cfg.FPS, date))
		drawn := time.Now()
		coder.Convert(frame, light, 1)
		converted := time.Now()
		_ = coder.Encode(func(int, *output.Frame, []output.Transfer) error { return nil })
		spent.Light = drawn.Sub(began) - spent.Frame - spent.Pixel - asking
		spent.Color, spent.Encode = converted.Sub(drawn), time.Since(converted)
		frames = append(frames, spent)
		if err := timed.Err(); err != nil {
			return nil, nil, err
		}
	}
	for _, layer := range scene.Layers {
		for _, line := range layer.Show.(stage.Lua).Status().InterpretedLines {
			interpreted = append(interpreted, line)
		}
	}
	return frames, interpreted, nil
}

// enlarged returns the same shows and rate on a square grid of A6280s.
func enlarged(cfg *config.Config, side int) (*config.Config, error) {
	large, err := config.Parse("", fmt.Sprintf("fps = %d\nlayout.grid = [%d, %d]", cfg.FPS, side, side))
	if err != nil {
		return nil, err
	}
	standIn := OnLayout(cfg, large.Layout)
	standIn.Outputs, standIn.Color = large.Outputs, large.Color
	standIn.Flashes = config.Flashes{Area: cfg.Flashes.Area, Limit: cfg.Flashes.Limit}
	return standIn, nil
}
