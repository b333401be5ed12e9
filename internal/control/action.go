// Package control is the one vocabulary of a running install: the actions that every remote can ask for,
// and the status that each can read. It does nothing itself.
package control

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// A Controller is a running install. Any goroutine may call it, and no call delays a frame.
type Controller interface {
	// Do returns once the action has taken effect, or with the reason why it cannot.
	Do(action Action) error
	Status() Status
	Playables() []Playable
}

// Verb names what an action does.
type Verb string

// The verbs, with the fields that each reads.
const (
	Show       Verb = "show"       // Name: play it until the schedule next changes
	Override   Verb = "override"   // Name, and Value a duration: play it for that long, whatever the schedule says
	Release    Verb = "release"    // end the newest override, or those of Name
	Resume     Verb = "resume"     // back to the schedule
	Next       Verb = "next"       // on to the playlist's next item, or else to the next show
	Previous   Verb = "previous"   // the same, backwards
	Param      Verb = "param"      // Name and Value, and perhaps Layer
	Trigger    Verb = "trigger"    // Name, and perhaps Layer
	Input      Verb = "input"      // Name and Value, a number or on or off
	Brightness Verb = "brightness" // Value from 0 to 1, or a percentage
	Blackout   Verb = "blackout"   // Value on, off or toggle
	Power      Verb = "power"      // Value on, off or toggle: off is a blackout, and on gives light
	Pause      Verb = "pause"      // Value on, off or toggle
	Step       Verb = "step"       // pause, one frame further on
	Opacity    Verb = "opacity"    // Name, a layer's number or show, or else Layer; and Value as for Brightness

	KeepLook    Verb = "keep-look"    // Name: the settings of the moment become a look
	RenameLook  Verb = "rename-look"  // Name, and Value the new one
	DeleteLook  Verb = "delete-look"  // Name
	RestoreLook Verb = "restore-look" // Name, of one that was deleted or replaced
)

// The names of zones that no [[zone]] may have.
const (
	MainZone = "main" // the pixels that are in no other zone
	AllZones = "all"
)

// An Action is one request. Its JSON form is public API.
type Action struct {
	Verb  Verb   `json:"action"`
	Name  string `json:"name,omitempty"`
	Value string `json:"value,omitempty"`
	Layer int    `json:"layer,omitempty"` // from 1; 0 means every layer that has the parameter
	Zone  string `json:"zone,omitempty"`
}

type grammar struct {
	verb        Verb
	name, value bool
	usage       string
}

func (g grammar) incomplete() error { return fmt.Errorf("something is missing; write %q", g.usage) }

func grammars() []grammar {
	return []grammar{
		{Show, true, false, "show NAME"},
		{Override, true, true, "override NAME DURATION"},
		{Release, true, false, "release [NAME]"},
		{Resume, false, false, "resume"},
		{Next, false, false, "next"},
		{Previous, false, false, "previous"},
		{Param, true, true, "param NAME VALUE"},
		{Trigger, true, false, "trigger NAME"},
		{Input, true, true, "input NAME VALUE"},
		{Brightness, false, true, "brightness 0..1"},
		{Blackout, false, true, "blackout [on|off|toggle]"},
		{Power, false, true, "power [on|off|toggle]"},
		{Pause, false, true, "pause [on|off|toggle]"},
		{Step, false, false, "step"},
		{Opacity, true, true, "opacity LAYER 0..1"},
		{KeepLook, true, false, "keep-look NAME"},
		{RenameLook, true, true, "rename-look NAME NEW-NAME"},
		{DeleteLook, true, false, "delete-look NAME"},
		{RestoreLook, true, false, "restore-look NAME"},
	}
}

// Verbs lists the names of the actions.
func Verbs() (verbs []string) {
	for _, g := range grammars() {
		verbs = append(verbs, string(g.verb))
	}
	return verbs
}

func grammarOf(verb Verb) (grammar, error) {
	if i := slices.Index(Verbs(), string(verb)); i >= 0 {
		return grammars()[i], nil
	}
	return grammar{}, fmt.Errorf("unknown action %.40q%s", verb, suggest.Choose(string(verb), Verbs()))
}

// Parse reads an action from words such as "param", "speed", "2". They may start with "zone" and its name.
func Parse(words ...string) (Action, error) {
	zone := ""
	if len(words) > 2 && strings.EqualFold(words[0], "zone") {
		zone, words = words[1], words[2:]
	}
	if len(words) == 0 {
		return Action{}, errors.New(`no action given; try "show rings"`)
	}
	g, err := grammarOf(Verb(strings.ToLower(words[0])))
	if err != nil {
		return Action{}, err
	}
	action, rest := Action{Verb: g.verb, Zone: zone}, words[1:]
	if g.name && len(rest) > 0 {
		action.Name, rest = rest[0], rest[1:]
	}
	if g.verb == Param && len(rest) == 0 { // the value may be an empty text, but not left out
		return Action{}, g.incomplete()
	}
	if g.value && len(rest) > 0 {
		action.Value, rest = rest[0], rest[1:]
	}
	if len(rest) > 0 {
		return Action{}, fmt.Errorf("too many words; write %q", g.usage)
	}
	return action, action.Check()
}

// Check reports what is wrong with the form of an action, without asking whether its names exist.
func (a Action) Check() error {
	g, err := grammarOf(a.Verb)
	if err != nil {
		return err
	}
	named := a.Name != "" || a.Verb == Release || a.Verb == Opacity && a.Layer > 0
	if g.name && !named || a.Value == "" && (a.Verb == Opacity || a.Verb == RenameLook) {
		return g.incomplete()
	}
	switch a.Verb {
	case Override:
		_, err = a.Duration()
	case Input:
		_, err = ParseLevel(a.Value)
	case Brightness, Opacity:
		_, err = a.Fraction()
	case Blackout, Power, Pause:
		_, err = a.Switch(false)
	}
	if a.Zone != "" && a.Verb == Input {
		return errors.New("every zone reads the same inputs, so input takes no zone")
	}
	if a.Zone != "" && (a.Verb == Pause || a.Verb == Step) {
		return fmt.Errorf("all zones share one clock, so %s takes no zone", a.Verb)
	}
	return err
}

// Duration reads Value as a length of time.
func (a Action) Duration() (time.Duration, error) {
	const longest = 366 * 24 * time.Hour
	d, err := time.ParseDuration(a.Value)
	if err != nil || d <= 0 || d > longest {
		return 0, fmt.Errorf("%s needs a duration of up to a year, such as 90s, 30m or 2h, not %.40q", a.Verb, a.Value)
	}
	return d, nil
}

// Fraction reads Value as a number from 0 to 1.
func (a Action) Fraction() (float64, error) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(a.Value), "%")
	v, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	if percent {
		v /= 100
	}
	if err == nil && v >= 0 && v <= 1 {
		return v, nil
	}
	return 0, fmt.Errorf("%s needs a number from 0 to 1, or a percentage such as 40%%, not %.40q", a.Verb, a.Value)
}

// Switch reads Value as the new position of a switch.
func (a Action) Switch(now bool) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(a.Value)) {
	case "", "on", "true", "1":
		return true, nil
	case "off", "false", "0":
		return false, nil
	case "toggle":
		return !now, nil
	}
	return false, fmt.Errorf("%s needs on, off or toggle, not %.40q", a.Verb, a.Value)
}
