package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/a627x"
	"github.com/lumen-lights/lumen/output/a6280"
	"github.com/lumen-lights/lumen/output/a6285"
	"github.com/lumen-lights/lumen/output/bus"
)

const framePeriod = time.Second / 60

// A design is a chain as a config would describe it.
type design struct {
	model     sim.Model
	pixels    int
	order     string
	unused    []int
	rate      physic.Frequency
	bits      int
	divider   int
	byCurrent bool
	maxTx     int
	bitBanged bool
}

func (d design) String() string {
	name := string(d.model)
	if d.byCurrent {
		return name + " by current"
	}
	if d.bits > 0 {
		return fmt.Sprintf("%s with %d bits", name, d.bits)
	}
	return name
}

// families has one design for each kind of sink.
func families() []design {
	all := []design{
		{model: sim.A6280, rate: 5 * physic.MegaHertz}, {model: sim.A6281, rate: 5 * physic.MegaHertz},
		{model: sim.A6276, bits: 10}, {model: sim.A6278, bits: 10},
		{model: sim.A6279, bits: 10}, {model: sim.A6279, bits: 1},
		{model: sim.A6285, bits: 10}, {model: sim.A6285, bits: 1}, {model: sim.A6285, byCurrent: true},
	}
	for i := range all {
		all[i].pixels, all[i].order = 64, "rgb"
		if all[i].rate == 0 {
			all[i].rate = 10 * physic.MegaHertz
		}
	}
	return all
}

func forFamilies(t *testing.T, test func(*testing.T, design)) {
	for _, d := range families() {
		t.Run(d.String(), func(t *testing.T) { test(t, d) })
	}
}

// A rig is a real encoder and sink on simulated chips.
type rig struct {
	*sim.Bench
	t       testing.TB
	design  design
	chain   wiring.Map
	encoder output.Encoder
	newSink func(*bus.Bus) (output.Sink, error)
	sink    output.Sink
}

