// Package golden checks in `go test` that a show still gives the frames that were signed off: every level,
// dot-correction code and wire byte.
//
//	func TestSweep(t *testing.T) {
//		golden.Check(t, "testdata/sweep.golden", golden.Case{New: newSweep, Frames: 60})
//	}
//
// LUMEN_UPDATE=1 go test records the goldens. They are the files that `lumen test` writes, so `lumen diff` and
// `lumen play` read them. The package opens no hardware, whatever a config says.
package golden

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/suite"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// T is the part of testing.TB that Check needs.
type T interface {
	Helper()
	Errorf(format string, args ...any)
}

// A Case says what to render. The zero value is the default show on the built-in install.
type Case struct {
	// Config is the path of a lumen.toml. If it is empty, the install is a 16 × 8 grid of A6280s.
	Config string
	// Show is a Lua file's path from the config's folder, or the name of a show, scene or playlist.
	// If it is empty, and New is nil, the config's show plays.
	Show string
	// New makes a show that is written in Go.
	New func(*layout.Layout) engine.Show

	Frames int           // 120 if 0
	From   time.Duration // the clock in the first frame
	Date   time.Time     // the date and time of day when the clock is at 0; a fixed one if zero
	Seed   uint64        // of a Lua show's random numbers; the config's if 0
	Events []Event

	Tolerance int     // the levels by which a channel may differ
	DeltaE    float64 // the CIE 1976 distance by which a pixel may differ
}

// An Event sets a parameter or fires a trigger, before a frame that is counted from the case's first.
type Event struct {
	Frame       int
	Name, Value string
}

// Check fails the test unless the case matches the golden at path. If the light differs, it draws how in a file
// beside the golden, named *.diff.png. With LUMEN_UPDATE=1 in the environment it records the golden instead.
func Check(t T, path string, c Case) {
	t.Helper()
	test, err := c.resolve(path)
	if err != nil {
		t.Errorf("%s: %v", path, err)
		return
	}
	run := test.Check
	if update, _ := strconv.ParseBool(os.Getenv("LUMEN_UPDATE")); update {
		run = test.Update
	}
	if result := run(context.Background(), suite.Opts{}); result.Outcome == suite.Failed {
		t.Errorf("golden %s failed:\n%s", test.Name(), strings.Join(result.Details(), "\n"))
	}
}

func (c Case) resolve(path string) (*suite.Case, error) {
	cfg, err := config.Builtin(0)
	if c.Config != "" {
		cfg, err = config.Load(c.Config)
	}
	if err != nil {
		return nil, err
	}
	job := offline.Job{
		Show: c.Show, Frames: cmp.Or(c.Frames, config.DefaultTestFrames),
		From: c.From.Seconds(), Date: c.Date, Seed: c.Seed,
	}
	for _, event := range c.Events {
		if event.Frame < 0 || event.Frame >= job.Frames {
			return nil, fmt.Errorf("the event %q is at frame %d, but the frames are 0 to %d",
				event.Name, event.Frame, job.Frames-1)
		}
		job.Events = append(job.Events, offline.Event(event))
	}
	if c.New != nil {
		job.GoShow = c.New(cfg.Layout)
		if job.GoShow == nil || c.Show != "" {
			return nil, errors.New("a case has either a Show, or a New that returns one")
		}
		job.Show = "Go show"
	}
	return &suite.Case{
		Path: path, Kind: recording.OfGoTest, Config: cfg, Job: job,
		Tolerance: recording.Tolerance{Levels: c.Tolerance, DeltaE: c.DeltaE}, Remedy: "LUMEN_UPDATE=1 go test",
	}, nil
}
