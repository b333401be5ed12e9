package lua51

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

const maxChain = 100 // of tables linked by __index or __newindex, as in Lua 5.1

// newGuard returns a hidden metatable that carries out Lua 5.1's rules for every event.
func (vm *VM) newGuard() *lua.LTable {
	guard := vm.factory.CreateTable(0, 16)
	guard.Metatable = guardMark
	for _, e := range []entry{
		{"__index", vm.indexEvent}, {"__newindex", vm.newIndexEvent}, {"__len", vm.lenEvent}, {"__call", vm.callEvent},
		{"__eq", vm.eqEvent}, {"__lt", vm.ltEvent}, {"__le", vm.leEvent}, {"__unm", vm.unmEvent},
		{"__add", vm.arithmeticEvent("__add", '+')}, {"__sub", vm.arithmeticEvent("__sub", '-')},
		{"__mul", vm.arithmeticEvent("__mul", '*')}, {"__div", vm.arithmeticEvent("__div", '/')},
	} {
		guard.RawSetString(e.name, vm.NewFunction(e.fn))
	}
	return guard
}

// newCallableGuard returns the guard of tables that have __call. It calls the handler from Lua, so that it may yield.
func (vm *VM) newCallableGuard() *lua.LTable {
	guard := vm.factory.CreateTable(0, 16)
	guard.Metatable = guardMark
	vm.guard.ForEach(guard.RawSet) // gopher-lua compares two tables only if their handlers are the same
	guard.RawSetString("__call", vm.glue(`return function(object, ...) return handler(object)(object, ...) end`,
		map[string]lua.LGFunction{"handler": vm.callHandler}))
	return guard
}

func result(L *lua.LState, v lua.LValue) int {
	L.Push(v)
	return 1
}

// metamethod returns the script's own handler of an event, or lua.LNil.
func (vm *VM) metamethod(v lua.LValue, event string) lua.LValue {
	var meta *lua.LTable
	switch v := v.(type) {
	case *lua.LTable:
		meta = Metatable(v)
	case lua.LString:
		meta = vm.stringMeta
	case *lua.LUserData:
		meta, _ = v.Metatable.(*lua.LTable)
	}
	if meta == nil {
		return lua.LNil
	}
	return Field(meta, event)
}

func (vm *VM) indexEvent(L *lua.LState) int { return result(L, vm.index(L, L.Get(1), L.Get(2))) }

// index returns object[key].
func (vm *VM) index(L *lua.LState, object, key lua.LValue) lua.LValue {
	for range maxChain {
		t, isTable := object.(*lua.LTable)
		if isTable {
			if v := Get(t, key); v != lua.LNil {
				return v
			}
		}
		switch handler := vm.metamethod(object, "__index"); {
		case handler == lua.LNil && isTable:
			return lua.LNil
		case handler == lua.LNil:
			vm.typeError(L, "index", 0, object)
		case handler.Type() == lua.LTFunction:
			return vm.apply(L, handler, object, key)
		default:
			object = handler
		}
	}
	vm.raise(L, "loop in gettable")
	return nil
}

func (vm *VM) newIndexEvent(L *lua.LState) int {
	object, key, value := L.Get(1), L.Get(2), L.Get(3)
	for range maxChain {
		t, isTable := object.(*lua.LTable)
		switch handler := vm.metamethod(object, "__newindex"); {
		case isTable && (handler == lua.LNil || Get(t, key) != lua.LNil):
			vm.setChecked(L, t, key, value)
			if hook := vm.onGlobal; hook != nil && t == vm.Globals {
				hook(L, key)
			}
			return 0
		case handler == lua.LNil:
			vm.typeError(L, "index", 0, object)
		case handler.Type() == lua.LTFunction:
			vm.apply(L, handler, object, key, value)
			return 0
		default:
			object = handler
		}
	}
	vm.raise(L, "loop in settable")
	return 0
}

// OnNewGlobal has hook called after the script gives a value to a global variable that had none.
func (vm *VM) OnNewGlobal(hook func(L *lua.LState, name lua.LValue)) { vm.onGlobal = hook }

func (vm *VM) setChecked(L *lua.LState, t *lua.LTable, key, value lua.LValue) {
	if key == lua.LNil {
		vm.raise(L, "table index is nil")
	}
	if x, ok := key.(lua.LNumber); ok && math.IsNaN(float64(x)) {
		vm.raise(L, "table index is NaN")
	}
	vm.Set(t, key, value)
}

// lenEvent ignores __len, as Lua 5.1 does for tables.
func (vm *VM) lenEvent(L *lua.LState) int {
	t, ok := L.Get(1).(*lua.LTable)
	if !ok {
		vm.typeError(L, "get length of", 0, L.Get(1))
	}
	return result(L, vm.Number(float64(Len(t))))
}

// callEvent serves values that had no __call when they got their metatable. Nearly always that is an error,
// and unlike the glue in callableGuard, a Go function leaves the caller on the stack to be named.
func (vm *VM) callEvent(L *lua.LState) int {
	vm.callHandler(L)
	handler := L.Get(-1)
	L.Pop(1)
	L.Insert(handler, 1)
	vm.Call(L, L.GetTop()-1, lua.MultRet)
	return L.GetTop()
}

