package main

import (
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script"
)

const (
	ordinarySide = 64
	ordinaryFPS  = 40
)

// A session is how an ordinary show is played. Such a show has state, so no frame can be drawn twice: each turn is a
// new process, which warms up and then times the same batches of frames.
type session struct {
	side   int
	warmUp int // frames
	batch  int // frames
}

// sessionOn has fewer frames for a larger square, so that a turn stays short.
func sessionOn(side int) session {
	if side > ordinarySide {
		return session{side: side, warmUp: 16, batch: 1}
	}
	return session{side: side, warmUp: ordinaryFPS, batch: 8}
}

func ordinaryShows() (names []string) {
	paths, _ := fs.Glob(files, "ordinary/*.lua")
	for _, file := range paths {
		names = append(names, strings.TrimSuffix(path.Base(file), ".lua"))
	}
	return names
}

func ordinaryTick(frame int) engine.Tick {
	return engine.Tick{Frame: int64(frame), T: float64(frame) / ordinaryFPS, DT: 1.0 / ordinaryFPS}
}

// playOrdinary is lumen's part, as peers/ordinary.lua is LuaJIT's. Each prints a checksum of the last frame of every
// batch, and the CPU time of each batch in seconds.
func playOrdinary(w io.Writer, file string, s session) error {
	grid, err := layout.Grid(s.side, s.side, layout.Wiring{})
	if err != nil {
		return err
	}
	show, err := script.Open(file, script.Options{Layout: grid})
	if err != nil {
		return err
	}
	buffer, played := engine.NewBuffer(grid.Len()), 0
	play := func(count int) error {
		for end := played + count; played < end; played++ {
			if err := show.Render(ordinaryTick(played), buffer); err != nil {
				return err
			}
		}
		return nil
	}
	if err := play(s.warmUp); err != nil {
		return err
	}
	var r result
	for n := range r.best {
		start := cpuTime()
		if err := play(s.batch); err != nil {
			return err
		}
		r.best[n] = (cpuTime() - start).Seconds()
		r.checksum = addUp(r.checksum, buffer)
	}
	return r.print(w)
}

// runOrdinary gives a contestant a turn with a bundled show or a file. It returns the nanoseconds a pixel so far.
func (c *contest) runOrdinary(show, contestant string, s session) (float64, error) {
	file := filepath.Join(c.folder, "ordinary", show+".lua")
	if strings.HasSuffix(show, ".lua") {
		absolute, err := filepath.Abs(show)
		if err != nil {
			return 0, err
		}
		file = absolute
	}
	e := entry{fmt.Sprint(show, " at ", s.side), contestant}
	for _, cmd := range c.ordinaryCommands(file, contestant, s) {
		if err := c.record(e, cmd); err != nil {
			return 0, fmt.Errorf("%s on %s: %w", show, contestant, err)
		}
	}
	return c.results[e].seconds() * 1e9 / float64(frames*s.batch*s.side*s.side), nil
}

// ordinaryCommands lets LuaJIT play with both forms of peers/library.lua, so that the faster counts.
func (c *contest) ordinaryCommands(file, contestant string, s session) []*exec.Cmd {
	if contestant != luaJIT {
		cmd := exec.Command(c.self, "-play", file, "-ordinary", "-side", strconv.Itoa(s.side))
		cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
		return []*exec.Cmd{cmd}
	}
	with := func(arrays string) *exec.Cmd {
		cmd := exec.Command(luaJIT, "peers/ordinary.lua", file)
		for _, n := range []int{s.side, ordinaryFPS, s.warmUp, frames, s.batch} {
			cmd.Args = append(cmd.Args, strconv.Itoa(n))
		}
		cmd.Args = append(cmd.Args, arrays)
		return cmd
	}
	return []*exec.Cmd{with("raw"), with("tables")}
}

// A column is one side of a table that compares ordinary shows.
type column struct {
	title      string
	contestant string
	session    session
}

// ratios plays each show for both columns by turns. It prints a row for each, and returns second's time over first's.
func (c *contest) ratios(w io.Writer, shows []string, first, second column, rounds int) (ratios []float64, err error) {
	fmt.Fprintf(w, "| ns a pixel | %s | %s | %[2]s ÷ %[1]s |\n|---|--:|--:|--:|\n", first.title, second.title)
	for _, show := range shows {
		var ns [2]float64
		for range rounds {
			for i, one := range []column{first, second} {
				ns[i], err = c.runOrdinary(show, one.contestant, one.session)
				if err != nil {
					return nil, err
				}
			}
		}
		ratios = append(ratios, ns[1]/ns[0])
		fmt.Fprintf(w, "| %s | %s | %s | %s |\n", show, spell(ns[0], ""), spell(ns[1], ""), spell(ns[1]/ns[0], "×"))
	}
	return ratios, nil
}

// compareOrdinary plays whole shows on lumen and on LuaJIT.
func (c *contest) compareOrdinary(w io.Writer, shows []string, s session, rounds int) error {
	ratios, err := c.ratios(w, shows, column{"lumen", compiled, s}, column{luaJIT, luaJIT, s}, rounds)
	if err != nil {
		return err
	}
	product, least := 1.0, 0
	for i, ratio := range ratios {
		product *= ratio
		if ratio < ratios[least] {
			least = i
		}
	}
	fmt.Fprintf(w, "\nlumen has %s the speed of luajit in the geometric mean, and at least %s (%s).\n",
		spell(math.Pow(product, 1/float64(len(ratios))), "×"), spell(ratios[least], "×"), shows[least])
	return nil
}

// compareSizes tells how much longer a cell takes on a large square than on a small one.
func (c *contest) compareSizes(w io.Writer, shows []string, small, large, rounds int) error {
	on := func(side int) column { return column{fmt.Sprintf("%d × %[1]d", side), compiled, sessionOn(side)} }
	_, err := c.ratios(w, shows, on(small), on(large), rounds)
	return err
}
