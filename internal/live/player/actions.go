package player

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// Do carries out an action, which shows from the next frame.
func (p *Player) Do(action control.Action) error {
	if err := action.Check(); err != nil {
		return err
	}
	p.directing.Lock()
	defer p.directing.Unlock()
	if p.closed {
		return errors.New("lumen is stopping")
	}
	var err error
	switch action.Verb {
	case control.Show, control.Override:
		err = p.choose(action)
	case control.Resume:
		p.holds = holds{}
		p.steer(p.plan(p.cfg, p.now()))
	case control.Param, control.Trigger:
		err = p.setParam(action)
	case control.Brightness:
		p.state.Brightness, _ = action.Fraction()
	case control.Blackout:
		p.state.Blackout, _ = action.Switch(p.state.Blackout)
	case control.Pause, control.Step:
		p.pause(action)
	}
	p.applyBrightness()
	p.save()
	p.refreshStatus()
	return err
}

func (p *Player) applyBrightness() {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	p.brightness = p.state.Brightness
	if p.state.Blackout {
		p.brightness = 0
	}
}

func (p *Player) pause(action control.Action) {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	if action.Verb == control.Step {
		p.time.step()
		return
	}
	on, _ := action.Switch(p.time.paused)
	p.time.pause(on)
}

// choose leaves everything as it was if the choice cannot be loaded.
func (p *Player) choose(action control.Action) error {
	if _, known := p.entryNamed(p.cfg, action.Name); !known {
		if playables := p.Playables(); !slices.ContainsFunc(playables, func(other control.Playable) bool { return other.Name == action.Name }) {
			return catalog.Unknown(action.Name, playables)
		}
	}
	pl, before := p.plan(p.cfg, p.now()), p.holds
	now := pl.time.wallAt(pl.time.frame)
	chosen := hold{Hold: &saved.Hold{Play: action.Name, Since: now}, began: p.clock.Elapsed()}
	if action.Verb == control.Override {
		length, _ := action.Duration()
		chosen.Until = now.Add(length)
		p.holds.override = chosen
	} else {
		entry, _, _ := pl.configured(pl.time.frame)
		chosen.Over, chosen.Until = entry.Play, pl.nextScheduled(now)
		p.holds = holds{manual: chosen}
	}

	cue, _ := pl.wanted(pl.time.frame)
	if current, _ := p.onStage(); !current.Cue.Same(cue) || p.troubles[cue.Play] != nil {
		scene, err := p.loader(p.cfg).Load(cue)
		if err != nil {
			scene.Close()
			p.holds = before
			return err
		}
		delete(p.troubles, cue.Play)
		p.applySaved(scene)
		p.playNow(scene)
	}
	p.steer(pl)
	return nil
}

// entryNamed returns the entry for a name from a remote, and whether it is one that needs no file of that name.
// A name is never taken as a path: shows outside the shows folders are reached only if the config or the
// command line names them.
func (p *Player) entryNamed(cfg *config.Config, name string) (config.Entry, bool) {
	if name == config.Off || cfg.Scene(name) != nil || cfg.Playlist(name) != nil {
		return catalog.EntryFor(cfg, name), true
	}
	for _, ref := range p.paths(cfg) {
		if catalog.Title(ref) == name {
			return catalog.EntryFor(cfg, ref), true
		}
	}
	return catalog.EntryFor(cfg, catalog.Title(name)), false
}

// paths returns the shows that the command line and the config name by their path.
func (p *Player) paths(cfg *config.Config) []string {
	refs := []string{p.opts.Show}
	for _, entry := range catalog.Entries(cfg) {
		refs = append(refs, entry.Play)
	}
	return slices.DeleteFunc(refs, func(ref string) bool { return !catalog.IsPath(ref) })
}

// Playables lists what the show action can name.
func (p *Player) Playables() []control.Playable {
	cfg := p.Config()
	playables := catalog.Shows(cfg)
	for _, ref := range slices.Backward(p.paths(cfg)) {
		source, err := catalog.Find(cfg, ref)
		i := slices.IndexFunc(playables, func(other control.Playable) bool { return other.Name == source.Name })
		if err == nil && i < 0 {
			playables = slices.Insert(playables, 0, source.Playable())
		} else if err == nil && playables[i].Kind == "show" {
			playables[i] = source.Playable()
		}
	}
	return playables
}

func (p *Player) setParam(action control.Action) error {
	p.frameLock.Lock()
	defer p.frameLock.Unlock()
	scene := p.stage.Scene()
	if action.Verb == control.Trigger {
		if err := checkTrigger(scene, action.Name); err != nil {
			return err
		}
	}
	changed, err := scene.Set(action.Layer, action.Name, action.Value)
	p.time.redraw = true
	for _, layer := range changed {
		if param, _ := layer.Param(action.Name); param.Kind != engine.Trigger {
			p.remember(paramKey(p.cfg, scene, layer, param.Name), param.Value)
		}
	}
	if p.next != nil {
		p.applySaved(p.next.scene) // it may be the same show again
	}
	return err
}

func checkTrigger(scene *stage.Scene, name string) error {
	var triggers []string
	for _, layer := range scene.Layers {
		for _, param := range layer.Params() {
			if param.Kind == engine.Trigger {
				triggers = append(triggers, param.Name)
			} else if param.Name == name {
				return fmt.Errorf("%s is not a trigger; give it a value with the param action", name)
			}
		}
	}
	if !slices.Contains(triggers, name) {
		return fmt.Errorf("unknown trigger %.80q%s", name, cmp.Or(suggest.Choose(name, triggers), "; what is playing has none"))
	}
	return nil
}
