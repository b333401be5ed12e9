package player

import (
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// A snapshot holds copies of the zones, which can be asked about other times while the director goes on.
type snapshot struct {
	cfg   *config.Config
	zones []*zone // without stages
	now   plan.Moment
}

// snapshotFor takes a snapshot, and parses a time on the site's clocks. An empty time is now.
func (p *Player) snapshotFor(text string) (s snapshot, at time.Time, err error) {
	const furthest = 100 * 365 * 24 * time.Hour
	p.direct(func(d *director) {
		now := d.renderer.Time()
		s = snapshot{cfg: d.cfg, now: now.Moment(now.Frame)}
		for _, z := range d.zones {
			s.zones = append(s.zones, &zone{
				shared: z.shared, install: z.install, cfg: z.cfg, Settings: z.Settings, params: z.params,
			})
		}
	})
	if text == "" {
		return s, s.now.Wall.In(s.cfg.Schedule.Location), nil
	}
	at, err = s.cfg.Schedule.ParseMoment(text)
	if err == nil && at.Sub(s.now.Wall).Abs() > furthest {
		err = fmt.Errorf("%s is more than a hundred years away", at.Format(time.DateOnly))
	}
	return s, at, err
}

// Week says what each zone will play on the seven days from a date.
func (p *Player) Week(from string) (control.Week, error) {
	const days = 7
	s, at, err := p.snapshotFor(from)
	if err != nil {
		return control.Week{}, err
	}
	site := s.cfg.Schedule.Site()
	week := control.Week{
		Timezone: site.Location.String(), Now: s.now.Wall.In(site.Location), Days: plan.Days(site, at, days),
	}
	if !s.cfg.Schedule.TimezoneNamed {
		week.Timezone, _ = at.Zone()
	}
	period := control.Period{From: week.Days[0].From, Until: week.Days[days-1].Until}
	for _, z := range s.zones {
		spans := plan.Spans(z.cfg, z.Claims, s.now, period)
		week.Zones = append(week.Zones, control.ZoneWeek{Name: z.cfg.Zone.Name, Spans: spans})
	}
	return week, nil
}

// LightAt renders the install from another time on, without touching the lights: a frame for each step of that time.
// The faders are at full and the inputs at their defaults. An error ends the frames.
func (p *Player) LightAt(from string, step time.Duration) iter.Seq2[*colorspace.Light, error] {
	return func(yield func(*colorspace.Light, error) bool) {
		s, at, err := p.snapshotFor(from)
		if err == nil {
			err = s.render(at, step, func(light *colorspace.Light) bool { return yield(light, nil) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// render stays with the selections that are on at the start.
func (s snapshot) render(at time.Time, step time.Duration, wantsMore func(*colorspace.Light) bool) error {
	moment, zones := s.now.Add(at.Sub(s.now.Wall)), stage.NewZones(s.cfg.Layout.Len(), nil)
	moment.SinceFirst = max(moment.SinceFirst, 0)
	defer zones.Close()
	for _, z := range s.zones {
		scene, err := z.loadApart(plan.Decide(z.cfg, z.Claims.Foreseen(s.now, at), moment).Selection)
		zones.List = append(zones.List, stage.Zone{
			Stage: stage.NewStage(z.cfg.Layout, scene), Indexes: z.cfg.Zone.Indexes, Brightness: 1,
		})
		if err != nil {
			return err
		}
	}
	sampler := inputs.NewSampler(s.cfg)
	for passed := time.Duration(0); ; passed += step {
		tick := stage.TickAt(pace.FrameAt(moment.SinceFirst+passed, s.cfg.FPS), s.cfg.FPS, at)
		tick.Wall, tick.DT, tick.Inputs = at.Add(passed), step.Seconds(), sampler.Sample(passed)
		zones.Render(tick)
		if err := zones.Err(); err != nil || !wantsMore(zones.Light()) {
			return err
		}
	}
}

// loadApart loads a scene that prints nothing and follows no file.
func (z *zone) loadApart(selection catalog.Selection) (*stage.Scene, error) {
	scene, err := stage.Loader{Config: z.cfg, Seed: z.cfg.Seed, Interpret: z.Interpret}.Load(selection)
	if selection.Play == stage.GoShowName {
		return scene, errors.New("a show written in Go cannot be previewed while it plays")
	}
	z.applyParams(scene, (*stage.Scene).Set)
	return scene, err
}
