package lua51

import (
	"fmt"
	"time"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// A VM is one sandboxed Lua world. It is used by one goroutine at a time, and needs no closing.
type VM struct {
	Globals *lua.LTable

	meter
	factory       *lua.LState // makes the threads and runs nothing
	active        []*thread   // the threads that are running or waiting for another, innermost last
	spare         []*thread
	coroutine     *thread // the one that is running
	transfer      []lua.LValue
	coroutineBody *lua.LFunction
	depth         int // of calls from Go into Lua
	thrown        *thrown
	numbers       numberBlock
	unshared      unsharedNumbers

	guard, callableGuard *lua.LTable
	stringMeta           *lua.LTable
	onGlobal             func(L *lua.LState, name lua.LValue)
	onLocal              func(file, name string, value lua.LValue)
	operators            operators
	nextEntry, nextItem  *lua.LFunction
	kept                 []lua.LValue
	serials              map[lua.LValue]int // what tostring shows in place of an address
	lastSerial           int

	sites        []site
	definitions  map[*lua.FunctionProto]definition
	standard     map[*lua.LFunction]string
	mentioned    map[string]bool
	assigned     map[string]bool // the globals that some statement gives a value
	exposed      map[string]bool // the globals that are read other than as a bound constant
	bindings     map[string][]binding
	localNames   map[string]bool
	uses         uses
	texts        map[text]loadedText
	variables    map[*lua.FunctionProto][]*Variable
	constructors map[*lua.LFunction]*Constructor
	patches      int
	words        *Words // nil without native code
	census       census
	coverage     *coverage // nil unless it is asked for
}

type definition struct {
	tree          *ast.FunctionExpr
	file          string
	returns       []*ast.ReturnStmt
	argumentReads []Use
}

// New returns a VM that may hold memory bytes. It has the base, string, table and coroutine libraries but for
// print and require, and an empty table math.
func New(memory int) *VM {
	vm := &VM{
		factory:      lua.NewState(lua.Options{SkipOpenLibs: true, CallStackSize: 1, RegistrySize: 128}),
		serials:      map[lua.LValue]int{},
		definitions:  map[*lua.FunctionProto]definition{},
		variables:    map[*lua.FunctionProto][]*Variable{},
		constructors: map[*lua.LFunction]*Constructor{},
		standard:     map[*lua.LFunction]string{},
		mentioned:    map[string]bool{},
		assigned:     map[string]bool{},
		exposed:      map[string]bool{},
		bindings:     map[string][]binding{},
		localNames:   map[string]bool{},
		uses:         uses{noted: map[Use]bool{}, setFields: map[string]bool{}},
		meter:        meter{memory: memory, headroom: memory},
	}
	vm.guard = vm.newGuard()
	samples := []lua.LValue{lua.LNil, lua.LTrue, lua.LNumber(0), lua.LString(""), &lua.LFunction{}, vm.factory}
	for _, sample := range samples {
		vm.factory.SetMetatable(sample, vm.guard)
	}
	vm.operators = vm.newOperators()
	vm.Globals = vm.NewTable()
	vm.factory.Env, vm.factory.G.Global = vm.Globals, vm.Globals
	vm.callableGuard = vm.newCallableGuard()
	vm.openBase()
	vm.openString()
	vm.openTable()
	vm.openCoroutine()
	vm.SetField(vm.Globals, "math", vm.NewTable())
	return vm
}

// Of returns the VM that is running a Go function.
func Of(L *lua.LState) *VM { return L.Context().(*thread).vm }

// A thread is a Lua stack. It poses as that stack's context, because gopher-lua calls Done before each instruction.
type thread struct {
	vm      *VM
	L       *lua.LState
	stack   *[]lua.LValue
	charged int        // slots of the stack
	status  status     // for a coroutine
	body    lua.LValue // of a coroutine
	depth   int        // vm.depth when it was last resumed
}

func (*thread) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*thread) Err() error                  { return nil }
func (*thread) Value(any) any               { return nil }

func (t *thread) Done() <-chan struct{} {
	if t.vm.coverage != nil {
		t.vm.coverage.step(t.L)
	}
	if t.vm.words != nil {
		t.vm.words.step(t.L)
	}
	t.vm.fuel--
	if t.vm.fuel < 0 {
		t.vm.refuel()
		t.chargeGrowth()
	}
	return nil
}

func (t *thread) chargeGrowth() {
	if grown := len(*t.stack) - t.charged; grown > 0 {
		t.charged += grown
		t.vm.Charge(grown * slotSize)
	}
}

func (vm *VM) newThread(calls, values int) *thread {
	vm.factory.Options = lua.Options{
		CallStackSize: calls, MinimizeStackMemory: true,
		RegistrySize: 64, RegistryMaxSize: values, RegistryGrowStep: values / 128,
	}
	vm.Charge(threadSize(vm.factory.Options))
	L, _ := vm.factory.NewThread()
	t := &thread{vm: vm, L: L, stack: &partsOfState(L).reg.array}
	L.SetContext(t)
	L.Panic = vm.onError
	return t
}

