package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// operators are the Go functions that stand in for instructions that gopher-lua gets wrong.
type operators struct {
	mod, pow, concat, countClosure *lua.LFunction
}

func (vm *VM) newOperators() operators {
	return operators{
		mod:    vm.NewFunction(vm.arithmeticEvent("__mod", '%')),
		pow:    vm.NewFunction(vm.arithmeticEvent("__pow", '^')),
		concat: vm.NewFunction(vm.concat),
		countClosure: vm.NewFunction(func(L *lua.LState) int {
			vm.Charge(functionSize + upvalueSize*int(L.Get(1).(lua.LNumber)))
			return 0
		}),
	}
}

func isMultiple(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// push evaluates e into a fresh register.
func (f *function) push(e ast.Expr) int {
	register := f.reserve(1)
	f.into(e, register)
	return register
}

// pushList evaluates a list into fresh registers, cut or padded to want values. It returns their number, which is
// allValues when that is wanted and only known at run time.
func (f *function) pushList(list []ast.Expr, want int) int {
	first := f.free
	for i, e := range list {
		if i < len(list)-1 || !isMultiple(e) {
			f.push(e)
			continue
		}
		if want == allValues {
			f.pushResults(e, allValues)
			return allValues
		}
		f.pushResults(e, max(want-i, 0))
	}
	if want == allValues {
		return len(list)
	}
	if missing := first + want - f.free; missing > 0 {
		f.emit(lua.OP_LOADNIL, f.reserve(missing), first+want-1, 0)
	}
	f.free = first + want
	return want
}

// pushResults evaluates a call or ... into count fresh registers.
func (f *function) pushResults(e ast.Expr, count int) {
	defer f.enter(e)()
	if call, ok := e.(*ast.FuncCallExpr); ok {
		f.call(call, lua.OP_CALL, count)
		return
	}
	if f.proto.IsVarArg == 0 {
		f.fail(`"..." is used in a function whose parameters do not end with "..."`)
	}
	f.emit(lua.OP_VARARG, f.reserve(max(count, 0)), count+1, 0)
}

// register returns a register that holds e: a local's own, or a fresh one.
func (f *function) register(e ast.Expr) int {
	if variable, ok := e.(*ast.IdentExpr); ok {
		if where, register := f.resolve(variable.Value); where == localScope {
			return register
		}
	}
	return f.push(e)
}

// operand is like register, but may also return a constant.
func (f *function) operand(e ast.Expr, zero zeroSign) int {
	if v := f.literal(e); v != nil {
		return f.constantOperand(v)
	}
	if isInstruction(e) {
		register := f.reserve(1)
		f.arithmetic(e, register, zero)
		return register
	}
	return f.register(e)
}

// literal returns the value of a constant expression, or nil.
func (f *function) literal(e ast.Expr) lua.LValue {
	switch e := e.(type) {
	case *ast.NilExpr:
		return lua.LNil
	case *ast.TrueExpr:
		return lua.LTrue
	case *ast.FalseExpr:
		return lua.LFalse
	case *ast.StringExpr:
		return lua.LString(e.Value)
	}
	if x, ok := f.number(e, 0); ok {
		return lua.LNumber(x)
	}
	return nil
}

// into evaluates e into target, which is either a local or the newest temporary. A local is written only once,
// and last, because e may read it.
func (f *function) into(e ast.Expr, target int) {
	defer f.enter(e)()
	if v := f.literal(e); v != nil {
		f.load(target, v)
		return
	}
	if isInstruction(e) {
		f.arithmetic(e, target, signedZero)
		return
	}
	if f.loadBuiltIn(e, target) {
		return
	}
	free := f.free
	if target >= len(f.locals) {
		f.free = target // e may use it on the way
	}
	switch e := e.(type) {
	case *ast.IdentExpr:
		f.noteRead(e)
		f.variable(e.Value, target)
	case *ast.AttrGetExpr:
		f.noteRead(e)
		object := f.register(e.Object)
		f.emit(lua.OP_GETTABLE, target, object, f.operand(e.Key, anyZero), f.describe(e.Object)...)
	case *ast.UnaryNotOpExpr:
		f.emit(lua.OP_NOT, target, f.register(e.Expr), 0)
	case *ast.UnaryLenOpExpr:
		f.noteList(e.Expr)
		f.emit(lua.OP_LEN, target, f.register(e.Expr), 0, f.describe(e.Expr)...)
	case *ast.RelationalOpExpr:
		holds := f.jumpIf(e, true)
		f.emit(lua.OP_LOADBOOL, target, 0, 1) // and skip the next
		f.land(holds...)
		f.emit(lua.OP_LOADBOOL, target, 1, 0)
	default:
		first := f.free
		f.pushCompound(e)
		f.move(target, first)
	}
	f.free = free
}

func (f *function) variable(name string, target int) {
	switch where, slot := f.resolve(name); where {
	case localScope:
		f.move(target, slot)
	case upvalueScope:
		f.emit(lua.OP_GETUPVAL, target, slot, 0)
	default:
		f.vm.exposed[name] = true
		f.emitWide(lua.OP_GETGLOBAL, target, slot)
	}
}

// pushCompound evaluates into the first free register an expression that needs the top of the stack to work in.
func (f *function) pushCompound(e ast.Expr) {
	switch e := e.(type) {
	case *ast.LogicalOpExpr:
		value := f.push(e.Lhs)
		decided := f.test(value, e.Operator == "or")
		f.into(e.Rhs, value)
		f.land(decided)
	case *ast.ArithmeticOpExpr:
		helper := f.vm.operators.mod
		if e.Operator == "^" {
			helper = f.vm.operators.pow
		}
		f.callHelper(helper, e.Lhs, e.Rhs)
	case *ast.StringConcatOpExpr:
		const longest = 32
		chain := []ast.Expr{e.Lhs, e.Rhs}
		for len(chain) < longest {
			tail, ok := chain[len(chain)-1].(*ast.StringConcatOpExpr)
			if !ok {
				break
			}
			chain = append(chain[:len(chain)-1], tail.Lhs, tail.Rhs)
		}
		f.callHelper(f.vm.operators.concat, chain...)
	case *ast.TableExpr:
		f.constructor(e)
	case *ast.FunctionExpr:
		f.closure(e)
	default:
		f.pushResults(e, 1)
	}
}

func (f *function) callHelper(helper *lua.LFunction, args ...ast.Expr) {
	first := f.reserve(1)
	f.load(first, helper)
	for _, arg := range args {
		f.push(arg)
	}
	f.emit(lua.OP_CALL, first, len(args)+1, 2, f.describe(args...)...)
}

// call leaves the results in fresh registers.
func (f *function) call(e *ast.FuncCallExpr, op, results int) {
	first := f.free
	var operands []operand
	if e.Func != nil {
		f.push(e.Func)
		operands = f.describe(e.Func)
	} else {
		f.push(e.Receiver)
		f.move(f.reserve(1), first)
		receiver := f.describe(e.Receiver)
		f.emit(lua.OP_GETTABLE, first, first, f.constantOperand(lua.LString(e.Method)), receiver...)
		f.free = first + 2
		method := receiver[0]
		method.fields, method.method = append(slices.Clone(method.fields), e.Method), true
		operands = []operand{method, receiver[0]}
	}
	size := 0 // all up to the top of the stack
	if f.pushList(e.Args, allValues) != allValues {
		size = f.free - first
	}
	f.emit(op, first, size, results+1, append(operands, f.describe(e.Args...)...)...)
	f.free = first
	f.reserve(max(results, 0))
}

func (f *function) closure(e *ast.FunctionExpr) {
	inner := generate(f.vm, f.file, f, e)
	first := f.reserve(2)
	f.load(first, f.vm.operators.countClosure)
	f.load(first+1, lua.LNumber(len(inner.captures)))
	f.emit(lua.OP_CALL, first, 2, 1)
	f.emitWide(lua.OP_CLOSURE, first, len(f.proto.FunctionPrototypes))
	f.proto.FunctionPrototypes = append(f.proto.FunctionPrototypes, inner.proto)
	for _, capture := range inner.captures {
		at := f.jump()
		f.proto.Code[at] = capture
	}
}

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}

