//go:build !linux

package pace

import "time"

// Sleep is time.Sleep, which is as exact as anything on this system.
func Sleep(d time.Duration) { time.Sleep(d) }

// Pin does nothing on this system.
func Pin() (unpin func()) { return func() {} }
