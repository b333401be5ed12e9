package shows_test

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/shows"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func source(name string) string { return string(must(fs.ReadFile(shows.FS, name+".lua"))) }

func names() []string {
	all := must(fs.Glob(shows.FS, "*.lua"))
	for i := range all {
		all[i] = strings.TrimSuffix(all[i], ".lua")
	}
	return all
}

func eachShow(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range names() {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

// cone winds a string of lights round a tree.
func cone(count int) *layout.Layout {
	points := make([]layout.Point, count)
	for i := range points {
		down := math.Sqrt(float64(i) / float64(count))
		sin, cos := math.Sincos(float64(i) * 2.39996)
		points[i] = layout.Point{X: cos * down * 0.42, Y: sin * down * 0.42, Z: -down}
	}
	return must(layout.Points(points))
}

func layouts() map[string]*layout.Layout {
	return map[string]*layout.Layout{
		"strip": must(layout.Strip(60)),
		"grid":  must(layout.Grid(16, 8, layout.Wiring{Serpentine: true})),
		"tall":  must(layout.Grid(5, 30, layout.Wiring{})).WithAspect(),
		"ring":  must(layout.Ring(24, 0, false)),
		"cube":  must(layout.Cube(5, 5, 5, layout.Wiring{})),
		"cone":  cone(150),
	}
}

type player struct {
	*script.Show
	t    testing.TB
	on   *layout.Layout
	hear func(t float64) *engine.Inputs // nil for silence
}

func load(t testing.TB, name string, on *layout.Layout, interpret bool) player {
	t.Helper()
	show, err := script.Load(shows.FS, name+".lua", script.Options{Layout: on, Interpret: interpret})
	if err != nil {
		t.Fatal(err)
	}
	return player{Show: show, t: t, on: on}
}

// play returns each frame as its reds, greens and blues, limited to 0..1.
func (p player) play(from, fps float64, count int) (frames [][]float64) {
	p.t.Helper()
	dst := engine.NewBuffer(p.on.Len())
	for n := range count {
		tick := engine.Tick{T: from + float64(n)/fps, DT: 1 / fps, Wall: time.Date(2026, 6, 1, 12, 34, 0, 0, time.UTC)}
		if p.hear != nil {
			tick.Inputs = p.hear(tick.T)
		}
		if err := p.Render(tick, dst); err != nil {
			p.t.Fatal(err)
		}
		frame := slices.Concat(dst.R, dst.G, dst.B)
		for i, v := range frame {
			if math.IsNaN(v) {
				p.t.Fatalf("NaN at %v s on %d pixels", tick.T, p.on.Len())
			}
			frame[i] = min(max(v, 0), 1)
		}
		frames = append(frames, frame)
	}
	if status := p.Status(); status.Interpreted != nil {
		p.t.Fatalf("not compiled: %v", status.Interpreted)
	} else if status.Warnings != nil {
		p.t.Fatalf("warnings: %v", status.Warnings)
	}
	return frames
}

func difference(a, b []float64) (mean float64) {
	for i := range a {
		mean += math.Abs(a[i]-b[i]) / float64(len(a))
	}
	return mean
}

func same(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestShowsFitAScreenAndSayWhatTheyAre(t *testing.T) {
	if !slices.Contains(names(), shows.Default) {
		t.Errorf("the default, %s, is not bundled", shows.Default)
	}
	eachShow(t, func(t *testing.T, name string) {
		lines, params := strings.Count(source(name), "\n"), load(t, name, must(layout.Strip(1)), false).Params()
		if about := script.About(source(name)); lines > 40 || about == "" || len(params) == 0 {
			t.Errorf("%d lines, %d parameters, and described as %q", lines, len(params), about)
		}
	})
}

func TestShowsUseTheWholeOfAnyLayout(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		for shape, on := range layouts() {
			count, brightest := on.Len(), make([]float64, on.Len())
			frames := load(t, name, on, false).play(0, 10, 150)
			for _, frame := range frames {
				for i, v := range frame {
					brightest[i%count] = max(brightest[i%count], v)
				}
			}
			slices.Sort(brightest)
			if median := brightest[count/2]; median < 0.4 {
				t.Errorf("on the %s, half of the pixels never pass %.2f", shape, median)
			}
			varied := func(frame []float64) bool {
				return slices.Max(frame[count:2*count])-slices.Min(frame[count:2*count]) > 0.1
			}
			// Round a ring, all pixels are equally far from the centre.
			if !slices.ContainsFunc(frames, varied) && shape != "ring" {
				t.Errorf("on the %s, all pixels look alike", shape)
			}
		}
	})
}

func TestBothPathsAgree(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		for shape, on := range layouts() {
			if !same(load(t, name, on, false).play(3, 4, 4), load(t, name, on, true).play(3, 4, 4)) {
				t.Errorf("the frames differ on the %s", shape)
			}
		}
	})
}

