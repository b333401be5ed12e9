// Bench plays the same Lua source on lumen's compiler, lumen's interpreter, lua5.1 and LuaJIT, and the plasma in C:
//
//	go run ./internal/bench
//
// The contestants take turns on one core, and checksums show that they draw the same colours. It needs the programs
// lua5.1, luajit and gcc. With -scale it times the whole pipeline on up to a million pixels instead.
//
// With -ordinary it plays whole shows with state on lumen and LuaJIT, and with -cells on two sizes of grid.
package main

import (
	"embed"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"
	"time"
)

//go:embed workloads ordinary peers
var files embed.FS

func everyone() []string {
	return []string{compiled, portable, interpreted, lua51, luaJIT, vectorC, pipeline}
}

func pureWorkloads() []string {
	return []string{"plasma", "branches", "noise", "lights", "lookups", "escape"}
}

func main() {
	log.SetFlags(0)
	workloads := flag.String("workloads", "", "what to play, with commas between; -ordinary and -cells take files too")
	ordinary := flag.Bool("ordinary", false, "play the shows with state, on 4,096 pixels")
	cells := flag.Bool("cells", false, "time a cell of shows with state at 1024 × 1024 against 320 × 320")
	on := flag.String("on", strings.Join(everyone(), ","), "the contestants")
	rounds := flag.Int("rounds", 5, "the turns that each contestant gets")
	scale := flag.Bool("scale", false, "time the whole pipeline on 100,000 and 1,000,000 pixels, with one core and two")
	var turn turn
	flag.DurationVar(&turn.duration, "time", 300*time.Millisecond, "the least time of a turn")
	flag.BoolVar(&turn.scatter, "scatter", false, "move the pixels a little off their grid")
	file := flag.String("play", "", "take one of lumen's turns, with this file")
	playSide := flag.Int("side", ordinarySide, "the side of the square for -ordinary")
	square := flag.Int("square", 0, "take one of the whole pipeline's turns, on a square with this side")
	flag.Parse()

	chosen := func(otherwise ...string) []string {
		if *workloads == "" {
			return otherwise
		}
		return strings.Split(*workloads, ",")
	}
	var err error
	switch {
	case *file != "" && *ordinary:
		err = playOrdinary(os.Stdout, *file, sessionOn(*playSide))
	case *file != "":
		err = play(os.Stdout, *file, *on == interpreted, turn)
	case *square > 0:
		err = playPipeline(os.Stdout, *square, turn.duration)
	default:
		err = hold(turn, func(c *contest) error {
			switch {
			case *scale:
				return c.scale(os.Stdout, 316, 1000, *rounds)
			case *ordinary:
				return c.compareOrdinary(os.Stdout, chosen(ordinaryShows()...), sessionOn(*playSide), *rounds)
			case *cells:
				shows := chosen("neighbour-grid", "state-per-pixel", "life")
				return c.compareSizes(os.Stdout, shows, 320, 1024, *rounds)
			}
			return c.compare(os.Stdout, chosen(pureWorkloads()...), strings.Split(*on, ","), *rounds)
		})
	}
	if err != nil {
		log.Fatal(err)
	}
}

// hold sets up a contest for as long as run takes.
func hold(turn turn, run func(*contest) error) (err error) {
	c := &contest{turn: turn, results: map[entry]*result{}, pipelines: map[size]pipelineResult{}}
	c.self, err = os.Executable()
	if err != nil {
		return err
	}
	c.folder, err = os.MkdirTemp("", "lumen-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(c.folder)
	if err := os.CopyFS(c.folder, files); err != nil {
		return err
	}
	return run(c)
}

func (c *contest) compare(w io.Writer, workloads, contestants []string, rounds int) error {
	for _, name := range contestants {
		if !slices.Contains(everyone(), name) {
			return fmt.Errorf("there is no contestant %q; there are %s", name, strings.Join(everyone(), ", "))
		}
	}
	// The others' checksums are compared with the first's.
	contestants = slices.DeleteFunc(everyone(), func(name string) bool {
		return name != compiled && !slices.Contains(contestants, name)
	})
	if slices.Contains(contestants, vectorC) {
		if err := c.buildC(); err != nil {
			return err
		}
	}
	for round := range rounds {
		log.Printf("round %d of %d", round+1, rounds)
		for _, workload := range workloads {
			for _, contestant := range contestants {
				if err := c.run(entry{workload, contestant}); err != nil {
					return fmt.Errorf("%s on %s: %w", workload, contestant, err)
				}
			}
		}
	}
	c.printTable(w, workloads, slices.DeleteFunc(contestants, func(name string) bool { return name == pipeline }))
	c.printPipeline(w)
	return nil
}
