//go:build !linux

package pace

import "time"

// A Sleeper uses Go's timers, which are as exact as anything on this system.
type Sleeper struct{}

// NewSleeper returns a sleeper.
func NewSleeper() *Sleeper { return &Sleeper{} }

// Sleep waits for d.
func (*Sleeper) Sleep(d time.Duration) { time.Sleep(d) }
