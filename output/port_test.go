package output

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// byteEncoder sends one channel's level and dot code.
type byteEncoder struct{ wire []Transfer }

func (*byteEncoder) Chip() Chip {
	return Chip{Pixels: 1, Order: "w", Duty: LinearSteps(255), Dot: LinearSteps(7)}
}

func (e *byteEncoder) Encode(f *Frame) []Transfer {
	e.wire[0].Bytes[0], e.wire[0].Bytes[1] = byte(f.Levels[0]), f.Dots[0]
	return e.wire
}

// bus records what it is sent, as "milliseconds:event".
type bus struct {
	mu        sync.Mutex
	start     time.Time
	events    []string
	reports   []string
	takes     time.Duration
	down      bool
	refreshes int
	lastDot   byte
}

func (b *bus) note(event any) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.events = append(b.events, fmt.Sprintf("%d:%v", time.Since(b.start).Milliseconds(), event))
	if b.down {
		return errors.New("unplugged")
	}
	return nil
}

func (b *bus) Write(wire []Transfer) error {
	b.lastDot = wire[0].Bytes[1]
	defer time.Sleep(b.takes)
	return b.note(wire[0].Bytes[0])
}

func (b *bus) Close() error { return b.note("close") }

func (b *bus) plug(in bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.down = !in
}

func (b *bus) want(t *testing.T, events string) {
	t.Helper()
	if got := strings.Join(b.events, " "); got != events {
		t.Errorf("the bus saw\n%s, want\n%s", got, events)
	}
}

type clockedBus struct{ *bus }

func (b clockedBus) Refresh() error {
	b.refreshes++
	time.Sleep(time.Millisecond)
	return nil
}

func (b *bus) port(sink Sink, subframes int) *Port {
	b.start = time.Now()
	return NewPort(PortOpts{
		Encoder: &byteEncoder{wire: []Transfer{{Kind: Data,
			Bytes: make([]byte, 2)}}}, Subframes: subframes, Period: 20 * time.Millisecond,
		Open:   func() (Sink, error) { return sink, b.note("open") },
		Report: func(err error) { b.reports = append(b.reports, fmt.Sprint(err)) },
		sleep:  time.Sleep,
	})
}

func publish(p *Port, levels ...uint16) {
	for sub, level := range levels {
		p.Next()[sub].Levels[0], p.Next()[sub].Dots[0] = level, 3
	}
	p.Publish()
}

func TestASlowSinkGetsTheNewestFrameAndDelaysNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bus{takes: 45 * time.Millisecond}
		p := b.port(b, 1)
		for level := range uint16(6) {
			publish(p, level+1)
			time.Sleep(20 * time.Millisecond)
		}
		if took := time.Since(b.start); took != 120*time.Millisecond {
			t.Errorf("publishing took %v", took)
		}
		if err := p.Close(); err != nil {
			t.Error(err)
		}
		b.want(t, "0:open 0:1 45:3 90:5 135:0 180:close")
		if p.Stats().Skipped != 2 || b.lastDot != 3 {
			t.Errorf("%+v, and blanked with dot %d", p.Stats(), b.lastDot)
		}
	})
}

func TestSubframesAreSpreadOverTheFrame(t *testing.T) {
	for _, clocked := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			b := &bus{}
			p := b.port(map[bool]Sink{false: b, true: clockedBus{b}}[clocked], 4)
			publish(p, 1, 2, 3, 4)
			time.Sleep(29500 * time.Microsecond)
			_ = p.Close()
			if !slices.Equal(b.events[:5], []string{"0:open", "0:1", "5:2", "10:3", "15:4"}) {
				t.Errorf("the bus saw %v", b.events)
			}
			if clocked && b.refreshes != 30 {
				t.Errorf("the clock ran for %d ms of 30", b.refreshes)
			}
		})
	}
}

