package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

func (f *function) statements(body []ast.Stmt) {
	for _, stmt := range body {
		leave := f.enter(stmt)
		cover := f.coverStatement()
		f.statement(stmt)
		cover()
		f.free = len(f.locals)
		leave()
	}
}

func (f *function) block(body []ast.Stmt) {
	first := len(f.locals)
	f.statements(body)
	f.endScope(first)
}

func (f *function) statement(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case *ast.LocalAssignStmt:
		f.localStatement(s)
		f.noteLocals(s)
		f.announce(s.Names)
	case *ast.AssignStmt:
		f.assign(s.Lhs, s.Rhs)
	case *ast.FuncDefStmt:
		f.functionStatement(s)
	case *ast.FuncCallStmt:
		f.call(s.Expr.(*ast.FuncCallExpr), lua.OP_CALL, 0)
	case *ast.ReturnStmt:
		if len(s.Exprs) > 0 {
			f.definition.returns = append(f.definition.returns, s)
		}
		f.returnStatement(s.Exprs)
	case *ast.DoBlockStmt:
		f.block(s.Stmts)
	case *ast.IfStmt:
		f.ifStatement(s)
	case *ast.WhileStmt:
		f.breakable(func() { f.whileLoop(s) })
	case *ast.RepeatStmt:
		f.breakable(func() { f.repeatLoop(s) })
	case *ast.NumberForStmt:
		f.breakable(func() { f.numericFor(s) })
	case *ast.GenericForStmt:
		f.breakable(func() { f.genericFor(s) })
	case *ast.BreakStmt:
		if f.loop == nil {
			f.fail("there is no loop to break out of")
		}
		f.closeFrom(f.loop.firstLocal)
		f.loop.breaks = append(f.loop.breaks, f.jump())
	default:
		f.fail(`Lua 5.1 has no "goto"; use an if, break or return`)
	}
}

func (f *function) localStatement(s *ast.LocalAssignStmt) {
	if IsLocalFunction(s) {
		register := f.reserve(1)
		f.declare(s.Names...)
		f.into(s.Exprs[0], register)
		return
	}
	f.pushList(s.Exprs, len(s.Names))
	f.declare(s.Names...)
}

// OnTopLevelLocal has hook told of each local that a chunk loaded from now on declares outside any block.
func (vm *VM) OnTopLevelLocal(hook func(file, name string, value lua.LValue)) { vm.onLocal = hook }

func (f *function) announce(names []string) {
	if f.vm.onLocal == nil || f.depth != 1 {
		return
	}
	vm, file, call := f.vm, f.file, f.reserve(2)
	for i, name := range names {
		f.load(call, vm.NewFunction(func(L *lua.LState) int {
			vm.onLocal(file, name, L.Get(1))
			return 0
		}))
		f.move(call+1, len(f.locals)-len(names)+i)
		f.emit(lua.OP_CALL, call, 2, 1)
	}
}

func (f *function) functionStatement(s *ast.FuncDefStmt) {
	target := s.Name.Func
	if target == nil {
		target = &ast.AttrGetExpr{Object: s.Name.Receiver, Key: &ast.StringExpr{Value: s.Name.Method}}
		s.Func.ParList.Names = slices.Insert(s.Func.ParList.Names, 0, "self")
	}
	f.assign([]ast.Expr{target}, []ast.Expr{s.Func})
}

// assign evaluates everything, and only then stores, from right to left as Lua 5.1 does.
func (f *function) assign(targets, values []ast.Expr) {
	for _, target := range targets {
		if index, ok := target.(*ast.AttrGetExpr); ok {
			f.noteWrite(index)
		}
	}
	if len(targets) == 1 && len(values) == 1 {
		f.assignOne(targets[0], values[0])
		return
	}
	tables := make([]int, len(targets))
	for i, target := range targets {
		if index, ok := target.(*ast.AttrGetExpr); ok {
			tables[i] = f.push(index.Object)
			f.push(index.Key)
		}
	}
	first := f.free
	f.pushList(values, len(targets))
	for i, target := range slices.Backward(targets) {
		if index, ok := target.(*ast.AttrGetExpr); ok {
			f.emit(lua.OP_SETTABLE, tables[i], tables[i]+1, first+i, f.describe(index.Object)...)
		} else {
			f.store(target.(*ast.IdentExpr).Value, first+i)
		}
	}
}

func (f *function) assignOne(target, value ast.Expr) {
	if index, ok := target.(*ast.AttrGetExpr); ok {
		table := f.register(index.Object)
		key := f.operand(index.Key, anyZero)
		f.emit(lua.OP_SETTABLE, table, key, f.operand(value, signedZero), f.describe(index.Object)...)
		return
	}
	name := target.(*ast.IdentExpr).Value
	if where, register := f.resolve(name); where == localScope {
		f.locals[register].variable.Assigned = true
		f.into(value, register)
	} else {
		f.store(name, f.register(value))
	}
}

