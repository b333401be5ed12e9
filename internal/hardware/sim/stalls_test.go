package sim_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
)

var stallSpan = flag.Duration("stall-span", 10*time.Second, "the simulated time of each trial of TestWorst20ms")

const usualGap = 20 * time.Microsecond

// ramp returns a frame whose channels have the given shares of 1023 in turn, or the nearest level above black.
func (r *rig) ramp(levels ...int) *output.Frame {
	frame, top := r.encoder.Chip().NewFrame(), len(r.encoder.Chip().Duty)-1
	for i := range frame.Levels {
		frame.Levels[i] = uint16(max(levels[i%len(levels)]*top/1023, 1))
	}
	return &frame
}

// worstWindows plays a still frame. For each of the first pins it returns the share by which the light of some window
// is furthest from that of the median one. Windows start every millisecond, and dark time counts, as for the eye.
func (r *rig) worstWindows(frame *output.Frame, pins int, window, span time.Duration) []float64 {
	r.play(frame, 100*time.Millisecond)
	start, totals := r.Now(), make([][]float64, pins) // the light from the start to each millisecond
	var light []float64

	sample := func(b *sim.Bench) {
		m := b.Measure(light)
		light = m.Light
		for pin, sums := range totals {
			if len(sums) == 0 {
				totals[pin] = []float64{0}
			} else {
				totals[pin] = append(sums, sums[len(sums)-1]+m.Light[pin]*m.Lit.Seconds())
			}
		}
	}
	var events []sim.Event
	for at := start; at < start+span; at += time.Millisecond {
		events = append(events, sim.Event{At: at, Do: sample})
	}
	r.Schedule(events...)
	r.play(frame, span)

	worst, width := make([]float64, pins), int(window/time.Millisecond)
	for pin, sums := range totals {
		var windows []float64
		for i := width; i < len(sums); i++ {
			windows = append(windows, sums[i]-sums[i-width])
		}
		slices.Sort(windows)
		median := windows[len(windows)/2]
		worst[pin] = windows[len(windows)-1]/median - 1
		if dip := windows[0]/median - 1; -dip > worst[pin] {
			worst[pin] = dip
		}
	}
	return worst
}

// stallRandomly makes one transfer in a thousand return late, and counts those.
func (r *rig) stallRandomly(by time.Duration) *uint64 {
	rng, count := rand.New(rand.NewPCG(11, 12)), new(uint64)
	r.SetLateness(func() time.Duration {
		if rng.IntN(1000) != 0 {
			return 0
		}
		*count++
		return by
	})
	return count
}

// The figures that this logs with -stall-span 60s are those in docs/chips/README.md.
func TestWorst20ms(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		if d.model == sim.A6276 || d.model == sim.A6278 {
			return // their planes are the A6279's
		}
		for _, stall := range []time.Duration{0, 100 * time.Microsecond, time.Millisecond} {
			r := newRig(t, d)
			r.SetGap(usualGap)
			stalls := r.stallRandomly(stall)
			worst := r.worstWindows(r.ramp(16, 128, 1000), 3, 20*time.Millisecond, *stallSpan)
			t.Logf("stalls of %5v: level 16 %+6.1f %%, 128 %+6.1f %%, 1000 %+6.1f %%",
				stall, 100*worst[0], 100*worst[1], 100*worst[2])

			if _, refreshed := r.sink.(output.Refresher); refreshed && *stalls == 0 {
				t.Error("the span is too short for a stall")
			}
			for i, level := range []float64{16, 128, 1000} {
				allowed := 1e-6 // chips that keep their own picture
				stalled := 2 * stall.Seconds() / 0.020
				if d.model == sim.A6280 { // the reset, a PWM cycle more or less, and a stall is dark
					allowed = 0.04 + stalled
				} else if d.bits > 1 { // at worst, it lights a channel fully
					allowed = 0.05 + stalled*1023/level
				}
				if math.Abs(worst[i]) > allowed {
					t.Errorf("stalls of %v change level %v by %+.1f %%", stall, level, 100*worst[i])
				}
			}
		}
	})
}

