package lua51

import (
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) openBase() {
	vm.nextItem = vm.NewFunction(vm.nextIndex)
	vm.register("", []entry{
		{"assert", vm.assert}, {"error", vm.error}, {"pcall", vm.pcall}, {"xpcall", vm.xpcall},
		{"getmetatable", vm.getMetatable}, {"setmetatable", vm.setMetatable},
		{"next", vm.next}, {"select", vm.selectArguments}, {"unpack", vm.unpack}, {"tonumber", vm.tonumber},
		{"tostring", func(L *lua.LState) int { return result(L, vm.ToString(L, checkAny(L, 1))) }},
		{"type", func(L *lua.LState) int { return result(L, lua.LString(checkAny(L, 1).Type().String())) }},
		{"pairs", func(L *lua.LState) int {
			return pushAll(L, []lua.LValue{vm.nextEntry, CheckTable(L, 1), lua.LNil})
		}},
		{"ipairs", func(L *lua.LState) int {
			return pushAll(L, []lua.LValue{vm.nextItem, CheckTable(L, 1), lua.LNumber(0)})
		}},
		{"rawequal", func(L *lua.LState) int { return result(L, lua.LBool(checkAny(L, 1) == checkAny(L, 2))) }},
		{"rawget", func(L *lua.LState) int { return result(L, Get(CheckTable(L, 1), checkAny(L, 2))) }},
		{"rawset", func(L *lua.LState) int {
			vm.setChecked(L, CheckTable(L, 1), checkAny(L, 2), checkAny(L, 3))
			return result(L, L.Get(1))
		}},
	})
	vm.nextEntry = Field(vm.Globals, "next").(*lua.LFunction)
	vm.SetField(vm.Globals, "_G", vm.Globals)
	vm.SetField(vm.Globals, "_VERSION", lua.LString(lua.LuaVersion))
}

func (vm *VM) assert(L *lua.LState) int {
	if lua.LVAsBool(checkAny(L, 1)) {
		return L.GetTop()
	}
	message := "assertion failed!"
	if L.Get(2) != lua.LNil {
		message = CheckString(L, 2)
	}
	vm.raise(L, message)
	return 0
}

func (vm *VM) error(L *lua.LState) int {
	value, level := L.Get(1), OptInt(L, 2, 1)
	message, isText := toString(value)
	if isText && level > 0 {
		vm.throwAt(L, vm.blamed(L, level), message)
	}
	if !isText {
		message = "error called with a " + value.Type().String() + " value"
	}
	vm.throw(L, &thrown{value, vm.errorHere(message)})
	return 0
}

// blamed returns the place that a level of error points at. A tail call has left none.
func (vm *VM) blamed(L *lua.LState, level int) *site {
	for below := 1; below < level; below++ {
		debug, ok := L.GetStack(below)
		if !ok {
			return nil
		}
		vm.Work(below)
		if _, err := L.GetInfo("S", debug, nil); err != nil || debug.What == "tail" || debug.What == "main" {
			return nil
		}
	}
	_, at := vm.frame(L, level)
	return at
}

// try calls values[0] with the other values.
func (vm *VM) try(values ...lua.LValue) (results []lua.LValue, failure *thrown) {
	failure = vm.protect(func(L *lua.LState) {
		vm.Call(L, pushAll(L, values)-1, lua.MultRet)
		results = Arguments(L, 1)
	})
	return results, failure
}

// Try calls fn as pcall does. It returns the first result, or else the value that was thrown.
func (vm *VM) Try(fn lua.LValue) (first, thrown lua.LValue) {
	results, failure := vm.try(fn)
	if failure != nil {
		return lua.LNil, failure.value
	}
	return append(results, lua.LNil)[0], nil
}

func outcome(L *lua.LState, results []lua.LValue, failure *thrown) int {
	L.Push(lua.LBool(failure == nil))
	if failure != nil {
		return 1 + result(L, failure.value)
	}
	return 1 + pushAll(L, results)
}

func (vm *VM) pcall(L *lua.LState) int {
	checkAny(L, 1)
	results, failure := vm.try(Arguments(L, 1)...)
	return outcome(L, results, failure)
}

func (vm *VM) xpcall(L *lua.LState) int {
	handler := checkAny(L, 2)
	results, failure := vm.try(L.Get(1))
	if failure != nil {
		handled, second := vm.try(handler, failure.value)
		failure.value = append(handled, lua.LNil)[0]
		if second != nil {
			failure.value = lua.LString("error in error handling")
		}
	}
	return outcome(L, results, failure)
}

