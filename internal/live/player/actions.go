package player

import (
	"errors"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/journal"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/install/steer"
)

func (d *director) do(action control.Action) error {
	if d.closed {
		return errors.New("lumen is stopping")
	}
	d.renderer.Note(journal.Event{Action: &action})
	defer d.settle()
	switch action.Verb {
	case control.Pause:
		on, _ := action.Switch(d.renderer.Time().Paused)
		d.renderer.Pause(on)
	case control.Step:
		d.renderer.Step()
	case control.Param, control.Trigger, control.Opacity:
		return d.setParam(action.AsParam())
	default:
		return d.steer(action)
	}
	return nil
}

func (d *director) steering() steer.Install {
	install := steer.Install{Config: d.asPlayed(d.cfg), Master: &d.master}
	for _, z := range d.zones {
		install.Zones = append(install.Zones, steer.Zone{Settings: &z.Settings, Names: z.names(), Accept: z.accept})
	}
	return install
}

func (d *director) steer(action control.Action) error {
	now := d.renderer.Time()
	err := d.steering().Do(action, now.Moment(now.Frame))
	if action.Verb == control.Brightness {
		return err // a fader changes no plan
	}
	for _, z := range d.zones {
		z.forecast = forecast{}
		z.follow(d.renderer.Time())
	}
	return err
}

// accept puts a chosen selection on, unless it cannot be loaded whole. A look comes on as it was kept.
func (z *zone) accept(selection catalog.Selection) error {
	changed := z.forgetLookParams(func(look string) bool { return look == selection.LookName() })
	current, _ := z.renderer.OnStage(z.stage)
	if current.Selection.Same(selection) && !changed && !z.loader.HasFailed(selection.Play) {
		return nil
	}
	scene, err := z.loader.Load(z.request(z.renderer.Time()), selection)
	if err != nil {
		scene.Close()
		return err
	}
	z.loader.Forget(selection.Play)
	z.renderer.Play(z.stage, scene)
	return nil
}

func (d *director) setParam(action control.Action) error {
	places, err := d.steering().Addressed(action)
	if err != nil {
		return err
	}
	var outcomes []error
	for _, i := range places {
		outcomes = append(outcomes, d.zones[i].setParam(action))
	}
	return stage.InAny(outcomes)
}
