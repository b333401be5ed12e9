package suite

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/testkit/fakeclock"
	"github.com/lumen-lights/lumen/output"
)

// A counter gives pixel 1 the red of its frame's number, out of 255.
type counter struct{ after func(frame int64) }

func (c counter) Render(tick engine.Tick, dst *engine.Buffer) error {
	dst.R[0] = float64(tick.Frame) / 255
	if c.after != nil {
		c.after(tick.Frame)
	}
	return nil
}

func counterCase(t testing.TB, pixels string, frames int) *Case {
	cfg, err := config.Parse("lumen.toml",
		"fps = 10\ncolor.gamma = 1\nlayout.strip = "+pixels+"\n[[output]]\ntype = 'ws2812'\norder = 'rgb'")
	if err != nil {
		t.Fatal(err)
	}
	return &Case{
		Path: filepath.Join(t.TempDir(), "counter.golden"), Config: cfg,
		Job: offline.Job{GoShow: counter{}, Frames: frames},
	}
}

type fakeOutputs struct {
	frames    [][]output.Frame
	reds      []uint16
	published func()
}

func (o *fakeOutputs) Next() [][]output.Frame { return o.frames }

func (o *fakeOutputs) Publish() {
	o.reds = append(o.reds, o.frames[0][0].Levels[0])
	o.published()
}

func TestReplay(t *testing.T) {
	c := counterCase(t, "2", 5)
	if result := c.Update(t.Context(), Opts{}); result.Outcome != Recorded {
		t.Fatal(result.Details())
	}
	for name, run := range map[string]struct {
		loop  bool
		stall time.Duration // after the second frame
		want  []uint16
		took  time.Duration
	}{
		"once":    {want: []uint16{0, 1, 2, 3, 4}, took: 500 * time.Millisecond},
		"late":    {stall: 310 * time.Millisecond, want: []uint16{0, 1, 4}, took: 500 * time.Millisecond},
		"looping": {loop: true, want: []uint16{0, 1, 2, 3, 4, 0, 1}, took: 600 * time.Millisecond},
	} {
		replay, err := OpenReplay(c.Config, c.Path)
		if err != nil {
			t.Fatal(err)
		}
		clock := fakeclock.New(time.Now())
		ctx, stop := context.WithCancel(t.Context())
		outputs := &fakeOutputs{frames: [][]output.Frame{{c.Config.Outputs[0].Chip.NewFrame()}}}
		outputs.published = func() {
			switch len(outputs.reds) {
			case 2:
				clock.Pass(run.stall)
			case 7:
				stop()
			}
		}
		replay.Loop, replay.Clock = run.loop, clock
		err = replay.Run(ctx, outputs)
		if err != nil || !slices.Equal(outputs.reds, run.want) || clock.Elapsed() != run.took {
			t.Errorf("%s: sent %v in %v (%v), want %v in %v",
				name, outputs.reds, clock.Elapsed(), err, run.want, run.took)
		}
		stop()
		replay.Close()
	}
	_, err := OpenReplay(counterCase(t, "3", 5).Config, c.Path)
	if err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("on three pixels: %v", err)
	}
}