func (vm *VM) getMetatable(L *lua.LState) int {
	var meta *lua.LTable
	switch v := checkAny(L, 1).(type) {
	case *lua.LTable:
		meta = Metatable(v)
	case lua.LString:
		meta = vm.stringMeta
	}
	if meta == nil {
		return result(L, lua.LNil)
	}
	if stand := Field(meta, "__metatable"); stand != lua.LNil {
		return result(L, stand)
	}
	return result(L, meta)
}

func (vm *VM) setMetatable(L *lua.LState) int {
	t := CheckTable(L, 1)
	meta, isTable := L.Get(2).(*lua.LTable)
	switch {
	case !isTable && (L.Get(2) != lua.LNil || L.GetTop() < 2):
		ArgError(L, 2, "nil or table expected")
	case extended(t) == nil || vm.metamethod(t, "__metatable") != lua.LNil:
		vm.raise(L, "cannot change a protected metatable")
	}
	vm.SetMetatable(t, meta)
	return result(L, t)
}

func (vm *VM) next(L *lua.LState) int {
	t := CheckTable(L, 1)
	from, known := cursorAfter(t, L.Get(2))
	if !known {
		vm.raise(L, "invalid key to 'next'; was a key added during the loop?")
	}
	at, key, value := scan(t, from, &vm.numbers)
	vm.Work((at - from) / 4)
	if value == lua.LNil {
		return result(L, lua.LNil)
	}
	L.Push(key)
	return 1 + result(L, value)
}

func (vm *VM) nextIndex(L *lua.LState) int {
	i := CheckInt(L, 2) + 1
	value := Index(CheckTable(L, 1), i)
	if value == lua.LNil {
		return 0
	}
	L.Push(vm.Number(float64(i)))
	return 1 + result(L, value)
}

func (vm *VM) selectArguments(L *lua.LState) int {
	count := L.GetTop() - 1
	vm.Work(count)
	if s, ok := L.Get(1).(lua.LString); ok && strings.HasPrefix(string(s), "#") {
		return result(L, vm.Number(float64(count)))
	}
	n := CheckInt(L, 1)
	if n < 0 {
		n += count + 1
	}
	if n < 1 {
		ArgError(L, 1, "index out of range")
	}
	return max(count-n+1, 0)
}

func (vm *VM) unpack(L *lua.LState) int {
	t := CheckTable(L, 1)
	first, last := OptInt(L, 2, 1), OptInt(L, 3, Len(t))
	count := max(last-first+1, 0)
	if count > maxResults {
		vm.raise(L, "too many results to unpack")
	}
	vm.Work(count)
	for i := first; i <= last; i++ {
		L.Push(Index(t, i))
	}
	return count
}

func (vm *VM) tonumber(L *lua.LState) int {
	base := OptInt(L, 2, 10)
	if base == 10 {
		if x, ok := vm.toNumber(checkAny(L, 1)); ok {
			return result(L, vm.Number(x))
		}
		return result(L, lua.LNil)
	}
	if base < 2 || base > 36 {
		ArgError(L, 2, "base out of range")
	}
	if x, ok := vm.parseInBase(CheckString(L, 1), base); ok {
		return result(L, vm.Number(x))
	}
	return result(L, lua.LNil)
}

// parseInBase is tonumber for a base from 2 to 36, other than 10.
func (vm *VM) parseInBase(text string, base int) (float64, bool) {
	vm.Work(len(text))
	digits, negative := strings.CutPrefix(strings.TrimPrefix(strings.TrimFunc(text, isSpace), "+"), "-")
	if base == 16 && len(digits) >= 2 && strings.EqualFold(digits[:2], "0x") {
		digits = digits[2:]
	}
	n, err := strconv.ParseUint(digits, base, 64)
	if negative {
		n = -n // as C's strtoul
	}
	return float64(n), err == nil
}

func isSpace(r rune) bool { return r == ' ' || r >= '\t' && r <= '\r' }

// ToString returns tostring(v). A serial number stands in for an address, so that every run prints the same.
func (vm *VM) ToString(L *lua.LState, v lua.LValue) lua.LValue {
	if handler := vm.metamethod(v, "__tostring"); handler != lua.LNil {
		return vm.apply(L, handler, v)
	}
	switch v.Type() {
	case lua.LTString:
		return v
	case lua.LTNumber:
		return vm.newString(FormatNumber(float64(v.(lua.LNumber))))
	case lua.LTNil, lua.LTBool:
		return lua.LString(v.String())
	}
	if vm.serials[v] == 0 {
		vm.Charge(keySize)
		vm.lastSerial++
		vm.serials[v] = vm.lastSerial
	}
	return vm.newString(fmt.Sprintf("%s: 0x%08x", v.Type(), vm.serials[v]))
}
