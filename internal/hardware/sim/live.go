package sim

import (
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

// slack is how far virtual time may get from the wall clock. Beyond it the difference is forgiven, so that a chain
// too long for its bus does not hold up an exit, and a starved process does not race to catch up.
const slack = 200 * time.Millisecond

// Live returns the driver of a bench as a sink that takes as long as the bus would, by sleeping. The sink is an
// output.Meter, which averages the light over window, an output.FaultReporter and an output.StallCounter. It is an
// output.Refresher if the driver is.
func Live(bench *Bench, driver output.Sink, chain wiring.Map, window time.Duration) output.Sink {
	s := &live{
		bench: bench, driver: driver, chain: chain, window: window,
		origin: time.Now().Add(-bench.now), light: make([]float32, chain.Channels()),
	}
	if refresher, ok := driver.(output.Refresher); ok {
		return &refreshed{s, refresher}
	}
	s.steady = true
	return s
}

type live struct {
	driver output.Sink
	chain  wiring.Map
	window time.Duration
	steady bool // the chips shine on while the bus is idle

	benchMu sync.Mutex
	bench   *Bench
	origin  time.Time // the wall clock at virtual time 0
	byPin   []float64

	lightMu sync.Mutex
	light   []float32
}

type refreshed struct {
	*live
	refresher output.Refresher
}

func (s *refreshed) Refresh() error {
	s.benchMu.Lock()
	return s.finish(s.refresher.Refresh())
}

func (s *live) Write(transfers []output.Transfer) error {
	s.benchMu.Lock()
	s.idle()
	return s.finish(s.driver.Write(transfers))
}

// finish ends a use of the bus: it unlocks the bench, and sleeps until the wall clock has caught up.
func (s *live) finish(err error) error {
	if !s.steady {
		s.measure()
	}
	ahead := s.bench.now - time.Since(s.origin)
	kept := min(max(ahead, -slack), slack)
	s.origin = s.origin.Add(kept - ahead)
	s.benchMu.Unlock()
	time.Sleep(kept)
	return err
}

// idle brings steady chips up to the wall clock. For the others, a late wake-up of this process is not made a gap.
func (s *live) idle() {
	if s.steady {
		s.bench.Wait(time.Since(s.origin) - s.bench.now)
		s.measure()
	}
}

func (s *live) measure() {
	if s.bench.now-s.bench.since < s.window {
		return
	}
	s.byPin = s.bench.Measure(s.byPin).Light
	s.lightMu.Lock()
	defer s.lightMu.Unlock()
	channel := 0
	for base := 0; base < len(s.byPin); base += s.chain.Pins() {
		for _, pin := range s.chain.Used() {
			if channel == len(s.light) {
				return
			}
			s.light[channel] = float32(s.byPin[base+pin])
			channel++
		}
	}
}

func (s *live) Light(dst []float32) {
	if s.steady && s.benchMu.TryLock() {
		s.idle()
		s.benchMu.Unlock()
	}
	s.lightMu.Lock()
	defer s.lightMu.Unlock()
	copy(dst, s.light)
}

func (s *live) Faults() []output.Fault {
	if reporter, ok := s.driver.(output.FaultReporter); ok {
		return reporter.Faults()
	}
	return nil
}

func (s *live) Stalls() output.Stalls {
	if counter, ok := s.driver.(output.StallCounter); ok {
		return counter.Stalls()
	}
	return output.Stalls{}
}

func (s *live) Close() error {
	s.benchMu.Lock()
	defer s.benchMu.Unlock()
	return s.driver.Close()
}