func trials(n int) int {
	if testing.Short() {
		return n / 4
	}
	return n
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newRig(t testing.TB, d design) *rig {
	r := &rig{t: t, design: d}
	var err error
	pins := 16
	switch d.model {
	case sim.A6280, sim.A6281:
		opts := a6280.Opts{Pixels: d.pixels, Order: d.order, Unused: d.unused, Divider: d.divider}
		pins = 3
		if d.model == sim.A6281 {
			opts.Model = a6280.A6281
		}
		r.encoder, err = a6280.New(opts)
		r.newSink = func(b *bus.Bus) (output.Sink, error) { return a6280.NewSink(b, opts) }
	case sim.A6285:
		opts := a6285.Opts{Pixels: d.pixels, Order: d.order, Unused: d.unused, Bits: d.bits}
		if d.byCurrent {
			opts.Dimming = a6285.Current
		}
		r.encoder, err = a6285.New(opts)
		r.newSink = func(b *bus.Bus) (output.Sink, error) { return a6285.NewSink(b, opts) }
	default:
		opts := a627x.Opts{Pixels: d.pixels, Order: d.order, Unused: d.unused, Bits: d.bits}
		opts.Model = map[sim.Model]a627x.Model{
			sim.A6276: a627x.A6276, sim.A6278: a627x.A6278, sim.A6279: a627x.A6279,
		}[d.model]
		if d.model == sim.A6278 {
			pins = 8
		}
		r.encoder, err = a627x.New(opts)
		r.newSink = func(b *bus.Bus) (output.Sink, error) { return a627x.NewSink(b, opts) }
	}
	must(t, err)
	r.chain, err = wiring.New(d.pixels*len(d.order), pins, d.unused)
	must(t, err)
	r.Bench = sim.New(sim.Opts{Model: d.model, Chips: r.chain.Chips(), Rate: d.rate, MaxTx: d.maxTx})
	r.open()
	return r
}

func (r *rig) open() {
	b, err := r.Bus(), error(nil)
	if r.design.bitBanged {
		b, err = r.BitBangedBus()
		must(r.t, err)
	}
	r.sink, err = r.newSink(b)
	must(r.t, err)
}

func (r *rig) randomFrame(rng *rand.Rand) *output.Frame {
	chip := r.encoder.Chip()
	frame, top := chip.NewFrame(), len(chip.Duty)-1
	for i := range frame.Levels {
		frame.Levels[i] = uint16([]int{0, 1, top - 1, top, rng.IntN(top + 1), rng.IntN(top + 1)}[rng.IntN(6)])
	}
	for i := range frame.Dots {
		frame.Dots[i] = uint8(rng.IntN(len(chip.Dot)))
	}
	return &frame
}

func (r *rig) white() *output.Frame {
	frame := r.encoder.Chip().NewFrame()
	for i := range frame.Levels {
		frame.Levels[i] = uint16(len(r.encoder.Chip().Duty) - 1)
	}
	return &frame
}

// play shows a frame at 60 fps as a port would, at least once.
func (r *rig) play(frame *output.Frame, span time.Duration) {
	r.t.Helper()
	for end := r.Now() + span; ; {
		next := r.Now() + framePeriod
		must(r.t, r.sink.Write(r.encoder.Encode(frame)))
		for refresher, ok := r.sink.(output.Refresher); ok && r.Now() < next; {
			must(r.t, refresher.Refresh())
		}
		r.Wait(next - r.Now())
		if r.Now() >= end {
			return
		}
	}
}

// watch returns the light of a frame over a span, once the frame before it has gone.
func (r *rig) watch(frame *output.Frame, span time.Duration) sim.Measurement {
	r.t.Helper()
	r.play(frame, 0)
	r.Measure(nil)
	r.play(frame, span)
	return r.Measure(nil)
}

// wanted is the datasheets' light for a channel, and the size of one level.
func (r *rig) wanted(frame *output.Frame, channel int) (light, step float64) {
	level := float64(frame.Levels[channel])
	switch {
	case r.chain.Pins() == 3:
		return min(level, 1) * (level + 1) / 1024 * (float64(frame.Dots[channel])/2 + 36.5) / 100, 1.0 / 1024
	case r.design.byCurrent:
		return level / 127, 1.0 / 127
	}
	step = 1 / float64(int(1)<<r.design.bits-1)
	if r.design.model == sim.A6285 {
		level *= float64(frame.Dots[channel]) / 127
	}
	return level * step, step
}

// errors returns how many levels each channel is off by. An unused pin must be dark.
func (r *rig) errors(frame *output.Frame, light []float64) []float64 {
	r.t.Helper()
	off := make([]float64, r.chain.Channels())
	for i, got := range light {
		channel := r.chain.Channel(i/r.chain.Pins(), i%r.chain.Pins())
		if channel < 0 {
			if got != 0 {
				r.t.Errorf("unused pin %d of the chain is lit", i)
			}
			continue
		}
		want, step := r.wanted(frame, channel)
		off[channel] = math.Abs(got-want) / step
	}
	return off
}

func (r *rig) worstError(frame *output.Frame, span time.Duration) float64 {
	r.t.Helper()
	return slices.Max(r.errors(frame, r.watch(frame, span).Light))
}

func randomDesign(rng *rand.Rand, d design) design {
	d.pixels, d.order = 1+rng.IntN(70), []string{"rgb", "grb", "w", "rgbw", "bg"}[rng.IntN(5)]
	d.unused = [][]int{nil, nil, {2}, {0, 1}}[rng.IntN(4)]
	d.maxTx = []int{0, 0, 65536, 1024, 33}[rng.IntN(5)]
	d.rate = []physic.Frequency{d.rate, d.rate, 3 * physic.MegaHertz, physic.MegaHertz}[rng.IntN(4)]
	d.bitBanged = rng.IntN(8) == 0
	if d.bitBanged {
		d.rate = physic.MegaHertz
	} else if rng.IntN(8) == 0 {
		d.pixels += 1100 // longer than one transfer
	}
	if d.model == sim.A6280 {
		d.divider = 1 << rng.IntN(4)
	} else if d.bits > 1 {
		d.bits = 2 + rng.IntN(9)
		if d.model != sim.A6276 && rng.IntN(4) == 0 && !d.bitBanged {
			d.rate = 25 * physic.MegaHertz
		}
	}
	return d
}

func TestRandomFramesComeOutAsLight(t *testing.T) {
	forFamilies(t, func(t *testing.T, family design) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range trials(24) {
			r := newRig(t, randomDesign(rng, family))
			for range 3 {
				if worst := r.worstError(r.randomFrame(rng), 0); worst > 0.25 {
					t.Fatalf("%#v: the light is off by %.2f levels", r.design, worst)
				}
			}
			must(t, r.sink.Close())
		}
	})
}

