package profile

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func list(f patch.Fixture) string {
	var names []string
	for _, c := range f.Channels {
		if c.Letter == 0 {
			names = append(names, fmt.Sprint(c.Value))
		} else {
			names = append(names, c.Name(true))
		}
	}
	return strings.Join(names, " ")
}

func TestTheTrapsOfBothFormats(t *testing.T) {
	for _, c := range []struct {
		file, mode, want string
		warnings         []string
	}{
		{"bar.json", "constants", "r1 0 4 127 255 64 9 0", nil},
		{"bar.json", "guesses", "r1 r1 0 3 134 0", []string{"known to be open", "at 134", "at 0", `"uv"`, "are red"}},
		{"bar.json", "switched", "20 r1", nil},
		{"bar.json", "whites", "cool_white1 w1", []string{"2700 K"}},
		{"bar.json", "dimmer", "w1 w1_fine", []string{"follows the show's brightness"}},
		{"bar.json", "natural", "r3 r2 r1 r4 b3 b2 b1 b4", nil},
		{"bar.json", "columns", "255 w1 w3 w4 w2", []string{"follows the show's brightness"}},
		{"bar.json", "groups", "0 r1 0 r2 0", []string{`"White" is not one of the colours that every pixel has`}},
		{
			"bar.xml", "cells", "255 255 32 0 0 200 128 128 w1 w1_fine amber1 w2 w2_fine amber2",
			[]string{"the first one plus 8"},
		},
	} {
		imported := must(must(must(Read("testdata/" + c.file)).Mode(c.mode)).Import())
		if got := list(imported.Fixture); got != c.want {
			t.Errorf("%s, %s: got %s, want %s", c.file, c.mode, got, c.want)
		}
		if !slices.EqualFunc(imported.Warnings, c.warnings, strings.Contains) {
			t.Errorf("%s, %s: the warnings are %q, want %q", c.file, c.mode, imported.Warnings, c.warnings)
		}
	}
}

func zipped(name string, text []byte) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	must(must(archive.Create(name)).Write(text))
	archive.Close()
	return data.Bytes()
}

func TestFilesAreReadOrRefusedWithACause(t *testing.T) {
	description, huge := must(os.ReadFile("testdata/bar.xml")), bytes.Repeat([]byte{' '}, MaxTextSize+1)
	loop := bytes.Replace(description, []byte(`Geometry="Cell">`), []byte(`Geometry="Body">`), 1)
	for i, c := range []struct {
		data []byte
		want string
	}{
		{zipped("description.xml", description), ""},
		{zipped("description.xml", huge), "16"},
		{huge, "16"},
		{zipped("scene.xml", description), "without a description.xml"},
		{zipped("description.xml", description)[:200], "download the file again"},
		{description[:900], "profile:22: "},
		{loop, "without end"},
		{[]byte("<FixtureDefinition/>"), "not GDTF"},
		{[]byte(`{"redirectTo": "maker/par"}`), `"maker/par"`},
		{[]byte("{\n\"modes\": 3}"), "profile:2: "},
		{[]byte(`{"matrix": {"pixelCount": [9999, 9999, 9999]}}`), "more than 4096"},
		{[]byte(`{"modes": [{"channels": ["Red"]}]}`), "does not describe"},
		{[]byte(`{}`), "no DMX modes"},
		{nil, "not a fixture profile"},
	} {
		name := filepath.Join(t.TempDir(), "profile")
		if err := os.WriteFile(name, c.data, 0o600); err != nil {
			t.Fatal(err)
		}
		p, err := Read(name)
		if err == nil {
			_, err = p.Modes[0].Import()
		}
		if (err == nil) != (c.want == "") ||
			err != nil && !strings.Contains(strings.TrimPrefix(err.Error(), filepath.Dir(name)), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

// An answer is one channel as the Open Fixture Library's own model gives it.
type answer struct {
	Role, Color, Pixel string
	Byte               int
	Default            byte
	Open               [][2]byte
	Ranges             [][3]any
}

func (a answer) allows(c patch.Channel, hasColors bool, pixels map[string][3]int) bool {
	letters := map[string]byte{
		"Red": 'r', "Green": 'g', "Blue": 'b', "White": 'w', "Warm White": 'w', "Cold White": 'c',
		"Amber": 'a', "Lime": 'l', "Cyan": 't',
	}
	switch {
	case a.Role == "color" && a.Byte < 2:
		return c == patch.Channel{Letter: letters[a.Color], Pixel: max(pixels[a.Pixel][0], 1), Fine: a.Byte == 1}
	case a.Role == "dimmer" && !hasColors:
		return c == patch.Channel{Letter: 'w', Pixel: 1, Fine: a.Byte == 1}
	case a.Role == "dimmer":
		atTop := func(r [3]any) bool { return r[1] == float64(c.Value) && r[2] == "Intensity" }
		return a.Ranges == nil && c.Value == 255 || slices.ContainsFunc(a.Ranges, atTop)
	case a.Role == "shutter" && a.Open != nil:
		return c.Letter == 0 && slices.ContainsFunc(a.Open, func(r [2]byte) bool {
			return c.Value >= r[0] && c.Value <= r[1]
		})
	}
	return c == patch.Channel{Value: a.Default}
}

func TestEveryModeOfOtherPeoplesProfiles(t *testing.T) {
	dir, modes := needs.Sample(t, "fixtures"), 0
	for _, name := range strings.Fields(
		"bt-coloray-18fcr colorsource-par cw-ww-fader led-kls-801 saber-spot-rgbw ts-200-fc") {
		var answers struct {
			Pixels map[string][3]int
			Modes  map[string][]answer
		}
		if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, name+".answers.json"))), &answers); err != nil {
			t.Fatal(err)
		}
		p := must(Read(filepath.Join(dir, name+".json")))
		for mode, want := range answers.Modes {
			got := must(must(p.Mode(mode)).Import()).Fixture
			hasColors := slices.ContainsFunc(want, func(a answer) bool { return a.Role == "color" })
			if !slices.EqualFunc(want, got.Channels, func(a answer, c patch.Channel) bool {
				return a.allows(c, hasColors, answers.Pixels)
			}) {
				t.Errorf("%s, %s: got %s, want %v", name, mode, list(got), want)
			}
			modes++
		}
	}
	t.Logf("%d modes", modes)

	var answers map[string][]struct {
		Attribute string
		Offset    []int
	}
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "par64.description.answers.json"))),
		&answers); err != nil {
		t.Fatal(err)
	}
	par := must(Read(filepath.Join(dir, "par64.description.xml")))
	got := strings.Fields(list(must(must(par.Mode("Default")).Import()).Fixture))
	want := make([]string, len(answers["Default"]))
	for _, a := range answers["Default"] {
		want[a.Offset[0]-1] = strings.NewReplacer("dimmer1", "255", "coloradd_",
			"").Replace(strings.ToLower(a.Attribute) + "1")
	}
	if !slices.Equal(got, want) {
		t.Errorf("the GDTF file gives %v, want %v", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/bar.json"))))
	f.Add(string(must(os.ReadFile("testdata/bar.xml"))))
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Parse("profile", text)
		for i := 0; err == nil && i < len(p.Modes); i++ {
			if imported, err := p.Modes[i].Import(); err == nil && imported.Fixture.Pixels < 1 {
				t.Errorf("mode %d has no pixel", i)
			}
		}
	})
}
