// Package steer carries out the actions that say what plays and how bright it is, by changing the claims that
// package plan decides from. Live play and offline rendering both use it, so a rule acts alike in both.
package steer

import (
	"errors"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
)

// A Level is the brightness and the blackout of a zone, or of the whole install.
type Level struct {
	Brightness float64
	Blackout   bool
}

// Full returns the level at which nothing is dimmed.
func Full() Level { return Level{Brightness: 1} }

// Gain returns what the light is multiplied by.
func (l Level) Gain() float64 {
	if l.Blackout {
		return 0
	}
	return l.Brightness
}

func (l *Level) set(action control.Action) {
	if action.Verb == control.Brightness {
		l.Brightness, _ = action.Fraction()
	} else {
		l.Blackout, _ = action.Switch(l.Blackout)
	}
}

// raise undoes whatever makes the gain 0.
func (l *Level) raise() {
	l.Blackout = false
	if l.Brightness == 0 {
		l.Brightness = 1
	}
}

// Settings are what people have set in a zone, but for parameters.
type Settings struct {
	Claims plan.Claims
	Level  Level
}

// A Zone is one that is being steered.
type Zone struct {
	*Settings
	Names catalog.Names
	// Accept is asked before a choice is made. After an error, everything stays as it was.
	Accept func(catalog.Selection) error
}

// An Install is all that an action can change.
type Install struct {
	Config *config.Config
	Master *Level
	Zones  []Zone // as in Config.PlayedZones
}

// Handles tells whether an action is one for Do.
func Handles(verb control.Verb) bool {
	return slices.Contains([]control.Verb{
		control.Show, control.Override, control.Release, control.Resume, control.Next, control.Previous,
		control.Brightness, control.Blackout, control.Power,
	}, verb)
}

// Addressed returns the places in Zones of those that an action is for.
func (in Install) Addressed(action control.Action) (places []int, err error) {
	addressed, err := plan.Addressed(in.Config, action)
	for i, zone := range in.Config.PlayedZones() {
		if slices.Contains(addressed, zone) {
			places = append(places, i)
		}
	}
	return places, err
}

// Do carries out an action that has been checked.
func (in Install) Do(action control.Action, now plan.Moment) error {
	places, err := in.Addressed(action)
	if err != nil {
		return err
	}
	var zones []Zone
	for _, i := range places {
		zones = append(zones, in.Zones[i])
	}
	switch action.Verb {
	case control.Brightness, control.Blackout:
		in.setLevel(action, zones)
		return nil
	case control.Power:
		return in.power(action, zones, now)
	}
	var errs []error
	for _, z := range zones {
		errs = append(errs, z.do(action, now))
	}
	return errors.Join(errs...)
}

// isWhole tells whether an action is about the level of the whole install.
func (in Install) isWhole(action control.Action) bool {
	return action.Zone == "" || len(in.Config.Zones) == 0
}

func (in Install) setLevel(action control.Action, zones []Zone) {
	if in.isWhole(action) {
		in.Master.set(action)
		return
	}
	for _, z := range zones {
		z.Level.set(action)
	}
}

// power does for the zones what a light switch would. On undoes no more than it must: if lifting the install's
// blackout gives light, zones that are dark for reasons of their own stay dark.
func (in Install) power(action control.Action, zones []Zone, now plan.Moment) error {
	isLit := func(z Zone) bool { return z.decide(now).Lit() && z.Level.Gain() > 0 && in.Master.Gain() > 0 }
	if on, _ := action.Switch(slices.ContainsFunc(zones, isLit)); !on {
		in.setLevel(control.Action{Verb: control.Blackout, Zone: action.Zone}, zones)
		return nil
	}
	if in.Master.Gain() == 0 {
		in.Master.raise()
		for _, z := range in.Zones {
			asked := slices.ContainsFunc(zones, func(other Zone) bool { return other.Settings == z.Settings })
			z.Level.Blackout = z.Level.Blackout || !asked
		}
	}
	if in.isWhole(action) && slices.ContainsFunc(zones, isLit) {
		return nil
	}
	var errs []error
	for _, z := range zones {
		z.Level.raise()
		errs = append(errs, z.playSomething(now))
	}
	return errors.Join(errs...)
}