func (f *function) store(name string, register int) {
	switch where, slot := f.resolve(name); where {
	case localScope:
		f.locals[slot].variable.Assigned = true
		f.move(slot, register)
	case upvalueScope:
		f.variables[slot].Assigned = true
		f.emit(lua.OP_SETUPVAL, register, slot, 0)
	default:
		f.vm.assigned[name] = true
		f.emitWide(lua.OP_SETGLOBAL, register, slot)
	}
}

func (f *function) returnStatement(values []ast.Expr) {
	if len(values) == 1 && !isMultiple(values[0]) {
		f.emit(lua.OP_RETURN, f.register(values[0]), 2, 0)
		return
	}
	if len(values) == 1 {
		if call, ok := values[0].(*ast.FuncCallExpr); ok {
			f.call(call, lua.OP_TAILCALL, allValues)
			f.emit(lua.OP_RETURN, f.free, 0, 0) // for native code that has made it a plain call
			return
		}
	}
	first := f.free
	f.emit(lua.OP_RETURN, first, f.pushList(values, allValues)+1, 0)
}

func (f *function) ifStatement(s *ast.IfStmt) {
	otherwise := f.jumpIf(s.Condition, false)
	f.block(s.Then)
	if len(s.Else) == 0 {
		f.land(otherwise...)
		return
	}
	end := f.jump()
	f.land(otherwise...)
	f.block(s.Else)
	f.land(end)
}

func (f *function) breakable(emit func()) {
	outer := f.loop
	f.loop = &loop{firstLocal: len(f.locals)}
	emit()
	f.land(f.loop.breaks...)
	f.locals, f.loop = f.locals[:f.loop.firstLocal], outer
}

// endLoop aims the last instruction of a loop at the first.
func (f *function) endLoop(start, last int) {
	f.aim(start, last)
	f.markEnd(start, last)
}

func (f *function) whileLoop(s *ast.WhileStmt) {
	start := f.markEntry()
	exits := f.jumpIf(s.Condition, false)
	f.block(s.Stmts)
	f.endLoop(start, f.jump())
	f.land(exits...)
}

func (f *function) repeatLoop(s *ast.RepeatStmt) {
	start, first := f.markEntry(), len(f.locals)
	f.statements(s.Stmts)
	exits := f.jumpIf(s.Condition, true) // which sees the body's locals
	f.closeFrom(first)
	f.endLoop(start, f.jump())
	f.land(exits...)
	f.endScope(first)
}

func (f *function) numericFor(s *ast.NumberForStmt) {
	step := s.Step
	if step == nil {
		step = &ast.NumberExpr{Value: "1"}
	}
	control := f.free
	bounds := []ast.Expr{s.Init, s.Limit, step}
	for _, bound := range bounds {
		f.push(bound)
	}
	for i, part := range []string{"initial value", "limit", "step"} {
		if _, isConstant := f.number(bounds[i], 0); !isConstant { // subtracting 0 turns a string into a number
			f.emit(lua.OP_SUB, control+i, control+i, f.constantOperand(lua.LNumber(0)), f.describe(bounds[i])...)
			f.lastSite().forLoop = part
			f.free = control + 3
		}
	}
	f.reserve(1)
	f.declare("", "", "", s.Name)
	prepare := f.emit(lua.OP_FORPREP, control, 0, 0)
	start := f.markEntry()
	f.statements(s.Stmts)
	f.endScope(control + 3)
	f.land(prepare)
	f.endLoop(start, f.emit(lua.OP_FORLOOP, control, 0, 0))
}

// genericFor uses a plain call. OP_TFORLOOP would call the iterator through Go, where it cannot yield.
func (f *function) genericFor(s *ast.GenericForStmt) {
	control := f.free
	f.pushList(s.Exprs, 3)
	f.declare("", "", "")
	start := f.markEntry()
	first := f.reserve(max(len(s.Names), 3))
	f.move(first, control)
	f.move(first+1, control+1)
	f.move(first+2, control+2)
	f.emit(lua.OP_CALL, first, 3, len(s.Names)+1, f.describe(s.Exprs[0])...)
	f.lastSite().iterates = true
	f.free = first + len(s.Names)
	f.emit(lua.OP_EQ, 1, first, f.constantOperand(lua.LNil))
	exit := f.jump()
	f.move(control+2, first)
	f.declare(s.Names...)
	f.free = len(f.locals)
	f.statements(s.Stmts)
	f.endScope(first)
	f.endLoop(start, f.jump())
	f.land(exit)
}
