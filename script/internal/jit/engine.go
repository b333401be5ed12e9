// Package jit runs the busy parts of a show as native code, with the interpreter's results to the bit.
//
// It watches the interpreter, and notes which types, tables and functions each instruction meets. When a function or
// a loop has run often, it compiles that with everything it calls written out, for just what has been seen. Where
// anything else turns up the code takes an exit: it leaves the stack as the interpreter would have it before that
// instruction, and the interpreter goes on from there until it reaches the start of a function or a loop.
package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

const (
	// How often the interpreter runs a loop or a function before that is compiled.
	loopRuns, functionRuns = 120, 80
	// longestCode is the most instructions in a function that is watched.
	longestCode = 100_000
	// How many exits make code be compiled again within a frame. For the next frame one is enough, once the interpreter
	// has taken stepsPerCompile. So a branch that is taken once in a while costs no compile.
	exitsPerCompile, stepsPerCompile = 4, 200
	// How many instructions are watched after an exit, however often they have been before.
	watchedAfterExit = 200

	// Compiling is paid for in steps of the interpreter, so that it never takes much longer than it might save.
	// A frame brings enough for about two milliseconds.
	firstCredit, creditPerFrame, mostCredit = 60_000, 20_000, 200_000
	mostDebt                                = 60_000
	stepsPerExit, stepsPerInstruction       = 20, 12
)

// An Engine is the native code of one VM.
type Engine struct {
	vm    *lua51.VM
	words *lua51.Words
	host  Host
	glue  glue
	// named has the functions of the host that native code may call or do the work of.
	named map[*lua.LFunction]string

	codes   map[*lua.FunctionProto]*code
	latest  *code
	patches int
	watched int
	credit  int
	frame   int // counts from 1; 0 while the top level runs
	eager   bool

	runs    []*run    // the outermost first
	callees []*callee // that have a unit
	retired []*unit   // that may be running, although they have been replaced
	depth   int
	issued  int // the fuel that the innermost run was last given
	results []unboxed.Word
	builder op.Builder
	numbers []op.Value
	views   []*view
	exiting exiting

	shared   *shared
	refunded int64 // the number of pixels
	report   report
}

// An entry is the start of a function or a loop.
type entry struct {
	runs int
	unit *unit
	err  error // why it cannot be compiled
}

// A unit is the native code for an entry.
type unit struct {
	address uint64 // of the program, where native code finds it
	program *native.Program
	stops   []stop
	closure *lua.LFunction // the only one that it works for, or nil
	kept    []*unboxed.Shape

	found *findings // for the next compile to start from

	failed      []*exit // that have been taken, and call for another compile
	failures    int
	failedIn    int // the frame of the first
	failedAfter int // the steps that had been interpreted by then
}

// New returns an engine for a VM that has loaded no source yet, or an error that tells why this machine has none.
func New(vm *lua51.VM, host Host) (*Engine, error) {
	if err := native.Available(); err != nil {
		return nil, err
	}
	e := &Engine{
		vm: vm, host: host, named: map[*lua.LFunction]string{}, codes: map[*lua.FunctionProto]*code{},
		credit: firstCredit, shared: &shared{},
	}
	e.words = vm.UseNative(e)
	e.makeGlue()
	return e, nil
}

// CompileEagerly is for tests. Code is compiled once it has run, and garbage is collected at every chance if asked.
func (e *Engine) CompileEagerly(collect bool) {
	e.eager, e.words.Eager, e.credit = true, collect, 1<<30
}

// StartFrame must be called before each frame. Nothing is compiled before the first.
func (e *Engine) StartFrame() {
	e.frame++
	e.credit = max(e.credit, min(e.credit+creditPerFrame, mostCredit))
	e.report.startFrame(e.frame)
	if e.words.KeepsGarbage() {
		e.forgetObjects()
	}
}

func (e *Engine) codeOf(proto *lua.FunctionProto) *code {
	c := e.codes[proto]
	if c == nil {
		c = &code{proto: proto}
		if place, _ := e.vm.Site(proto, 0); place.File != "" && len(proto.Code) <= longestCode {
			e.addSites(c)
		}
		e.codes[proto] = c
	}
	return c
}

func (e *Engine) addSites(c *code) {
	c.sites = make([]site, len(c.proto.Code))
	for pc := range c.sites {
		c.sites[pc].place, _ = e.vm.Site(c.proto, pc)
		if c.at(pc).op() == lua.OP_NOP {
			c.sites[pc].entry = &entry{}
		}
	}
}

