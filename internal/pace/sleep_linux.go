package pace

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// Sleep blocks in the kernel. Go's own timers wait in epoll, which counts whole milliseconds.
func Sleep(d time.Duration) {
	left := unix.NsecToTimespec(int64(d))
	for d > 0 && unix.Nanosleep(&left, &left) == unix.EINTR { //nolint:revive // a signal cut the sleep short
	}
}

// Pin gives the calling goroutine a thread that the kernel wakes on time, and not up to 50 µs late to save power.
// The result undoes it.
func Pin() (unpin func()) {
	runtime.LockOSThread()
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0)
	return func() {
		_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 0, 0, 0, 0) // 0 is the thread's default
		runtime.UnlockOSThread()
	}
}
