package script

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const maxCues = 4096

// slack keeps rounding from holding a cue back by a frame, also after years.
const slack = 1e-6

// cues are coroutines that the show's clock resumes, in the order in which they were started.
type cues struct {
	waiting []*cue
	running *cue
	thread  *lua.LState // of the running cue, which may stop itself
	alive   *lua.LTable // from each coroutine to its first arguments, where the memory limit sees them
}

type cue struct {
	coroutine *lua.LState // nil once it has ended
	due       float64
	lastRun   float64 // NaN until it has run
}

func (c *cues) install(vm *lua51.VM) {
	c.alive = vm.NewTable()
	vm.Keep(c.alive)
	vm.SetField(vm.Globals, "cue", vm.NewFunction(c.start))
	vm.SetField(vm.Globals, "wait", vm.NewYielder(c.wait))
}

func (c *cues) start(L *lua.LState) int {
	vm := lua51.Of(L)
	if len(c.waiting) >= maxCues {
		lua51.Raise(L, "more than %d cues at once; is one started in every frame that never ends?", maxCues)
	}
	started := &cue{coroutine: vm.NewCoroutine(lua51.CheckFunction(L, 1)), due: math.Inf(-1), lastRun: math.NaN()}
	args := vm.NewTable()
	for i, arg := range lua51.Arguments(L, 2) {
		vm.SetIndex(args, i+1, arg)
	}
	vm.SetField(args, "n", lua.LNumber(L.GetTop()-1))
	vm.Set(c.alive, started.coroutine, args)
	c.waiting = append(c.waiting, started)
	L.Push(vm.NewFunction(func(*lua.LState) int {
		c.end(vm, started)
		return 0
	}))
	return 1
}

func (c *cues) end(vm *lua51.VM, ended *cue) {
	if ended.coroutine != nil {
		vm.Set(c.alive, ended.coroutine, lua.LNil)
	}
	ended.coroutine = nil
}

func (c *cues) wait(L *lua.LState) []lua.LValue {
	seconds := lua51.OptNumber(L, 1, 0)
	if math.IsNaN(seconds) {
		lua51.ArgError(L, 1, "the time is NaN")
	}
	if c.running == nil {
		lua51.Raise(L, "wait only works inside a cue, as in: cue(function() wait(1) end)")
	}
	if c.thread != L {
		lua51.Raise(L, "wait does not work inside pcall or a coroutine of the cue's own")
	}
	c.running.due += max(seconds, 0)
	return nil
}

// advance resumes each cue that is due, once. That includes those that they start.
func (c *cues) advance(L *lua.LState, tick engine.Tick) {
	vm := lua51.Of(L)
	defer func() { c.running, c.thread = nil, nil }()
	for i := 0; i < len(c.waiting); i++ {
		next := c.waiting[i]
		if next.coroutine == nil || tick.T < next.due-slack || tick.T == next.lastRun {
			continue
		}
		// A wait counts from when the last one was due, not from the frame that noticed, so that a beat does not drift.
		if tick.T-next.due >= tick.DT-slack {
			next.due = tick.T
		}
		c.running, c.thread = next, next.coroutine
		args := c.firstArguments(next)
		next.lastRun = tick.T
		if _, ended := vm.Resume(L, next.coroutine, args); ended {
			c.end(vm, next)
		}
	}
	c.waiting = slices.DeleteFunc(c.waiting, func(c *cue) bool { return c.coroutine == nil })
}

func (c *cues) firstArguments(of *cue) (args []lua.LValue) {
	if math.IsNaN(of.lastRun) {
		stored := lua51.Get(c.alive, of.coroutine).(*lua.LTable)
		for i := range int(lua51.Field(stored, "n").(lua.LNumber)) {
			args = append(args, lua51.Index(stored, i+1))
		}
	}
	return args
}
