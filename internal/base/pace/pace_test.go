package pace

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestAFrameIsDueFromItsStartAndNotBefore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fps := rapid.IntRange(1, 1000).Draw(t, "fps")
		frame := rapid.Int64Range(1, 200*365*24*3600*int64(fps)).Draw(t, "frame")
		if start := Start(frame, fps); FrameAt(start, fps) != frame || FrameAt(start-1, fps) != frame-1 {
			t.Fatalf("it starts at %v", start)
		}
	})
	if got := Start(60*3600, 60); got != time.Hour {
		t.Errorf("an hour of frames takes %v", got)
	}
}

func TestASleeperNeverWakesEarlyAndDoesNotAllocate(t *testing.T) {
	const nap = 300 * time.Microsecond
	sleeper := NewSleeper()
	allocations := testing.AllocsPerRun(50, func() {
		began := time.Now()
		sleeper.Sleep(nap)
		if time.Since(began) < nap {
			t.Errorf("woke after %v", time.Since(began))
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations a sleep", allocations)
	}
}
