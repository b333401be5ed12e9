package backoff

import (
	"testing"
	"time"
)

func TestWaitsDoubleUpToTheLongestAndStartAgain(t *testing.T) {
	waits := Waits{First: time.Second, Longest: 5 * time.Second}
	for range 2 {
		for i, seconds := range []time.Duration{1, 2, 4, 5, 5} {
			if got := waits.Next(); got != seconds*time.Second {
				t.Errorf("wait %d is %v, want %d s", i+1, got, seconds)
			}
		}
		waits.Reset()
	}
}