func TestACycleThatNearlyFillsASubframeIsNotRepeated(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bus{takes: 4900 * time.Microsecond}
		p := b.port(clockedBus{b}, 4)
		publish(p, 1, 2, 3, 4)
		time.Sleep(19 * time.Millisecond)
		_ = p.Close()
		if b.refreshes != 0 {
			t.Errorf("%d cycles were added to %v", b.refreshes, b.events)
		}
	})
}

func TestAFailedSinkIsReopenedWithBackOffAndReportedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bus{}
		p := b.port(b, 1)
		if err := p.Opened(); err != nil {
			t.Fatal(err)
		}
		b.plug(false)
		publish(p, 9)
		time.Sleep(3 * time.Second)
		if p.Stats().Err == nil || p.Sink() != nil {
			t.Error("the port does not know that it is down")
		}
		b.plug(true)
		time.Sleep(1900 * time.Millisecond)
		_ = p.Close()
		b.want(t, "0:open 0:9 0:close 25:open 75:open 175:open 375:open 775:open 1575:open 2575:open 3575:open "+
			"3575:9 4575:9 4900:0 4900:close")
		if !slices.Equal(b.reports, []string{"unplugged", "<nil>"}) {
			t.Errorf("reported %v", b.reports)
		}
	})
}

func TestCloseGivesUpOnAStuckSink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bus{takes: time.Hour}
		p := b.port(b, 1)
		publish(p, 1)
		synctest.Wait()
		p.Suspend()()
		if err := p.Close(); err == nil || time.Since(b.start) > 5*time.Second {
			t.Errorf("Close returned %v after %v", err, time.Since(b.start))
		}
		time.Sleep(3 * time.Hour)
	})
}

func TestTheBackOffStartsAgainOnlyOnceASinkHasWorked(t *testing.T) {
	for worked, want := range map[time.Duration][]time.Duration{
		2 * time.Second:        {25 * time.Millisecond, 25 * time.Millisecond, 25 * time.Millisecond},
		100 * time.Millisecond: {25 * time.Millisecond, 50 * time.Millisecond, 100 * time.Millisecond},
	} {
		synctest.Test(t, func(t *testing.T) {
			b := &bus{}
			p := b.port(b, 1)
			defer p.Close()
			for i, wait := range want {
				time.Sleep(worked)
				b.plug(false)
				publish(p, 9)
				synctest.Wait()
				b.plug(true)
				failed := time.Now()
				for p.Sink() == nil {
					time.Sleep(time.Millisecond)
					synctest.Wait()
				}
				if took := time.Since(failed); took != wait {
					t.Errorf("after working for %v, failure %d was retried after %v, not %v", worked, i+1, took, wait)
				}
			}
		})
	}
}

// stallingBus has stalled in the same way each time that it is opened.
type stallingBus struct{ clockedBus }

func (stallingBus) Stalls() Stalls { return Stalls{LongGaps: 1, OverlongPlanes: 3} }

func TestASuspendedPortIsDarkAndComesBackWithTheNewestFrame(t *testing.T) {
	for _, clocked := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			b := &bus{}
			p := b.port(map[bool]Sink{false: b, true: stallingBus{clockedBus{b}}}[clocked], 1)
			publish(p, 7)
			time.Sleep(9500 * time.Microsecond)
			resume := p.Suspend()
			dark := time.Since(b.start).Milliseconds()
			publish(p, 8)
			time.Sleep(time.Minute - time.Since(b.start))
			resume()
			synctest.Wait()
			b.want(t, fmt.Sprintf("0:open 0:7 %d:0 %[1]d:close 60000:open 60000:8", dark))
			if stats := p.Stats(); dark > 10 || stats.Errors != 0 || clocked && stats.Stalls != (Stalls{2, 6}) {
				t.Errorf("dark after %d ms, with %+v", dark, stats)
			}
			p.Suspend()
			if err := p.Close(); err != nil {
				t.Errorf("closing while suspended: %v", err)
			}
			p.Suspend()()
		})
	}
}
