package builtin

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/outline"
)

// added marks rows that came after the first release. Every new row needs it: see [Row.Added].
func added(rows ...Row) []Row {
	for i := range rows {
		rows[i].Added = true
	}
	return rows
}

// An addition is a name that the first release did not have: a global, or a field of one of its libraries.
type addition struct {
	path    string // "audio" or "pixels.line"
	global  string // the first part of path
	table   *lua.LTable
	key     string
	value   lua.LValue
	members []string // of a whole new library, such as "level" of audio
	absent  bool
}

// suits tells whether a show with these uses means the built-in by its name. One that was written before the
// built-in existed may assign the name, or ask whether it is nil, also by way of _G. It cannot have called it.
func (a *addition) suits(uses outline.Uses) bool {
	use := uses[a.path]
	needed := use&(outline.Called|outline.Indexed) != 0
	if a.members != nil {
		needed = slices.ContainsFunc(a.members, func(key string) bool { return uses[a.path+"."+key] != 0 })
	}
	asked := use&outline.Tested != 0 || use == 0 && uses["_G"] != 0
	return use&outline.Assigned == 0 && (needed || !asked)
}

// Adapt fits the library to all the sources of a show that are known so far, before the newest is loaded.
func (e *Env) Adapt(vm *lua51.VM, uses outline.Uses) {
	for _, a := range e.additions {
		absent := !a.suits(uses)
		if absent == a.absent {
			continue
		}
		a.absent = absent
		from, to := a.value, lua.LNil
		if !absent {
			from, to = to, from
		}
		if lua51.Field(a.table, a.key) == from {
			vm.Unbind(a.global)
			vm.SetField(a.table, a.key, to)
		}
	}
	e.inputs.adapt(vm, uses)
}

// Addition returns a built-in that came after the first release, even if the show does not see it, or else lua.LNil.
func (e *Env) Addition(path string) lua.LValue {
	if a := e.addition(path); a != nil {
		return a.value
	}
	return lua.LNil
}

// Members lists the fields of such a built-in that is a library.
func (e *Env) Members(library string) []string { return e.addition(library).members }

func (e *Env) addition(path string) *addition {
	for _, a := range e.additions {
		if a.path == path {
			return a
		}
	}
	return nil
}
