// Package offline renders and times an install as fast as it can, apart from the machine's clock and hardware.
package offline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/output"
)

// LatestStart is the limit of Job.From, in seconds: about a hundred years.
const LatestStart = 3.2e9

// A Job is an offline render. It does not depend on the machine, its clock or the schedule.
type Job struct {
	Show   string      // a path, or the name of a show, scene or playlist; empty for the config's
	GoShow engine.Show // played in place of Show, if set
	Frames int
	From   float64   // seconds; rounded to a frame
	Date   time.Time // the date and time of day at t = 0; DefaultDate if zero
	Seed   uint64    // 0 for the config's
	Events []Event

	Interpret bool
	Print     func(show, line string) // takes what shows print; may be nil
}

// An Event changes a parameter or fires a trigger, before a frame that is counted from the start of the job.
type Event struct {
	Frame       int
	Name, Value string
}

// An Observer is shown each frame's light, and then its codes by subframe and output. Either function may be nil,
// and neither may keep what it is given.
type Observer struct {
	Light  func(frame int64, light *colorspace.Light) error
	Update func(out int, codes *output.Frame, wire []output.Transfer) error
}

// DefaultDate returns the date of a job that gives none: a midsummer evening.
func DefaultDate(cfg *config.Config) time.Time {
	return time.Date(2026, time.June, 21, 21, 0, 0, 0, Zone(cfg))
}

// Zone returns the time zone of offline renders: the site's, and never the machine's.
func Zone(cfg *config.Config) *time.Location {
	if cfg.Schedule.ZoneNamed {
		return cfg.Schedule.Location
	}
	return time.UTC
}

// ParseDate reads a date and time for a job.
func ParseDate(cfg *config.Config, text string) (time.Time, error) {
	site := cfg.Schedule
	site.Location = Zone(cfg)
	return site.ParseMoment(text)
}

// FirstFrame returns the number of the job's first frame.
func (j Job) FirstFrame(fps int) int64 { return int64(math.Round(j.From * float64(fps))) }

// Render runs a job as fast as it can. An error in a show ends it.
func Render(cfg *config.Config, job Job, see Observer) error {
	if !(job.From >= 0 && job.From <= LatestStart) {
		return fmt.Errorf("the start time must be from 0 to %.0f seconds, not %v", LatestStart, job.From)
	}
	r, err := newRenderer(cfg, job)
	if err != nil {
		return err
	}
	defer r.stage.Close()
	var codes *outputs.Coder
	if see.Update != nil {
		codes, err = outputs.NewCoder(cfg)
		if err != nil {
			return err
		}
	}
	for frame := r.first; frame < r.first+int64(job.Frames); frame++ {
		light, err := r.render(frame)
		if err == nil && see.Light != nil {
			err = see.Light(frame, light)
		}
		if err == nil && codes != nil {
			codes.Convert(frame, light)
			err = codes.Encode(see.Update)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type renderer struct {
	cfg    *config.Config
	loader stage.Loader
	plan   catalog.Plan // nil if the cue never changes
	stage  *stage.Stage
	first  int64
	date   time.Time
	events []Event
}

func newRenderer(cfg *config.Config, job Job) (*renderer, error) {
	r := &renderer{
		cfg:    cfg,
		loader: stage.Loader{Config: cfg, Seed: cmp.Or(job.Seed, cfg.Seed), Interpret: job.Interpret, Print: job.Print},
		first:  job.FirstFrame(cfg.FPS),
		date:   job.Date,
		events: slices.SortedStableFunc(slices.Values(job.Events), func(a, b Event) int { return a.Frame - b.Frame }),
	}
	if r.date.IsZero() {
		r.date = DefaultDate(cfg)
	}
	entry := catalog.EntryFor(cfg, job.Show)
	if job.GoShow != nil {
		r.stage = stage.NewStage(cfg.Layout, stage.SceneOf(cfg, catalog.Cue{Entry: config.Play(job.Show)}, job.GoShow))
		return r, nil
	}
	plan := catalog.Plan(func(frame int64) catalog.Cue { return catalog.CueOf(cfg, entry, pace.Start(frame, cfg.FPS)) })
	if cfg.Playlist(entry.Play) != nil {
		r.plan = plan
	}
	var err error
	r.stage, err = r.loader.Open(plan, r.first, true)
	if err != nil {
		r.stage.Close()
		return nil, err
	}
	return r, nil
}

func (r *renderer) render(frame int64) (*colorspace.Light, error) {
	tick := stage.TickAt(frame, r.cfg.FPS, r.date)
	if r.plan != nil {
		if cue := r.plan(frame); !cue.Same(r.stage.Scene().Cue) {
			scene, err := r.loader.Load(cue)
			r.stage.Change(scene, tick.T)
			if err != nil {
				return nil, err
			}
		}
		stage.CloseAll(r.stage.Retire())
	}
	for ; len(r.events) > 0 && r.first+int64(r.events[0].Frame) <= frame; r.events = r.events[1:] {
		if _, err := r.stage.Scene().Set(0, r.events[0].Name, r.events[0].Value); err != nil {
			return nil, err
		}
	}
	light := r.stage.Render(tick)
	if err := r.stage.Err(); err != nil {
		return nil, fmt.Errorf("%w (in frame %d)", err, frame)
	}
	return light, nil
}
