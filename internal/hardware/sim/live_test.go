package sim_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/internal/hardware/sim"
	"github.com/lumen-lights/lumen/output"
)

func TestLiveKeepsToTheWallClockAndMetersChannels(t *testing.T) {
	forFamilies(t, func(t *testing.T, d design) {
		synctest.Test(t, func(t *testing.T) {
			d.unused = []int{1}
			r := newRig(t, d)
			sink, start := sim.Live(r.Bench, r.sink, r.chain, framePeriod), time.Now().Add(-r.Now())
			frame := r.randomFrame(rand.New(rand.NewPCG(1, 2)))
			light := make([]float32, len(frame.Levels))
			refresher, refreshed := sink.(output.Refresher)
			if _, want := r.sink.(output.Refresher); refreshed != want {
				t.Fatalf("is a Refresher: %v", refreshed)
			}
			step := func() {
				must(t, sink.Write(r.encoder.Encode(frame)))
				for next := time.Now().Add(framePeriod); time.Now().Before(next); {
					if refreshed {
						must(t, refresher.Refresh())
					} else {
						time.Sleep(time.Until(next))
					}
				}
				sink.(output.Meter).Light(light)
			}
			if n := testing.AllocsPerRun(5, step); n != 0 {
				t.Errorf("%v allocations a frame", n)
			}
			if wall := time.Since(start); wall != r.Now() {
				t.Errorf("%v on the wall, %v on the bench", wall, r.Now())
			}
			for channel, got := range light {
				if want, level := r.wanted(frame, channel); math.Abs(float64(got)-want) > level/4 {
					t.Fatalf("channel %d: light %v, want %v", channel, got, want)
				}
			}
			must(t, sink.Close())
		})
	})
}

func TestLiveDoesNotWaitOutAnOverlongChain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, design{model: sim.A6280, pixels: 100_000, order: "rgb", rate: 5 * physic.MegaHertz})
		sink, start := sim.Live(r.Bench, r.sink, r.chain, framePeriod), time.Now()
		must(t, sink.Write(r.encoder.Encode(r.white())))
		must(t, sink.Close())
		if took := time.Since(start); took > time.Second/4 || r.Now() < 2*time.Second {
			t.Errorf("%v of bus time took %v", r.Now(), took)
		}
	})
}

// BenchmarkSimulatedFrame reports the share of a core that simulating a chain at 60 fps takes.
func BenchmarkSimulatedFrame(b *testing.B) {
	for _, d := range families() {
		b.Run(d.String(), func(b *testing.B) {
			d.pixels = 128
			r := newRig(b, d)
			frame, light := r.randomFrame(rand.New(rand.NewPCG(1, 2))), []float64(nil)
			for b.Loop() {
				r.play(frame, 0)
				light = r.Measure(light).Light
			}
			b.ReportMetric(100*b.Elapsed().Seconds()/r.Now().Seconds(), "%core")
		})
	}
}