// A gap that is always the same leaves the mean light in proportion. TestWorst20ms has gaps that are not.
func TestGapsBetweenTransfers(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		for _, gap := range []time.Duration{0, 20 * time.Microsecond, time.Millisecond} {
			r := newRig(t, d)
			r.SetGap(gap)
			frame := r.encoder.Chip().NewFrame()
			rng := rand.New(rand.NewPCG(3, 4))
			copy(frame.Levels, r.randomFrame(rng).Levels)
			r.play(&frame, time.Second)
			m := r.watch(&frame, time.Duration(trials(4))*time.Second/2)
			off := r.errors(&frame, m.Light)
			dim := 0.0
			for channel, level := range frame.Levels {
				if level <= 16 {
					dim = max(dim, off[channel])
				}
			}
			t.Logf("gap %6v: worst %6.2f levels, %5.2f up to level 16; lit %5.1f %%",
				gap, slices.Max(off), dim, 100*m.Lit.Seconds()/m.Elapsed.Seconds())

			allowed := 0.25
			if d.model == sim.A6280 { // time in a gap is lost to every output that is parked off
				allowed += 1024 * gap.Seconds() / 0.003
			}
			if slices.Max(off) > allowed || dim > 0.25+4*gap.Seconds()*1000 {
				t.Errorf("gap %v: off by up to %.2f levels, and %.2f when dim", gap, slices.Max(off), dim)
			}
		}
	})
}

func TestBrownOutHealsWithinASecond(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		rng := rand.New(rand.NewPCG(5, 6))
		if d.model == sim.A6280 {
			d.divider = 2
		}
		r := newRig(t, d)
		r.SetGap(20 * time.Microsecond) // shows up a counter that is no longer parked
		frame := r.randomFrame(rng)
		r.play(frame, time.Second)
		before := r.watch(frame, 100*time.Millisecond).Light
		for range trials(4) {
			back := r.Now() + 80*time.Millisecond + time.Duration(rng.Int64N(int64(20*time.Millisecond)))
			r.Schedule(
				sim.Event{At: r.Now(), Do: func(b *sim.Bench) { b.SetSupply(2) }},
				sim.Event{At: back, Do: func(b *sim.Bench) { b.SetSupply(5) }},
			)
			if lit := slices.Max(r.watch(frame, 0).Light); lit != 0 {
				t.Fatalf("light of %v without power", lit)
			}
			r.play(frame, back+800*time.Millisecond-r.Now())
			for pin, after := range r.watch(frame, 100*time.Millisecond).Light {
				if math.Abs(after-before[pin]) > 0.5/1024 {
					t.Fatalf("pin %d: light %v after the brown-out, and %v before", pin, after, before[pin])
				}
			}
		}
	})
}