// Run calls body, which may use Lua for so many steps. Once a budget is spent, the VM is stopped for good.
func (vm *VM) Run(steps int64, body func(L *lua.LState)) (err *Error) {
	if vm.stopped != nil {
		return vm.stopped
	}
	defer func() {
		vm.running = false
		if vm.words != nil && vm.words.running {
			vm.words.Leave()
		}
		if cause := recover(); cause != nil {
			if vm.stopped == nil {
				vm.stopped = &Error{Message: fmt.Sprint("internal error: ", cause)}
			}
			err = vm.stopped
		}
	}()
	vm.unshared.share()
	vm.start(steps)
	if failure := vm.protect(body); failure != nil {
		return failure.err
	}
	return nil
}

// protect runs body on a stack of its own, because an error closes every upvalue of the stack that it happens on.
func (vm *VM) protect(body func(L *lua.LState)) (failure *thrown) {
	var t *thread
	if last := len(vm.spare) - 1; last >= 0 {
		t, vm.spare = vm.spare[last], vm.spare[:last]
	} else {
		calls := maxCalls
		if vm.words != nil {
			calls++ // for the glue that calls frame or pixel
		}
		t = vm.newThread(calls, maxValues)
	}
	depth := vm.depth
	vm.active = append(vm.active, t)
	defer func() {
		if cause := recover(); cause != nil {
			failure = vm.caught(cause)
		} else {
			t.L.SetTop(0)
			vm.spare = append(vm.spare, t)
		}
		vm.active, vm.depth = vm.active[:len(vm.active)-1], depth
	}()
	body(t.L)
	return nil
}

// Call is L.Call with a limit on how deeply Go and Lua may nest.
func (vm *VM) Call(L *lua.LState, args, results int) {
	vm.descend()
	L.Call(args, results)
	vm.depth--
}

func (vm *VM) descend() {
	vm.depth++
	if vm.depth > maxNesting {
		vm.stop("stack overflow: metamethods, callbacks or coroutines are nested more than %d deep", maxNesting)
	}
}

// apply calls fn for its first result.
func (vm *VM) apply(L *lua.LState, fn lua.LValue, args ...lua.LValue) lua.LValue {
	L.Push(fn)
	for _, arg := range args {
		L.Push(arg)
	}
	vm.Call(L, len(args), 1)
	result := L.Get(-1)
	L.Pop(1)
	return result
}

// Number returns x as a Lua value, more cheaply than a conversion does.
func (vm *VM) Number(x float64) lua.LValue { return vm.numbers.box(x) }

// NewFunction returns fn as a Lua value.
func (vm *VM) NewFunction(fn lua.LGFunction) *lua.LFunction { return vm.factory.NewFunction(fn) }

// Keep makes a value that Go code holds count toward the memory limit.
func (vm *VM) Keep(v lua.LValue) { vm.kept = append(vm.kept, v) }

// Source returns the syntax tree of a function written in Lua. A method's parameters begin with self.
func (vm *VM) Source(fn *lua.LFunction) (tree *ast.FunctionExpr, file string, ok bool) {
	def, ok := vm.definitions[fn.Proto]
	return def.tree, def.file, ok
}

// Standard returns the name of a function of this package's libraries, such as "table.insert", or "".
func (vm *VM) Standard(fn *lua.LFunction) string { return vm.standard[fn] }

// Mentions reports whether any source loaded so far refers to a global variable.
func (vm *VM) Mentions(global string) bool { return vm.mentioned[global] }

// An entry is one function of a library. Libraries are lists, so that pairs always visits them in one order.
type entry struct {
	name string
	fn   lua.LGFunction
}

// register adds functions to the global table called library, or to the globals if that is "".
func (vm *VM) register(library string, entries []entry) *lua.LTable {
	t, prefix := vm.Globals, ""
	if library != "" {
		t, prefix = vm.NewTable(), library+"."
		vm.SetField(vm.Globals, library, t)
	}
	for _, e := range entries {
		fn := vm.NewFunction(e.fn)
		vm.standard[fn] = prefix + e.name
		vm.SetField(t, e.name, fn)
	}
	return t
}

// glue returns the one function that source returns. It is for the few library functions that a coroutine must be
// able to yield through, which Go functions do not allow. Their only globals are the helpers.
func (vm *VM) glue(source string, helpers map[string]lua.LGFunction) *lua.LFunction {
	chunk, err := vm.Load("", source)
	if err != nil {
		panic(err)
	}
	fn := vm.factory.NewFunctionFromProto(chunk.Proto.FunctionPrototypes[0])
	fn.Env = vm.factory.CreateTable(0, len(helpers))
	for name, helper := range helpers {
		fn.Env.RawSetString(name, vm.NewFunction(helper))
	}
	return fn
}
