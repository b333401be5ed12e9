package config

import (
	"cmp"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// LongestTransition is the limit of transition_time.
const LongestTransition = time.Hour

const (
	cut  = "cut"
	fade = "fade"
)

// noTime stands for a transition_time of 0, since a zero Time is inherited.
const noTime time.Duration = -1

// A Transition is the keys transition and transition_time. A zero field is inherited.
type Transition struct {
	Kind string
	Time time.Duration
}

func readTransition(t *tomlfile.Table) Transition {
	how := Transition{
		Kind: t.Choice("transition", "", cut, fade, "wipe", "wipe-left", "wipe-up", "wipe-down", "wipe-out", "wipe-in"),
		Time: t.Duration("transition_time", 0, 0, LongestTransition),
	}
	if t.Has("transition_time") && how.Time == 0 {
		how.Time = noTime
	}
	return how
}

// Or fills in what t leaves open.
func (t Transition) Or(inherited Transition) Transition {
	return Transition{Kind: cmp.Or(t.Kind, inherited.Kind), Time: cmp.Or(t.Time, inherited.Time)}
}

// On returns the transition for a layout.
func (t Transition) On(l *layout.Layout) engine.Transition {
	how := engine.Transition{Duration: max(t.Time, 0)}
	switch t.Kind {
	case cut:
		how.Duration = 0
	case "wipe", "wipe-left":
		how.Along, how.Reverse = l.X, t.Kind == "wipe-left"
	case "wipe-up", "wipe-down":
		how.Along, how.Reverse = l.Y, t.Kind == "wipe-up"
		if l.Shape().Dimensions == 3 {
			how.Along, how.Reverse = l.Z, t.Kind == "wipe-down"
		}
	case "wipe-out", "wipe-in":
		how.Along, how.Reverse = l.Radius, t.Kind == "wipe-in"
	}
	return how
}
