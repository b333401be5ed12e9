package calibrate

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/output"
)

// recorder keeps what each published frame lit.
type recorder struct {
	codes     [][]output.Frame
	lit       []string
	published func()
}

func (r *recorder) Next() [][]output.Frame { return r.codes }

func (r *recorder) Publish() {
	var lit []string
	for o, subframes := range r.codes {
		for i, level := range subframes[0].Levels {
			if level > 0 {
				lit = append(lit, fmt.Sprintf("%d.%d=%d@%d", o, i, level, subframes[0].Dots[i]))
			}
		}
	}
	r.lit = append(r.lit, strings.Join(lit, "+"))
	if r.published != nil {
		r.published()
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSession(t *testing.T, toml, sheet string, in io.Reader) (*Session, *recorder) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.csv")
	if sheet != "" {
		check(t, os.WriteFile(path, []byte(sheet), 0o600))
	}
	cfg, err := config.Parse("", toml)
	check(t, err)
	file, err := Open(cfg, path)
	check(t, err)
	lights := &recorder{}
	for _, out := range cfg.Outputs {
		lights.codes = append(lights.codes, []output.Frame{out.Chip.NewFrame()})
	}
	return &Session{Config: cfg, File: file, Lights: lights, In: in, Out: io.Discard}, lights
}

func TestSessionLightsOneLEDAtATime(t *testing.T) {
	const toml = "layout.strip = 2\n[[output]]\npixels = '2-1'\norder = 'grb'\ndot = [100, 110, 120]"
	s, lights := newSession(t, toml, "", strings.NewReader("1\ns\nwhat\nb\ng 2\nq\n"))
	check(t, s.Run(t.Context(), s.File.Pending()))
	want := []string{"0.4=1023@100", "0.3=1023@110", "0.5=1023@120", "0.5=1023@120", "0.3=1023@110", "0.1=1023@100"}
	if !slices.Equal(lights.lit, want) {
		t.Errorf("got %v, want %v", lights.lit, want)
	}
}

func TestAnInterruptLosesNothing(t *testing.T) {
	in, typing := io.Pipe()
	defer typing.Close()
	ctx, interrupt := context.WithCancel(t.Context())
	s, lights := newSession(t, "layout.strip = 2", "", in)
	lights.published = func() {
		if len(lights.lit) == 3 {
			interrupt()
		}
	}
	go fmt.Fprint(typing, "12,5\n0.2 0.7 30\n")
	check(t, s.Run(ctx, s.File.Pending()))
	saved, err := os.ReadFile(s.File.Name)
	check(t, err)
	want := "lumen calibration sheet 1\npixel,r,g,b,rx,ry,gx,gy,bx,by\n1,12.5,30,?,,,0.2,0.7,,\n2,,,,,,,,,\n"
	if string(saved) != want {
		t.Errorf("the sheet is\n%s", saved)
	}
}

func TestSessionKeepsToTheSupply(t *testing.T) {
	s, lights := newSession(t, "layout.strip = 1\n[[supply]]\nmax_ma = 5", "", strings.NewReader(""))
	if err := s.Run(t.Context(), s.File.Pending()); err == nil || lights.lit != nil {
		t.Errorf("lit %v, with the error %v", lights.lit, err)
	}
}

func TestReportFigures(t *testing.T) {
	for name, c := range map[string]struct {
		toml, sheet     string
		before, givenUp float64
	}{
		"shares": {"", "pixel,r,g,b\n1,0.8,0.8,0.8\n2,1.2,1.2,1.2", 0.2, 0.2},
		"rgbw":   {"[[output]]\norder = 'rgbw'", "pixel,r,g,b,w\n1,1,1,1,0.8\n2,1,1,1,1.2", 0.2, 0.2},
		"mono":   {"[[output]]\norder = 'w'", "pixel,w\n1,300\n2,500", 0.25, 0.25},
		// sRGB's own primaries, and the same again with a red that is nearer orange, of which white needs 24.03.
		"colours": {
			"",
			"pixel,r,g,b,rx,ry,gx,gy,bx,by\n1,21.26,71.52,7.22,0.64,0.33,0.3,0.6,0.15,0.06\n" +
				"2,21.26,71.52,7.22,0.62,0.35,0.3,0.6,0.15,0.06",
			0, 0.115,
		},
	} {
		s, _ := newSession(t, "layout.strip = 2\n"+c.toml, c.sheet, nil)
		r, err := NewReport(s.Config, s.File.Sheet)
		check(t, err)
		before, after := spread(r.before.luminances()), spread(r.after.luminances())
		if math.Abs(before-c.before) > 0.001 || after > 0.001 || math.Abs(r.givenUp()-c.givenUp) > 0.002 {
			t.Errorf("%s: the spread goes from %v to %v, for %v given up", name, before, after, r.givenUp())
		}
		if before, after := r.before.worstDifference(), r.after.worstDifference(); before < 1 || after > 0.2 {
			t.Errorf("%s: ΔE goes from %v to %v", name, before, after)
		}
		check(t, r.Save(s.File.Name+".png"))
	}
}
