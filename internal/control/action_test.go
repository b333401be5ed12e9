package control

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for words, want := range map[string]Action{
		"show rings":        {Verb: Show, Name: "rings"},
		"OVERRIDE fire 30m": {Verb: Override, Name: "fire", Value: "30m"},
		"param speed -2":    {Verb: Param, Name: "speed", Value: "-2"},
		"blackout":          {Verb: Blackout},
		"brightness 40%":    {Verb: Brightness, Value: "40%"},
	} {
		if got, err := Parse(strings.Fields(words)...); got != want || err != nil {
			t.Errorf("%s: %+v, %v", words, got, err)
		}
	}
	for words, want := range map[string]string{
		"": "no action", "shwo a": `did you mean "show"`, "show": `write "show NAME"`, "resume now": "too many words",
		"override a": "needs a duration", "override a -1s": "needs a duration", "param speed": "missing",
		"brightness NaN": "from 0 to 1", "brightness 2": "from 0 to 1", "pause maybe": "on, off or toggle",
	} {
		if _, err := Parse(strings.Fields(words)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", words, err, want)
		}
	}
}

func TestValues(t *testing.T) {
	for _, text := range []string{"0.25", "0,25", "25%"} {
		if got, _ := (Action{Value: text}).Fraction(); got != 0.25 {
			t.Errorf("%s is %v", text, got)
		}
	}
	if on, _ := (Action{Value: "toggle"}).Switch(true); on {
		t.Error("toggle left the switch on")
	}
}
