package pace

import (
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// While every core is busy the poller is seldom asked, but Go's timers still are. So after a late wake one of those
// is set as well, far enough behind that it never comes first. It is not set always, because it costs a third more CPU.
const (
	timerGrace = 1100 * time.Microsecond
	guardFor   = 2 * time.Second
)

// A Sleeper waits on a kernel timer, through the runtime's poller. Go's own timers wait there in whole milliseconds,
// and a blocking system call would keep the runtime's monitor thread awake. It is for one goroutine at a time,
// and its timer is closed when it is collected.
type Sleeper struct {
	timer *os.File // nil if the kernel gave none
	conn  syscall.RawConn
	wait  func(fd uintptr) bool // made once, so that sleeping does not allocate
	until time.Time
	armed bool

	guardUntil time.Time
}

// NewSleeper returns a sleeper.
func NewSleeper() *Sleeper {
	s := &Sleeper{}
	if fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC); err == nil {
		s.timer, s.wait = os.NewFile(uintptr(fd), "timer"), s.poll
		s.conn, _ = s.timer.SyscallConn() // fails only for a nil file
	}
	return s
}

// Sleep waits for d.
func (s *Sleeper) Sleep(d time.Duration) {
	s.until, s.armed = time.Now().Add(d), false
	if d > 0 && s.timer != nil {
		var deadline time.Time
		if s.until.Before(s.guardUntil) {
			deadline = s.until.Add(timerGrace)
		}
		_ = s.timer.SetReadDeadline(deadline)
		_ = s.conn.Read(s.wait)
		if time.Since(s.until) > timerGrace {
			s.guardUntil = s.until.Add(guardFor)
		}
	}
	time.Sleep(time.Until(s.until))
}

// poll reports whether the wait is over. Setting the timer also clears its last expiry, so it is never read.
func (s *Sleeper) poll(fd uintptr) bool {
	left := time.Until(s.until)
	if left <= 0 || s.armed {
		return left <= 0
	}
	s.armed = true
	return unix.TimerfdSettime(int(fd), 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(int64(left))}, nil) != nil
}
