package player

import (
	"errors"
	"slices"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

func (d *director) do(action control.Action) error {
	if d.closed {
		return errors.New("lumen is stopping")
	}
	zones, err := d.addressed(action)
	if err != nil {
		return err
	}
	defer d.settle()
	switch action.Verb {
	case control.Brightness, control.Blackout:
		d.setLevel(action, zones)
		return nil
	case control.Power:
		return d.power(action, zones)
	case control.Pause:
		on, _ := action.Switch(d.renderer.Time().Paused)
		d.renderer.Pause(on)
		return nil
	case control.Step:
		d.renderer.Step()
		return nil
	}
	var outcomes []error
	for _, z := range zones {
		outcomes = append(outcomes, z.do(action))
	}
	return stage.InAny(outcomes)
}

func (d *director) addressed(action control.Action) ([]*zone, error) {
	addressed, err := plan.Addressed(d.asPlayed(d.cfg), action)
	var zones []*zone
	for _, cfg := range addressed {
		zones = append(zones, d.zoneNamed(cfg.Zone.Name))
	}
	return zones, err
}

// isWhole tells whether an action is about the level of the whole install.
func (d *director) isWhole(action control.Action) bool {
	return action.Zone == "" || len(d.asPlayed(d.cfg).Zones) == 0
}

func (d *director) setLevel(action control.Action, zones []*zone) {
	if d.isWhole(action) {
		d.master.set(action)
		return
	}
	for _, z := range zones {
		z.level.set(action)
	}
}

func (l *level) set(action control.Action) {
	if action.Verb == control.Brightness {
		l.brightness, _ = action.Fraction()
	} else {
		l.blackout, _ = action.Switch(l.blackout)
	}
}

func (d *director) isLit(z *zone) bool {
	return z.playing() && z.level.gain() > 0 && d.master.gain() > 0
}

// power does for the zones what a light switch would. On undoes no more than it must: if lifting the install's
// blackout gives light, zones that are dark for reasons of their own stay dark.
func (d *director) power(action control.Action, zones []*zone) error {
	on, _ := action.Switch(slices.ContainsFunc(zones, d.isLit))
	if !on {
		d.setLevel(control.Action{Verb: control.Blackout, Zone: action.Zone}, zones)
		return nil
	}
	if d.master.gain() == 0 {
		d.master.raise()
		for _, z := range d.zones {
			z.level.blackout = z.level.blackout || !slices.Contains(zones, z)
		}
	}
	if d.isWhole(action) && slices.ContainsFunc(zones, d.isLit) {
		return nil
	}
	var errs []error
	for _, z := range zones {
		z.level.raise()
		errs = append(errs, z.playSomething())
	}
	return errors.Join(errs...)
}
