package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// A Use is a place where the source relies on a variable. The code generator notes them, so that the host can point
// out slips that Lua lets pass.
type Use struct {
	File   string
	Line   int
	Name   string
	Field  string // that is read, or "" for the variable itself
	AsList bool   // its length is taken, or an entry is set at a computed key
}

type uses struct {
	ofGlobals []Use
	topLocals []Use
	noted     map[Use]bool    // without their places
	setFields map[string]bool // the fields that some statement gives a value, in whichever table
}

// noteRead notes e if it is a global, or a field of a global or of the function's first parameter.
func (f *function) noteRead(e ast.Expr) {
	o := f.describe(e)[0]
	if len(o.fields) > 1 {
		return
	}
	use := Use{Name: o.name}
	if len(o.fields) == 1 {
		use.Field = o.fields[0]
	}
	switch {
	case o.scope == globalScope:
		f.noteGlobal(use)
	case o.scope == localScope && o.slot == 0 && f.proto.NumParameters > 0 && use.Field != "":
		use.File, use.Line = f.file, f.line
		f.definition.argumentReads = append(f.definition.argumentReads, use)
	}
}

func (f *function) noteWrite(target *ast.AttrGetExpr) {
	if key, ok := target.Key.(*ast.StringExpr); ok {
		f.vm.uses.setFields[key.Value] = true
	} else {
		f.noteList(target.Object)
	}
}

func (f *function) noteList(e ast.Expr) {
	if o := f.describe(e)[0]; o.scope == globalScope && len(o.fields) == 0 {
		f.noteGlobal(Use{Name: o.name, AsList: true})
	}
}

// noteLocals notes the locals outside any block that start as a new function or table.
func (f *function) noteLocals(s *ast.LocalAssignStmt) {
	for i, e := range s.Exprs[:min(len(s.Exprs), len(s.Names))] {
		switch e.(type) {
		case *ast.FunctionExpr, *ast.TableExpr:
			if f.depth == 1 {
				f.vm.uses.topLocals = append(f.vm.uses.topLocals, Use{File: f.file, Line: f.line, Name: s.Names[i]})
			}
		}
	}
}

func (f *function) noteGlobal(use Use) {
	if all := &f.vm.uses; f.file != "" && !all.noted[use] {
		all.noted[use] = true
		use.File, use.Line = f.file, f.line
		all.ofGlobals = append(all.ofGlobals, use)
	}
}

// GlobalUses lists the first of each use of a global, but for reads of fields that the source also sets.
func (vm *VM) GlobalUses() []Use { return vm.withoutSetFields(vm.uses.ofGlobals) }

// TopLocals lists the functions and tables that are declared local outside any block.
func (vm *VM) TopLocals() []Use { return vm.uses.topLocals }

// ArgumentReads lists where a Lua function reads a field of its first parameter that the source never sets.
func (vm *VM) ArgumentReads(fn *lua.LFunction) []Use {
	return vm.withoutSetFields(vm.definitions[fn.Proto].argumentReads)
}

func (vm *VM) withoutSetFields(list []Use) []Use {
	return slices.DeleteFunc(slices.Clone(list), func(use Use) bool {
		return use.Field != "" && vm.uses.setFields[use.Field]
	})
}

// Returns lists the statements in which a Lua function returns something.
func (vm *VM) Returns(fn *lua.LFunction) []*ast.ReturnStmt { return vm.definitions[fn.Proto].returns }

// Assigns reports whether any source loaded so far gives a global a value.
func (vm *VM) Assigns(global string) bool { return vm.assigned[global] }
