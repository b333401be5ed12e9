package player

import (
	"log/slog"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
	"github.com/lumen-lights/lumen/internal/live/desk"
	"github.com/lumen-lights/lumen/internal/live/loader"
	"github.com/lumen-lights/lumen/internal/live/renderer"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// A zone keeps one stage playing what the plan says.
type zone struct {
	*shared
	log     *slog.Logger
	install *config.Config
	cfg     *config.Config // the install as this zone sees it
	stage   *stage.Stage
	loader  *loader.Loader

	// What people have set.
	steer.Settings
	params []saved.Param
	orders desk.Orders

	// What the plan last said.
	decision plan.Decision
	due      *config.Entry // by the schedule, in the last round
	forecast forecast
}

func (s *shared) newZone(install, cfg *config.Config) *zone {
	z := &zone{shared: s, log: s.Log, Settings: steer.Settings{Level: steer.Full()}}
	if cfg.Zone.Name != control.MainZone {
		z.log = s.Log.With("zone", cfg.Zone.Name)
	}
	z.loader = loader.New(loader.Opts{Log: z.log, Clock: s.Clock, Copies: s.copies})
	z.use(install, cfg)
	return z
}

// use takes a config, in which the names that were chosen may stand for something else.
func (z *zone) use(install, cfg *config.Config) {
	z.install, z.cfg, z.forecast = install, cfg, forecast{}
	if z.trial() {
		z.Claims.Instead = new(catalog.EntryFor(cfg, z.Show))
	}
	z.Claims = z.Claims.WithEntries(func(name string) config.Entry {
		entry, _ := z.names().EntryOf(name)
		return entry
	})
}

func (z *zone) names() catalog.Names {
	return catalog.Names{Install: z.install, Zone: z.cfg, Trial: z.Show}
}

// timeline answers for any frame, by the claims as they are now.
func (z *zone) timeline(now renderer.Time) catalog.Timeline {
	return func(frame int64) catalog.Selection { return plan.Decide(z.cfg, z.Claims, now.Moment(frame)).Selection }
}

func (z *zone) request(now renderer.Time) loader.Request {
	shows := stage.Loader{
		Config: z.cfg, Seed: z.cfg.Seed, Interpret: z.Interpret,
		Print: z.messages.print, Reloaded: z.messages.reloaded,
	}
	if z.GoShow != nil {
		shows.Given = map[string]engine.Show{stage.GoShowName: z.GoShow}
	}
	// A scene that has just been loaded is not the renderer's yet.
	prepare := func(scene *stage.Scene) {
		z.applyParams(scene, (*stage.Scene).Set)
		z.applyDeskParams(scene)
	}
	return loader.Request{Loader: shows, Tick: now.Tick(), Prepare: prepare}
}

// open makes the zone's stage, which can be played whatever the error. Machines in step take up a transition that
// is under way.
func (z *zone) open(now renderer.Time) (err error) {
	z.decide(now)
	request := z.request(now)
	load := func(selection catalog.Selection) (*stage.Scene, error) { return z.loader.Load(request, selection) }
	z.stage, err = stage.Open(z.cfg, load, z.timeline(now), now.Frame, z.cfg.Sync)
	return err
}

// canNeverPlay tells whether a zone whose first scene did not load has nothing else to wait for.
func (z *zone) canNeverPlay() bool {
	scene := z.stage.Scene()
	changes := z.cfg.Playlist(z.decision.Entry.Play) != nil || z.Claims.FollowSchedule(z.cfg)
	mayAppear := z.proven && scene.IsUnknown()
	alone := z.cfg.Fallback.Play == "" && !changes && !mayAppear
	return z.decision.Why == control.ByConfig && (z.trial() || alone && scene.Unloaded() == len(scene.Layers))
}

// decide asks the plan about now.
func (z *zone) decide(now renderer.Time) {
	moment := now.Moment(now.Frame)
	z.Claims.Failed = z.loader.Failed()
	z.Claims = z.Claims.Standing(z.cfg, moment)
	z.decision = plan.Decide(z.cfg, z.Claims, moment)
	z.forgetLookParams(func(look string) bool { return look != z.decision.Selection.LookName() })
}

// scheduleChanged tells whether another entry is due than when it was last asked.
func (z *zone) scheduleChanged(now renderer.Time) bool {
	before := z.due
	z.due = new(plan.Due(z.cfg, z.Claims, now.Moment(now.Frame)).Entry)
	return before != nil && z.Claims.FollowSchedule(z.cfg) && !same.Value(before, z.due)
}

func (z *zone) setBlackout(on bool) {
	if on != z.Claims.Blackout {
		z.Claims.Blackout = on
		z.follow(z.renderer.Time())
	}
}

func (z *zone) announce() {
	z.log.Info("playing "+catalog.Title(z.decision.Selection.Playing), "by", string(z.decision.Why))
}

// round deals with shows that fail, and then follows the plan.
func (z *zone) round(now renderer.Time) {
	request, health := z.request(now), z.renderer.Inspect(z.stage)
	z.loader.Watch(request, health)
	z.Claims.Failed = z.loader.Failed()
	decision := plan.Decide(z.cfg, z.Claims, now.Moment(now.Frame))
	switch scene := health.Scene; {
	case z.loader.WorksAgain(request, decision.Wanted, scene):
		z.renderer.Play(z.stage, z.load(now, decision.Wanted))
	case decision.Why == control.ByFallback && z.loader.WorksAgain(request, decision.Selection, scene),
		scene.Selection.Same(decision.Selection) && z.loader.Superseded(request, scene):
		z.renderer.Play(z.stage, z.load(now, decision.Selection))
	}
	z.follow(now)
	z.renderer.Tidy(z.stage)
}

// follow makes the stage follow the plan. A change that can be foreseen is loaded ahead and made in its exact frame.
func (z *zone) follow(now renderer.Time) {
	before := z.decision
	z.decide(now)
	if before.Selection.Playing != z.decision.Selection.Playing || before.Why != z.decision.Why {
		z.announce()
	}
	wanted, selections := z.decision.Selection, z.timeline(now)
	scene, queued := z.renderer.OnStage(z.stage)
	if queued.Scene != nil {
		// The renderer may have moved on since now was read, but not by a second.
		ahead := queued.Frame - now.Frame
		stillWanted := ahead <= int64(now.FPS) && queued.Scene.Selection.Same(selections(max(queued.Frame, now.Frame)))
		if stillWanted && (ahead <= 0 || scene.Selection.Same(wanted)) {
			return
		}
		z.renderer.Unqueue(z.stage)
		scene, _ = z.renderer.OnStage(z.stage)
	}
	if !scene.Selection.Same(wanted) {
		if movedOn := scene.Selection.Same(selections(z.renderer.Time().Frame)); !movedOn {
			z.renderer.Play(z.stage, z.load(now, wanted))
		}
	} else if frame, found := selections.NextChange(now.Frame, now.Frame+int64(now.FPS)); found {
		z.renderer.Queue(z.stage, renderer.Change{Scene: z.load(now, selections(frame)), Frame: frame})
	}
}

// load returns a scene even if shows are missing from it; round deals with those.
func (z *zone) load(now renderer.Time, selection catalog.Selection) *stage.Scene {
	scene, err := z.loader.Load(z.request(now), selection)
	if !z.loader.HasFailed(selection.Play) {
		loader.LogLines(z.log, "cannot play", err)
	}
	return scene
}
