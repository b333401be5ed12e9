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
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/sound"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
)

// A renderer draws the frames of a job.
type renderer struct {
	cfg    *config.Config
	fps    int
	parts  []*part
	zones  *stage.Zones
	first  int64
	date   time.Time
	events []Event

	inputs      *inputs.Sampler
	inputEvents []Event
	track       *sound.Track // nil without a WAV file
	ruled       bool         // the config's rules act
	master      steer.Level
}

// A part is what one zone plays.
type part struct {
	steer.Settings
	loader     stage.Loader
	selections catalog.Timeline // nil if the selection never changes
	stage      *stage.Stage
}

func newRenderer(cfg *config.Config, job Job) (*renderer, error) {
	r := &renderer{
		cfg:    cfg,
		fps:    cfg.FPS,
		zones:  stage.NewZones(cfg.Layout.Len(), nil),
		first:  job.FirstFrame(cfg.FPS),
		date:   job.Date,
		events: inOrder(job.Events),

		inputs:      newSampler(cfg, job),
		inputEvents: inOrder(job.Inputs),
		ruled:       len(cfg.Rules) > 0 && job.ofInstall() && job.Zone == "" && job.Mix == nil,
		master:      steer.Full(),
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
	if err := r.openSound(job.Audio); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func inOrder(events []Event) []Event {
	return slices.SortedStableFunc(slices.Values(events), func(a, b Event) int { return a.Frame - b.Frame })
}

// ofInstall tells whether the job leaves it to the config what plays.
func (j Job) ofInstall() bool { return j.Show == "" && j.Selections == nil && j.GoShow == nil }

func (j Job) loader(zone *config.Config) stage.Loader {
	return stage.Loader{
		Config: zone, Seed: cmp.Or(j.Seed, zone.Seed), Interpret: j.Interpret, Print: j.Print, Cover: j.Cover,
	}
}

func (j Job) zonesOf(cfg *config.Config) ([]*config.Config, error) {
	switch {
	case j.Zone != "":
		zone, err := cfg.FindZone(j.Zone)
		return []*config.Config{zone}, err
	case !j.ofInstall():
		return []*config.Config{cfg}, nil
	}
	return cfg.PlayedZones(), nil
}

func (r *renderer) open(zone *config.Config, job Job) (err error) {
	onSiteTime := *zone
	onSiteTime.Schedule = zone.Schedule.In(Timezone(zone))
	p := &part{loader: job.loader(&onSiteTime), Settings: steer.Settings{Level: steer.Full()}}
	if job.Mix != nil {
		selection, named := job.Mix[zone.Zone.Name]
		if !named {
			selection = catalog.SelectionOf(zone, config.Play(config.Off), 0)
		}
		job.Selections = func(int64) catalog.Selection { return selection }
	}
	entry := catalog.EntryFor(zone, job.Show)
	if job.GoShow != nil {
		entry = config.Play(stage.GoShowName)
		p.loader.Given = map[string]engine.Show{entry.Play: job.GoShow}
	}
	if !job.Scheduled || !job.ofInstall() {
		p.Claims.Instead = &entry
	}
	selections := job.Selections
	if selections == nil {
		selections = func(frame int64) catalog.Selection {
			return plan.Decide(&onSiteTime, p.Claims, r.moment(frame)).Selection
		}
	}
	if job.Selections != nil || p.Claims.Instead == nil || zone.Playlist(entry.Play) != nil || r.ruled {
		p.selections = selections
	}
	p.stage, err = stage.Open(zone, p.loader.Load, selections, r.first, true)
	r.parts = append(r.parts, p)
	r.zones.List = append(r.zones.List, stage.Zone{Stage: p.stage, Indexes: zone.Zone.Indexes})
	return err
}

func (r *renderer) moment(frame int64) plan.Moment {
	return plan.Moment{Wall: r.date}.Add(pace.Start(frame, r.fps))
}

func (r *renderer) render(tick engine.Tick) (*colorspace.Light, error) {
	frame := tick.Frame
	if r.ruled {
		if err := r.fireRules(tick); err != nil {
			return nil, err
		}
	}
	for i, p := range r.parts {
		r.zones.List[i].Brightness = p.Level.Gain()
		if err := p.follow(tick); err != nil {
			return nil, err
		}
	}
	for ; len(r.events) > 0 && r.first+int64(r.events[0].Frame) <= frame; r.events = r.events[1:] {
		if err := r.zones.Set(r.events[0].Name, r.events[0].Value); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(r.setInputs(frame), r.advanceSound(frame)); err != nil {
		return nil, err
	}
	tick.Inputs = cmp.Or(tick.Inputs, r.inputs.Sample(pace.Start(frame, r.fps)))
	r.zones.Render(tick)
	if err := r.zones.Err(); err != nil {
		return nil, fmt.Errorf("%w (in frame %d)", err, frame)
	}
	return r.zones.Light(), nil
}

// follow puts the selection of a frame on the stage.
func (p *part) follow(tick engine.Tick) (err error) {
	if p.selections == nil {
		return nil
	}
	if selection := p.selections(tick.Frame); !selection.Same(p.stage.Scene().Selection) {
		var scene *stage.Scene
		scene, err = p.loader.Load(selection)
		p.stage.Change(scene, tick.T)
	}
	stage.CloseAll(p.stage.Retire())
	return err
}
