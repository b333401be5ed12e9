package player

import (
	"errors"
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
	"github.com/lumen-lights/lumen/internal/live/desk"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/internal/live/loader"
	"github.com/lumen-lights/lumen/internal/live/renderer"
)

// shared is what the director and all its zones work with.
type shared struct {
	Options
	messages *messages
	renderer *renderer.Renderer
	copies   *lastgood.Store
}

// A director makes every change to a running install. It is used from one goroutine at a time.
type director struct {
	*shared
	cfg     *config.Config
	zones   []*zone
	outputs *outputs.Outputs
	master  steer.Level
	inputs  *inputs.Sampler
	desks   *desk.Desks
	journal journalFile
	file    configFile
	saver   saver
	looks   keptLooks
	closed  bool
}

func newDirector(cfg *config.Config, rejected error, opts Options, messages *messages) (*director, error) {
	pipeline, err := cfg.NewPipeline()
	if err != nil {
		return nil, err
	}
	d := &director{shared: &shared{Options: opts, messages: messages}, cfg: cfg, inputs: inputs.NewSampler(cfg)}
	if !opts.trial() {
		d.copies = lastgood.Open(cfg.StateFile, d.Log)
	}
	d.loadLooks()
	d.warnAbout(d.cfg)
	now := renderer.NewTime(cfg, d.Clock.Now(), d.Clock.Elapsed())
	d.renderer = renderer.New(now, d.Clock)
	d.restore()
	err = d.openZones(now)
	if err == nil {
		_, err = d.followRecord()
	}
	if err == nil {
		d.outputs, err = outputs.Open(cfg, d.Log)
	}
	if err != nil {
		d.journal.recorder.Close()
		d.closeZones()
		return nil, err
	}
	d.desks = desk.None(desk.Options{Log: d.Log, Now: d.Clock.Elapsed, Inputs: d.inputs})
	d.handOver(pipeline)
	d.saver.start(cfg.StateFile, d.Log)
	for _, z := range d.zones {
		z.announce()
	}
	d.settle() // a choice may have ended while lumen was not running
	d.file.watch(cfg, rejected)
	return d, nil
}

// asPlayed leaves the zones out of a config in which a show is being tried.
func (s *shared) asPlayed(cfg *config.Config) *config.Config {
	if s.trial() {
		return cfg.WithoutZones()
	}
	return cfg
}

// openZones makes each zone's stage. A show that does not load is retried, and is an error only if nothing else
// could ever come on.
func (d *director) openZones(now renderer.Time) error {
	var errs []error
	nothingCanPlay := true
	for _, cfg := range d.asPlayed(d.cfg).PlayedZones() {
		z := d.newZone(d.cfg, cfg)
		z.restore(d.saver.state, now)
		err := z.open(now)
		d.zones, errs = append(d.zones, z), append(errs, err)
		nothingCanPlay = nothingCanPlay && err != nil && z.canNeverPlay()
	}
	if nothingCanPlay {
		return errors.Join(errs...)
	}
	loader.LogLines(d.Log, "cannot play", errors.Join(errs...))
	for _, setting := range d.Set {
		if err := stagesOf(d.cfg, d.zones).Set(setting.Name, setting.Value); err != nil {
			return err
		}
	}
	return nil
}

// handOver gives the renderer the director's config, stages and outputs, and the desks that go with them.
func (d *director) handOver(pipeline *colorspace.Pipeline) {
	zones, oldDesks := stagesOf(d.cfg, d.zones), d.desks
	d.desks = oldDesks.Successor(d.asPlayed(d.cfg), zones, d.outputs)
	d.setBlackouts()
	d.renderer.Switch(renderer.Parts{
		Config: d.cfg, Zones: zones, Pipeline: pipeline, Outputs: d.outputs,
		Inputs: d.inputs, Desks: d.desks, Recorder: d.journal.recorder,
	})
	d.desks.TakeOver(oldDesks)
}

func stagesOf(cfg *config.Config, zones []*zone) *stage.Zones {
	var list []stage.Zone
	for _, z := range zones {
		list = append(list, stage.Zone{
			Stage: z.stage, Name: z.cfg.Zone.Name, Indexes: z.cfg.Zone.Indexes, Brightness: z.gain(),
		})
	}
	return stage.NewZones(cfg.Layout.Len(), list)
}

func (d *director) warnAbout(cfg *config.Config) {
	for _, warning := range cfg.Warnings {
		d.Log.Warn(warning)
	}
	if d.trial() {
		return
	}
	for _, entry := range catalog.Entries(cfg) {
		if entry.Where != cfg.Show.Where {
			loader.LogLines(d.Log, "will not be able to play", catalog.Missing(cfg, entry))
		}
	}
}

// round reports whether it put an edited config in force.
func (d *director) round() (reloaded bool) {
	reloaded = d.followConfig()
	d.desks.Listen()
	d.obeyDesks()
	for _, z := range d.zones {
		now := d.renderer.Time()
		z.round(now)
		if z.scheduleChanged(now) && now.Paused {
			d.Log.Info("the schedule has changed, which ends the pause")
			d.renderer.Pause(false)
		}
	}
	d.settle()
	d.noteReloads()
	if !d.file.copied && d.renderer.Counts().Rendered > 0 {
		d.file.copied = true
		d.copies.KeepConfig(d.cfg)
	}
	return reloaded
}

// settle passes the settings on to the renderer and to the disk.
func (d *director) settle() {
	var gains []float64
	for _, z := range d.zones {
		z.setBlackout(z.Level.Blackout || d.master.Blackout)
		gains = append(gains, z.gain())
	}
	d.renderer.SetBrightness(d.master.Gain(), gains)
	d.setBlackouts()
	d.save()
}

func (d *director) close() error {
	if d.closed {
		return nil
	}
	d.closed = true
	err := d.outputs.Close()
	d.desks.Close()
	d.file.close()
	d.journal.recorder.Close()
	d.closeZones()
	d.saver.close()
	d.copies.Wait()
	return err
}

func (d *director) closeZones() {
	for _, z := range d.zones {
		d.renderer.Unqueue(z.stage)
		z.stage.Close()
	}
}

func (d *director) zoneNamed(name string) *zone {
	if i := slices.IndexFunc(d.zones, func(z *zone) bool { return z.cfg.Zone.Name == name }); i >= 0 {
		return d.zones[i]
	}
	return nil
}
