package player

import (
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

const (
	// giveWayAfter leaves a show time to fall back to its own last good version.
	giveWayAfter = time.Second
	firstRetry   = 10 * time.Second
	lastRetry    = 10 * time.Minute
)

// A trouble is the record of a show or scene that has failed. Times are the clock's elapsed time.
type trouble struct {
	failing  bool
	since    time.Duration
	replaced bool // by the fallback
	wait     time.Duration
	retryAt  time.Duration
	revision string // of its files when it was last tried
}

// watchTroubles lets a scene that keeps failing give way to the fallback, and tries it again from its start when
// its files change and at growing intervals.
func (p *Player) watchTroubles(pl plan) {
	now := p.clock.Elapsed()
	p.frameLock.Lock()
	scene := p.stage.Scene()
	failing, err, unreported := scene.Failing(), scene.Err(), scene.Unreported()
	p.frameLock.Unlock()

	t := p.troubles[scene.Cue.Play]
	if failing > 0 && t == nil {
		t = &trouble{wait: firstRetry}
		p.troubles[scene.Cue.Play] = t
	}
	switch {
	case t == nil:
	case failing == 0 && !t.replaced:
		t.failing = false
		if now > t.retryAt+lastRetry {
			delete(p.troubles, scene.Cue.Play)
		}
	case !t.failing:
		t.failing, t.since = true, now
		t.postpone(now, revision(pl.cfg, scene.Cue))
		p.logAll("stopped, and holding its picture", unreported)
	}
	if t != nil && t.failing && !t.replaced && failing == len(scene.Layers) && p.hasFallbackFor(scene.Cue) &&
		(scene.Unloaded() == failing || now-t.since >= giveWayAfter) {
		t.replaced = true
		p.log.Warn(catalog.Title(scene.Cue.Play)+" keeps failing, and gives way to the fallback", "cause", err)
	}
	wanted, _ := pl.wanted(pl.time.frame)
	p.retry(pl, wanted, scene, now)
	if cue, reason := pl.at(pl.time.frame); reason == control.ByFallback {
		p.retry(pl, cue, scene, now)
	}
}

func (p *Player) hasFallbackFor(cue catalog.Cue) bool {
	return p.cfg.Fallback.Play != "" && p.cfg.Fallback.Play != cue.Play
}

func (t *trouble) postpone(now time.Duration, revision string) {
	t.retryAt, t.wait, t.revision = now+t.wait, min(2*t.wait, lastRetry), revision
}

// retrySoon is for an edit of the config, which may have taken the cause away.
func (p *Player) retrySoon() {
	for _, t := range p.troubles {
		t.retryAt = min(t.retryAt, p.clock.Elapsed())
	}
}

// retry takes a failing scene back if a fresh copy can draw the present frame.
func (p *Player) retry(pl plan, cue catalog.Cue, onStage *stage.Scene, now time.Duration) {
	t := p.troubles[cue.Play]
	if t == nil || !t.failing {
		return
	}
	latest := revision(pl.cfg, cue)
	// A show that is loaded follows its own file, and keeps its state that way.
	saved := latest != t.revision && (t.replaced || onStage.Unloaded() > 0)
	if now < t.retryAt && !saved {
		return
	}
	if saved {
		t.wait = firstRetry
	}
	t.postpone(now, latest)
	if err := p.probe(pl, cue); err != nil {
		if saved {
			p.logAll("cannot play", err)
		}
		return
	}
	t.failing, t.replaced = false, false
	p.playNow(p.load(cue))
}

func (p *Player) probe(pl plan, cue catalog.Cue) error {
	scene, _ := stage.Loader{Config: pl.cfg, Seed: pl.cfg.Seed, Interpret: p.opts.Interpret}.Load(cue)
	defer scene.Close()
	p.applySaved(scene)
	pl.time.redraw = true
	tick, _ := pl.time.tick()
	scene.Stack.Render(tick)
	return scene.Err()
}

func revision(cfg *config.Config, cue catalog.Cue) string {
	revision := ""
	for _, layer := range catalog.LayersOf(cfg, cue) {
		revision += catalog.Revision(cfg, layer.Show)
	}
	return revision
}