func (vm *VM) callHandler(L *lua.LState) int {
	handler := vm.metamethod(L.Get(1), "__call")
	if handler.Type() != lua.LTFunction {
		vm.typeError(L, "call", 0, L.Get(1))
	}
	return result(L, handler)
}

// arithmetic returns a op b for one of Lua's six operators.
func arithmetic(op byte, a, b float64) float64 {
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return float64(a * b)
	case '/':
		return a / b
	case '%':
		return portable.Mod(a, b)
	}
	return portable.Pow(a, b)
}

func (vm *VM) arithmeticEvent(event string, op byte) lua.LGFunction {
	return func(L *lua.LState) int {
		a, b := L.Get(1), L.Get(2)
		x, firstOK := vm.toNumber(a)
		y, secondOK := vm.toNumber(b)
		if firstOK && secondOK {
			return result(L, vm.Number(arithmetic(op, x, y)))
		}
		if handler := vm.eitherMetamethod(a, b, event); handler != lua.LNil {
			return result(L, vm.apply(L, handler, a, b))
		}
		if firstOK {
			vm.typeError(L, "perform arithmetic on", 1, b)
		}
		vm.typeError(L, "perform arithmetic on", 0, a)
		return 0
	}
}

func (vm *VM) eitherMetamethod(a, b lua.LValue, event string) lua.LValue {
	if handler := vm.metamethod(a, event); handler != lua.LNil {
		return handler
	}
	return vm.metamethod(b, event)
}

func (vm *VM) unmEvent(L *lua.LState) int {
	v := L.Get(1)
	if x, ok := vm.toNumber(v); ok {
		return result(L, vm.Number(-x))
	}
	handler := vm.metamethod(v, "__unm")
	if handler == lua.LNil {
		vm.typeError(L, "perform arithmetic on", 0, v)
	}
	return result(L, vm.apply(L, handler, v, v))
}

// compare applies a metamethod that both values share.
func (vm *VM) compare(L *lua.LState, event string, a, b lua.LValue) (outcome, defined bool) {
	handler := vm.metamethod(a, event)
	if handler == lua.LNil || handler != vm.metamethod(b, event) {
		return false, false
	}
	return lua.LVAsBool(vm.apply(L, handler, a, b)), true
}

func (vm *VM) eqEvent(L *lua.LState) int {
	equal, _ := vm.compare(L, "__eq", L.Get(1), L.Get(2))
	return result(L, lua.LBool(equal))
}

func (vm *VM) ltEvent(L *lua.LState) int { return result(L, lua.LBool(vm.less(L, L.Get(1), L.Get(2)))) }

func (vm *VM) leEvent(L *lua.LState) int {
	atMost, defined := vm.compare(L, "__le", L.Get(1), L.Get(2))
	if !defined {
		atMost = !vm.less(L, L.Get(2), L.Get(1))
	}
	return result(L, lua.LBool(atMost))
}

func (vm *VM) less(L *lua.LState, a, b lua.LValue) bool {
	if a.Type() != b.Type() {
		vm.raise(L, "attempt to compare "+a.Type().String()+" with "+b.Type().String())
	}
	switch a := a.(type) {
	case lua.LNumber:
		return a < b.(lua.LNumber)
	case lua.LString:
		vm.Work(len(a) / bytesPerStep)
		return a < b.(lua.LString)
	}
	less, defined := vm.compare(L, "__lt", a, b)
	if !defined {
		vm.raise(L, "attempt to compare two "+a.Type().String()+" values"+vm.nilOperand(L))
	}
	return less
}

// concat joins its arguments from the right, as a chain of .. does.
func (vm *VM) concat(L *lua.LState) int {
	right := L.Get(-1)
	for last := L.GetTop() - 1; last >= 1; {
		left := L.Get(last)
		if lua.LVCanConvToString(left) && lua.LVCanConvToString(right) {
			first := last
			for first > 1 && lua.LVCanConvToString(L.Get(first-1)) {
				first--
			}
			right, last = vm.join(L, first, last, right), first-1
			continue
		}
		handler := vm.eitherMetamethod(left, right, "__concat")
		if handler == lua.LNil && lua.LVCanConvToString(left) {
			vm.typeError(L, "concatenate", last, right)
		} else if handler == lua.LNil {
			vm.typeError(L, "concatenate", last-1, left)
		}
		right, last = vm.apply(L, handler, left, right), last-1
	}
	return result(L, right)
}

func (vm *VM) join(L *lua.LState, first, last int, tail lua.LValue) lua.LValue {
	pieces, length := make([]string, 0, 8), 0
	for i := first; i <= last+1; i++ {
		v := tail
		if i <= last {
			v = L.Get(i)
		}
		piece, _ := toString(v)
		pieces, length = append(pieces, piece), length+len(piece)
	}
	vm.chargeString(length)
	return lua.LString(strings.Join(pieces, ""))
}
