// Package fakeclock is an engine.Clock for tests, which moves only when told to or slept on.
package fakeclock

import (
	"sync"
	"time"
)

// A Clock may be used from several goroutines.
type Clock struct {
	// Oversleep is added to every sleep.
	Oversleep time.Duration

	mu      sync.Mutex
	elapsed time.Duration
	now     time.Time
}

// New returns a clock that shows now.
func New(now time.Time) *Clock { return &Clock{now: now} }

// Elapsed returns how much time has passed.
func (c *Clock) Elapsed() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.elapsed
}

// Now returns the time of day.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// Sleep returns at once, with the time passed.
func (c *Clock) Sleep(d time.Duration) { c.Pass(d + c.Oversleep) }

// Pass lets time go by.
func (c *Clock) Pass(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.elapsed, c.now = c.elapsed+d, c.now.Add(d)
}

// Set steps the time of day, as NTP does.
func (c *Clock) Set(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = now
}
