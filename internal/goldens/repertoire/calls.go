package repertoire

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

// A Call is an action that the config has something set off.
type Call struct {
	// Cause says what sets it off, with each setting that decides when. It is a key in the timetable: unique, and
	// free of double quotes and of ": ".
	Cause  string
	Action control.Action
}

// Calls lists everything in a config that can call up an action. A new kind of control is added here, and the goldens
// and the timetable then cover it.
func Calls(cfg *config.Config) []Call {
	var calls []Call
	for _, b := range cfg.Remotes.Buttons {
		level := "low"
		if b.ActiveHigh {
			level = "high"
		}
		button := fmt.Sprintf("%s (pull %s, active %s, debounce %v)", b.Pin, b.Pull, level, b.Debounce)
		calls = append(calls,
			Call{button + " pressed", b.Press},
			Call{button + " held for " + describeLength(b.HoldTime), b.Hold},
			Call{button + " released", b.Release},
		)
	}
	calls = append(calls, callsOfInputs(cfg)...)
	calls = append(calls, callsOfStaff(cfg)...)
	calls = append(calls, callsOfDesks(cfg)...)
	calls = slices.DeleteFunc(calls, func(call Call) bool { return call.Action.Verb == "" })
	slices.SortStableFunc(calls, func(a, b Call) int { return strings.Compare(a.Cause, b.Cause) })
	return calls
}

// A resolvedCall is a call with what it does, in the timetable's words.
type resolvedCall struct {
	cause   string
	effects []string // by zone
}

// passOf orders the verbs, since what some of them reach depends on all else that can be on.
func passOf(verb control.Verb) int {
	switch verb {
	case control.Next, control.Previous, control.Power:
		return 1
	case control.Param, control.Trigger, control.Opacity:
		return 2
	}
	return 0
}

func (r *Repertoire) addCalls(calls []Call) {
	r.calls = make([]resolvedCall, len(calls))
	for pass := range passOf(control.Param) + 1 {
		for i, call := range calls {
			if passOf(call.Action.Verb) != pass {
				continue
			}
			r.calls[i].cause = call.Cause
			addressed, _ := plan.Addressed(r.cfg, call.Action.AsParam()) // an unknown zone has nothing happen
			for _, z := range r.zones {
				if slices.Contains(addressed, z.cfg) {
					r.calls[i].effects = append(r.calls[i].effects, z.addAction(call.Action)+z.suffix())
				}
			}
		}
	}
}

// addAction adds what an action can bring on, and describes it.
func (z *zone) addAction(action control.Action) string {
	subject := timetable.Literal(action.Name)
	var reached []string
	switch action.Verb {
	case control.Show, control.Override, control.Release:
		if action.Name != "" {
			subject = z.addChoice(action.Name)
		}
	case control.Next, control.Previous:
		reached = z.addNeighbors()
	case control.Power:
		reached = z.addSwitchedOn(action)
	case control.Param, control.Trigger, control.Opacity:
		z.addVariants(offline.Event{Name: action.AsParam().Name, Value: action.Value})
	}
	text := strings.Join(strings.Fields(fmt.Sprintln(action.Verb, subject, describeValue(action))), " ")
	if reached != nil {
		text += " (reaching " + strings.Join(reached, " ") + ")"
	}
	return text
}

// describeValue spells a value one way, however it was written.
func describeValue(action control.Action) string {
	switch action.Verb {
	case control.Override:
		length, _ := action.Duration()
		return "for " + describeLength(length)
	case control.Brightness, control.Opacity:
		share, _ := action.Fraction()
		return fmt.Sprintf("%.10g %%", 100*share)
	case control.Blackout, control.Pause, control.Power:
		if staysOn, _ := action.Switch(true); staysOn {
			return "on"
		}
		if comesOn, _ := action.Switch(false); comesOn {
			return "toggle"
		}
		return "off"
	}
	return timetable.Literal(action.Value)
}

// addChoice adds what a name stands for, and returns its name in the timetable.
func (z *zone) addChoice(name string) string {
	entry, _ := catalog.Names{Install: z.repertoire.cfg, Zone: z.cfg}.EntryOf(name)
	p := z.program(entry, "")
	z.interrupt(p)
	return timetable.Name(p.name)
}

// addNeighbors adds what next and previous step through outside a playlist, which is every show and scene.
func (z *zone) addNeighbors() []string {
	if !slices.ContainsFunc(z.programs, func(p *program) bool { return p.rounds == nil && p != z.fallback }) {
		return nil
	}
	var names []string
	for _, playable := range (catalog.Names{Install: z.repertoire.cfg, Zone: z.cfg}).Playables() {
		if playable.Kind != "playlist" {
			names = append(names, z.addChoice(playable.Name))
		}
	}
	return names
}

// addSwitchedOn adds what switching on chooses while the zone is off: a scheduled show, or else the config's.
func (z *zone) addSwitchedOn(action control.Action) []string {
	if on, _ := action.Switch(false); !on || !z.asked[config.Off] {
		return nil
	}
	var names []string
	for _, p := range slices.Clone(z.programs) {
		if play := p.originals[0].Selection.Playing; play != config.Off && p.times != nil {
			names = append(names, z.addChoice(catalog.Title(play)))
		}
	}
	return append(names, z.addChoice(catalog.Title(z.cfg.Show.Play)))
}

// addVariants adds each original that takes an event, as it is after that event.
func (z *zone) addVariants(event offline.Event) {
	if slices.ContainsFunc(z.variants, func(item *Item) bool { return item.Events[0] == event }) {
		return
	}
	for _, original := range z.originals {
		// The original's own golden reports an error.
		scene, _ := stage.Loader{Config: z.cfg, Seed: z.cfg.Seed}.Load(original.Selection)
		_, err := scene.Set(0, event.Name, event.Value)
		scene.Close()
		if err == nil {
			name := z.repertoire.newName(original.Name + "-" + event.Name)
			variant := &Item{
				Name: name, Zone: original.Zone, Selection: original.Selection, Events: []offline.Event{event},
			}
			z.variants = append(z.variants, variant)
		}
	}
}
