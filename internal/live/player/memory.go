package player

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/saved"
)

// maxRemembered bounds the saved state; the values set longest ago go first.
const maxRemembered = 5000

// restore takes up the saved state, and returns what the file holds if changes are to be saved.
func (p *Player) restore() (onDisk saved.State, keep bool) {
	p.state = saved.Fresh()
	defer p.applyBrightness()
	if p.cfg.StateFile == "" {
		return p.state, false
	}
	onDisk, err := saved.Load(p.cfg.StateFile)
	p.state = onDisk
	if err != nil {
		p.log.Warn(err.Error())
	}
	if p.state.Blackout {
		p.log.Warn("the lights are blacked out, as they were left; `lumen ctl blackout off` ends that")
	} else if p.state.Brightness < 1 {
		p.log.Info(fmt.Sprintf("brightness is %.3g %%, as it was left", 100*p.state.Brightness))
	}
	if p.opts.Show == "" {
		p.holds = holds{hold{p.state.Manual, p.clock.Elapsed()}, hold{p.state.Override, p.clock.Elapsed()}}
		p.expireHolds(p.plan(p.cfg, p.time))
		p.keepOnly(p.holdsUnder(p.cfg))
	}
	return onDisk, !errors.Is(err, saved.ErrHandsOff)
}

// save needs directing. A show named on the command line is a trial, and leaves the saved choices alone.
func (p *Player) save() {
	if p.opts.Show == "" {
		p.state.Manual, p.state.Override = p.holds.manual.Hold, p.holds.override.Hold
	}
	if p.keeper != nil {
		p.keeper.Update(p.state)
	}
}

// remember makes a new list, since the keeper may be reading the old one.
func (p *Player) remember(key saved.Key, value string) {
	params := slices.DeleteFunc(slices.Clone(p.state.Params), func(param saved.Param) bool { return param.Key == key })
	p.state.Params = append(params[max(len(params)+1-maxRemembered, 0):], saved.Param{Key: key, Value: value})
}

func (p *Player) applySaved(scene *stage.Scene) { p.applySavedUnder(p.cfg, scene) }

// applySavedUnder passes over a value that no longer suits its show, and keeps it in case the show changes back.
func (p *Player) applySavedUnder(cfg *config.Config, scene *stage.Scene) {
	for i, layer := range scene.Layers {
		for _, param := range p.state.Params {
			if param.Show == layer.Name && param.Key == paramKey(cfg, scene, layer, param.Name) {
				_, _ = scene.Set(i+1, param.Name, param.Value)
			}
		}
	}
}

func paramKey(cfg *config.Config, scene *stage.Scene, layer *stage.Layer, name string) saved.Key {
	key := saved.Key{Show: layer.Name, Name: name, Over: layer.Configured[name]}
	if cfg.Scene(scene.Cue.Play) != nil {
		key.Scene, key.Layer = scene.Cue.Play, slices.Index(scene.Layers, layer)+1
	}
	return key
}
