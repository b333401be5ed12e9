package lua51

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// An Error is a fault in a script. File is "" and Line 0 when no Lua code was running.
type Error struct {
	File    string
	Line    int
	Message string
}

func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// thrown is an error on its way to pcall, a coroutine's resumer or Run.
type thrown struct {
	value lua.LValue // what the script sees
	err   *Error     // what the author sees
}

// A site is a place in the source. Where gopher-lua keeps an instruction's line, we keep the index of its site.
type site struct {
	file     string // "" for glue
	line     int
	operands []operand // of a call, the function and then its arguments
	forLoop  string    // which part of a numeric for is being checked
	iterates bool      // it is the call in a generic for
}

// frame returns the function that is level calls up a stack, and where it is. The site is nil for Go and glue.
func (vm *VM) frame(L *lua.LState, level int) (*lua.Debug, *site) {
	debug, ok := L.GetStack(level)
	if !ok {
		return nil, nil
	}
	_, err := L.GetInfo("l", debug, nil)
	if err != nil || debug.CurrentLine <= 0 || vm.sites[debug.CurrentLine-1].file == "" {
		return debug, nil
	}
	return debug, &vm.sites[debug.CurrentLine-1]
}

// caller returns the innermost of the script's own functions on a stack.
func (vm *VM) caller(L *lua.LState) (*lua.Debug, *site) {
	for level := 0; ; level++ {
		if debug, at := vm.frame(L, level); debug == nil || at != nil {
			return debug, at
		}
	}
}

func (vm *VM) errorHere(message string) *Error {
	if vm.words != nil && vm.words.Place != nil {
		return &Error{vm.words.Place.File, vm.words.Place.Line, message}
	}
	for _, t := range slices.Backward(vm.active) {
		if _, at := vm.caller(t.L); at != nil {
			return &Error{at.file, at.line, message}
		}
	}
	return &Error{Message: message}
}

// ErrorHere returns a message with the place in the script that is running.
func (vm *VM) ErrorHere(message string) *Error { return vm.errorHere(message) }

// Raise is L.RaiseError, but where only Go functions are on the stack it still finds a place to report.
func Raise(L *lua.LState, format string, args ...any) { Of(L).raise(L, fmt.Sprintf(format, args...)) }

// raise throws a message, led by the place in the script.
func (vm *VM) raise(L *lua.LState, message string) {
	_, at := vm.caller(L)
	vm.throwAt(L, at, message)
}

func (vm *VM) throwAt(L *lua.LState, at *site, message string) {
	if at == nil {
		vm.throw(L, &thrown{lua.LString(message), vm.errorHere(message)})
	}
	vm.Throw(L, &Error{at.file, at.line, message})
}

// Throw raises an error that already has its place.
func (vm *VM) Throw(L *lua.LState, err *Error) {
	vm.throw(L, &thrown{lua.LString(err.Error()), err})
}

func (vm *VM) throw(L *lua.LState, failure *thrown) {
	if text, ok := failure.value.(lua.LString); ok {
		vm.chargeString(len(text))
	}
	vm.thrown = failure
	L.Error(lua.LFalse, 0) // closes the stack's upvalues, and calls onError
}

// onError is every thread's Panic. An error that did not come from throw is gopher-lua's own, or L.RaiseError's.
func (vm *VM) onError(L *lua.LState) {
	if raised, ok := L.Get(-1).(lua.LString); ok {
		_, message, _ := strings.Cut(string(raised), " ") // after gopher-lua's idea of the place
		switch {
		case message == "registry overflow":
			vm.overflow()
		case strings.HasPrefix(message, "attempt to compare"):
			message += vm.nilOperand(L)
		}
		vm.raise(L, message)
	}
	panic(&lua.ApiError{Object: lua.LFalse})
}

func (vm *VM) overflow() {
	vm.stop("stack overflow: calls are nested too deeply; is there endless recursion?")
}

// caught returns the Lua error behind a panic. Any other panic stops the VM.
func (vm *VM) caught(cause any) *thrown {
	failure := vm.thrown
	vm.thrown = nil
	switch {
	case vm.stopped != nil:
		panic(vm.stopped)
	case failure != nil:
		return failure
	case strings.Contains(fmt.Sprint(cause), "callstack overflow"):
		vm.overflow()
	}
	vm.stop("internal error: %v", cause)
	return nil
}
