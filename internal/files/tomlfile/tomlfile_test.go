package tomlfile

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestEveryProblemIsReportedWithItsLine(t *testing.T) {
	root, err := Parse("f.toml", `rate = 0
namr = "x"
[[part]]
size = 1
[[part]]

size = "big"
[part.inner]
rate = 2
[[part]]
inner = { deep = nan }
list = [
  { a = 1 },
  { b = 2 },
]
`)
	if err != nil {
		t.Fatal(err)
	}
	root.Int("rate", 1, 1, 9)
	root.String("name", "")
	for _, part := range root.Tables("part") {
		part.Require("size", "3")
		part.Int("size", 1, 1, 9)
		part.Table("inner").Float("deep", 0, 0, 0.5)
		for _, item := range part.Tables("list") {
			item.Has("a")
		}
	}
	want := `f.toml:1: rate must be a whole number from 1 to 9, not 0
f.toml:2: unknown key "namr"; did you mean "name"?
f.toml:7: size must be a whole number from 1 to 9, not the text "big"
f.toml:9: unknown key "rate" in [part.inner]; if it is meant for the whole install, move it above the first [section]
f.toml:10: [[part]] needs size; add a line such as size = 3
f.toml:11: deep must be a number from 0 to 0.5, not NaN
f.toml:14: unknown key "b" in [[part.list]]; use one of: a`
	if err := root.Err(); err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func TestValuesAsPeopleWriteThem(t *testing.T) {
	const text = "a = 60.0\nb = 'SRGB'\nc = 1.5\nd = '2 M'\ne = 'one'\nf = 'sub/x.csv'"
	root, _ := Parse(filepath.Join("site", "f.toml"), text)
	if root.Int("a", 0, 0, 99) != 60 || root.Choice("b", "", "srgb") != "srgb" ||
		root.Duration("c", 0, 0, time.Hour) != 1500*time.Millisecond ||
		root.Duration("d", 0, 0, time.Hour) != 2*time.Minute ||
		!slices.Equal(root.Strings("e"), []string{"one"}) ||
		root.Path("f") != filepath.Join("site", "sub", "x.csv") || root.Err() != nil {
		t.Errorf("a value was misread; problems: %v", root.Err())
	}
}

func TestSyntaxErrorsSayWhatToDo(t *testing.T) {
	for line, want := range map[string]string{
		"gamma = 2,2": "with a point", "show = rings": `in "quotes"`,
		"pixels = 1-64": `in "quotes"`, "show = “a”": "straight quotes",
		`file = "C:\Users\x"`: "single quotes", "dither = True": "lower case", "; note": "with #", "fps = 2": "already",
		"seed\u00a0= 2": "special space",
	} {
		_, err := Parse("f.toml", "fps = 1\n"+line+"\n")
		if err == nil || !strings.HasPrefix(err.Error(), "f.toml:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
