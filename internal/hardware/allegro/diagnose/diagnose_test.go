package diagnose

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
)

func examine(t *testing.T, bench *sim.Bench, chain Chain) Result {
	t.Helper()
	wires, err := bench.BitBangedBus()
	if err != nil {
		t.Fatal(err)
	}
	result, err := Run(wires, chain)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func chainOf(t *testing.T, channels, pins, wordBits int, detector Detector) Chain {
	t.Helper()
	m, err := wiring.New(channels, pins, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Chain{Wiring: m, WordBits: wordBits, Detector: detector, Listen: true, LatchSetup: time.Microsecond}
}

func TestFindsRandomOpenLEDsWithoutAFlash(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		channels := 16*rng.IntN(8) + 4 + rng.IntN(4)
		model := []sim.Model{sim.A6278, sim.A6279, sim.A6285}[rng.IntN(3)]
		chain := map[sim.Model]Chain{
			sim.A6278: chainOf(t, channels, 8, 8, TestMode),
			sim.A6279: chainOf(t, channels, 16, 16, TestMode),
			sim.A6285: chainOf(t, channels, 16, 16, StatusBits),
		}[model]
		bench := sim.New(sim.Opts{Model: model, Chips: chain.Wiring.Chips(), Rate: physic.MegaHertz})
		var want, got []output.Fault
		for channel := range channels {
			if chip, pin := chain.Wiring.Locate(channel); rng.IntN(10) == 0 {
				bench.SetOpen(chip, pin, true)
				want = append(want, output.Fault{Cause: OpenLED, Chip: chip, Pin: pin, Channel: channel})
			}
		}
		for _, problem := range examine(t, bench, chain).Problems {
			got = append(got, problem.Fault)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%s: got %v, want %v", model, got, want)
		}
		bench.Wait(time.Second)
		if m := bench.Measure(nil); slices.Max(m.Light)*float64(m.Lit) > float64(10*time.Microsecond) {
			t.Fatalf("%s: an LED was lit for %.0f ns", model, slices.Max(m.Light)*float64(m.Lit))
		}
	}
}

func TestOtherChipsThanTheConfigSays(t *testing.T) {
	for _, c := range []struct {
		really sim.Model
		chain  Chain
		want   string
	}{
		{sim.A6276, chainOf(t, 48, 16, 16, TestMode), NoTestMode},
		{sim.A6281, chainOf(t, 9, 3, 31, NoDetector), Garbled},
		{sim.A6279, chainOf(t, 24, 8, 8, TestMode), WrongLength},
	} {
		result := examine(t, sim.New(sim.Opts{Model: c.really, Chips: 3, Rate: physic.MegaHertz}), c.chain)
		if len(result.Problems) != 1 || result.Problems[0].Cause != c.want || result.Tested != 0 {
			t.Errorf("%s: got %+v, want %s", c.really, result, c.want)
		}
	}
}

func TestALooseReturnLineIsNotTakenForAnAnswer(t *testing.T) {
	bench := sim.New(sim.Opts{Model: sim.A6285, Chips: 3, Rate: physic.MegaHertz})
	for i := range 100 {
		bench.Schedule(sim.Event{
			At: time.Duration(i) * 37 * time.Microsecond, Do: func(b *sim.Bench) { b.SetDeadSDO(true, i%2 == 0) },
		})
	}
	if result := examine(t, bench, chainOf(t, 48, 16, 16, StatusBits)); len(result.Problems) != 1 ||
		result.Problems[0].Cause != Garbled {
		t.Errorf("got %+v", result)
	}
}

func TestAnSPIPortCountsButSaysItCannotTest(t *testing.T) {
	bench := sim.New(sim.Opts{Model: sim.A6279, Chips: 3, Rate: physic.MegaHertz})
	result, err := Run(bench.Bus(), chainOf(t, 48, 16, 16, TestMode))
	if err != nil || result.Counted != 3 || result.Tested != 0 || len(result.Untested) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}