func TestTheCounterResetChangesNoFrameByOver3Percent(t *testing.T) {
	levels := []int{1, 2, 16, 47, 48, 49, 300, 1015, 1023}
	for _, c := range []struct {
		chips, divider int
		levels         []int
	}{{3, 1, levels}, {64, 1, levels}, {64, 2, levels}, {65, 1, levels}, {500, 1, levels}, {500, 1, levels[4:]}} {
		r := newRig(t, design{
			model: sim.A6280, rate: 5 * physic.MegaHertz, pixels: c.chips, order: "rgb", divider: c.divider,
		})
		r.SetGap(usualGap)
		frame := r.ramp(c.levels...)
		r.play(frame, 0)
		r.Measure(nil)
		frames := make([][]float64, len(c.levels))
		for range 60 {
			r.play(frame, 0)
			m := r.Measure(nil)
			for pin := range frames {
				frames[pin] = append(frames[pin], m.Light[pin]*m.Lit.Seconds()/m.Elapsed.Seconds())
			}
		}
		worst := 0.0
		for _, lights := range frames {
			slices.Sort(lights)
			median := lights[len(lights)/2]
			worst = max(worst, 1-lights[0]/median, lights[len(lights)-1]/median-1)
		}
		report := fmt.Sprintf("%d chips from level %d: a frame changes by %.1f %%", c.chips, c.levels[0], 100*worst)
		t.Log(report)
		if worst > 0.03 {
			t.Error(report)
		}
	}
}

func TestALongChainIsResetInItsFirstBrightFrame(t *testing.T) {
	r := newRig(t, design{model: sim.A6280, rate: 5 * physic.MegaHertz, pixels: 500, order: "rgb"})
	r.SetGap(usualGap)
	dim, bright := r.ramp(1, 1000), r.ramp(48, 1000)
	before := r.watch(dim, 100*time.Millisecond).Light[1]
	off := func() float64 { return 1024 * math.Abs(r.watch(dim, 100*time.Millisecond).Light[1]-before) }
	r.SetSupply(2)
	r.Schedule(sim.Event{At: r.Now() + 50100*time.Microsecond, Do: func(b *sim.Bench) { b.SetSupply(5) }})
	r.play(dim, time.Second)
	if levels := off(); levels < 2 || levels > 10 {
		t.Errorf("with the counter astray, the light is off by %.1f levels", levels)
	}
	r.play(bright, 0)
	if levels := off(); levels > 0.5 {
		t.Errorf("after a bright frame, the light is off by %.1f levels", levels)
	}
}

func TestStallsAreCounted(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		r := newRig(t, d)
		r.SetGap(usualGap)
		frame, counter := r.ramp(500), r.sink.(output.StallCounter)
		r.play(frame, time.Second/2)
		if got := counter.Stalls(); got != (output.Stalls{}) {
			t.Errorf("without stalls: %+v", got)
		}
		var transfers, late uint64
		r.SetLateness(func() time.Duration {
			transfers++
			if transfers%37 != 0 {
				return 0
			}
			late++
			return 3 * time.Millisecond // longer than any plane
		})
		r.play(frame, time.Second/2)
		got := counter.Stalls()
		if _, refreshed := r.sink.(output.Refresher); !refreshed {
			late = 0
		}
		if got.LongGaps != late || got.OverlongPlanes > late || (got.OverlongPlanes > 0) != (d.bits > 1) {
			t.Errorf("after %d stalls that matter: %+v", late, got)
		}
	})
}

func TestPlanesKeepTheirWeightsWhileTheCoreClockIsSlow(t *testing.T) {
	d := design{model: sim.A6279, rate: 4 * physic.MegaHertz, pixels: 64, order: "rgb", bits: 10}
	r := newRig(t, d)
	wires := r.Bus()
	wires.Rate, wires.SlowestRate = 10*physic.MegaHertz, d.rate
	var err error
	r.sink, err = r.newSink(wires)
	must(t, err)
	r.SetGap(usualGap)
	if worst := r.worstError(r.randomFrame(rand.New(rand.NewPCG(1, 1))), 100*time.Millisecond); worst > 0.25 {
		t.Errorf("the light is off by %.2f levels", worst)
	}
}

func TestAnOpenLEDIsReportedEvenIfBlankingLosesTheSample(t *testing.T) {
	d := design{model: sim.A6285, rate: 10 * physic.MegaHertz, pixels: 16, order: "rgb", bits: 10}
	r := newRig(t, d)
	r.Bench = sim.New(sim.Opts{Model: d.model, Chips: 3, Rate: d.rate, BlankingLosesSample: true})
	r.open()
	r.SetOpen(1, 4, true)
	r.play(r.white(), 600*time.Millisecond)
	want := []output.Fault{{Cause: "open LED", Chip: -1, Pin: -1, Channel: -1}}
	if got := r.sink.(output.FaultReporter).Faults(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
