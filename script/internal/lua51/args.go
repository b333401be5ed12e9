package lua51

import (
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// ArgError raises an error about argument n of the running Go function.
func ArgError(L *lua.LState, n int, message string) {
	vm := Of(L)
	name, note := "?", ""
	debug, at := vm.frame(L, 1)
	if debug != nil && at == nil && debug.CurrentLine > 0 { // glue
		debug, at = vm.frame(L, 2)
	}
	if at != nil && len(at.operands) > 0 {
		callee := at.operands[0]
		if len(callee.fields) > 0 {
			name = callee.fields[len(callee.fields)-1]
		} else if callee.name != "" {
			name = callee.name
		}
		if n < len(at.operands) && L.Get(n) == lua.LNil {
			note = vm.nilNote(L, debug, at.operands[n])
		}
		if callee.method {
			n--
		}
	}
	if n == 0 {
		vm.raise(L, fmt.Sprintf("calling '%s' on bad self (%s)", name, message))
	}
	vm.raise(L, fmt.Sprintf("bad argument #%d to '%s' (%s)%s", n, name, message, note))
}

// TypeError raises an error that says what argument n should have been.
func TypeError(L *lua.LState, n int, expected string) {
	got := "no value"
	if n <= L.GetTop() {
		got = L.Get(n).Type().String()
	}
	ArgError(L, n, expected+" expected, got "+got)
}

// CheckNumber returns argument n, which is a number or a string that spells one.
func CheckNumber(L *lua.LState, n int) float64 {
	if x, ok := L.Get(n).(lua.LNumber); ok {
		return float64(x)
	}
	x, ok := Of(L).toNumber(L.Get(n))
	if !ok {
		TypeError(L, n, "number")
	}
	return x
}

// OptNumber is CheckNumber for an argument that may be left out.
func OptNumber(L *lua.LState, n int, otherwise float64) float64 {
	if L.Get(n) == lua.LNil {
		return otherwise
	}
	return CheckNumber(L, n)
}

// CheckInt returns argument n without its fraction. It stops at a billion either way, so that sums of two fit 32 bits.
func CheckInt(L *lua.LState, n int) int {
	const limit = 1<<30 - 1
	x := CheckNumber(L, n)
	if math.IsNaN(x) {
		return 0
	}
	return int(max(-limit, min(x, limit)))
}

// OptInt is CheckInt for an argument that may be left out.
func OptInt(L *lua.LState, n, otherwise int) int {
	if L.Get(n) == lua.LNil {
		return otherwise
	}
	return CheckInt(L, n)
}

// CheckString returns argument n, which is a string or a number.
func CheckString(L *lua.LState, n int) string {
	s, ok := toString(L.Get(n))
	if !ok {
		TypeError(L, n, "string")
	}
	return s
}

// CheckTable returns argument n, which is a table.
func CheckTable(L *lua.LState, n int) *lua.LTable {
	t, ok := L.Get(n).(*lua.LTable)
	if !ok {
		TypeError(L, n, "table")
	}
	return t
}

// CheckFunction returns argument n, which is a function.
func CheckFunction(L *lua.LState, n int) *lua.LFunction {
	fn, ok := L.Get(n).(*lua.LFunction)
	if !ok {
		TypeError(L, n, "function")
	}
	return fn
}

func checkAny(L *lua.LState, n int) lua.LValue {
	if n > L.GetTop() {
		ArgError(L, n, "value expected")
	}
	return L.Get(n)
}

// Arguments returns the arguments from the nth on.
func Arguments(L *lua.LState, n int) []lua.LValue {
	values := make([]lua.LValue, 0, max(L.GetTop()-n+1, 0))
	for ; n <= L.GetTop(); n++ {
		values = append(values, L.Get(n))
	}
	Of(L).Work(len(values))
	return values
}

func pushAll(L *lua.LState, values []lua.LValue) int {
	for _, v := range values {
		L.Push(v)
	}
	return len(values)
}
