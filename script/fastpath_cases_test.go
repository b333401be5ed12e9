package script

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The cases in testdata/compiler start with a line "--- name: paths", where paths has a letter for each frame, as from
// contest.paths. A line that ends in "--> text" must be the reason, with that text, for the last interpreted frame.
func TestCompilerCases(t *testing.T) {
	const module = "return { double = function(x) return x * 2, x end }"
	for _, file := range []string{"compiled", "guarded", "refused", "scratch"} {
		text, err := os.ReadFile("testdata/compiler/" + file + ".txt")
		if err != nil {
			t.Fatal(err)
		}
		for _, section := range strings.Split("\n"+string(text), "\n--- ")[1:] {
			heading, source, _ := strings.Cut(section, "\n")
			name, paths, _ := strings.Cut(heading, ": ")
			t.Run(name, func(t *testing.T) {
				c := newContest(t, gridOf(t, 23, 25), source, "helpers.lua", module)
				var reason *Error
				for frame, want := range paths {
					got := c.paths(1)
					status := c.shows[1].Status()
					if got != string(want) {
						t.Fatalf("frame %d went %s, want %c: %v, %v", frame, got, want, status.Interpreted, status.Err)
					}
					if got == "i" {
						reason = status.Interpreted
					}
				}
				wantReason(t, source, reason)
			})
		}
	}
}

func wantReason(t *testing.T, source string, reason *Error) {
	t.Helper()
	at := regexp.MustCompile(`--> (.*)`).FindStringSubmatchIndex(source)
	if at == nil {
		return
	}
	line, text := strings.Count(source[:at[0]], "\n")+1, source[at[2]:at[3]]
	if reason == nil || reason.File != "show.lua" || reason.Line != line || !strings.Contains(reason.Message, text) {
		t.Errorf("the reason is %v, want %q on line %d", reason, text, line)
	}
}
