package realtime

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/base/parallel"
)

func TestEnterAndLeave(t *testing.T) {
	priority, memory := Check()
	if priority != nil {
		t.Skip("no real-time priority here:", priority)
	}
	otherThread := func() class {
		found := make(chan class)
		go func() { found <- classOf(0) }()
		return <-found
	}
	locked := func() bool {
		status, _ := os.ReadFile("/proc/self/status")
		_, rest, _ := strings.Cut(string(status), "VmLck:")
		return strings.Fields(rest)[0] != "0"
	}
	before, slots := classOf(0), runtime.GOMAXPROCS(0)

	leave := Enter()
	if classOf(0) != (class{unix.SCHED_FIFO, 50}) || otherThread() != (class{unix.SCHED_RR, 10}) || Current() != On {
		t.Errorf("this thread has %v, another %v, and the state is %q", classOf(0), otherThread(), Current())
	}
	if locked() != (memory == nil) || runtime.GOMAXPROCS(0) != slots+1 || parallel.NewTeam().Size() != slots {
		t.Errorf("locked: %v (%v); %d slots after %d", locked(), memory, runtime.GOMAXPROCS(0), slots)
	}

	overload := func(load *loadLimit) {
		process.Lock()
		load.used -= time.Hour
		process.Unlock()
		readLoads(loadPeriod)
	}
	overload(&process.load)
	if classOf(0) != timingClass() || otherThread() != before || Current() != Reduced {
		t.Errorf("with a heavy show: %v, %v, %q", classOf(0), otherThread(), Current())
	}
	overload(process.timing[unix.Gettid()])
	if classOf(0) != before {
		t.Errorf("a thread that never blocks has %v", classOf(0))
	}

	leave()
	Enter()()
	if classOf(0) != before || otherThread() != before || locked() || runtime.GOMAXPROCS(0) != slots ||
		Current() != Off {
		t.Errorf("afterwards: %v, %v, locked %v, %q", classOf(0), otherThread(), locked(), Current())
	}
}

func TestAThreadsClockIsItsOwn(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := cpuTime(unix.CLOCK_THREAD_CPUTIME_ID)
	got := cpuTime(threadClock(unix.Gettid()))
	if after := cpuTime(unix.CLOCK_THREAD_CPUTIME_ID); got < before || got > after {
		t.Errorf("%v is not between %v and %v", got, before, after)
	}
}
