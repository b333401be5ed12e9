package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// useRandom lets pixel draw from the show's sequence. The show must not have run yet, since it may replace math.random.
func (f *fastPath) useRandom(sequence *noise.Random) {
	library := lua51.Field(f.options.VM.Globals, "math").(*lua.LTable)
	f.compiler.Random, f.random = lua51.Field(library, "random").(*lua.LFunction), sequence
}

// finish ends a frame that the columns have drawn. It moves the random sequence on, and interprets the pixels that
// leave a table or function of their own outside pixel, where frame may look. It reports false if that spends a budget.
func (f *fastPath) finish() bool {
	pixels, vm := f.machine.Replays(), f.options.VM
	skipTo := func(index int) { *f.random = f.frame.Seed.After(f.machine.Draws() * uint64(index)) }
	defer skipTo(f.layout.Len())
	return len(pixels) == 0 || vm.Run(baseSteps, func(L *lua.LState) {
		for _, number := range pixels {
			skipTo(number - 1)
			vm.Refund(baseSteps)
			L.Push(f.frame.Pixel)
			L.Push(vm.NewLazyTable(&place{f.layout, number - 1}))
			L.Push(vm.Number(f.frame.Time))
			L.Call(2, 0)
		}
	}) == nil
}

// unboxManyTables hands what pixel reads to native code, if that is many tables. A boxed table is
// looked up in every frame, and an unboxed one is read where it is. Only tables that frame never touches need this.
func (f *fastPath) unboxManyTables() {
	const many = 256
	if words := f.options.VM.Unboxed(); words != nil && !f.unboxed && f.machine.Objects() > many {
		f.unboxed = true
		words.Word(f.frame.Pixel)
		words.Word(f.options.VM.Globals)
	}
}
