package layout

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// The answers are those published with the samples.
func TestOtherPeoplesFiles(t *testing.T) {
	for _, c := range []struct {
		file                   string
		opts                   FileOpts
		slots, lit, dimensions int
		first                  Point
		columns, groups        int
		note                   string
	}{
		{file: "ring24.json", slots: 24, lit: 24, dimensions: 2, first: Point{0, 0, -0.2}},
		{file: "window6x12.json", slots: 4584, lit: 2880, dimensions: 2,
			first: Point{0.8420454545454544, 0, 1.7624999999999997}},
		{file: "lighto.ledmap.json", slots: 61, lit: 61, dimensions: 2,
			first: Point{180 % 19, 180 / 19, 0}, columns: 19},
		{file: "marquee.ledmap.json", slots: 470, lit: 402, dimensions: 1, note: "no width"},
		{file: "marquee.ledmap.json", opts: FileOpts{Width: 32}, slots: 470, lit: 402, dimensions: 2,
			note: "more than one cell: 21"},
		{file: "not-wled.ledmap.json", slots: 50, lit: 50, dimensions: 3, first: Point{52, -66, 214}},
		{file: "Snowflake.xmodel", slots: 50, lit: 50, dimensions: 2, first: Point{13, 21, 0}, groups: 6},
		{file: "lux-lavalier.json", slots: 64, lit: 64, dimensions: 2, first: Point{140, 128, 0}},
		{file: "cowboy-3d.json", slots: 196, lit: 196, dimensions: 3, first: Point{124, 120, 86}},
		{file: "xmastree2020-coords.txt", slots: 500, lit: 500, dimensions: 3, first: Point{-61, -39, -336}},
		{file: "xmastree2021-coords.csv", slots: 500, lit: 500, dimensions: 3,
			first: Point{0.547169811, -0.173584906, 0.698113208}},
	} {
		t.Run(c.file, func(t *testing.T) {
			l, source, err := Open(needs.Sample(t, "layouts/"+c.file), c.opts)
			if err != nil {
				t.Fatal(err)
			}
			checkPromises(t, l)
			got := fmt.Sprint(l.Len(), l.Len()-len(l.Dark), l.Shape().Dimensions, len(l.Groups()))
			if want := fmt.Sprint(c.slots, c.lit, c.dimensions, c.groups); got != want {
				t.Errorf("slots, lit, dimensions and groups are %s, want %s", got, want)
			}
			if c.first != (Point{}) && l.Position(0) != c.first || c.columns > 0 && l.Shape().Columns != c.columns {
				t.Errorf("the first pixel is at %v, and the shape is %+v", l.Position(0), l.Shape())
			}
			notes := strings.Join(source.Notes, "\n")
			if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
		})
	}
}

func describe(l *Layout) string {
	var words []string
	for i := range l.Len() {
		if p := l.Position(i); l.Lit(i) {
			words = append(words, fmt.Sprintf("%v,%v,%v", p.X, p.Y, p.Z))
		} else {
			words = append(words, "-")
		}
	}
	for _, name := range l.Groups() {
		members, _ := l.Group(name)
		words = append(words, fmt.Sprint(name, members))
	}
	return strings.Join(words, " ")
}

type example struct{ text, want, note string }

func goodFiles() []example {
	return []example{
		{"1,2\n3,4\n", "1,2,0 3,4,0", ""},
		{"7 2 3\n\n4 5 6", "7,2,3 4,5,6", ""},
		{"Roof\n\nY (mm);X (mm);Note\n1,5;2;a\n3;-4,25;b\n", "2,1.5,0 -4.25,3,0", ""},
		{"LED,x,y\n2,5,5\n0,1,1\n", "1,1,0 - 5,5,0", ""},
		{"id,pixel,x,z,group\n9,1,0,1,a\n8,3,1,1,b\n7,4,2,1,a\n6,5,,,\n", "0,0,1 - 1,0,1 2,0,1 - a[0 3] b[2]", ""},
		{",x,y\n0,1,1\n2,3,3\n", "1,1,0 - 3,3,0", ""},
		{"1,7,8,9\n3,4,5,6\n", "7,8,9 - 4,5,6", ""},
		{"0,5,6\n1,7,8\n", "0,5,6 1,7,8", "read as x,y,z"},
		{"1,0,0\n2,1,0\n3,2,0\n4,3,0\n5,3,1\n6,2,1\n7,1,1\n9,0,1\n",
			"0,0,0 1,0,0 2,0,0 3,0,0 3,1,0 2,1,0 1,1,0 - 0,1,0", "read as pixel,x,y"},
		{"left,top\n1,2\n", "1,2,0", "line 1 is passed over"},
		{"x,y,z\n1,2\n1,2,3\n", "1,2,0 1,2,3", "no z: 1"},
		{"// map\n[[0, 1], /* b */ [2, 3, 4],\n]", "0,1,0 2,3,4", ""},
		{"```json\n[[\"1\", 2]]\n```\n", "1,2,0", ""},
		{"[1, 2, 3],\n[4, 5, 6]\n", "1,2,3 4,5,6", ""},
		{`[null, {"point": [1, 2, 3], "url": "http://a/,]"}, {"x": 4, "y": 5}]`, "- 1,2,3 4,5,0", ""},
		{`{"3": [1, 1], "1": [2, 2]}`, "2,2,0 - 1,1,0", ""},
		{`{"map": [3, -1, 0, 1], "width": 2}`, "0,1,0 1,1,0 - 0,0,0", ""},
		{`{"height": 2, "map": [0, 1, 1, 2]}`, "0,0,0 0,1,0 1,1,0", "its last"},
		{`{"map": [1, 0]}`, "1,0,0 0,0,0", "no width"},
		{`<custommodel parm1="9" CustomModel=",1;4,|2,1"><subModel name="a, b" line0="4-2,0" line1="9"/></custommodel>`,
			"1,0,0 0,0,1 - 0,1,0 a b[3 2 1]", "its first"},
		{`<?xml version="1.0" encoding="UTF-16"?><custommodel name="A & B" CustomModel="1" ` +
			`CustomModelCompressed="2,3,4;1,5,6,7;"/>`, "6,5,7 4,3,0", ""},
	}
}

