package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// reserved counts the slots of Go's scheduler that teams leave alone.
var reserved struct {
	sync.Mutex
	slots atomic.Int32
}

// Reserve adds a slot to Go's scheduler for a goroutine that must never wait for one. Without it, a goroutine that
// returns from a system call while a team fills every core waits for the team, whatever its thread's priority.
func Reserve() (release func()) {
	add := func(n int) {
		reserved.Lock()
		defer reserved.Unlock()
		reserved.slots.Add(int32(n))
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + n)
	}
	add(1)
	return func() { add(-1) }
}

// Cores returns the number of cores that the process may work on.
func Cores() int {
	reserved.Lock()
	defer reserved.Unlock()
	return runtime.GOMAXPROCS(0) - int(reserved.slots.Load())
}

// giveWay comes between the pieces of a job. A goroutine with a reserved slot may need one of Go's other threads to
// put it back there, and at real-time priority the kernel would keep that thread waiting until the job is done.
func giveWay() {
	if reserved.slots.Load() > 0 {
		yieldCore()
	}
}