// test returns a jump that is taken when a register's truth is as given.
func (f *function) test(register int, truth bool) int {
	f.emit(lua.OP_TEST, register, 0, flag(truth))
	return f.jump()
}

// jumpIf returns jumps that are taken when e's truth is as given. Otherwise control falls through.
func (f *function) jumpIf(e ast.Expr, truth bool) []int {
	defer f.enter(e)()
	defer func(free int) { f.free = free }(f.free)
	if v := f.literal(e); v != nil && lua.LVAsBool(v) != truth {
		return nil
	}
	switch e := e.(type) {
	case *ast.UnaryNotOpExpr:
		return f.jumpIf(e.Expr, !truth)
	case *ast.LogicalOpExpr:
		decisive := e.Operator == "or"
		early := f.jumpIf(e.Lhs, decisive)
		late := f.jumpIf(e.Rhs, truth)
		if decisive == truth {
			return append(early, late...)
		}
		f.land(early...)
		return late
	case *ast.RelationalOpExpr:
		return []int{f.comparison(e, truth)}
	}
	return []int{f.test(f.register(e), truth)}
}

func (f *function) comparison(e *ast.RelationalOpExpr, truth bool) int {
	left := f.operand(e.Lhs, anyZero)
	right := f.operand(e.Rhs, anyZero)
	op := lua.OP_EQ
	switch e.Operator {
	case "~=":
		truth = !truth
	case "<", ">":
		op = lua.OP_LT
	case "<=", ">=":
		op = lua.OP_LE
	}
	if e.Operator[0] == '>' {
		left, right = right, left
	}
	f.emit(op, flag(truth), left, right, f.describe(e.Lhs, e.Rhs)...)
	return f.jump()
}