func TestShowsAreAsSmoothAfterThirtyYears(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		motion := func(from float64) (mean float64, frozen int) {
			frames := load(t, name, layouts()["grid"], false).play(from, 60, 600)
			for n := 1; n < len(frames); n++ {
				d := difference(frames[n-1], frames[n])
				mean += d / float64(len(frames))
				if d == 0 {
					frozen++
				}
			}
			return mean, frozen
		}
		early, frozenEarly := motion(0)
		if late, frozen := motion(1e9); late > early*2 || late < early/2 || frozen > frozenEarly+5 {
			t.Errorf("a frame changes by %.5f with %d frozen, against %.5f with %d at the start",
				late, frozen, early, frozenEarly)
		}
	})
}

// remembers lists the shows whose frames depend on earlier ones.
func remembers(name string) bool {
	return slices.Contains(strings.Fields("fireworks flock groove pulse reaction rings ripples storm"), name)
}

func TestMachinesThatStartApartAgree(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		on := layouts()["grid"]
		early, late := load(t, name, on, false).play(1000, 4, 12)[8:], load(t, name, on, false).play(1002, 4, 4)
		if same(early, late) == remembers(name) {
			t.Errorf("the frames agree: %v", same(early, late))
		}
	})
}

func TestEveryParameterDoesSomethingAndBreaksNothing(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		on := layouts()["grid"]
		plain := load(t, name, on, false)
		usual := plain.play(0, 4, 16)
		for _, param := range plain.Params() {
			changed := false
			for _, value := range map[engine.ParamKind][]string{
				engine.Number: {fmt.Sprint(param.Min), fmt.Sprint(param.Max)}, engine.Toggle: {"true", "false"},
				engine.Choice: param.Choices, engine.Color: {"#000000", "#ffffff"}, engine.Trigger: {""},
				engine.Text: {"", strings.Repeat("W", param.MaxLength)},
			}[param.Kind] {
				for _, on := range []*layout.Layout{must(layout.Strip(1)), must(layout.Strip(2)), on} {
					p := load(t, name, on, false)
					if err := p.Set(param.Name, value); err != nil {
						t.Fatal(err)
					}
					frames := p.play(0, 4, 16)
					changed = changed || on.Len() > 2 && !same(frames, usual)
				}
			}
			if !changed {
				t.Errorf("%s changes nothing", param.Name)
			}
		}
	})
}

func BenchmarkShows(b *testing.B) {
	on := must(layout.Grid(128, 128, layout.Wiring{}))
	for _, name := range names() {
		b.Run(name, func(b *testing.B) {
			p, dst, tick := load(b, name, on, false), engine.NewBuffer(on.Len()), engine.Tick{DT: 1.0 / 60}
			for b.Loop() {
				tick.T += tick.DT
				if err := p.Render(tick, dst); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(on.Len()), "ns/pixel")
		})
	}
}

func Example() {
	strip, _ := layout.Strip(60)
	show, err := script.Load(shows.FS, "fire.lua", script.Options{Layout: strip})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, param := range show.Params() {
		fmt.Println(param.Name, param.Value)
	}
	// Output:
	// palette fire
	// speed 1
	// height 0.75
}
