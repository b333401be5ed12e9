package lua51

import (
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// SetNumber is [VM.Set] for a number that the host writes before every frame. It allocates nothing unless the
// interpreter has run since the last time. It must not be called during [VM.Run].
func (vm *VM) SetNumber(t *lua.LTable, key lua.LValue, x float64) {
	if w, twin := twinOf(t); twin != nil {
		w.Set(twin, w.Word(key), unboxed.Number(x))
	} else if !vm.unshared.overwrite(Get(t, key), x) {
		vm.Set(t, key, vm.unshared.box(x))
	}
}

// SetNumberAt is the same for t[i].
func (vm *VM) SetNumberAt(t *lua.LTable, i int, x float64) {
	if w, twin := twinOf(t); twin != nil {
		w.Set(twin, unboxed.Int(i), unboxed.Number(x))
	} else if !vm.unshared.overwrite(Index(t, i), x) {
		vm.SetIndex(t, i, vm.unshared.box(x))
	}
}

// SetUpvalue gives an upvalue a value. Its own method would leave its cell out of date.
func (vm *VM) SetUpvalue(upvalue *lua.Upvalue, v lua.LValue) {
	if cell := vm.words.ClosedCell(upvalue); cell != nil {
		cell.Word = vm.words.Word(v)
	} else {
		upvalue.SetValue(v)
	}
}

// unsharedNumbers are boxes that no Lua code has seen yet, so that each has one holder and can be overwritten.
type unsharedNumbers struct {
	block []float64
	used  int
}

func (u *unsharedNumbers) box(x float64) lua.LValue {
	if u.used == len(u.block) {
		u.block, u.used = make([]float64, max(256, 2*u.used)), 0
	}
	rest := numberBlock(u.block[u.used:])
	u.used++
	return rest.box(x)
}

// overwrite reports whether v was one of the boxes.
func (u *unsharedNumbers) overwrite(v lua.LValue, x float64) bool {
	address := (*[2]uintptr)(unsafe.Pointer(&v))[1]
	i := (address - uintptr(unsafe.Pointer(unsafe.SliceData(u.block)))) / numberSize
	if i >= uintptr(u.used) {
		return false
	}
	u.block[i] = x
	return true
}

// share gives up the boxes in use, before Lua code runs.
func (u *unsharedNumbers) share() { u.block, u.used = u.block[u.used:], 0 }
