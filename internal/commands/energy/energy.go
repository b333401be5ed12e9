// Package energy is `lumen schedule --energy`. It renders what the schedule plays, reads the current from the model
// that the power limit uses, and weighs it by the hours.
package energy

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// Use is energy in kWh.
type Use struct{ Light, Idle float64 }

// Total returns all of it.
func (u Use) Total() float64 { return u.Light + u.Idle }

func (u *Use) add(more Use) { u.Light, u.Idle = u.Light+more.Light, u.Idle+more.Idle }

// A Row is a supply, or the pixels of an output that are on no supply.
type Row struct {
	Name string
	Use
	Volts []float64 // of what it feeds
}

// An Estimate is the energy of some days.
type Estimate struct {
	From, Until time.Time
	LitHours    float64 // in which some zone is not off
	Supplies    []Row
	Unsupplied  []Row
	Total       Use      // counts an LED once, however many supplies it is on
	Assumed     []string // the outputs for which no volts are given
	Unknown     []string // the outputs whose current is not known, so that their light is left out
}

// Of estimates the energy from one time until another. Status takes the progress, and may be nil.
func Of(cfg *config.Config, from, until time.Time, status io.Writer) (*Estimate, error) {
	e := &Estimate{From: from, Until: until}
	mixes := repertoire.Of(cfg, cfg.Schedule.Location).Mixes(from, until)
	mixes = slices.DeleteFunc(mixes, isDark)
	for _, mix := range mixes {
		e.LitHours += mix.Hours
	}
	circuits := circuitsOf(cfg)
	charges, err := measure(cfg, circuits, thin(mixes, e.LitHours), e.LitHours, status)
	if err != nil {
		return nil, err
	}
	for _, supply := range cfg.Color.Nominal.Supplies {
		e.Supplies = append(e.Supplies, Row{Name: supply.Name})
	}
	for _, c := range circuits {
		use := Use{Light: c.kWh(charges[c]), Idle: c.kWh(c.idleMA * until.Sub(from).Hours())}
		e.add(cfg.Outputs[c.output].Name, c, use)
	}
	return e, nil
}

func (e *Estimate) add(output string, c *circuit, use Use) {
	e.Total.add(use)
	for _, n := range c.supplies {
		e.Supplies[n].add(use)
		e.Supplies[n].Volts = appendNew(e.Supplies[n].Volts, c.volts)
	}
	counts := c.known || c.idleMA > 0
	if len(c.supplies) == 0 && counts {
		e.Unsupplied = append(e.Unsupplied, Row{output, use, []float64{c.volts}})
	}
	if c.voltsAssumed && counts {
		e.Assumed = appendNew(e.Assumed, output)
	}
	if !c.known {
		e.Unknown = appendNew(e.Unknown, output)
	}
}

func appendNew[T comparable](list []T, value T) []T {
	if slices.Contains(list, value) {
		return list
	}
	return append(list, value)
}

func isDark(mix *repertoire.Mix) bool {
	for _, selection := range mix.Selections {
		if selection.Play != config.Off {
			return false
		}
	}
	return true
}

// thin bounds the work where the playlists of many zones meet in very many ways. The mixes with few hours are then
// stood in for by some of them, picked at even steps through their hours.
func thin(mixes []*repertoire.Mix, hours float64) []*repertoire.Mix {
	const most = 400
	if len(mixes) <= most {
		return mixes
	}
	step := hours / most
	var kept []*repertoire.Mix
	passed := step / 2
	for _, mix := range mixes {
		if mix.Hours >= step {
			kept = append(kept, mix)
			continue
		}
		passed += mix.Hours
		if passed >= step {
			passed -= step
			kept = append(kept, &repertoire.Mix{Selections: mix.Selections, Hours: step, Times: mix.Times})
		}
	}
	return kept
}

// measure returns the charge in mAh that the LEDs of each circuit take. A mix with more hours gets more frames.
func measure(
	cfg *config.Config, circuits []*circuit, mixes []*repertoire.Mix, hours float64, status io.Writer,
) (map[*circuit]float64, error) {
	const pixelFrames, fewestFrames, mostFrames = 20_000_000, 32, 2400
	circuits = slices.DeleteFunc(slices.Clone(circuits), func(c *circuit) bool { return !c.known })
	var meters []colorspace.SupplyOpts
	for _, c := range circuits {
		meters = append(meters, c.meter(cfg))
	}
	metered, charges := cfg.Metered(meters), map[*circuit]float64{}
	budget := float64(min(max(pixelFrames/cfg.Layout.Len(), 8*fewestFrames), 8*mostFrames))
	var jobs []offline.Job
	frames := 0
	for _, mix := range mixes {
		jobs = append(jobs, jobOf(cfg.FPS, mix, min(max(int(budget*mix.Hours/hours), fewestFrames), mostFrames)))
		frames += jobs[len(jobs)-1].Frames
	}
	bar := progress.Start(status, "energy", frames)
	defer bar.Stop()
	for i, job := range jobs {
		currents, err := meanCurrents(metered, job, len(meters), bar)
		if err != nil {
			job.Ticks = repertoire.Steady(job.Ticks)
			currents, err = meanCurrents(metered, job, len(meters), bar)
		}
		if err != nil {
			return nil, fmt.Errorf("no estimate, since a scheduled show fails: %w", err)
		}
		for n, c := range circuits {
			charges[c] += currents[n] * mixes[i].Hours
		}
	}
	return charges, nil
}

// jobOf spreads frames over ten minutes of the shows' time, at gaps that keep step with no rhythm, and their time of
// day over the mix's hours.
func jobOf(fps int, mix *repertoire.Mix, frames int) offline.Job {
	const seconds = 600
	numbers := make([]int64, frames)
	for i := range numbers {
		_, offset := math.Modf(float64(i*i) * math.Phi)
		numbers[i] = int64((float64(i) + offset) * seconds * float64(fps) / float64(frames))
	}
	ticks := repertoire.Ticks(fps, slices.Compact(numbers), mix.Times[0].From)
	for i, wall := range repertoire.SpreadOver(mix.Times, len(ticks)) {
		ticks[i].Wall = wall
	}
	return offline.Job{Mix: mix.Selections, Ticks: ticks, Frames: len(ticks)}
}

// meanCurrents returns the mean in mA on each of the config's last supplies.
func meanCurrents(cfg *config.Config, job offline.Job, meters int, bar *progress.Meter) ([]float64, error) {
	means := make([]float64, meters)
	return means, offline.Render(cfg, job, offline.Observer{Converted: func(frame offline.Converted) {
		loads := frame.Pipeline.Loads()
		for i, load := range loads[len(loads)-meters:] {
			means[i] += load.DeliveredMA / float64(job.Frames)
		}
		bar.Step()
	}})
}
