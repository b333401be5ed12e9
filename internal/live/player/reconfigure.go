package player

import (
	"errors"
	"log/slog"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/outputs"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/internal/live/loader"
	"github.com/lumen-lights/lumen/internal/live/renderer"
)

// vetEdit finds the reasons to refuse an edit that show without loading its shows. It ignores a fault that the old
// config had too.
func vetEdit(old, edited *config.Config) error {
	errs := []error{outputs.CheckLimits(edited)}
	for _, entry := range catalog.Entries(edited) {
		if !catalog.Mentions(old, entry.Play) || catalog.Missing(old, entry) == nil {
			errs = append(errs, catalog.Missing(edited, entry))
		}
	}
	return errors.Join(errs...)
}

// vetFirstScenes completes vetEdit by loading the first scenes. It is for an edit that is found at a start.
func vetFirstScenes(old, edited *config.Config, opts Options) error {
	_, err := edited.NewPipeline()
	errs := []error{err}
	opts.Log = slog.New(slog.DiscardHandler)
	quiet := &shared{Options: opts, messages: &messages{log: opts.Log}, copies: lastgood.Open(old.StateFile, opts.Log)}
	load := func(install, cfg *config.Config) error {
		z := quiet.newZone(install, cfg)
		err := z.open(renderer.NewTime(install, opts.Clock.Now(), opts.Clock.Elapsed()))
		z.stage.Close()
		return err
	}
	for _, cfg := range edited.PlayedZones() {
		err := load(edited, cfg)
		if before, findErr := old.FindZone(cfg.Zone.Name); err != nil && (findErr != nil || load(old, before) == nil) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

// A successor is a zone under an edited config, which is not in force yet.
type successor struct {
	*zone
	scene    *stage.Scene // to change to on the old stage, if it stays
	newStage bool
	dropped  []string
}

// reconfigure prepares everything first, so that an error changes nothing, and switches between two frames.
func (d *director) reconfigure(cfg *config.Config) error {
	pipeline, err := cfg.NewPipeline()
	if err := errors.Join(vetEdit(d.cfg, cfg), err); err != nil {
		return err
	}
	if same.Value(cfg.Layout, d.cfg.Layout) {
		cfg.Layout = d.cfg.Layout // viewers go by the pointer
	}
	successors, err := d.prepareZones(cfg)
	if err != nil {
		return err
	}
	oldZones, oldOutputs := d.zones, d.outputs
	d.cfg, d.zones, d.outputs = cfg, nil, d.outputs.Successor(cfg, d.Log)
	for _, next := range successors {
		d.zones = append(d.zones, next.zone)
	}
	oldRecorder, _ := d.followRecord() // only the command line's file is an error, and that does not change
	d.handOver(pipeline)
	defer oldRecorder.Close()
	for _, next := range successors {
		next.logDropped(next.dropped)
		next.loader.RetrySoon()
		if next.scene != nil {
			d.renderer.Play(next.stage, next.scene)
		}
	}
	for _, old := range oldZones {
		if !slices.ContainsFunc(d.zones, func(z *zone) bool { return z.stage == old.stage }) {
			old.stage.Close()
		}
	}
	loader.LogLines(d.Log, "closing", d.outputs.TakeOver(oldOutputs))
	return nil
}

func (d *director) prepareZones(install *config.Config) (successors []successor, err error) {
	for _, z := range d.zones {
		d.renderer.Unqueue(z.stage) // it was made from the old config, and must not come on meanwhile
	}
	now := d.renderer.Time().Under(install, d.Clock.Now())
	for _, cfg := range d.asPlayed(install).PlayedZones() {
		next, zoneErr := d.prepareZone(install, cfg, now)
		successors, err = append(successors, next), errors.Join(err, zoneErr)
	}
	if err == nil {
		return successors, nil
	}
	for _, next := range successors {
		if next.newStage {
			next.stage.Close()
		} else if next.scene != nil {
			next.scene.Close()
		}
	}
	return nil, err
}

// prepareZone keeps the zone's shows running if it can. If not, it tries to keep the stage, so that the new shows
// come on by a transition.
func (d *director) prepareZone(install, cfg *config.Config, now renderer.Time) (successor, error) {
	old := d.zoneNamed(cfg.Zone.Name)
	if old == nil {
		next := successor{zone: d.newZone(install, cfg), newStage: true}
		next.restore(d.saver.state, now)
		return next, next.open(now)
	}
	next := successor{zone: new(*old)}
	next.use(install, cfg)
	if !next.hasOwnLevel() {
		next.Level = steer.Full()
	}
	moment := now.Moment(now.Frame)
	next.Claims = next.Claims.Standing(old.cfg, moment).Rescheduled(cfg, moment)
	next.dropped = next.dropMissing()

	current, _ := d.renderer.OnStage(old.stage)
	request, selection := next.request(now), plan.Decide(cfg, next.Claims, moment).Selection
	sameSetup := same.Value(request.Setup(), old.request(now).Setup())
	if sameSetup && selection.Same(current.Selection) &&
		same.Value(catalog.LayersOf(cfg, selection), catalog.LayersOf(old.cfg, selection)) {
		return next, nil
	}
	scene, err := next.loader.Load(request, selection)
	if selection.Same(current.Selection) && current.Unloaded() > 0 {
		err = nil // an old fault is not this edit's
	}
	if sameSetup {
		next.scene = scene
	} else {
		next.stage, next.newStage = stage.NewStage(cfg.Layout, scene), true
	}
	return next, err
}
