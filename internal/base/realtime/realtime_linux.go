package realtime

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/lumen-lights/lumen/internal/base/parallel"
)

// A class is a scheduling policy and a priority within it.
type class struct {
	policy   uint32
	priority uint32
}

func timingClass() class { return class{unix.SCHED_FIFO, Priority} }

// processClass takes turns, so that busy threads cannot shut out the one by which Go preempts goroutines.
func processClass() class { return class{unix.SCHED_RR, 10} }

func classOf(thread int) class {
	attr, err := unix.SchedGetAttr(thread, 0)
	if err != nil {
		return class{}
	}
	return class{attr.Policy, attr.Priority}
}

// set leaves the thread's nice value alone.
func (c class) set(thread int) error {
	_, _, errno := unix.Syscall(unix.SYS_SCHED_SETSCHEDULER,
		uintptr(thread), uintptr(c.policy), uintptr(unsafe.Pointer(&c.priority)))
	if errno != 0 {
		return errno
	}
	return nil
}

// Check tells why the process can have no real-time priority, and why it cannot lock its memory. Each is nil if it can.
func Check() (priority, memory error) {
	if parallel.Cores() < 2 {
		return ErrOneCore, checkMemory()
	}
	process.Lock()
	defer process.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := classOf(0)
	priority = timingClass().set(0)
	if priority == nil {
		priority = before.set(0)
	}
	return priority, checkMemory()
}

// checkMemory accepts no finite limit, since a process that grew past it would crash.
func checkMemory() error {
	var limit unix.Rlimit
	var capabilities [2]unix.CapUserData
	if err := unix.Getrlimit(unix.RLIMIT_MEMLOCK, &limit); err != nil {
		return err
	}
	_ = unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &capabilities[0]) // else none
	if limit.Cur == unix.RLIM_INFINITY || capabilities[0].Effective&(1<<unix.CAP_IPC_LOCK) != 0 {
		return nil
	}
	return fmt.Errorf("the limit is %d kB", limit.Cur/1024)
}

// process is the scheduling of this process, which all who Enter share.
var process struct {
	sync.Mutex
	timing   map[int]*loadLimit // by thread
	load     loadLimit
	ordinary class // what the threads had before
	stop     chan struct{}
}

// Enter gives the calling goroutine a thread of its own at real-time priority, until the same goroutine calls leave.
// Where that is refused it does nothing, and Check tells why.
func Enter() (leave func()) {
	priority, memory := Check()
	if priority != nil {
		return func() {}
	}
	release := parallel.Reserve()
	runtime.LockOSThread()
	thread := unix.Gettid()

	process.Lock()
	defer process.Unlock()
	if len(process.timing) == 0 {
		start(memory == nil)
	}
	process.timing[thread] = &loadLimit{cores: spinningShare, used: cpuTime(threadClock(thread))}
	apply()
	return func() {
		defer release()
		defer runtime.UnlockOSThread()
		process.Lock()
		defer process.Unlock()
		delete(process.timing, thread)
		apply()
		if len(process.timing) == 0 {
			close(process.stop)
			_ = unix.Munlockall() // cannot fail
		}
	}
}

// Current returns the state of the process.
func Current() State {
	process.Lock()
	defer process.Unlock()
	if len(process.timing) == 0 {
		return Off
	}
	reduced := process.load.exceeded()
	for _, load := range process.timing {
		reduced = reduced || load.exceeded()
	}
	if reduced {
		return Reduced
	}
	return On
}

func start(lockMemory bool) {
	process.timing, process.ordinary, process.stop = map[int]*loadLimit{}, classOf(0), make(chan struct{})
	process.load = loadLimit{cores: busyShare * float64(parallel.Cores()), used: cpuTime(unix.CLOCK_PROCESS_CPUTIME_ID)}
	if lockMemory {
		// Pages are locked as they are touched: Go reserves far more than it uses. Priority is worth having alone.
		_ = unix.Mlockall(unix.MCL_CURRENT | unix.MCL_FUTURE | unix.MCL_ONFAULT)
	}
	go watchLoad(process.stop)
}

// apply gives each thread its class. A new thread inherits that of its maker, so it goes on until none has changed.
func apply() {
	others := processClass()
	if len(process.timing) == 0 || process.load.exceeded() {
		others = process.ordinary
	}
	for changed := true; changed; {
		changed = false
		threads, _ := os.ReadDir("/proc/self/task")
		for _, entry := range threads {
			thread, _ := strconv.Atoi(entry.Name())
			wanted := others
			if load, ok := process.timing[thread]; ok && !load.exceeded() {
				wanted = timingClass()
			} else if ok {
				wanted = process.ordinary
			}
			if classOf(thread) != wanted && wanted.set(thread) == nil {
				changed = true
			}
		}
	}
}

// watchLoad keeps a heavy show, or a bus that never blocks, from starving the machine.
func watchLoad(stop <-chan struct{}) {
	ticker := time.NewTicker(loadPeriod)
	defer ticker.Stop()
	for last := time.Now(); ; {
		select {
		case <-stop:
			return
		case <-ticker.C:
			now := time.Now()
			readLoads(max(now.Sub(last), loadPeriod))
			last = now
		}
	}
}

func readLoads(elapsed time.Duration) {
	process.Lock()
	defer process.Unlock()
	changed := process.load.read(cpuTime(unix.CLOCK_PROCESS_CPUTIME_ID), elapsed)
	for thread, load := range process.timing {
		changed = load.read(cpuTime(threadClock(thread)), elapsed) || changed
	}
	if changed {
		apply()
	}
}

// threadClock returns the clock of a thread's processor time, as pthread_getcpuclockid does.
func threadClock(thread int) int32 { return ^int32(thread)<<3 | 6 }

func cpuTime(clock int32) time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(clock, &now) // fails only for a thread that has ended
	return time.Duration(now.Nano())
}
