package heap

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// SetField stores a word in a table, without metamethods. The key is neither nil nor NaN.
func (h *Heap) SetField(vm *lua51.VM, table, key, word float64) {
	t := h.lasting(table).(*lua.LTable)
	if object := h.lasting(word); object != nil {
		vm.Set(t, h.key(key), object)
	} else if BoxOf(key) == 0 && key == float64(int32(key)) {
		vm.SetNumberAt(t, int(key), word)
	} else {
		vm.SetNumber(t, h.key(key), word)
	}
}

func (h *Heap) lasting(word float64) lua.LValue { return h.constants.Lasting(h.Object(word)) }

func (h *Heap) key(word float64) lua.LValue {
	if object := h.lasting(word); object != nil {
		return object
	}
	return lua.LNumber(word)
}

// SetUpvalue stores a word in upvalue n of a function.
func (h *Heap) SetUpvalue(vm *lua51.VM, function float64, n int, word float64) {
	upvalue := UpvalueOf(h.Object(function), n)
	if object := h.lasting(word); object != nil {
		vm.SetUpvalue(upvalue, object)
	} else {
		vm.SetUpvalueNumber(upvalue, word)
	}
}
