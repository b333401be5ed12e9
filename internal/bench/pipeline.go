package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// The supply gives a fifth of what full white would draw, so it limits every frame of the plasma.
const pipelineConfig = `
show = "workloads/plasma.lua"
layout.grid = [%d, %[1]d]
color = { dither = true, calibration = %q }
output = [{ type = "a6280", rext = 15000 }]
supply = [{ max_ma = %d }]
`

// A pipelineResult is the median nanoseconds a pixel of each stage, and the memory that the install holds.
type pipelineResult struct {
	Script, Light, Color, Encode, Total float64
	BytesPerPixel                       float64
}

// playPipeline renders the plasma on a square of A6280s, down to the bytes for the wire, and prints a pipelineResult.
func playPipeline(w io.Writer, side int, duration time.Duration) error {
	pixels, sheet := side*side, fmt.Sprint("measured", side, ".csv")
	if err := os.WriteFile(sheet, measurements(pixels), 0o600); err != nil {
		return err
	}
	cfg, err := config.Parse("lumen.toml", fmt.Sprintf(pipelineConfig, side, sheet, 30*pixels))
	if err != nil {
		return err
	}
	var memory runtime.MemStats
	const settled = 5
	measure := func(frame int64, _ *colorspace.Light) error {
		if frame == settled {
			runtime.GC()
			runtime.ReadMemStats(&memory)
		}
		return nil
	}
	err = offline.Render(cfg, offline.Job{Frames: settled + 2}, offline.Observer{Light: measure})
	if err != nil {
		return err
	}
	timing, err := offline.Measure(cfg, offline.Job{}, duration)
	if err != nil {
		return err
	}
	if len(timing.Interpreted) > 0 {
		return timing.Interpreted[0]
	}
	each := func(d time.Duration) float64 { return float64(d) / float64(pixels) }
	t := timing.Typical
	return json.NewEncoder(w).Encode(pipelineResult{
		each(t.Frame + t.Pixel), each(t.Light), each(t.Color), each(t.Encode), each(t.Total()),
		float64(memory.HeapAlloc) / float64(pixels),
	})
}

// measurements returns a calibration sheet for LEDs that are up to 15 % off.
func measurements(pixels int) []byte {
	const batch = 7
	rng, sheet := rand.New(rand.NewPCG(1, 1)), []byte("pixel,r,g,b\n")
	light := func() float64 { return 0.85 + 0.3*rng.Float64() }
	for first := 1; first <= pixels; first += batch {
		last := min(first+batch-1, pixels)
		sheet = fmt.Appendf(sheet, "%d-%d,%.3f,%.3f,%.3f\n", first, last, light(), light(), light())
	}
	return sheet
}

// A size is a square of pixels and the cores that play it.
type size struct{ side, cores int }

// runPipeline gives the whole pipeline a turn, and keeps the fastest.
func (c *contest) runPipeline(s size) error {
	cmd := exec.Command(c.self, "-square", fmt.Sprint(s.side), "-time", c.duration.String())
	cmd.Dir, cmd.Stderr, cmd.Env = c.folder, os.Stderr, append(os.Environ(), fmt.Sprint("GOMAXPROCS=", s.cores))
	out, err := cmd.Output()
	var result pipelineResult
	if err == nil {
		err = json.Unmarshal(out, &result)
	}
	if err != nil {
		return fmt.Errorf("the whole pipeline: %w", err)
	}
	if best, ok := c.pipelines[s]; !ok || result.Total < best.Total {
		c.pipelines[s] = result
	}
	return nil
}

func (c *contest) printPipeline(w io.Writer) {
	whole, played := c.pipelines[size{side, 1}]
	if !played {
		return
	}
	fmt.Fprintf(w, "\nThe whole pipeline on the plasma takes %s ns a pixel", spell(whole.Total, ""))
	fmt.Fprintf(w, " (script %s, light %s, colour %s, encoding %s)",
		spell(whole.Script, ""), spell(whole.Light, ""), spell(whole.Color, ""), spell(whole.Encode, ""))
	if peer := c.results[entry{"plasma", luaJIT}]; peer != nil {
		fmt.Fprintf(w, ":\n%s the time of luajit for the script alone", spell(whole.Total/peer.perPixel(), "×"))
	}
	fmt.Fprintln(w, ".")
}

// scale plays the whole pipeline on two squares, with one core and with two.
func (c *contest) scale(w io.Writer, small, large, rounds int) error {
	sizes := []size{{small, 1}, {small, 2}, {large, 1}, {large, 2}}
	for range rounds {
		for _, s := range sizes {
			if err := c.runPipeline(s); err != nil {
				return err
			}
		}
	}
	fmt.Fprintln(w, "| pixels | cores | script | light | colour | encoding | ns a pixel | fps | bytes a pixel |")
	fmt.Fprintf(w, "|%s\n", strings.Repeat("--:|", 9))
	for _, s := range sizes {
		r := c.pipelines[s]
		fmt.Fprintf(w, "| %d | %d |", s.side*s.side, s.cores)
		fps := 1e9 / r.Total / float64(s.side*s.side)
		for _, figure := range []float64{r.Script, r.Light, r.Color, r.Encode, r.Total, fps, r.BytesPerPixel} {
			fmt.Fprintf(w, " %s |", spell(figure, ""))
		}
		fmt.Fprintln(w)
	}
	total := func(side, cores int) float64 { return c.pipelines[size{side, cores}].Total }
	fmt.Fprintf(w, "\nOn the larger, two cores are %s as fast as one, "+
		"and a pixel takes %s as long as on the smaller.\n",
		spell(total(large, 1)/total(large, 2), "×"), spell(total(large, 2)/total(small, 2), "×"))
	return nil
}
