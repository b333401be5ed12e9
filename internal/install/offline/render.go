// Package offline renders and times an install as fast as it can, without the machine's clock or hardware.
package offline

import (
	"fmt"
	"math"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/script"
)

// LatestStart is the limit of Job.From, in seconds: about a hundred years.
const LatestStart = 3.2e9

// A Job is an offline render. It does not depend on the machine or its clock.
type Job struct {
	// Show is a path, or the name of a show, scene or playlist, which plays on the whole layout. If it is empty,
	// each zone plays the show that the config gives it.
	Show       string
	Selections catalog.Timeline // played in place of Show, if set
	Zone       string           // if set, only this zone plays, and Show or Selections play in it
	Scheduled  bool             // without Show or Selections, the zones follow their schedules from Date on
	GoShow     engine.Show      // played in place of Show, if set
	Frames     int
	From       float64   // seconds; rounded to a frame
	Date       time.Time // the date and time of day at t = 0; DefaultDate if zero
	Seed       uint64    // 0 for the config's
	Events     []Event
	Inputs     []Event // one at config.FromTheStart holds from before the first frame
	Audio      string  // the path of a WAV file, which begins at t = 0
	// Replay is the path of a journal, which then says what plays. Date and From are where to start in it.
	Replay string
	// Mix, if set, has the selection that each zone plays throughout, by the zone's name. A zone that it leaves out
	// is dark.
	Mix map[string]catalog.Selection
	// Ticks, if set, are the Frames moments to render. They start at From, and may have gaps.
	// One that has Inputs is rendered with those.
	Ticks []engine.Tick

	Interpret bool
	Print     func(show, line string)                                  // takes what shows print; may be nil
	Warn      func(text string)                                        // takes what a replay cannot repeat; may be nil
	Cover     func(show catalog.Source, at script.Statement, ran bool) // as in stage.Loader; may be nil
}

// An Event changes a parameter or an input, or fires a trigger, before a frame that is counted from the
// start of the job.
type Event struct {
	Frame       int
	Name, Value string
}

// An Observer is shown each frame's light, and then its codes by subframe and output. Any function may be nil,
// and none may keep what it is given.
type Observer struct {
	Light  func(frame int64, light *colorspace.Light) error
	Update func(out int, codes *output.Frame, wire []output.Transfer) error

	Converted func(Converted)
}

// Converted is a frame that the colour pipeline has just had.
type Converted struct {
	Light    *colorspace.Light    // before the master brightness
	Held     bool                 // the flash limiter has changed it
	Pipeline *colorspace.Pipeline // for its gains and loads
}

// DefaultDate returns the date of a job that gives none: a midsummer evening.
func DefaultDate(cfg *config.Config) time.Time {
	return time.Date(2026, time.June, 21, 21, 0, 0, 0, Timezone(cfg))
}

// Timezone returns the time zone of offline renders: the site's, and never the machine's.
func Timezone(cfg *config.Config) *time.Location {
	if cfg.Schedule.TimezoneNamed {
		return cfg.Schedule.Location
	}
	return time.UTC
}

// ParseDate reads a date and time for a job.
func ParseDate(cfg *config.Config, text string) (time.Time, error) {
	site := cfg.Schedule.In(Timezone(cfg))
	return site.ParseMoment(text)
}

// FirstFrame returns the number of the job's first frame.
func (j Job) FirstFrame(fps int) int64 { return int64(math.Round(j.From * float64(fps))) }

// Render runs a job as fast as it can. An error in a show ends it.
func Render(cfg *config.Config, job Job, see Observer) error {
	if !(job.From >= 0 && job.From <= LatestStart) {
		return fmt.Errorf("the start time must be from 0 to %.0f seconds, not %v", LatestStart, job.From)
	}
	if job.Replay != "" {
		return replay(cfg, job, see)
	}
	r, err := newRenderer(cfg, job)
	if err != nil {
		return err
	}
	defer r.close()
	v := &viewer{cfg: cfg, see: see}
	for n := range job.Frames {
		tick := stage.TickAt(r.first+int64(n), r.fps, r.date)
		if job.Ticks != nil {
			tick = job.Ticks[n]
		}
		light, err := r.render(tick)
		if err == nil {
			err = v.show(tick.Frame, light, r.master.Gain(), true)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