// Step makes an Engine a [lua51.Native].
func (e *Engine) Step(stack lua51.Stack, frame *lua51.Frame, word uint32) {
	if e.frame == 0 {
		return
	}
	if e.latest == nil || e.latest.proto != frame.Fn.Proto {
		e.latest = e.codeOf(frame.Fn.Proto)
	}
	c, pc, in := e.latest, frame.Pc-1, instruction(word)
	if c.sites == nil {
		return
	}
	s := &c.sites[pc]
	if in.op() == lua.OP_NOP {
		if u := e.unitFor(c, pc, frame.Fn, byInterpreter); u != nil {
			e.enter(stack, frame, c, u)
		}
		return
	}
	if c.helpers != nil {
		e.vm.Waive()
	}
	e.credit++
	e.report.step(s)
	if s.runs < enoughRuns || e.watched > 0 {
		e.watched = max(e.watched-1, 0)
		values := stack.Values()
		e.observe(s, c, in, values[min(frame.LocalBase, len(values)):])
	}
}

const (
	byInterpreter = -1
	unknownExtra  = -1
)

// unitFor returns the code for an entry, or nil if the interpreter should go on. It compiles when the time has come.
// The count is that of the arguments, if another unit calls.
func (e *Engine) unitFor(c *code, pc int, fn *lua.LFunction, count int) *unit {
	if e.patches != e.vm.Patches() {
		e.forgetUnits()
	}
	at, extra := c.sites[pc].entry, unknownExtra
	if count != byInterpreter && c.isVararg() {
		extra = max(count-int(c.proto.NumParameters), 0)
		for len(c.byExtra) <= extra {
			c.byExtra = append(c.byExtra, &entry{})
		}
		at = c.byExtra[extra]
	}
	u := at.unit
	if u != nil && (u.closure == nil || u.closure == fn) && (u.failures == 0 || !e.isDue(u, count)) {
		return u
	}
	c.several = c.several || c.only != nil && c.only != fn
	if !c.several {
		c.only = fn
	}
	at.runs++
	if at.err != nil {
		e.report.attribute(&c.sites[pc], at.err.Error())
		return nil
	}
	if u == nil && count == byInterpreter && at.runs <= e.runsToWait(c, pc) || e.credit < 0 {
		if u != nil && u.closure != nil && u.closure != fn {
			return nil
		}
		return u
	}
	found := newFindings()
	if u != nil {
		found = u.found
		for _, x := range u.failed {
			x.learn()
		}
	}
	e.forgetCallees()
	if u != nil && count != byInterpreter {
		e.retired = append(e.retired, u)
	}
	at.unit, at.err = e.compile(c, pc, extra, found)
	if at.err != nil {
		e.report.Failure = at.err
	}
	e.credit = max(e.credit, -mostDebt)
	return at.unit
}

// isDue reports whether a unit that has failed should be compiled again. One that other units call does not wait,
// since each of those calls goes through Go until then.
func (e *Engine) isDue(u *unit, count int) bool {
	worthwhile := e.eager || count != byInterpreter || e.report.InterpretedSteps-u.failedAfter >= stepsPerCompile
	return u.failures >= exitsPerCompile || u.failedIn < e.frame && worthwhile
}

func (e *Engine) runsToWait(c *code, pc int) int {
	const never = 1 << 30
	switch {
	case pc == 0 && (c.isVararg() || c.helpers != nil && c.proto != e.glue.frame.Proto):
		return never
	case e.eager || c.proto == e.glue.frame.Proto:
		return 1
	case pc == 0:
		return functionRuns
	}
	return loopRuns
}

// forgetObjects lets go of the functions and metatables that have been seen, and of the code that names them. One
// that the show has dropped may lead to all that came after it, as the first link of a queue does.
func (e *Engine) forgetObjects() {
	e.forgetUnits()
	for _, c := range e.codes {
		for i := range c.sites {
			s := &c.sites[i]
			s.runs, s.metas = min(s.runs, 1), nil
			s.targets = slices.DeleteFunc(s.targets, func(seen target) bool { return !seen.several })
			if s.entry != nil {
				s.entry.runs = 0
			}
		}
	}
	e.words.Release()
}

// forgetUnits has all code compiled again.
func (e *Engine) forgetUnits() {
	e.patches = e.vm.Patches()
	e.forgetCallees()
	for _, c := range e.codes {
		c.live, c.byExtra = nil, nil
		for i := range c.sites {
			if at := c.sites[i].entry; at != nil {
				at.unit = nil
			}
		}
	}
}