func TestNothingFlashesAtStartOrExit(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		r := newRig(t, d)
		dark := func(when string) {
			t.Helper()
			r.Wait(time.Millisecond)
			if lit := slices.Max(r.Measure(nil).Light); lit != 0 {
				t.Errorf("light of %v %s", lit, when)
			}
		}
		// A run is killed with white in the latches, and the pull-up blanks it.
		killed := r.Bus()
		r.play(r.white(), 0)
		must(t, killed.Enable.Out(true))
		r.Measure(nil)
		r.open()
		black := r.encoder.Chip().NewFrame()
		r.play(&black, 0)
		dark("at the start")

		r.play(r.white(), 0)
		must(t, r.sink.Close())
		r.Measure(nil)
		dark("after Close")
		must(t, r.Bus().Enable.Out(false))
		dark("once a pull-down has enabled the outputs")
	})
}

func TestBusErrorLeavesTheOutputsBlanked(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		r := newRig(t, d)
		r.play(r.white(), 0)
		r.SetBusDown(true)
		if r.sink.Write(r.encoder.Encode(r.white())) == nil || r.sink.Close() == nil {
			t.Fatal("no error from a bus that is down")
		}
		r.Measure(nil)
		r.Wait(time.Millisecond)
		if r.Measure(nil).Lit != 0 {
			t.Error("the outputs are still enabled")
		}
		if _, err := r.newSink(r.Bus()); err == nil {
			t.Error("a sink opened on a bus that is down")
		}
		r.SetBusDown(false)
		r.open()
		if worst := r.worstError(r.white(), 0); worst > 0.25 {
			t.Errorf("off by %.2f levels after reopening", worst)
		}
	})
}

func TestSinksRefuseAnotherChainsFrames(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		r := newRig(t, d)
		d.pixels *= 2
		other := newRig(t, d)
		if r.sink.Write(other.encoder.Encode(other.white())) == nil || r.sink.Write(nil) == nil {
			t.Error("no error")
		}
	})
}

func TestNoAllocationPerFrame(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		r := newRig(t, d)
		rng := rand.New(rand.NewPCG(7, 8))
		first, second := r.randomFrame(rng), r.randomFrame(rng)
		if n := testing.AllocsPerRun(5, func() {
			r.play(first, 300*time.Millisecond)
			r.play(second, 300*time.Millisecond)
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestA6285FaultsAreWatchedWithoutDisturbingThePicture(t *testing.T) {
	for _, d := range families() {
		if d.model != sim.A6285 {
			continue
		}
		t.Run(d.String(), func(t *testing.T) {
			d.unused = []int{15}
			r := newRig(t, d)
			frame := r.randomFrame(rand.New(rand.NewPCG(9, 10)))
			expect := func(want ...output.Fault) {
				t.Helper()
				r.play(frame, 600*time.Millisecond)
				if got := r.sink.(output.FaultReporter).Faults(); !slices.Equal(got, want) {
					t.Errorf("got %v, want %v", got, want)
				}
			}
			somewhere := func(cause string) output.Fault {
				return output.Fault{Cause: cause, Chip: -1, Pin: -1, Channel: -1}
			}
			expect()

			frame.Levels[4], frame.Levels[2*15+14], frame.Levels[50] = 1, r.white().Levels[0], 0
			r.SetOpen(0, 4, true)
			r.SetOpen(2, 14, true)
			r.SetOpen(3, 5, true) // never lit, so never tested
			expect(
				output.Fault{Cause: "open LED", Chip: 0, Pin: 4, Channel: 4},
				output.Fault{Cause: "open LED", Chip: 2, Pin: 14, Channel: 44},
			)
			off := r.errors(frame, r.watch(frame, time.Second).Light)
			off[4], off[44] = 0, 0
			if slices.Max(off) > 0.25 {
				t.Errorf("the sound LEDs are off by %.2f levels", slices.Max(off))
			}

			r.SetOpen(0, 4, false)
			r.SetOpen(2, 14, false)
			r.SetTemperature(5, 170)
			expect(somewhere("overheated"))

			r.SetTemperature(5, 25)
			r.SetDeadSDO(true, true) // would read as every LED open
			expect(somewhere("return line dead"))
			r.SetOpen(2, 14, true)
			expect(somewhere("return line dead"), somewhere("open LED"))
		})
	}
}
