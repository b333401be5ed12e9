package lua51

import (
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// The format of gopher-lua's instructions, and the limits that follow from it.
const (
	constantBit  = 1 << 8 // marks an operand as a constant rather than a register
	maxWide      = 1<<18 - 1
	jumpBias     = maxWide / 2
	maxRegisters = 250
	maxLocals    = 200
	maxUpvalues  = 255
	maxTreeDepth = 1000
	allValues    = -1 // as a count of results
)

// A function is the code generator for one Lua function. Registers are a stack: locals, then temporaries.
type function struct {
	vm     *VM
	file   string
	parent *function
	proto  *lua.FunctionProto

	definition definition

	locals    []local // the index is the register
	free      int     // the first register not in use
	loop      *loop
	variables []*Variable // for each upvalue
	captures  []uint32    // for each upvalue, the instruction that tells OP_CLOSURE where it is
	constants map[any]int
	globals   []string
	outOfLine []func()                 // rarely run code, placed after the body
	moves     struct{ first, end int } // the latest run of them
	line      int
	depth     int
}

type local struct {
	name     string
	captured bool
	variable *Variable
}

type loop struct {
	firstLocal int
	breaks     []int
}

// generate translates a function. It panics with an *Error.
func generate(vm *VM, file string, parent *function, tree *ast.FunctionExpr) *function {
	f := &function{vm: vm, file: file, parent: parent, line: tree.Line(), constants: map[any]int{}}
	f.proto = &lua.FunctionProto{SourceName: "lua", LineDefined: tree.Line(), LastLineDefined: tree.LastLine()}
	if parent != nil {
		f.depth = parent.depth
	}
	f.reserve(len(tree.ParList.Names))
	f.declare(tree.ParList.Names...)
	f.proto.NumParameters = uint8(len(f.locals))
	// A call clears this many registers. The stack grows by itself as others are written, and a tail call drops one.
	f.proto.NumUsedRegisters = f.proto.NumParameters + 1
	if tree.ParList.HasVargs {
		f.proto.IsVarArg = lua.VarArgIsVarArg
	}
	entry := f.markEntry()
	f.statements(tree.Stmts)
	f.emit(lua.OP_RETURN, 0, 1, 0)
	f.markEnd(entry, f.here())
	for _, emit := range f.outOfLine {
		emit()
	}
	partsOfProto(f.proto).stringConstants = f.globals
	if vm.words != nil {
		vm.variables[f.proto] = f.variables
	}
	if file != "" && parent != nil {
		f.definition.tree, f.definition.file = tree, file
		vm.definitions[f.proto] = f.definition
	}
	return f
}

// markEntry adds a place where native code may take over, and returns its address. See [VM.UseNative].
func (f *function) markEntry() int {
	if f.vm.words != nil {
		f.emit(lua.OP_NOP, 0, 0, 0)
		return f.here() - 1
	}
	return f.here()
}

func (f *function) markEnd(entry, end int) {
	if f.vm.words != nil {
		f.proto.Code[entry] |= uint32(min(end, maxWide))
	}
}

func (f *function) fail(format string, args ...any) {
	panic(&Error{f.file, f.line, fmt.Sprintf(format, args...)})
}

// enter notes the line of a node, and returns the function that leaves it again.
func (f *function) enter(node ast.PositionHolder) func() {
	outer := f.line
	if node.Line() > 0 {
		f.line = node.Line()
	}
	f.depth++
	if f.depth > maxTreeDepth {
		f.fail("this is nested more than %d levels deep; split it up", maxTreeDepth)
	}
	return func() { f.line, f.depth = outer, f.depth-1 }
}

func instruction(op, a, b, c int) uint32 { return uint32(op)<<26 | uint32(a<<18|c<<9|b) }

// emit adds an instruction, and returns its address. The operands are what an error in it may name.
func (f *function) emit(op, a, b, c int, operands ...operand) int {
	sites := f.vm.sites
	n := len(sites)
	sameLine := n > 0 && sites[n-1].line == f.line && sites[n-1].file == f.file
	if !sameLine || operands != nil || sites[n-1].operands != nil {
		f.vm.sites = append(sites, site{file: f.file, line: f.line, operands: operands})
	}
	f.proto.Code = append(f.proto.Code, instruction(op, a, b, c))
	f.proto.DbgSourcePositions = append(f.proto.DbgSourcePositions, len(f.vm.sites))
	return len(f.proto.Code) - 1
}

func (f *function) lastSite() *site { return &f.vm.sites[len(f.vm.sites)-1] }

func (f *function) emitWide(op, a, wide int) {
	if wide > maxWide {
		f.fail("this function is too large; split it up")
	}
	f.emit(op, a, wide, 0)
}

// move lets the first of a run of moves do them all. The others stay in place, so a jump may land among them.
func (f *function) move(to, from int) {
	if to == from {
		return
	}
	at := f.emit(lua.OP_MOVE, to, from, 0)
	if f.moves.end != at || at-f.moves.first > maxRegisters {
		f.moves.first = at
	}
	f.moves.end = at + 1
	if further := at - f.moves.first; further > 0 {
		const aAndB = 0xff<<18 | 0x1ff
		first := &f.proto.Code[f.moves.first]
		*first = *first&aAndB | instruction(lua.OP_MOVEN, 0, 0, further)
	}
}

func (f *function) here() int { return len(f.proto.Code) }

// jump adds a jump that is to be aimed later.
func (f *function) jump() int { return f.emit(lua.OP_JMP, 0, 0, 0) }

func (f *function) aim(target int, jumps ...int) {
	for _, jump := range jumps {
		distance := target - jump - 1
		if distance > jumpBias || distance < -jumpBias {
			f.fail("this function is too large; split it up")
		}
		f.proto.Code[jump] |= uint32(distance + jumpBias)
	}
}

func (f *function) land(jumps ...int) { f.aim(f.here(), jumps...) }

// reserve returns the first of n fresh registers.
func (f *function) reserve(n int) int {
	f.free += n
	if f.free > maxRegisters {
		f.fail("this function or expression is too complex; split it up")
	}
	return f.free - n
}

// declare turns the lowest temporaries into locals.
func (f *function) declare(names ...string) {
	for _, name := range names {
		if len(f.locals) == maxLocals {
			f.fail("more than %d local variables in one function; put some in a table", maxLocals)
		}
		f.locals = append(f.locals, local{name: name, variable: &Variable{}})
		if f.file != "" && name != "" {
			f.vm.localNames[name] = true
		}
	}
}

// closeFrom gives closures their own copy of the locals from a register on, before the registers are used again.
func (f *function) closeFrom(first int) {
	if slices.ContainsFunc(f.locals[first:], func(l local) bool { return l.captured }) {
		f.emit(lua.OP_CLOSE, first, 0, 0)
	}
}

func (f *function) endScope(first int) {
	f.closeFrom(first)
	f.locals, f.free = f.locals[:first], first
}

// resolve finds a variable. The slot of a global is an index into f.globals.
func (f *function) resolve(name string) (scope, int) {
	if where, slot := f.lexical(name); where != globalScope {
		return where, slot
	}
	if f.file != "" {
		f.vm.mentioned[name] = true
	}
	type globalName string
	slot, known := f.constants[globalName(name)]
	if !known {
		slot, f.globals = len(f.globals), append(f.globals, name)
		f.constants[globalName(name)] = slot
	}
	return globalScope, slot
}

func (f *function) lexical(name string) (scope, int) {
	for register, l := range slices.Backward(f.locals) {
		if l.name == name {
			return localScope, register
		}
	}
	if i := slices.Index(f.proto.DbgUpvalues, name); i >= 0 {
		return upvalueScope, i
	}
	if f.parent == nil {
		return globalScope, 0
	}
	switch where, slot := f.parent.lexical(name); where {
	case localScope:
		f.parent.locals[slot].captured = true
		f.variables = append(f.variables, f.parent.locals[slot].variable)
		f.captures = append(f.captures, instruction(lua.OP_MOVE, 0, slot, 0))
	case upvalueScope:
		f.variables = append(f.variables, f.parent.variables[slot])
		f.captures = append(f.captures, instruction(lua.OP_GETUPVAL, 0, slot, 0))
	default:
		return globalScope, 0
	}
	if len(f.captures) > maxUpvalues {
		f.fail("this function uses more than %d outer variables; put some in a table", maxUpvalues)
	}
	f.proto.DbgUpvalues = append(f.proto.DbgUpvalues, name)
	f.proto.NumUpvalues++
	return upvalueScope, len(f.captures) - 1
}

// constant returns the index of a constant. Unlike in C Lua it may be any value, such as a helper written in Go.
func (f *function) constant(v lua.LValue) int {
	var key any = v
	if x, ok := v.(lua.LNumber); ok {
		key = math.Float64bits(float64(x)) // keeps 0 and -0 apart
	}
	index, known := f.constants[key]
	if !known {
		index, f.proto.Constants = len(f.proto.Constants), append(f.proto.Constants, v)
		f.constants[key] = index
	}
	return index
}

func (f *function) load(register int, v lua.LValue) {
	f.emitWide(lua.OP_LOADK, register, f.constant(v))
}

// constantOperand returns v as an operand, by way of a fresh register if there are too many constants.
func (f *function) constantOperand(v lua.LValue) int {
	if index := f.constant(v); index < constantBit {
		return index | constantBit
	}
	register := f.reserve(1)
	f.load(register, v)
	return register
}

// describe returns how expressions are spelled, for error messages.
func (f *function) describe(exprs ...ast.Expr) []operand {
	operands := make([]operand, len(exprs))
	for i, e := range exprs {
		o, whole := &operands[i], e
		for {
			index, ok := e.(*ast.AttrGetExpr)
			if !ok {
				break
			}
			key, ok := index.Key.(*ast.StringExpr)
			if !ok || len(o.fields) == 4 {
				break
			}
			o.fields, e = slices.Insert(o.fields, 0, key.Value), index.Object
		}
		if variable, ok := e.(*ast.IdentExpr); ok {
			o.name = variable.Value
			o.scope, o.slot = f.lexical(o.name)
		} else if _, ok := e.(*ast.AttrGetExpr); ok {
			o.element = f.term(whole, 0)
		}
	}
	return operands
}
