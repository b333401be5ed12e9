// Bench plays the same Lua source on lumen's compiler, lumen's interpreter, lua5.1 and LuaJIT, and the plasma in C:
//
//	go run ./bench
//
// The contestants take turns on one core, and checksums show that they draw the same colours. It needs the programs
// lua5.1, luajit and gcc.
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

//go:embed workloads peers
var files embed.FS

func main() {
	log.SetFlags(0)
	workloads := flag.String("workloads", "plasma,branches,noise,lights,lookups,escape", "what to play")
	on := flag.String("on", strings.Join([]string{compiled, portable, interpreted, lua51, luaJIT, vectorC}, ","), "the contestants")
	rounds := flag.Int("rounds", 5, "the turns that each contestant gets")
	var turn turn
	flag.DurationVar(&turn.duration, "time", 200*time.Millisecond, "the least time of a turn")
	flag.BoolVar(&turn.scatter, "scatter", false, "move the pixels a little off their grid")
	file := flag.String("play", "", "take one of lumen's turns, with this file")
	flag.Parse()

	var err error
	if *file != "" {
		err = play(os.Stdout, *file, *on == interpreted, turn)
	} else {
		err = compare(os.Stdout, strings.Split(*workloads, ","), strings.Split(*on, ","), *rounds, turn)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func compare(w io.Writer, workloads, contestants []string, rounds int, turn turn) (err error) {
	for _, name := range contestants {
		if !slices.Contains([]string{compiled, portable, interpreted, lua51, luaJIT, vectorC}, name) {
			return fmt.Errorf("there is no contestant %q", name)
		}
	}
	// The others' checksums are compared with this one's.
	contestants = slices.Insert(slices.DeleteFunc(contestants, func(name string) bool { return name == compiled }), 0, compiled)

	c := &contest{turn: turn, results: map[entry]*result{}}
	if c.self, err = os.Executable(); err != nil {
		return err
	}
	if c.folder, err = os.MkdirTemp("", "lumen-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(c.folder)
	if err = os.CopyFS(c.folder, files); err == nil && slices.Contains(contestants, vectorC) {
		err = c.buildC()
	}
	if err != nil {
		return err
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
	c.printTable(w, workloads, contestants)
	return nil
}
