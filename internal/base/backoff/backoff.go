// Package backoff spaces out the attempts at something that keeps failing. It reads no clock and never sleeps.
package backoff

import "time"

// Waits gives First, and then twice the wait before, up to Longest.
type Waits struct {
	First, Longest time.Duration

	latest time.Duration
}

// Next returns the wait after one more failure.
func (w *Waits) Next() time.Duration {
	w.latest = min(max(2*w.latest, w.First), w.Longest)
	return w.latest
}

// Reset starts again from First.
func (w *Waits) Reset() { w.latest = 0 }
