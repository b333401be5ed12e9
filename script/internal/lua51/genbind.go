package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// Looking up hsv or pixels.set takes as long as calling it. So a built-in is loaded as a constant for as long as no
// source could change it: none assigns it, uses its library other than to read a field, or mentions _G. When a
// module is loaded that does, the constants are patched into jumps to the ordinary lookup, before that module runs.

// A binding is an instruction that loads a built-in as a constant.
type binding struct {
	proto  *lua.FunctionProto
	at     int
	lookup int // where the ordinary code is
}

// Bind lets sources loaded from now on take the present globals as fixed, but for the named ones.
// Go code must not change a bound global, or a field of one, or hand one to the script, without [VM.Unbind].
func (vm *VM) Bind(except ...string) {
	for key := range All(vm.Globals) {
		// The string library can also be reached through any string's metatable.
		if name := key.String(); name != "_G" && name != "string" && !slices.Contains(except, name) {
			vm.bindings[name] = nil
		}
	}
}

// Unbind makes all code look a global up again.
func (vm *VM) Unbind(name string) {
	for _, b := range vm.bindings[name] {
		vm.patches++
		b.proto.Code[b.at] = instruction(lua.OP_JMP, 0, b.lookup-b.at-1+jumpBias, 0)
	}
	delete(vm.bindings, name)
}

// unbindExposed runs after each load, when all the lookups have been generated.
func (vm *VM) unbindExposed() {
	for name := range vm.bindings {
		if vm.exposed[name] || vm.assigned[name] || vm.mentioned["_G"] {
			vm.Unbind(name)
		}
	}
}

// loadBuiltIn loads e if it is a bound function, or a field of a bound library.
func (f *function) loadBuiltIn(e ast.Expr, target int) bool {
	o := f.describe(e)[0]
	if _, bound := f.vm.bindings[o.name]; !bound || o.scope != globalScope || len(o.fields) > 1 {
		return false
	}
	value := Field(f.vm.Globals, o.name)
	if library, ok := value.(*lua.LTable); ok && len(o.fields) == 1 {
		value = Field(library, o.fields[0])
	} else if len(o.fields) == 1 {
		return false
	}
	if value.Type() != lua.LTFunction && value.Type() != lua.LTNumber {
		return false
	}
	_, slot := f.resolve(o.name)
	at, line := f.here(), f.line
	f.load(target, value)
	scratch := f.free + 1 // above target, even if that is the first free register
	f.outOfLine = append(f.outOfLine, func() {
		f.line = line
		f.vm.bindings[o.name] = append(f.vm.bindings[o.name], binding{f.proto, at, f.here()})
		if len(o.fields) == 0 {
			f.emitWide(lua.OP_GETGLOBAL, target, slot)
		} else {
			f.emitWide(lua.OP_GETGLOBAL, scratch, slot)
			f.load(scratch+1, lua.LString(o.fields[0]))
			f.emit(lua.OP_GETTABLE, target, scratch, scratch+1, operand{scope: globalScope, name: o.name})
		}
		f.aim(at+1, f.jump())
	})
	return true
}
