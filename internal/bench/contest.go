package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// The contestants, in the order of the table's columns.
const (
	compiled    = "compiled"
	portable    = "portable"
	interpreted = "interpreted"
	lua51       = "lua5.1"
	luaJIT      = "luajit"
	vectorC     = "C"
	pipeline    = "pipeline" // lumen from the script to the wire
)

// A contest runs contestants as processes of their own, from a folder that holds the embedded files.
type contest struct {
	folder string
	self   string
	turn
	results   map[entry]*result
	pipelines map[size]pipelineResult
}

type entry struct{ workload, contestant string }

type result struct {
	checksum float64
	best     [frames]float64 // seconds
}

func (r *result) seconds() (sum float64) {
	for _, seconds := range r.best {
		sum += seconds
	}
	return sum
}

// perPixel is in nanoseconds.
func (r *result) perPixel() float64 { return r.seconds() * 1e9 / (frames * side * side) }

// print writes the line that [contest.record] reads.
func (r *result) print(w io.Writer) error {
	fmt.Fprint(w, r.checksum)
	for _, seconds := range r.best {
		fmt.Fprint(w, " ", seconds)
	}
	_, err := fmt.Fprintln(w)
	return err
}

func (c *contest) buildC() error {
	target := "-mcpu=native"
	if runtime.GOARCH == "amd64" {
		target = "-march=x86-64-v3" // AVX2 and FMA
	}
	cmd := exec.Command("gcc", "-O3", "-ffast-math", target, "-o", "plasma", "peers/plasma.c", "-lm")
	cmd.Dir = c.folder
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("gcc: %w\n%s", err, out)
	}
	return nil
}

func (c *contest) command(e entry) *exec.Cmd {
	file := filepath.Join("workloads", e.workload+".lua")
	job := []string{fmt.Sprint(side), fmt.Sprint(frames), fmt.Sprint(c.duration.Seconds()), fmt.Sprint(c.jitter())}
	switch e.contestant {
	case lua51, luaJIT:
		return exec.Command(e.contestant, append([]string{"peers/play.lua", file}, job...)...)
	case vectorC:
		return exec.Command(filepath.Join(c.folder, "plasma"), job...)
	}
	cmd := exec.Command(c.self, "-play", file, "-on", e.contestant, "-time", c.duration.String(),
		fmt.Sprint("-scatter=", c.scatter))
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	if e.contestant == portable && runtime.GOARCH == "amd64" {
		cmd.Env = append(cmd.Env, "GODEBUG=cpu.avx2=off")
	}
	return cmd
}

// run gives a contestant a turn, if it plays that workload.
func (c *contest) run(e entry) error {
	switch {
	case e.workload != "plasma" && (e.contestant == vectorC || e.contestant == pipeline):
		return nil
	case e.contestant == pipeline && c.scatter:
		return nil
	case e.contestant == pipeline:
		return c.runPipeline(size{side, 1})
	}
	return c.record(e, c.command(e))
}

// record runs a turn, keeps the shortest of each of its times, and verifies its checksum.
func (c *contest) record(e entry, cmd *exec.Cmd) error {
	cmd.Dir, cmd.Stderr = c.folder, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return err
	}
	fields := strings.Fields(string(out))
	var numbers [1 + frames]float64
	if len(fields) != len(numbers) {
		return fmt.Errorf("printed %q", out)
	}
	for i := range numbers {
		numbers[i], err = strconv.ParseFloat(fields[i], 64)
		if err != nil {
			return err
		}
	}
	if c.results[e] == nil {
		c.results[e] = &result{numbers[0], [frames]float64(numbers[1:])}
	}
	for n, seconds := range numbers[1:] {
		c.results[e].best[n] = min(c.results[e].best[n], seconds)
	}
	return c.verify(e, numbers[0])
}

// verify demands lumen's own checksum exactly. The peers' sines differ from lumen's in their last bits.
func (c *contest) verify(e entry, checksum float64) error {
	want, tolerance := c.results[entry{e.workload, compiled}].checksum, 1e-9
	if e.contestant == compiled || e.contestant == portable || e.contestant == interpreted {
		tolerance = 0
	}
	if !(math.Abs(checksum-want) <= tolerance*math.Abs(want)) {
		return fmt.Errorf("drew other colours: the checksum is %v, not %v", checksum, want)
	}
	return nil
}
