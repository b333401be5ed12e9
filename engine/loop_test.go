package engine_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/testkit/fakeclock"
)

var (
	errEnough = errors.New("enough")
	newYear   = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
)

// frames runs a loop for n frames, calling during in each, and returns their numbers.
func frames(t *testing.T, loop engine.Loop, n int, during func(frame int64)) []int64 {
	t.Helper()
	var drawn []int64
	err := loop.Run(t.Context(), func(frame int64) error {
		during(frame)
		drawn = append(drawn, frame)
		if len(drawn) == n {
			return errEnough
		}
		return nil
	})
	if !errors.Is(err, errEnough) {
		t.Fatal(err)
	}
	return drawn
}

func TestLoopDoesNotDrift(t *testing.T) {
	for _, fps := range []int{1, 7, 60, 1000} {
		clock := fakeclock.New(newYear)
		clock.Oversleep = 300 * time.Microsecond
		const seconds = 200
		var last time.Duration
		drawn := frames(t, engine.Loop{FPS: fps, Clock: clock}, seconds*fps+1, func(int64) {
			last = clock.Elapsed()
			clock.Pass(500 * time.Microsecond)
		})
		late := last - seconds*time.Second
		if drawn[len(drawn)-1] != int64(seconds*fps) || late < 0 || late > clock.Oversleep {
			t.Errorf("%d fps: frame %d came at %v", fps, drawn[len(drawn)-1], last)
		}
	}
}

func TestLateFramesAreSkippedAndCounted(t *testing.T) {
	clock := fakeclock.New(newYear)
	var skipped int64
	loop := engine.Loop{FPS: 100, Clock: clock, Skipped: func(n int64) { skipped += n }}
	drawn := frames(t, loop, 5, func(frame int64) {
		if frame == 1 {
			clock.Pass(35 * time.Millisecond)
		}
	})
	if !slices.Equal(drawn, []int64{0, 1, 4, 5, 6}) || skipped != 2 {
		t.Errorf("drew %v and skipped %d", drawn, skipped)
	}
}

func TestStepsOfTheClockDoNotJerkAFreeLoop(t *testing.T) {
	clock := fakeclock.New(time.Unix(0, 0))
	const year = 365 * 24 * 3600 * 60
	drawn := frames(t, engine.Loop{FPS: 60, Clock: clock, First: 2 * year}, 4, func(frame int64) {
		clock.Set(newYear.Add(-time.Duration(frame%2) * time.Hour))
	})
	if !slices.Equal(drawn, []int64{2 * year, 2*year + 1, 2*year + 2, 2*year + 3}) {
		t.Errorf("drew %v", drawn)
	}
}

func TestLoopWithAnEpochFollowsTheTimeOfDay(t *testing.T) {
	clock := fakeclock.New(newYear.Add(10 * time.Second))
	skipped := func(n int64) { t.Errorf("a step counted as %d late frames", n) }
	loop := engine.Loop{FPS: 50, Clock: clock, Epoch: newYear, Skipped: skipped}
	steps := map[int64]time.Duration{501: time.Hour, 180001: 2 * time.Second}
	drawn := frames(t, loop, 6, func(frame int64) {
		if step, ok := steps[frame]; ok {
			clock.Set(newYear.Add(step))
		}
	})
	if !slices.Equal(drawn, []int64{500, 501, 180000, 180001, 100, 101}) {
		t.Errorf("drew %v", drawn)
	}
}

func TestLoopRunsBeforeItsEpoch(t *testing.T) {
	loop := engine.Loop{FPS: 50, Clock: fakeclock.New(time.Unix(3, 0)), Epoch: newYear}
	if drawn := frames(t, loop, 2, func(int64) {}); !slices.Equal(drawn, []int64{150, 151}) {
		t.Errorf("drew %v", drawn)
	}
}

func TestLoopEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	err := engine.Loop{FPS: 1}.Run(ctx, func(int64) error { calls++; cancel(); return nil })
	if err != nil || calls != 1 {
		t.Errorf("%d frames, %v", calls, err)
	}
	if (engine.Loop{}).Run(ctx, nil) == nil {
		t.Error("a rate of 0 was accepted")
	}
}
