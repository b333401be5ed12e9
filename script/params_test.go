package script

import (
	"reflect"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
)

const everyKind = `
	params = {
		speed = { default = 1, min = 0, max = 4, step = 0.5, label = "Speed" },
		mirror = { default = false },
		mode = { default = "Cool", choices = { "warm", "Cool" } },
		tint = "#F00",
		flash = function() print("flash", params.speed) end,
		count = { choices = { 2, 4 } },
	}
	print(params.speed)
	params.gain = 3
	function frame()
		print(params.speed, params.mirror, params.mode, params.tint.r, params.tint[3], params.count + 1)
	end`

func TestParamsAreListedAsDeclared(t *testing.T) {
	s, show := play(t, everyKind)
	s.wantPrinted("1")
	want := []engine.Param{
		{Name: "speed", Label: "Speed", Kind: engine.Number, Value: "1", Default: "1", Max: 4, Step: 0.5},
		{Name: "mirror", Kind: engine.Toggle, Value: "false", Default: "false"},
		{Name: "mode", Kind: engine.Choice, Value: "Cool", Default: "Cool", Choices: []string{"warm", "Cool"}},
		{Name: "tint", Kind: engine.Color, Value: "#ff0000", Default: "#ff0000"},
		{Name: "flash", Kind: engine.Trigger},
		{Name: "count", Kind: engine.Choice, Value: "2", Default: "2", Choices: []string{"2", "4"}},
		{Name: "gain", Kind: engine.Number, Value: "3", Default: "3", Max: 12},
	}
	if got := show.Params(); !reflect.DeepEqual(got, want) {
		t.Errorf(" got %+v\nwant %+v", got, want)
	}
}

func TestSetTakesEffectInTheNextFrame(t *testing.T) {
	s, show := play(t, everyKind)
	s.run(1)
	s.wantPrinted("1", "1\tfalse\tCool\t1\t0\t3")
	for _, change := range [][2]string{
		{"flash", ""}, {"speed", " 2.5"}, {"mirror", "ON"}, {"mode", "WARM"}, {"tint", "blue"}, {"count", "4"},
	} {
		if err := show.Set(change[0], change[1]); err != nil {
			t.Error(err)
		}
	}
	s.run(2)
	s.wantPrinted("flash\t2.5", "2.5\ttrue\twarm\t0\t1\t5", "2.5\ttrue\twarm\t0\t1\t5")
}

func TestSetRefusesBadValues(t *testing.T) {
	_, show := play(t, everyKind)
	before := show.Params()
	for _, c := range [][3]string{
		{"sped", "1", `unknown parameter "sped"; did you mean "speed"?`},
		{"speed", "5", "above the maximum of 4"},
		{"speed", "-1", "below the minimum of 0"},
		{"speed", "0,5", "decimal point"},
		{"gain", "nan", "not a number"},
		{"gain", "inf", "not a number"},
		{"mirror", "maybe", "neither true nor false"},
		{"mode", "wram", `did you mean "warm"?`},
		{"tint", "#12", `parameter "tint"`},
	} {
		if err := show.Set(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("Set(%q, %q) = %v, want %s", c[0], c[1], err, c[2])
		}
	}
	if !reflect.DeepEqual(show.Params(), before) {
		t.Error("a refused value changed a parameter")
	}
}

func TestBadDeclarations(t *testing.T) {
	for declaration, want := range map[string]string{
		`5`:                                "must be a table",
		`{ 1 }`:                            "needs a short name",
		`{ a = { dfault = 1 } }`:           `show.lua:2: parameter "a": unknown key "dfault"; did you mean "default"?`,
		`{ a = { default = 1, mxa = 2 } }`: `did you mean "max"?`,
		`{ a = { default = 5, max = 4 } }`: "the default 5 is above the maximum of 4",
		`{ a = { default = 1, min = 2, max = 0 } }`: "min must not be above max",
		`{ a = { default = 1, max = "2" } }`:        "max must be a finite number",
		`{ a = 0 / 0 }`:                             "default must be a finite number",
		`{ a = { default = true, min = 0 } }`:       `a toggle has no "min"`,
		`{ a = { min = 0 } }`:                       "needs a default",
		`{ a = { 1, 0, 0 } }`:                       "needs a default",
		`{ a = "some text" }`:                       "write { text = ... }",
		`{ a = { choices = {} } }`:                  "choices must be a list",
		`{ a = { choices = { "x", "x" } } }`:        "differ from the others",
		`{ a = { default = 1, choices = { 2 } } }`:  "not one of the choices",
		`{ a = { trigger = true } }`:                "must be a function",
	} {
		if err := failure(t, 0, "\nparams = "+declaration+black); !strings.Contains(err.Error(), want) {
			t.Errorf("params = %s\n got: %v\nwant: %s", declaration, err, want)
		}
	}
}
