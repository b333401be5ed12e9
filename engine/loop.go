package engine

import (
	"context"
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/internal/base/pace"
)

// A Clock is the loop's only source of time.
type Clock interface {
	// Elapsed never steps, whatever happens to the time of day.
	Elapsed() time.Duration
	// Now is the time of day, which may step either way.
	Now() time.Time
	// Sleep waits for d, which is short.
	Sleep(d time.Duration)
}

// SystemClock returns the machine's clock, for one loop.
func SystemClock() Clock { return systemClock{pace.NewSleeper(), time.Now()} }

type systemClock struct {
	*pace.Sleeper
	start time.Time
}

func (c systemClock) Elapsed() time.Duration { return time.Since(c.start) }
func (systemClock) Now() time.Time           { return time.Now().Round(0) }

// longestSleep bounds how long the loop can miss a cancelled context or a step of the clock.
const longestSleep = 50 * time.Millisecond

// A Loop calls a function at a fixed rate. Every deadline is counted from the start, so errors do not add up.
type Loop struct {
	FPS   int
	Clock Clock // nil for the system's

	// First is the number of the first frame.
	First int64
	// Epoch, if set, is when frame 0 was due. Frame numbers then follow the time of day, steps included,
	// so that machines whose clocks agree draw the same frames. First is not used.
	Epoch time.Time

	// Skipped, if set, is told of frames that were left out because their time had passed.
	Skipped func(frames int64)
}

// Run calls draw for each frame as it falls due, until draw fails or ctx ends. The end of ctx is not an error.
func (l Loop) Run(ctx context.Context, draw func(frame int64) error) error {
	if l.FPS < 1 {
		return fmt.Errorf("engine: FPS must be 1 or more, not %d", l.FPS)
	}
	if l.Clock == nil {
		l.Clock = SystemClock()
	}
	line := timeline{clock: l.Clock, epoch: l.Epoch, offset: pace.Start(l.First, l.FPS) - l.Clock.Elapsed()}
	next := l.First
	for started := false; ctx.Err() == nil; {
		now, stepped := line.position()
		due := pace.FrameAt(now, l.FPS)
		switch {
		case stepped || !started && !l.Epoch.IsZero():
			next = due
		case due < next:
			l.Clock.Sleep(min(pace.Start(next, l.FPS)-now, longestSleep))
			continue
		case due > next && started:
			if l.Skipped != nil {
				l.Skipped(due - next)
			}
			next = due
		}
		if err := draw(next); err != nil {
			return err
		}
		next, started = next+1, true
	}
	return nil
}

// A timeline tells the time since frame 0.
type timeline struct {
	clock  Clock
	epoch  time.Time
	offset time.Duration // from the clock's elapsed time
}

// position also reports whether the time of day has stepped. A step too small to count shows as a pause or a skip.
func (t *timeline) position() (now time.Duration, stepped bool) {
	const smallestStep = 250 * time.Millisecond
	elapsed := t.clock.Elapsed()
	if t.epoch.IsZero() {
		return elapsed + t.offset, false
	}
	wall := t.clock.Now()
	now = wall.Sub(t.epoch)
	if now < 0 {
		now = wall.Sub(time.Unix(0, 0)).Abs() // the clock has not been set yet: keep moving until it is
	}
	stepped = (now - elapsed - t.offset).Abs() >= smallestStep
	t.offset = now - elapsed
	return now, stepped
}