func TestGoodFiles(t *testing.T) {
	for _, c := range goodFiles() {
		l, source, err := parse("f", c.text, FileOpts{})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		checkPromises(t, l)
		notes := strings.Join(source.Notes, "\n")
		if describe(l) != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q gives %s with the notes %q; want %s and %q", c.text, describe(l), notes, c.want, c.note)
		}
	}
}

func badFiles() map[string]string {
	return map[string]string{
		" \n":                               "f: the file is empty",
		"x,y\n":                             "has no pixels",
		"hello\nworld\n":                    "f:1: this is not a layout",
		"x,y\n1,2\n3,four\n":                `f:3: y: "four" is not a number`,
		"x,y\n1,NaN\n":                      "f:2: y:",
		"x,y\n1,\n":                         "f:2: the row has no y",
		"x,y\n1,5,2,5\n":                    "f:2: the row has 4 cells",
		"1,2,3\n4,5\n":                      "f:2: the row has no z",
		"0.5,1,2,3,4\n":                     "name",
		"pixel,x,y\n1,0,0\n1,2,2\n":         "f:3: pixel 1 is listed twice",
		"pixel,x,y\n99999999999,0,0\n":      "f:2: the pixel number",
		"x,y\n1e300,0\n":                    "larger units",
		"// map\nfunction (pixelCount) {\n": "JavaScript",
		"[[0,0],\n[1,1]\n[2,2]]":            "f:3: this is not valid JSON",
		"[[0,0],\n[1,":                      "f:2: the JSON ends",
		"[[0,0],\n[1,null]]":                "f:2: pixel 2 is [1,null]",
		"[[0,0]]\n[[1,1]]":                  "more follows",
		"[]":                                "has no pixels",
		"[null]":                            "every pixel is a spacer",
		`{"leds": 3}`:                       "not a layout",
		`{"map": [0, 1.5]}`:                 "entry 2",
		`{"map": [0, 99999999]}`:            "entry 2",
		`{"map": [0], "width": -3}`:         "whole number",
		`<model DisplayAs="Arches"/>`:       `of the kind "Arches"`,
		`<custommodel CustomModel="1;,x"/>`: "row 2, column 2",
		`<custommodel CustomModel="1,2`:     "not valid XML",
		`<m CustomModelCompressed="1,2"/>`:  "node,row,column",
	}
}

func TestBadFiles(t *testing.T) {
	for text, want := range badFiles() {
		if _, _, err := parse("f", text, FileOpts{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives the error %v, want %q in it", text, err, want)
		}
	}
}

func TestTooManyGroups(t *testing.T) {
	text := []byte("x,y,group\n")
	for n := range maxGroups + 1 {
		text = fmt.Appendf(text, "%d,0,g%d\n", n, n)
	}
	_, _, err := parse("f", string(text), FileOpts{})
	if err == nil || !strings.Contains(err.Error(), "at most 4096 groups") {
		t.Error(err)
	}
}

func TestSpreadsheetErrorIsNoComment(t *testing.T) {
	_, _, err := parse("f", "5,1\n#DIV/0!,2\n7,3\n", FileOpts{})
	if err == nil || !strings.HasPrefix(err.Error(), "f:2:") {
		t.Error(err)
	}
}

func TestUp(t *testing.T) {
	for up, highest := range map[string]int{"x": 0, "-x": 1, "y": 2, "-y": 3, "z": 4, "-z": 5, "": 4} {
		l, _, err := parse("f", "[[1,0,0],[-1,0,0],[0,1,0],[0,-1,0],[0,0,1],[0,0,-1]]", FileOpts{Up: up})
		if err != nil || slices.Index(l.Z, 1) != highest || l.Position(2) != (Point{Y: 1}) {
			t.Errorf("with up = %q, z is %v (%v)", up, l.Z, err)
		}
	}
	l, _, _ := parse("f", "0,0\n1,5\n", FileOpts{Up: "y"})
	wantColumn(t, "y of a flat drawing", l.Y, 1, 0)
	l, _, _ = parse("f", `<custommodel CustomModel="1,2;3,|,;,4"/>`, FileOpts{})
	wantColumn(t, "z of an xLights model", l.Z, 1, 1, 0, 0)
}

func TestSparseModelCostsByItsPixels(t *testing.T) {
	const model = `<custommodel parm1="90000" parm2="90000" Depth="90000" ` +
		`CustomModelCompressed="1,0,0,0;2,89999,89999,89999;3,7,1,5"/>`
	if bytes := allocated(func() {
		if l, _, err := parse("f", model, FileOpts{}); err != nil || l.Len() != 3 {
			t.Error(err)
		}
	}); bytes > 1<<20 {
		t.Errorf("three pixels take %d bytes", bytes)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range goodFiles() {
		f.Add(c.text)
	}
	for text := range badFiles() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		l, _, err := parse("file", text, FileOpts{})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "file:") {
				t.Fatalf("the error does not name the file: %v", err)
			}
		} else if l.Len() < 10_000 {
			checkPromises(t, l)
			checkPromises(t, l.WithAspect().Sub([]int32{int32(l.Len() - 1), 0}))
		}
	})
}
