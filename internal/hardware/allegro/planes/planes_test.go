package planes

import (
	"math/rand/v2"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/internal/hardware/sim"
)

func TestDeepestBits(t *testing.T) {
	for _, c := range []struct {
		limits Limits
		want   int
	}{
		{Limits{8, 10 * physic.MegaHertz, A6276Pulse, 200}, 10}, // 1023 pulses of 4.5 µs are 4.6 ms
		{Limits{8, 10 * physic.MegaHertz, A6276Pulse, 240}, 9},
		{Limits{8, 10 * physic.MegaHertz, A6276Pulse, 480}, 8},
		{Limits{8, 10 * physic.MegaHertz, A6278Pulse, 480}, 10},
		{Limits{4000, 10 * physic.MegaHertz, A6278Pulse, 200}, 1}, // one shift is 3.2 ms
	} {
		if got := c.limits.DeepestBits(); got != c.want {
			t.Errorf("%+v: got %d, want %d", c.limits, got, c.want)
		}
	}
}

// What `lumen check` promises is what the player does on simulated chips.
func TestPlansComeTrue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		chips := 1 + rng.IntN(1<<rng.IntN(11))
		limits := Limits{
			2 * chips, physic.Frequency(1+rng.IntN(10)) * physic.MegaHertz, A6276Pulse, 100 + rng.IntN(400),
		}
		bits := limits.DeepestBits()
		if bits == 1 {
			continue
		}
		timing := limits.Timing(bits)
		bench := sim.New(sim.Opts{Model: sim.A6276, Chips: chips, Rate: limits.Rate})
		bench.SetGap(usualGap)
		l := link.New(bench.Bus(), link.Chain{Bytes: limits.Bytes})
		l.Blank()
		player := NewPlayer(l, timing)
		for range 3 {
			bench.Measure(nil)
			player.Cycle(nil, nil)
		}
		m := bench.Measure(nil)
		if l.Err() != nil || m.Elapsed > time.Second/time.Duration(limits.Hertz)*101/100 ||
			m.Lit != timing.Unit*(1<<bits-1) {
			t.Errorf("%+v, %+v: lit %v of %v, %v", limits, timing, m.Lit, m.Elapsed, l.Err())
		}
	}
}

// A port may divide its clock down further than it was asked to.
func TestPlanesKeepTheirWeightsOnASlowPort(t *testing.T) {
	limits := Limits{100, 10 * physic.MegaHertz, A6278Pulse, FlickerFree}
	bench := sim.New(sim.Opts{Model: sim.A6279, Chips: 50, Rate: 7800 * physic.KiloHertz})
	wires := bench.Bus()
	wires.Rate = limits.Rate
	l, timing := link.New(wires, link.Chain{Bytes: limits.Bytes}), limits.Timing(10)
	l.Blank()
	player := NewPlayer(l, timing)
	player.Cycle(nil, nil)
	bench.Measure(nil)
	player.Cycle(nil, nil)
	if got := bench.Measure(nil).Lit; got != 1023*timing.Unit {
		t.Errorf("lit for %v, want %v", got, 1023*timing.Unit)
	}
}
