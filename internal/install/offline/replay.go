package offline

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/overlay"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// A stretch is the frames of a journal that a job asks for, counted from the journal's first.
type stretch struct {
	part       int // the first frame of the part in which it starts, from which the shows must be played
	first, end int
}

// find starts at the job's Date if it has one, and From seconds after that.
func (j Job) find() (s stretch, err error) {
	count, part, wait, reached := 0, 0, -1, j.Date.IsZero()
	var earliest, latest time.Time
	s.first = -1
	for f, err := range journal.ReadFile(j.Replay) {
		if err != nil {
			return s, err
		}
		if f.Header != nil {
			part = count
			if wait < 0 {
				wait = int(math.Round(j.From * float64(f.Header.FPS)))
			}
		}
		earliest, latest = cmp.Or(earliest, f.Tick.Wall), f.Tick.Wall
		reached = reached || !f.Tick.Wall.Before(j.Date)
		if reached && s.first < 0 {
			if wait == 0 {
				s.part, s.first = part, count
			}
			wait--
		}
		count++
		if s.first >= 0 && count-s.first == j.Frames {
			break
		}
	}
	s.end = count
	switch {
	case count == 0:
		return s, fmt.Errorf("%s has no frames", j.Replay)
	case s.first < 0:
		return s, fmt.Errorf("%s ends before the start that was asked for; its %d frames are from %s to %s",
			j.Replay, count, earliest.Format(time.RFC3339), latest.Format(time.RFC3339))
	case s.end-s.first < j.Frames:
		return s, fmt.Errorf("%s has only %d frames from there, not %d", j.Replay, s.end-s.first, j.Frames)
	}
	return s, nil
}

// frames returns the frames from the start of the part to the end of the stretch, and whether each is in the stretch.
func (s stretch) frames(path string, failed *error) iter.Seq2[*journal.Frame, bool] {
	return func(yield func(*journal.Frame, bool) bool) {
		n := 0
		for f, err := range journal.ReadFile(path) {
			if err != nil {
				*failed = err
				return
			}
			if n >= s.part && !yield(f, n >= s.first) || n+1 == s.end {
				return
			}
			n++
		}
		*failed = fmt.Errorf("%s has been cut short while it was read", path)
	}
}

// ReplayLength returns the number of frames from where a job starts in its journal to the end.
func (j Job) ReplayLength() (int, error) {
	j.Frames = 0
	s, err := j.find()
	return s.end - s.first, err
}

// Excerpt writes the frames of a journal that a job asks for, as a journal of their own.
func Excerpt(w io.Writer, job Job) (err error) {
	s, err := job.find()
	if err != nil {
		return err
	}
	var encoder journal.Encoder
	started := false
	for f, wanted := range s.frames(job.Replay, &err) {
		if wanted && !started {
			started = true
			encoder.SendTo(w)
		}
		if err := encoder.Encode(f); err != nil {
			return err
		}
	}
	return errors.Join(err, encoder.Flush())
}

// A replayer does to stages what the live renderer did.
type replayer struct {
	cfg    *config.Config
	job    Job
	viewer *viewer

	header  *journal.Header
	loaders []stage.Loader
	zones   *stage.Zones
	overlay *overlay.Overlay
	master  float64
	inputs  engine.Inputs
	said    []string
}

func replay(cfg *config.Config, job Job, see Observer) (err error) {
	s, err := job.find()
	if err != nil {
		return err
	}
	r := &replayer{cfg: cfg, job: job, viewer: &viewer{cfg: cfg, see: see}}
	for f, wanted := range s.frames(job.Replay, &err) {
		if err := r.play(f, wanted); err != nil {
			return fmt.Errorf("%s, frame %d: %w", job.Replay, f.Number, err)
		}
	}
	return err
}

