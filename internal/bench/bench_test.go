package main

import (
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/script"
)

// TestMain lets the test binary take lumen's turns.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && (os.Args[1] == "-play" || os.Args[1] == "-square") {
		main()
		return
	}
	m.Run()
}

func TestContestantsDrawTheSame(t *testing.T) {
	for _, program := range []string{luaJIT, "gcc"} {
		needs.Program(t, program)
	}
	var table strings.Builder
	workloads := pureWorkloads()
	err := hold(turn{scatter: true}, func(c *contest) error {
		return c.compare(&table, workloads, []string{portable, luaJIT, vectorC}, 1)
	})
	if err != nil {
		t.Fatal(err)
	}
	text := table.String()
	if strings.Count(text, "× |") != 2*(len(workloads)+1) || !strings.Contains(text, "vectorised C") {
		t.Errorf("ratios are missing:\n%s", text)
	}
}

func TestOrdinaryShowsDrawTheSameOnLuaJIT(t *testing.T) {
	needs.Program(t, luaJIT)
	// These two cost as much on a small square as on a large one.
	shows := slices.DeleteFunc(ordinaryShows(), func(s string) bool { return s == "boids" || s == "particles" })
	var table strings.Builder
	err := hold(turn{}, func(c *contest) error { return c.compareOrdinary(&table, shows, sessionOn(8), 1) })
	if err != nil {
		t.Fatal(err)
	}
	if text := table.String(); strings.Count(text, "× |") != len(shows) || !strings.Contains(text, "geometric mean") {
		t.Errorf("ratios are missing:\n%s", text)
	}
}

func TestThePipelineIsMeasured(t *testing.T) {
	err := hold(turn{}, func(c *contest) error {
		err := c.scale(io.Discard, 20, 400, 1)
		r := c.pipelines[size{400, 2}]
		if r.Color <= 0 || r.Encode <= 0 || r.BytesPerPixel < 72 || r.BytesPerPixel > 300 {
			t.Errorf("got %+v", r)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOtherColorsAreNoticed(t *testing.T) {
	c := contest{results: map[entry]*result{{"plasma", compiled}: {checksum: 1e6}}}
	if c.verify(entry{"plasma", luaJIT}, 1e6+0.01) == nil || c.verify(entry{"plasma", portable}, 1e6+1e-9) == nil {
		t.Error("a wrong checksum passed")
	}
}

// BenchmarkWorkloads is for profiling, and with -cpu 1,2 for seeing how the script stage scales.
func BenchmarkWorkloads(b *testing.B) {
	names, _ := fs.Glob(files, "workloads/*.lua")
	for _, size := range []struct {
		name string
		side int
	}{{"16k", side}, {"100k", 316}, {"1M", 1000}} {
		for _, name := range names {
			b.Run(size.name+"/"+strings.TrimSuffix(path.Base(name), ".lua"), func(b *testing.B) {
				benchmark(b, name, size.side)
			})
		}
	}
}

func benchmark(b *testing.B, name string, side int) {
	grid, err := layout.Grid(side, side, layout.Wiring{})
	if err != nil {
		b.Fatal(err)
	}
	show, err := script.Load(files, name, script.Options{Layout: grid})
	if err != nil {
		b.Fatal(err)
	}
	buffer := engine.NewBuffer(grid.Len())
	for n := 0; b.Loop(); n++ {
		if err := show.Render(engine.Tick{T: 100 + float64(n%frames+1)*0.375}, buffer); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(grid.Len()), "ns/pixel")
}

// BenchmarkOrdinary is for profiling the shows with state, and for counting what they allocate.
func BenchmarkOrdinary(b *testing.B) {
	grid, err := layout.Grid(ordinarySide, ordinarySide, layout.Wiring{})
	if err != nil {
		b.Fatal(err)
	}
	for _, name := range ordinaryShows() {
		b.Run(name, func(b *testing.B) {
			show, err := script.Load(files, "ordinary/"+name+".lua", script.Options{Layout: grid})
			if err != nil {
				b.Fatal(err)
			}
			buffer, played := engine.NewBuffer(grid.Len()), 0
			render := func() {
				if err := show.Render(ordinaryTick(played), buffer); err != nil {
					b.Fatal(err)
				}
				played++
			}
			for range sessionOn(ordinarySide).warmUp {
				render()
			}
			b.ReportAllocs()
			for b.Loop() {
				render()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(grid.Len()), "ns/pixel")
		})
	}
}
