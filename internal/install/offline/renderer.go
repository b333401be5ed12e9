package offline

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// A renderer draws the frames of a job.
type renderer struct {
	fps    int
	parts  []part
	zones  *stage.Zones
	first  int64
	date   time.Time
	events []Event
}

// A part is what one zone plays.
type part struct {
	loader stage.Loader
	cues   catalog.Timeline // nil if the cue never changes
	stage  *stage.Stage
}

func newRenderer(cfg *config.Config, job Job) (*renderer, error) {
	r := &renderer{
		fps:    cfg.FPS,
		zones:  stage.NewZones(cfg.Layout.Len(), nil),
		first:  job.FirstFrame(cfg.FPS),
		date:   job.Date,
		events: slices.SortedStableFunc(slices.Values(job.Events), func(a, b Event) int { return a.Frame - b.Frame }),
	}
	if r.date.IsZero() {
		r.date = DefaultDate(cfg)
	}
	zones, err := job.zonesOf(cfg)
	if err != nil {
		return nil, err
	}
	for _, zone := range zones {
		if err := r.open(zone, job); err != nil {
			r.zones.Close()
			return nil, err
		}
	}
	if job.Zone != "" && zones[0].Zone.Indexes == nil {
		for _, other := range cfg.Zones { // the main zone draws beneath them
			_ = r.open(other, Job{Show: config.Off}) // darkness has nothing to load
		}
	}
	return r, nil
}

func (j Job) zonesOf(cfg *config.Config) ([]*config.Config, error) {
	switch {
	case j.Zone != "":
		zone, err := cfg.FindZone(j.Zone)
		return []*config.Config{zone}, err
	case j.Show != "" || j.Cues != nil || j.GoShow != nil:
		return []*config.Config{cfg}, nil
	}
	return cfg.PlayedZones(), nil
}

func (r *renderer) open(zone *config.Config, job Job) (err error) {
	p := part{loader: stage.Loader{
		Config: zone, Seed: cmp.Or(job.Seed, zone.Seed), Interpret: job.Interpret, Print: job.Print, Cover: job.Cover,
	}}
	entry := catalog.EntryFor(zone, job.Show)
	if job.GoShow != nil {
		entry = config.Play(stage.GoShowName)
		p.loader.Given = map[string]engine.Show{entry.Play: job.GoShow}
	}
	cues := func(frame int64) catalog.Cue { return catalog.CueOf(zone, entry, pace.Start(frame, r.fps)) }
	switch {
	case job.Cues != nil:
		cues, p.cues = job.Cues, job.Cues
	case job.Scheduled && job.Show == "" && job.GoShow == nil:
		cues = r.scheduled(zone)
		p.cues = cues
	case zone.Playlist(entry.Play) != nil:
		p.cues = cues
	}
	p.stage, err = stage.Open(zone, p.loader.Load, cues, r.first, true)
	r.parts = append(r.parts, p)
	r.zones.List = append(r.zones.List, stage.Zone{Stage: p.stage, Indexes: zone.Zone.Indexes, Brightness: 1})
	return err
}

func (r *renderer) scheduled(zone *config.Config) catalog.Timeline {
	onSiteTime := *zone
	onSiteTime.Schedule = zone.Schedule.In(Timezone(zone))
	return func(frame int64) catalog.Cue {
		return plan.Decide(&onSiteTime, plan.Claims{}, plan.Moment{Wall: r.date}.Add(pace.Start(frame, r.fps))).Cue
	}
}

func (r *renderer) render(tick engine.Tick) (*colorspace.Light, error) {
	frame := tick.Frame
	for _, p := range r.parts {
		if err := p.follow(tick); err != nil {
			return nil, err
		}
	}
	for ; len(r.events) > 0 && r.first+int64(r.events[0].Frame) <= frame; r.events = r.events[1:] {
		if err := r.zones.Set(r.events[0].Name, r.events[0].Value); err != nil {
			return nil, err
		}
	}
	r.zones.Render(tick)
	if err := r.zones.Err(); err != nil {
		return nil, fmt.Errorf("%w (in frame %d)", err, frame)
	}
	return r.zones.Light(), nil
}

// follow puts the cue of a frame on the stage.
func (p part) follow(tick engine.Tick) (err error) {
	if p.cues == nil {
		return nil
	}
	if cue := p.cues(tick.Frame); !cue.Same(p.stage.Scene().Cue) {
		var scene *stage.Scene
		scene, err = p.loader.Load(cue)
		p.stage.Change(scene, tick.T)
	}
	stage.CloseAll(p.stage.Retire())
	return err
}
