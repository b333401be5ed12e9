package offline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
)

// newSampler makes up the inputs that a job sets in a config that has none, so that a show can be tried alone.
func newSampler(cfg *config.Config, job Job) *inputs.Sampler {
	declared := *cfg
	for _, event := range job.Inputs {
		if len(cfg.Inputs) == 0 && !slices.Contains(declared.InputNames(), event.Name) {
			declared.Inputs = append(declared.Inputs, config.Input{Name: event.Name, Max: 1})
		}
	}
	return inputs.NewSampler(&declared)
}

// setInputs takes the job's values up to a frame.
func (r *renderer) setInputs(frame int64) error {
	for ; len(r.inputEvents) > 0 && r.first+int64(r.inputEvents[0].Frame) <= frame; r.inputEvents = r.inputEvents[1:] {
		event, set := r.inputEvents[0], r.inputs.Set
		if event.Frame == config.FromTheStart {
			set = r.inputs.Fix
		}
		value, err := control.ParseLevel(event.Value)
		if err == nil {
			err = set(event.Name, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fireRules carries out what the last frame's inputs have set off, as a live player would between two frames.
func (r *renderer) fireRules(tick engine.Tick) error {
	site := r.cfg.Schedule.In(Timezone(r.cfg))
	for _, firing := range r.inputs.Fired(site.Site(), tick.Wall) {
		for _, action := range firing.Rule.Actions {
			if err := r.do(action, tick); err != nil {
				return fmt.Errorf("%s: the rule could not %s: %w (in frame %d)",
					firing.Rule.Where, action.Verb, err, tick.Frame)
			}
		}
	}
	return nil
}

func (r *renderer) do(action control.Action, tick engine.Tick) error {
	install := steer.Install{Config: r.cfg, Master: &r.master}
	for _, p := range r.parts {
		names := catalog.Names{Install: r.cfg, Zone: p.loader.Config}
		accept := func(catalog.Selection) error { return nil } // one that does not load ends the job
		install.Zones = append(install.Zones, steer.Zone{Settings: &p.Settings, Names: names, Accept: accept})
	}
	switch {
	case steer.Handles(action.Verb):
		return install.Do(action, r.moment(tick.Frame))
	case action.Verb == control.Input:
		return r.inputs.Do(action)
	case action.Verb == control.Param || action.Verb == control.Trigger || action.Verb == control.Opacity:
		return r.setParam(install, action.AsParam(), tick)
	case action.Verb.ChangesLooks():
		return nil // that is for the machine that plays, and a render leaves it alone
	}
	return errors.New("a render has no such action")
}

func (r *renderer) setParam(install steer.Install, action control.Action, tick engine.Tick) error {
	places, err := install.Addressed(action)
	if err != nil {
		return err
	}
	var outcomes []error
	for _, i := range places {
		// An earlier action of the rule may have chosen the show that this one is for.
		if err := r.parts[i].follow(tick); err != nil {
			return err
		}
		_, err := r.parts[i].stage.Scene().Set(action.Layer, action.Name, action.Value)
		outcomes = append(outcomes, err)
	}
	return stage.InAny(outcomes)
}
