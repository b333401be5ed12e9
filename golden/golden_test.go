package golden_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/golden"
)

type complaints struct{ strings.Builder }

func (*complaints) Helper()                             {}
func (c *complaints) Errorf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

// A glitch turns the blue of pixel 5 full on in frame 2.
type glitch struct{ engine.Show }

func (g glitch) Render(tick engine.Tick, dst *engine.Buffer) error {
	err := g.Show.Render(tick, dst)
	if tick.Frame == 2 {
		dst.B[4] = 1
	}
	return err
}

func TestCheck(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "curtain.golden")
	good := golden.Case{New: newCurtain, Frames: 4}
	bad := golden.Case{New: func(l *layout.Layout) engine.Show { return glitch{newCurtain(l)} }, Frames: 4}
	check := func(update string, c golden.Case, want string, picture bool) {
		t.Helper()
		t.Setenv("LUMEN_UPDATE", update)
		var got complaints
		golden.Check(&got, path, c)
		if !strings.Contains(got.String(), want) || want == "" && got.Len() > 0 {
			t.Errorf("got %q, want %q", got.String(), want)
		}
		if _, err := os.Stat(strings.TrimSuffix(path, ".golden") + ".diff.png"); picture != (err == nil) {
			t.Errorf("picture wanted: %v, but %v", picture, err)
		}
	}
	check("", good, "missing; record it with `LUMEN_UPDATE=1 go test`", false)
	check("1", good, "", false)
	check("0", bad, "frame 2, pixel 5, channel b: expected level 0, actual 1023", true)
	check("", good, "", false)
	bad.Tolerance = 1023
	check("", bad, "", false)
	check("", golden.Case{Show: "rings", Frames: 4}, "the light changed", true)
	check("", golden.Case{Events: []golden.Event{{Frame: 120, Name: "speed"}}}, "the frames are 0 to 119", true)
}
