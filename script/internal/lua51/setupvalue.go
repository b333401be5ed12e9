package lua51

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// SetUpvalueNumber is [VM.SetNumber] for an upvalue.
func (vm *VM) SetUpvalueNumber(upvalue *lua.Upvalue, x float64) {
	if cell := vm.words.ClosedCell(upvalue); cell != nil {
		cell.Word = unboxed.Number(x)
	} else if !vm.unshared.overwrite(upvalue.Value(), x) {
		upvalue.SetValue(vm.unshared.box(x))
	}
}
