package player

import (
	"context"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/script"
)

const directEvery = 100 * time.Millisecond

func (p *Player) keepDirecting(ctx context.Context) {
	ticker := time.NewTicker(directEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			p.direct()
		}
	}
}

// direct is one round of the director.
func (p *Player) direct() {
	p.directing.Lock()
	reloaded := p.followConfig()
	pl := p.plan(p.cfg, p.now())
	p.expireHolds(pl)
	p.watchTroubles(pl)
	p.steer(pl)
	p.frameLock.Lock()
	left := p.stage.Retire()
	p.time.redraw = p.time.redraw || p.time.paused && reloadPending(p.stage.Scene())
	p.frameLock.Unlock()
	stage.CloseAll(left)
	p.refreshStatus()
	p.logFaults()
	cfg := p.cfg
	p.directing.Unlock()
	if reloaded && p.opts.Reconfigured != nil {
		p.opts.Reconfigured(cfg) // without the lock: it may wait for a remote that is in Do
	}
}

func reloadPending(scene *stage.Scene) bool {
	for _, layer := range scene.Layers {
		if live, ok := layer.Show.(*script.Live); ok && live.Pending() {
			return true
		}
	}
	return false
}

func (p *Player) now() showTime {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	return p.time
}

// onStage returns the current scene and the change that is waiting, if any.
func (p *Player) onStage() (*stage.Scene, *change) {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	return p.stage.Scene(), p.next
}

// steer makes the stage follow the plan. A change that can be foreseen is loaded ahead and made in its exact frame.
func (p *Player) steer(pl plan) {
	frame := pl.time.frame
	p.want(pl)
	scene, next := p.onStage()
	if next != nil {
		// The loop may have moved on since frame was read, but not by a second.
		if ahead := next.frame - frame; ahead <= int64(pl.time.fps) && next.scene.Cue.Same(pl.cues(max(next.frame, frame))) &&
			(ahead <= 0 || scene.Cue.Same(p.cue)) {
			return
		}
		p.discardNext()
		scene, _ = p.onStage()
	}
	if !scene.Cue.Same(p.cue) && !p.justChanged(pl, scene) {
		p.playNow(p.load(p.cue))
	} else if at, found := catalog.Plan(pl.cues).NextChange(frame, frame+int64(pl.time.fps)); found && scene.Cue.Same(p.cue) {
		next := &change{scene: p.load(pl.cues(at)), frame: at}
		p.frameLock.Lock()
		p.next = next
		p.frameLock.Unlock()
	}
}

// justChanged tells whether the loop has brought on a waiting scene since the plan was made.
func (p *Player) justChanged(pl plan, scene *stage.Scene) bool {
	return scene.Cue.Same(pl.cues(p.now().frame))
}

// want notes what should be on now.
func (p *Player) want(pl plan) {
	before, why := p.cue, p.reason
	p.cue, p.reason = pl.at(pl.time.frame)
	if before.Playing != p.cue.Playing || why != p.reason {
		p.announce()
	}
}

func (p *Player) announce() {
	p.log.Info("playing "+catalog.Title(p.cue.Playing), "by", string(p.reason))
}

func (p *Player) loader(cfg *config.Config) stage.Loader {
	return stage.Loader{Config: cfg, Seed: cfg.Seed, Interpret: p.opts.Interpret, Print: p.print, Reloaded: p.reloaded}
}

// load returns a scene even if shows are missing from it; watchTroubles deals with those.
func (p *Player) load(cue catalog.Cue) *stage.Scene {
	scene, err := p.loader(p.cfg).Load(cue)
	if p.troubles[cue.Play] == nil {
		p.logAll("cannot play", err)
	}
	p.applySaved(scene)
	return scene
}

func (p *Player) playNow(scene *stage.Scene) {
	p.discardNext()
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	p.bringOn(scene, p.time.frame)
}

func (p *Player) discardNext() {
	p.frameLock.Lock()
	next := p.next
	p.next = nil
	p.frameLock.Unlock()
	if next != nil {
		next.scene.Close()
	}
}
