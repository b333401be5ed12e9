package a6285

import (
	"math/bits"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/planes"
	"github.com/lumen-lights/lumen/internal/hardware/allegro/wiring"
	"github.com/lumen-lights/lumen/output"
)

const (
	// marker goes ahead of a plane and through the whole chain. Unless it comes back, the status bits mean nothing.
	marker = "\xA5\x3C"
	// faultDelay is tpd4, from the outputs to the FAULT pin.
	faultDelay = time.Microsecond
)

// A monitor reads the chips' status out of the shifts that show the picture. Each latch loads the shift register
// with the open LEDs of the plane that it ends, so an LED is tested only while the show lights it.
type monitor struct {
	link  *link.Link
	chain wiring.Map

	sent, received []byte
	shown, tested  []byte // the planes of the last latch and the one before
	latches        int
	open           []byte // laid out like a plane
	heard          bool   // the marker has come back in this watch
	everHeard      bool
	faultWhileLit  bool

	mu     sync.Mutex
	report report
}

type report struct {
	open                            []byte
	overheated, openSomewhere, dead bool
}

func newMonitor(l *link.Link, chain wiring.Map) *monitor {
	plane := func(extra int) []byte { return make([]byte, l.Bytes+extra) }
	m := &monitor{
		link: l, chain: chain,
		sent: plane(planes.WatchBytes), received: plane(planes.WatchBytes),
		shown: plane(0), tested: plane(0), open: plane(0), report: report{open: plane(0)},
	}
	copy(m.sent, marker)
	return m
}

func (m *monitor) begin() {
	m.forgetPlanes()
	m.heard, m.faultWhileLit = false, false
}

// forgetPlanes is for when latches have gone by unwatched.
func (m *monitor) forgetPlanes() { m.latches = 0 }

func (m *monitor) Shift(plane []byte) {
	copy(m.sent[len(marker):], plane)
	m.link.Tx(m.sent, m.received)
	if m.latches < 2 || m.link.Err() != nil || string(m.received[len(plane):]) != marker {
		return
	}
	m.heard, m.everHeard = true, true
	for i, lit := range m.tested {
		m.open[i] = m.open[i]&^lit | m.received[i]&lit
	}
}

func (m *monitor) Latch() {
	m.link.Latch()
	m.shown, m.tested = m.tested, m.shown
	copy(m.shown, m.sent[len(marker):])
	m.latches++
}

func (m *monitor) Lit() { m.faultWhileLit = m.faultWhileLit || m.link.Faulted() }

// faultWhileDark reads FAULT with the outputs blanked, when only heat can pull it low.
func (m *monitor) faultWhileDark() bool {
	m.link.Wait(faultDelay)
	return m.link.Faulted()
}

func (m *monitor) publish(overheated bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	copy(m.report.open, m.open)
	m.report.overheated = overheated
	// The datasheet does not promise that a sample outlasts blanking, so status bits that show nothing prove nothing.
	located := m.heard && slices.Max(m.open) != 0
	m.report.openSomewhere = m.faultWhileLit && !overheated && !located
	m.report.dead = m.everHeard && !m.heard
}

func (m *monitor) faults() []output.Fault {
	m.mu.Lock()
	defer m.mu.Unlock()
	var faults []output.Fault
	somewhere := func(present bool, cause string) {
		if present {
			faults = append(faults, output.Fault{Cause: cause, Chip: -1, Pin: -1, Channel: -1})
		}
	}
	somewhere(m.report.overheated, "overheated")
	somewhere(m.report.dead, "return line dead")
	somewhere(m.report.openSomewhere, "open LED")
	for i, open := range slices.Backward(m.report.open) {
		for ; open != 0; open &= open - 1 {
			at := 8*(len(m.report.open)-1-i) + bits.TrailingZeros8(open)
			chip, pin := at/pins, at%pins
			faults = append(faults, output.Fault{
				Cause: "open LED", Chip: chip, Pin: pin, Channel: m.chain.Channel(chip, pin),
			})
		}
	}
	return faults
}
