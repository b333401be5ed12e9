// Package realtime runs the threads that time light at real-time priority, with the process's memory locked.
//
// A real-time thread alone still waits for Go's scheduler and collector, which run on the other threads. So those
// get a low real-time priority too, for as long as they leave enough of the machine to other programs. It works on
// Linux only.
package realtime

import (
	"errors"
	"time"
)

// Priority is that of a thread that times light, and so the limit that the process needs.
const Priority = 50

// ErrOneCore is why a machine with one core gets no priority: a thread that watches the clock would stop all others.
var ErrOneCore = errors.New("this machine has one core")

// A State says how much of the process runs at real-time priority.
type State string

// The process is Reduced while it is too busy for all of its threads to keep their priority.
const (
	Off     State = ""
	On      State = "on"
	Reduced State = "reduced"
)

const (
	loadPeriod = 250 * time.Millisecond
	// busyShare of all cores is the most that the process may take ahead of other programs.
	busyShare = 0.5
	// spinningShare of one core is the most for one thread. At 0.95 Linux would stop it for 50 ms in each second.
	spinningShare = 0.85
	// calmPeriods must pass at four fifths of a limit or less before priority is given back.
	calmPeriods = 20
)

// A loadLimit follows the processor time of a thread or a process, and says whether that may have priority.
type loadLimit struct {
	cores    float64
	used     time.Duration // at the latest reading
	waitLeft int           // calm periods
}

func (l *loadLimit) exceeded() bool { return l.waitLeft > 0 }

// read takes the processor time so far and the time since the last reading, and tells whether exceeded has changed.
func (l *loadLimit) read(used, elapsed time.Duration) (changed bool) {
	load, before := float64(used-l.used)/float64(elapsed), l.exceeded()
	l.used = used
	switch {
	case load > l.cores, before && load > 0.8*l.cores:
		l.waitLeft = calmPeriods
	case before:
		l.waitLeft--
	}
	return l.exceeded() != before
}
