package lua51

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) openTable() {
	vm.register("table", []entry{
		{"concat", vm.tableConcat}, {"insert", vm.tableInsert}, {"remove", vm.tableRemove}, {"sort", vm.tableSort},
		{"maxn", vm.tableMaxN}, {"foreach", vm.tableForEach}, {"foreachi", vm.tableForEachIndex},
		{"getn", func(L *lua.LState) int { return result(L, vm.Number(float64(Len(CheckTable(L, 1))))) }},
	})
}

func (vm *VM) tableConcat(L *lua.LState) int {
	t, separator := CheckTable(L, 1), ""
	if L.Get(2) != lua.LNil {
		separator = CheckString(L, 2)
	}
	var joined strings.Builder
	for i, last := OptInt(L, 3, 1), OptInt(L, 4, Len(t)); i <= last; i++ {
		item, ok := toString(Index(t, i))
		if !ok {
			vm.raise(L, fmt.Sprintf("invalid value (%s) at index %d in table for 'concat'", Index(t, i).Type(), i))
		}
		vm.write(&joined, item)
		if i < last {
			vm.write(&joined, separator)
		}
	}
	return result(L, vm.newString(joined.String()))
}

func (vm *VM) tableInsert(L *lua.LState) int {
	t := CheckTable(L, 1)
	end := Len(t) + 1
	at := end
	switch L.GetTop() {
	case 2:
	case 3:
		at = CheckInt(L, 2)
	default:
		vm.raise(L, "wrong number of arguments to 'insert'")
	}
	vm.Work(max(end-at, 0) / 4)
	for i := end; i > at; i-- {
		vm.SetIndex(t, i, Index(t, i-1))
	}
	vm.SetIndex(t, at, L.Get(-1))
	return 0
}

func (vm *VM) tableRemove(L *lua.LState) int {
	t := CheckTable(L, 1)
	last := Len(t)
	at := OptInt(L, 2, last)
	if at < 1 || at > last {
		return 0
	}
	vm.Work((last - at) / bytesPerStep)
	if w, twin := twinOf(t); twin != nil {
		return result(L, w.Value(twin.Remove(at, last)))
	}
	items := parts(t).array[:last]
	L.Push(items[at-1])
	copy(items[at-1:], items[at:])
	items[last-1] = lua.LNil
	return 1
}

// tableSort is stable, which Lua 5.1 allows, so that the result does not depend on the algorithm.
func (vm *VM) tableSort(L *lua.LState) int {
	t := CheckTable(L, 1)
	less := func(a, b lua.LValue) bool { return vm.less(L, a, b) }
	if L.Get(2) != lua.LNil {
		before := CheckFunction(L, 2)
		less = func(a, b lua.LValue) bool { return lua.LVAsBool(vm.apply(L, before, a, b)) }
	}
	vm.Charge(Len(t) * slotSize)
	items := make([]lua.LValue, Len(t))
	for i := range items {
		items[i] = Index(t, i+1)
	}
	scratch := vm.NewTable() // on the stack, so that the census finds the copy
	parts(scratch).array = items
	L.Push(scratch)
	slices.SortStableFunc(items, func(a, b lua.LValue) int {
		vm.Work(1)
		if less(a, b) {
			return -1
		}
		return 0
	})
	for i, item := range items {
		vm.SetIndex(t, i+1, item)
	}
	return 0
}

func (vm *VM) tableMaxN(L *lua.LState) int {
	t, largest := CheckTable(L, 1), lua.LNumber(0)
	vm.Work(positions(t))
	for key := range All(t) {
		if x, ok := key.(lua.LNumber); ok {
			largest = max(largest, x)
		}
	}
	return result(L, largest)
}

func (vm *VM) tableForEach(L *lua.LState) int {
	t, visit := CheckTable(L, 1), CheckFunction(L, 2)
	vm.Work(positions(t))
	for key, value := range All(t) {
		if found := vm.apply(L, visit, key, value); found != lua.LNil {
			return result(L, found)
		}
	}
	return 0
}

func (vm *VM) tableForEachIndex(L *lua.LState) int {
	t, visit := CheckTable(L, 1), CheckFunction(L, 2)
	for i := range Len(t) {
		vm.Work(1)
		if found := vm.apply(L, visit, lua.LNumber(i+1), Index(t, i+1)); found != lua.LNil {
			return result(L, found)
		}
	}
	return 0
}