func (r *replayer) play(f *journal.Frame, wanted bool) error {
	if f.Header != nil {
		if err := r.beginPart(f.Header); err != nil {
			return err
		}
	}
	for _, event := range f.Events {
		if err := r.apply(event); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(r.zones.List, func(z stage.Zone) bool { return z.Stage == nil }) {
		return errors.New("the journal is damaged: it does not say what each zone plays")
	}
	if !f.Held {
		tick := f.Tick
		tick.Inputs = &r.inputs
		r.inputs.Values, r.inputs.Audio = f.Values[:len(r.inputs.Names)], inputs.Unpack(f.Audio)
		r.zones.Render(tick)
	}
	for _, zone := range r.zones.List {
		zone.Retire()
	}
	if err := r.zones.Err(); err != nil {
		r.warn(err.Error() + " (the show holds its picture, as it would live)")
	}
	copy(r.overlay.State(), f.Desks)
	return r.viewer.show(f.Number, r.overlay.Light(), r.master, wanted)
}

func (r *replayer) beginPart(h *journal.Header) error {
	cfg := r.cfg
	if h.FPS != cfg.FPS || h.Pixels != cfg.Layout.Len() {
		return fmt.Errorf("this was recorded on %d pixels at %d fps, but the config has %d at %d; "+
			"use the config that it was recorded with", h.Pixels, h.FPS, cfg.Layout.Len(), cfg.FPS)
	}
	if slices.Equal(h.Zones, []string{control.MainZone}) {
		cfg = cfg.WithoutZones() // a show was being tried
	}
	r.header, r.loaders, r.master = h, nil, 1
	r.zones, r.inputs = stage.NewZones(h.Pixels, nil), engine.Inputs{Names: h.Inputs}
	for _, name := range h.Zones {
		zone, err := cfg.FindZone(name)
		if err != nil {
			return err
		}
		r.loaders = append(r.loaders, r.job.loader(zone))
		r.zones.List = append(r.zones.List, stage.Zone{Name: name, Indexes: zone.Zone.Indexes, Brightness: 1})
	}
	if h.DeskBytes == 0 {
		cfg = new(*cfg)
		cfg.Desks = nil // any that there are now had no say
	}
	r.overlay = overlay.New(cfg, r.zones)
	if h.DeskBytes != len(r.overlay.State()) {
		return errors.New("this was recorded with desks of other sizes; use the config that it was recorded with")
	}
	if h.Midway {
		r.warn("the shows had been playing before this part of the journal; one that keeps state starts afresh")
	}
	r.viewer.restart(h.Midway)
	return nil
}

func (r *replayer) apply(event journal.Event) error {
	i := slices.Index(r.header.Zones, event.Zone)
	switch {
	case event.Scene != nil:
		return r.bringIn(&r.zones.List[i], r.loaders[i], event.Scene)
	case event.Set != nil && r.zones.List[i].Stage != nil:
		r.set(r.zones.List[i].Scene(), *event.Set)
	case event.Levels != nil:
		r.master = event.Levels.Master
		for i, brightness := range event.Levels.Zones {
			r.zones.List[i].Brightness = brightness
		}
	case event.Caveat != "":
		r.warn(event.Caveat + ", which a replay cannot repeat")
	}
	return nil
}

func (r *replayer) bringIn(zone *stage.Zone, loader stage.Loader, written *journal.Scene) error {
	scene, err := loader.Load(written.Selection())
	if err != nil {
		return err
	}
	for _, setting := range written.Settings {
		r.set(scene, setting)
	}
	switch {
	case zone.Stage == nil:
		zone.Stage = stage.NewStage(loader.Config.Layout, scene)
	case written.Transition == "":
		zone.Cut(scene)
	default:
		zone.Change(scene, written.Start)
	}
	return nil
}

func (r *replayer) set(scene *stage.Scene, setting journal.Setting) {
	if _, err := scene.Set(setting.Layer, setting.Name, setting.Value); err != nil {
		r.warn(err.Error())
	}
}

// warn says each thing once.
func (r *replayer) warn(text string) {
	const most = 100
	if r.job.Warn != nil && len(r.said) < most && !slices.Contains(r.said, text) {
		r.said = append(r.said, text)
		r.job.Warn(text)
	}
}
