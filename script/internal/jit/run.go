package jit

import (
	"unsafe"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

const (
	// fullFuel is how many steps native code takes before Go gets a turn: some tens of microseconds.
	fullFuel = 30_000
	// maxDepth is how many runs may wait for one another.
	maxDepth = 400
)

// A stop is an exit, or something that Go does for native code.
type stop struct {
	at    *native.Stop
	exit  *exit
	do    func(w *words)
	place *lua51.Place
}

// words pass arguments and results between native code and Go, and from unit to unit.
type words [native.Words]unboxed.Word

// The words after the arguments and results.
const (
	maxWords    = 1 + 256 // a function and its registers
	outcomeWord = iota + maxWords
	depthWord
	unitWord    // the address of the unit that runs in the frame
	callerWord  // the address of the frame before, or 0
	calleeWord  // that of the next
	lastRunWord // 1 if there is no next yet, or else 0
)

// A run is the frame of a unit in progress.
type run struct {
	*native.Frame
	words *words
}

func (w *words) unit() *unit { return unboxed.At[unit](uint64(w[unitWord])) }

func (r *run) stop() *stop { return &r.words.unit().stops[r.StopID()] }

func (r *run) exit() *exit { return r.stop().exit }

func (r *run) value(index native.Value) uint64 { return r.Value(r.stop().at, int(index)) }

func wordsOf(frame *native.Frame) *words { return (*words)(unsafe.Pointer(frame.Words())) }

func (e *Engine) runAt(depth int) *run {
	if depth < len(e.runs) {
		return e.runs[depth]
	}
	r := &run{Frame: new(native.Frame)}
	r.words = wordsOf(r.Frame)
	r.words[depthWord], r.words[lastRunWord] = unboxed.Word(depth), 1
	if depth > 0 {
		caller := e.runs[depth-1]
		r.words[callerWord] = unboxed.Word(unboxed.AddressOf(caller.Frame))
		caller.words[calleeWord], caller.words[lastRunWord] = unboxed.Word(unboxed.AddressOf(r.Frame)), 0
	}
	e.runs = append(e.runs, r)
	return r
}

// enter runs a unit in place of the interpreter. Word 0 has the function, and the registers follow.
func (e *Engine) enter(stack lua51.Stack, frame *lua51.Frame, c *code, u *unit) {
	r, pc, values := e.runAt(0), frame.Pc-1, stack.Values()
	r.words[0], r.words[unitWord] = e.words.Word(frame.Fn), unboxed.Word(unboxed.AddressOf(u))
	for register := range c.live[pc].end() {
		switch at := frame.LocalBase + register; {
		case c.open[pc].has(register):
			r.words[1+register] = unboxed.Word(unboxed.AddressOf(e.words.Cell(stack.Upvalue(at))))
		case c.live[pc].has(register) && at < len(values):
			r.words[1+register] = e.words.Word(values[at])
		default:
			r.words[1+register] = unboxed.Nil
		}
	}
	clear(e.retired)
	e.retired = append(e.retired[:0], u)
	e.words.Enter()
	e.refreshViews()
	e.issued = fullFuel
	r.SetFuel(fullFuel)
	e.execute(r.Start(u.program))
	e.words.Leave()
	e.resume(stack)
}

// execute does what native code stops for, until it takes an exit.
func (e *Engine) execute(stopped *native.Frame) {
	for {
		w := wordsOf(stopped)
		s := &w.unit().stops[stopped.StopID()]
		e.depth, e.words.Place = int(w[depthWord]), s.place
		if s.exit != nil {
			stopped.SetFuel(stopped.Fuel() - s.exit.cost)
			e.settle()
			return
		}
		s.do(w)
		stopped = stopped.Resume(s.at)
	}
}

// settle counts the steps that native code has taken, and gives it new fuel.
func (e *Engine) settle() {
	r, pixels := e.runs[e.depth], e.shared.index-e.refunded
	e.refunded = e.shared.index
	e.vm.Spend(e.issued-r.Fuel(), pixels*(e.host.StepsPerPixel+1))
	e.issued = fullFuel
	r.SetFuel(fullFuel)
}

// poll is Go's turn in a long run.
func (e *Engine) poll(*words) {
	e.report.Polls++
	e.settle()
	e.vm.Look()
	e.words.Collect()
	e.vm.Charge(0)
}

// Held makes an Engine a [lua51.Native].
func (e *Engine) Held(bits []uint64) []uint64 {
	for _, r := range e.runs[:e.depth+1] {
		bits = r.Held(r.stop().at, bits)
	}
	return bits
}

// A callee is what a call from unit to unit has reached last time.
type callee struct {
	word unboxed.Word // of the closure, or 0
	unit uint64
}

// Swept makes an Engine a [lua51.Native].
func (e *Engine) Swept() { e.forgetCallees() }

func (e *Engine) forgetCallees() {
	for _, c := range e.callees {
		c.word = 0
	}
	e.callees = e.callees[:0]
}

// prepareCall returns the address of the unit for a call with so many arguments, or 0. It readies the next frame.
func (e *Engine) prepareCall(fn unboxed.Word, count int, last *callee) uint64 {
	closure := lua51.ClosureOf(fn)
	if e.latest.proto != closure.Proto {
		e.latest = e.codeOf(closure.Proto)
	}
	if e.latest.sites == nil || e.depth+1 == maxDepth {
		return 0
	}
	u := e.unitFor(e.latest, 0, closure.Function, count)
	if u == nil {
		return 0
	}
	next, named := e.runAt(e.depth+1), int(closure.Proto.NumParameters)
	for i := count; i < named; i++ {
		next.words[1+i] = unboxed.Nil
	}
	if count >= named && u.failures == 0 {
		if last.word == 0 {
			e.callees = append(e.callees, last)
		}
		*last = callee{fn, unboxed.AddressOf(u)}
	}
	return unboxed.AddressOf(u)
}
