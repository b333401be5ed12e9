// Package link works the pins of a chain of latched shift registers, with the pauses that the chips need.
package link

import (
	"cmp"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"periph.io/x/conn/v3/gpio"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// Guard separates any two changes on different pins. It is the longest of the chips' setup, hold and latch pulse
// times, which is the A6276's.
const Guard = 100 * time.Nanosecond

// ResendPeriod is how often a driver resends what has not changed, since a brown-out clears every register unseen.
const ResendPeriod = 400 * time.Millisecond

// The delays that count as [output.Stalls].
const (
	longGap       = time.Millisecond
	overlongPlane = 100 * time.Microsecond
)

// Chain describes the registers on a link.
type Chain struct {
	Bytes        int           // of one transfer of levels
	LatchSetup   time.Duration // from the last clock to the latch, if more than Guard
	LatchSpacing time.Duration // from one latch to the next
}

// A Link does nothing more after its first error, so a sequence of steps needs one call of Err at its end.
type Link struct {
	Chain
	bus       *bus.Bus
	zeros     []byte
	lastLatch time.Duration
	err       error

	countsGaps               bool
	lastTx                   time.Duration // when it ended
	waited                   time.Duration // on purpose, since then
	longGaps, overlongPlanes atomic.Uint64
}

// New returns a link that owns b.
func New(b *bus.Bus, chain Chain) *Link {
	l := &Link{Chain: chain, bus: b, zeros: make([]byte, b.MaxTx()), lastLatch: b.Timer.Now()}
	if b.Latch == nil {
		l.err = errors.New("the bus has no latch pin")
	}
	return l
}

// Err returns the first error.
func (l *Link) Err() error { return l.err }

// Now returns the time on the bus.
func (l *Link) Now() time.Duration { return l.bus.Timer.Now() }

// WaitUntil returns at a time that is near.
func (l *Link) WaitUntil(at time.Duration) {
	if d := at - l.Now(); d > 0 {
		l.Wait(d)
	}
}

// Wait returns after a short time.
func (l *Link) Wait(d time.Duration) {
	l.waited += d
	l.bus.Timer.Wait(d)
}

// Yield marks a moment at which a short delay does no harm, for a timer that has a use for one.
func (l *Link) Yield() {
	if yielder, ok := l.bus.Timer.(interface{ Yield() }); ok {
		yielder.Yield()
	}
}

// MaxTx returns the most bytes that go out without a pause.
func (l *Link) MaxTx() int { return len(l.zeros) }

// ByteTime returns the least time that a byte takes.
func (l *Link) ByteTime() time.Duration { return 8 * l.bus.Rate.Period() }

// SlowestByteTime returns the time that a byte takes while the port's clock is at its slowest.
func (l *Link) SlowestByteTime() time.Duration {
	return 8 * cmp.Or(l.bus.SlowestRate, l.bus.Rate).Period()
}

// CountGaps is for a bus that must keep running from now on. A bit-banged one has no rate to be late against.
func (l *Link) CountGaps() {
	if !l.countsGaps && !l.BitBanged() {
		l.countsGaps, l.lastTx, l.waited = true, l.Now(), 0
	}
}

// Stalls implements [output.StallCounter].
func (l *Link) Stalls() output.Stalls {
	return output.Stalls{LongGaps: l.longGaps.Load(), OverlongPlanes: l.overlongPlanes.Load()}
}

// A stepper is a connection from [bus.NewBitBang].
type stepper interface {
	Step(bit gpio.Level) (gpio.Level, error)
}

// BitBanged tells whether the clock can be stepped, and keeps a core busy.
func (l *Link) BitBanged() bool {
	_, ok := l.bus.Conn.(stepper)
	return ok
}

// Tx shifts w in, and what falls out into r, which may be nil.
func (l *Link) Tx(w, r []byte) {
	if l.err == nil {
		l.err = l.bus.Tx(w, r)
	}
	now := l.Now()
	if l.countsGaps && now-l.lastTx-l.waited-time.Duration(len(w))*l.SlowestByteTime() > longGap {
		l.longGaps.Add(1)
	}
	l.lastTx, l.waited = now, 0
}

// Fill shifts in n bytes of zeros.
func (l *Link) Fill(n int) {
	for ; n > 0; n -= len(l.zeros) {
		l.Tx(l.zeros[:min(n, len(l.zeros))], nil)
	}
}

// Step shifts in one bit. The link must be BitBanged.
func (l *Link) Step(bit gpio.Level) {
	if l.err == nil {
		_, l.err = l.bus.Conn.(stepper).Step(bit)
	}
}

// Latch pulses the latch pin.
func (l *Link) Latch() {
	l.WaitUntil(max(l.Now()+l.LatchSetup-Guard, l.lastLatch+l.LatchSpacing))
	l.SetLatch(gpio.High)
	l.lastLatch = l.Now()
	l.SetLatch(gpio.Low)
}

// SetLatch sets the latch pin.
func (l *Link) SetLatch(level gpio.Level) { l.set(l.bus.Latch, level) }

// SetMode sets the mode pin, if there is one.
func (l *Link) SetMode(level gpio.Level) { l.set(l.bus.Mode, level) }

// Light enables the outputs and returns the time at which it did.
func (l *Link) Light() time.Duration { return l.set(l.bus.Enable, gpio.Low) }

// Blank disables the outputs and returns the time at which it did.
func (l *Link) Blank() time.Duration { return l.set(l.bus.Enable, gpio.High) }

// BlankAt ends a plane at a time that is near.
func (l *Link) BlankAt(at time.Duration) {
	l.WaitUntil(at - Guard)
	l.Blank()
	if l.Now()-at > overlongPlane {
		l.overlongPlanes.Add(1)
	}
}

func (l *Link) set(pin gpio.PinOut, level gpio.Level) time.Duration {
	l.Wait(Guard)
	at := l.Now()
	if pin != nil && l.err == nil {
		l.err = pin.Out(level)
	}
	l.Wait(Guard)
	return at
}

// CanBlank tells whether the enable pin is wired.
func (l *Link) CanBlank() bool { return l.bus.Enable != nil }

// Faulted tells whether the fault pin is wired and low.
func (l *Link) Faulted() bool { return l.bus.Fault != nil && l.bus.Fault.Read() == gpio.Low }

// Clear latches black. It must come before the first Blank: the kernel may drive a line low for a moment when it
// makes it an output, and the chips may hold a picture from an earlier run.
func (l *Link) Clear() {
	l.SetLatch(gpio.Low)
	l.SetMode(gpio.Low)
	l.Fill(l.Bytes)
	l.Latch()
}

// Close blanks, latches black and releases the bus, trying each whatever has failed before. Black matters because
// a host's pull-down may enable the outputs once the process has gone.
func (l *Link) Close() error { return l.CloseAfter(func() {}) }

// CloseAfter is Close with one more step before the bus is released.
func (l *Link) CloseAfter(last func()) error {
	l.err = nil
	l.Blank()
	blanking := l.err
	l.err = nil
	l.Clear()
	last()
	return errors.Join(blanking, l.err, l.bus.Close())
}

// Started returns sink if all has gone well so far, and else closes the link.
func (l *Link) Started(sink output.Sink) (output.Sink, error) {
	if err := l.err; err != nil {
		_ = l.Close() // it would only say the same again
		return nil, err
	}
	return sink, nil
}

// Expect checks that a frame has the transfers that the chain's own encoder makes, given their sizes.
func Expect(transfers []output.Transfer, sizes []int) error {
	if len(transfers) != len(sizes) {
		return fmt.Errorf("the chain takes %d transfers a frame, not %d; encoder and sink need the same options",
			len(sizes), len(transfers))
	}
	for i, t := range transfers {
		if len(t.Bytes) != sizes[i] {
			return fmt.Errorf("the chain takes %d bytes of %s, not %d; encoder and sink need the same options",
				sizes[i], t.Kind, len(t.Bytes))
		}
	}
	return nil
}

// A Schedule says when a periodic task is due. It is due at once to begin with.
type Schedule struct{ next time.Duration }

// Waiting tells whether the task is due, and leaves it so.
func (s *Schedule) Waiting(now time.Duration) bool { return now >= s.next }

// Due tells whether the task is due, and if so sets its next time.
func (s *Schedule) Due(now, period time.Duration) bool {
	if !s.Waiting(now) {
		return false
	}
	s.next = now + period
	return true
}
