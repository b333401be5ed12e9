package config

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lumen-lights/lumen/internal/base/same"
)

func TestMistakesInLooksAndStaff(t *testing.T) {
	const look = "[[look]]\nname = 'a'\n"
	const control = "[[staff.control]]\nlabel = 'a'\n"
	for text, want := range map[string]string{
		look:                  "needs play",
		look + "play = 'a'":   ":3: a look plays a show or a scene",
		look + "play = 'off'": ":3: a look plays a show or a scene",
		look + "play = 'p'\n[[playlist]]\nname = 'p'\nshows = ['x']":  ":3: a look plays a show or a scene",
		look + "play = 'x'\n" + look + "play = 'y'":                   `:5: the name "a" is taken`,
		look + "play = 'rings'\n[[look.layer]]\nshow = 'ring'":        `:5: "rings" has no layer with the show`,
		look + "play = 'x'\nlayer = [{ show = 'x' }, { show = 'x' }]": "no further layer",
		look + "play = 'x'\n[[look.layer]]\nshow = 'x'\nopacity = 2":  ":6: opacity must be",
		"[staff]": "1 to 64 controls",
		control:   "either do",
		control + "do = 'resume'\nset = 'brightness'":       "either do",
		control + "set = 'show'":                            `:3: set must be "param NAME"`,
		control + "set = 'param message Hello'":             `:3: set must be "param NAME"`,
		control + "set = 'zone hall brightness'":            `:3: unknown zone "hall"`,
		control + "do = 'next'\n" + control + "do = 'next'": `:5: another control has the label "a"`,
		"[studio]\ncert_file = 'a.crt'":                     "needs key_file",
	} {
		if _, err := Parse("lumen.toml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func TestALooksSectionReadsBackAsTheLook(t *testing.T) {
	numeric := rapid.SampledFrom([]string{"007", "1.50", "-0", "1e+06", "2.5e-07", "0.1", "NaN", "true", "True", "12"})
	rapid.Check(t, func(t *rapid.T) {
		params := []Setting{{Name: "text", Value: rapid.OneOf(rapid.String(), numeric).Draw(t, "value")}}
		look := Look{
			Name: "späť", Play: "shows/a b.lua", Brightness: rapid.Float64Range(0, 1).Draw(t, "brightness"),
			Params: params, Layers: []LookLayer{{Show: "shows/a b.lua", Opacity: new(0.0), Params: params}},
		}
		cfg, err := Parse("lumen.toml", "layout.strip = 1\n"+look.Section())
		if err != nil || !same.Value(cfg.Looks, []Look{look}) {
			t.Fatalf("%s: %v", look.Section(), err)
		}
	})
}
