package lua51

import lua "github.com/yuin/gopher-lua"

// SetUpvalueNumber is [VM.SetNumber] for an upvalue.
func (vm *VM) SetUpvalueNumber(upvalue *lua.Upvalue, x float64) {
	if !vm.unshared.overwrite(upvalue.Value(), x) {
		upvalue.SetValue(vm.unshared.box(x))
	}
}
