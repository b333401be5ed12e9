package lua51

import (
	"fmt"
	"time"
)

// Limits that do not depend on the show.
const (
	maxString          = 4 << 20
	maxCalls           = 20_000 // as in Lua 5.1
	maxValues          = 1 << 18
	maxCoroutineCalls  = 2_000
	maxCoroutineValues = 1 << 15
	maxNesting         = 200 // as in Lua 5.1
	maxResults         = 8_000
)

const (
	fullFuel      = 256 // steps between two looks at the budget
	bytesPerStep  = 16  // that a step of work may copy or allocate
	garbageOfStep = 8   // an instruction may box a number

	// Comparing or hashing a long string is one step however long it takes, so the clock is a second line of
	// defence, far enough back that a loaded machine does not reach it.
	graceTime    = 2 * time.Second
	slowestStep  = 300 * time.Nanosecond
	longestPause = 250 * time.Millisecond // a longer gap is a suspended process
)

// A meter counts work and memory. Work is counted in steps, so that a show passes or fails alike on every machine.
type meter struct {
	fuel         int // steps until the next look
	budget, left int64
	timeLeft     time.Duration
	looked       time.Time
	running      bool
	stopped      *Error

	memory      int // the limit
	headroom    int // bytes that may be allocated before the next census
	epoch       uint32
	outOfMemory bool
}

func (vm *VM) start(steps int64) {
	vm.headroom -= (fullFuel - vm.fuel) * garbageOfStep
	vm.fuel, vm.budget, vm.left, vm.running = fullFuel, steps, steps, true
	vm.looked, vm.timeLeft = time.Now(), timeFor(steps)
}

func timeFor(steps int64) time.Duration { return graceTime + time.Duration(steps)*slowestStep }

// Refund gives back spent steps, but never more than Run allowed. Many short tasks can so share a budget that
// none of them may use up alone.
func (vm *VM) Refund(steps int64) {
	vm.left = min(vm.left+steps, vm.budget)
	vm.timeLeft = min(vm.timeLeft+time.Duration(steps)*slowestStep, timeFor(vm.budget))
}

// Stopped reports whether a budget has been spent.
func (vm *VM) Stopped() bool { return vm.stopped != nil }

// OutOfMemory reports whether it was that of memory.
func (vm *VM) OutOfMemory() bool { return vm.outOfMemory }

// Work counts steps that a Go function is about to do.
func (vm *VM) Work(steps int) {
	vm.fuel -= min(steps, 1<<30)
	if vm.fuel < 0 {
		vm.refuel()
	}
}

func (vm *VM) refuel() {
	if vm.stopped != nil && vm.running {
		panic(vm.stopped)
	}
	vm.left -= int64(fullFuel - vm.fuel)
	vm.fuel = fullFuel
	if !vm.running {
		return
	}
	vm.look()
	vm.allocate(fullFuel * garbageOfStep)
}

func (vm *VM) look() {
	if vm.left < 0 {
		vm.stop("still running after %d million steps; is there an endless loop?", vm.budget/1e6)
	}
	now := time.Now()
	vm.timeLeft -= min(now.Sub(vm.looked), longestPause)
	vm.looked = now
	if vm.timeLeft < 0 {
		vm.stop("still running after several seconds; is there an endless loop?")
	}
}

// Charge counts memory that a Go function is about to allocate, and the work of filling it.
func (vm *VM) Charge(bytes int) {
	vm.allocate(bytes)
	vm.Work(bytes / bytesPerStep)
}

// allocate takes a census whenever the limit may have been passed. Close to the limit it lets an eighth more
// go by, lest a show that is merely large spend its time being measured.
func (vm *VM) allocate(bytes int) {
	bytes = min(bytes, vm.memory+1)
	vm.headroom -= bytes
	if vm.headroom < 0 && vm.running {
		vm.makeRoom(bytes)
	}
}

// CheckMemory takes a census now, as is needed after values have been brought in from outside.
func (vm *VM) CheckMemory() { vm.makeRoom(0) }

func (vm *VM) makeRoom(bytes int) {
	free := vm.memory - bytes - vm.Memory()
	vm.outOfMemory = free < 0
	if vm.outOfMemory {
		vm.stop("out of memory: the show holds more than %d MiB; is a table growing without end?", vm.memory>>20)
	}
	vm.headroom, vm.looked = max(free, vm.memory/8), time.Now()
}

// chargeString is Charge for a string that is about to be made.
func (vm *VM) chargeString(length int) {
	vm.checkLength(length)
	vm.Charge(length + stringSize)
}

func (vm *VM) checkLength(length int) {
	if length > maxString {
		vm.outOfMemory = true
		vm.stop("out of memory: a string is longer than %d MiB; is it growing without end?", maxString>>20)
	}
}

// stop ends the VM with an error that pcall cannot catch.
func (vm *VM) stop(format string, args ...any) {
	vm.stopped, vm.fuel = vm.errorHere(fmt.Sprintf(format, args...)), -1
	panic(vm.stopped)
}
