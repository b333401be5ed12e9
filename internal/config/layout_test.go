package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestLayoutKeys(t *testing.T) {
	for text, want := range map[string]string{
		"":                  "128 pixels, first {0 0 0}, last {15 7 0}, dark [], groups []",
		"grid = [2, 3, 4]":  "24 pixels, first {0 0 0}, last {1 2 3}, dark [], groups []",
		"serpentine = true": "128 pixels, first {0 0 0}, last {0 7 0}, dark [], groups []",
		"grid = [3, 2]\nstart = 'Bottom-Right'\n" +
			"along = 'columns'\nserpentine = true": "6 pixels, first {2 1 0}, last {0 0 0}, dark [], groups []",
		"strip = 9\ndark = [2, 'b']\n[layout.groups]\n" +
			"b = '8-7'\na = 'b, 1'": "9 pixels, first {0 0 0}, last {8 0 0}, dark [1 6 7], groups [b a]",
		"[[layout.part]]\nstrip = 2\nname = 'a'\ndark = 2\n[[layout.part]]\nspacers = 1\n" +
			"[[layout.part]]\nstrip = 3\nat = [5, 1]\n" +
			"rotate = 90\nscale = 2": "6 pixels, first {0 0 0}, last {5 5 0}, dark [1 2], groups [a]",
	} {
		c, err := Parse("lumen.toml", "[layout]\n"+text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		l := c.Layout
		got := fmt.Sprintf("%d pixels, first %v, last %v, dark %v, groups %v",
			l.Len(), l.Position(0), l.Position(l.Len()-1), l.Dark, l.Groups())
		if got != want {
			t.Errorf("%q gives\n%s, want\n%s", text, got, want)
		}
	}
}

func TestLayoutProblems(t *testing.T) {
	for text, want := range map[string]string{
		"strip = 0":                              ":2: strip must be a whole number",
		"grid = [16]":                            ":2: grid must be whole numbers",
		"grid = [4000, 4000]":                    ":2: grid: a grid has at most",
		"strip = 4\nring = 4":                    ":3: ring cannot go with strip",
		"strip = 4\nserpentine = true":           ":3: serpentine is only for a grid",
		"strip = 4\ndark = '1-4'":                ":3: dark lists every pixel",
		"strip = 4\n[layout.groups]\nroof = '9'": `:4: roof: "9" is outside`,
		"file = 'absent.csv'":                    ":2: absent.csv: ",
		"[[layout.part]]\nname = 'a'":            ":2: [[layout.part]] needs one of",
		"[[layout.part]]\nring = 3\nat = [1]":    ":4: at must be [x, y]",
	} {
		_, err := Parse("lumen.toml", "[layout]\n"+text)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), "lumen.toml:") != 1 {
			t.Errorf("%q gives\n%v\nwant only %q", text, err, want)
		}
	}
}

func TestGroupsThatDifferInCaseAreWarnedOf(t *testing.T) {
	for _, text := range []string{
		"[layout.groups]\nTOP = 1\n\ntop = 2",
		"[[layout.part]]\nname = 'TOP'\nstrip = 1\n[[layout.part]]\nname = 'top'\nstrip = 1",
	} {
		c, err := Parse("lumen.toml", text)
		if err != nil {
			t.Fatal(err)
		}
		if len(c.Layout.Groups()) != 2 || !strings.Contains(fmt.Sprint(c.Warnings), `"TOP" and "top" differ`) {
			t.Errorf("%q has the groups %q and the warnings %q", text, c.Layout.Groups(), c.Warnings)
		}
	}
}
