package lua51

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// gopher-lua's + - * and / turn a result of -0 into 0, which 1/x and atan2 can tell apart. The sign of a zero never
// changes a sum, product or numerator that is not zero itself. So a whole formula runs on the plain instructions,
// and only when it gives zero does Go work it out again.

// zeroSign tells whether the user of a value can tell -0 from 0.
type zeroSign bool

const (
	signedZero zeroSign = true
	anyZero    zeroSign = false
)

// split takes apart what gopher-lua has an arithmetic instruction for. Negation has no right side.
func split(e ast.Expr) (op byte, left, right ast.Expr) {
	switch e := e.(type) {
	case *ast.UnaryMinusOpExpr:
		return '-', e.Expr, nil
	case *ast.ArithmeticOpExpr:
		if e.Operator != "%" && e.Operator != "^" {
			return e.Operator[0], e.Lhs, e.Rhs
		}
	}
	return 0, nil, nil
}

func isInstruction(e ast.Expr) bool {
	op, _, _ := split(e)
	return op != 0
}

// lookAhead bounds the analyses below, which would otherwise be quadratic in the length of a formula.
const lookAhead = 8

// number folds a constant formula.
func (f *function) number(e ast.Expr, depth int) (float64, bool) {
	if depth > lookAhead {
		return 0, false
	}
	switch e := e.(type) {
	case *ast.NumberExpr:
		x, ok := ParseNumber(e.Value)
		if !ok {
			f.fail("malformed number %q", e.Value)
		}
		return x, true
	case *ast.UnaryMinusOpExpr:
		x, ok := f.number(e.Expr, depth+1)
		return -x, ok
	case *ast.ArithmeticOpExpr:
		if y, ok := f.number(e.Rhs, depth+1); ok {
			x, ok := f.number(e.Lhs, depth+1)
			return arithmetic(e.Operator[0], x, y), ok
		}
	}
	return 0, false
}

func (f *function) mayBeMinusZero(e ast.Expr, depth int) bool {
	if x, ok := f.number(e, 0); ok {
		return x == 0 && math.Signbit(x)
	}
	switch op, left, right := split(e); {
	case depth > lookAhead || right == nil:
		return true
	case op == '+':
		return f.mayBeMinusZero(right, depth+1) && f.mayBeMinusZero(left, depth+1)
	case op == '-':
		y, isConstant := f.number(right, 0)
		return (!isConstant || y == 0) && f.mayBeMinusZero(left, depth+1)
	}
	return true
}

// arithmetic is into for an expression that split takes apart.
func (f *function) arithmetic(e ast.Expr, target int, zero zeroSign) {
	defer f.enter(e)()
	defer func(free int) { f.free = free }(f.free)
	op, left, right := split(e)
	if zero == signedZero && f.mayBeMinusZero(e, 0) && (right != nil || isInstruction(left)) {
		f.checkedFormula(e, target)
		return
	}
	if target >= len(f.locals) {
		f.free = target
	}
	a, b := f.operand(left, anyZero), 0
	if right != nil {
		b = f.operand(right, op == '/')
	}
	f.emitArithmetic(e, target, a, b)
}

func (f *function) emitArithmetic(e ast.Expr, target, a, b int) {
	op, left, right := split(e)
	if right == nil {
		f.emit(lua.OP_UNM, target, a, 0, f.describe(left)...)
		return
	}
	code := map[byte]int{'+': lua.OP_ADD, '-': lua.OP_SUB, '*': lua.OP_MUL, '/': lua.OP_DIV}[op]
	f.emit(code, target, a, b, f.describe(left, right)...)
}

// A formula is what Go needs to work out an expression again.
type formula struct {
	op          byte // 0 for a leaf
	left, right *formula
	argument    int // which holds the value that gopher-lua found, from 1; 0 for a constant
	constant    float64
}

// inputs are the registers that hold a formula's leaves and partial results. They are kept until it is checked.
type inputs struct {
	registers []int
	room      int // for more operators; further ones start a formula of their own
}

func (in *inputs) add(node *formula, register int) (*formula, int) {
	in.registers = append(in.registers, register)
	node.argument = len(in.registers)
	return node, register
}

func (f *function) checkedFormula(e ast.Expr, target int) {
	in, outcome := &inputs{room: 8}, target
	root, a, b := f.formulaOperands(e, in)
	if slices.Contains(in.registers, target) {
		outcome = f.reserve(1)
	}
	in.add(root, outcome)
	f.emitArithmetic(e, outcome, a, b)
	f.emit(lua.OP_EQ, 1, outcome, f.constantOperand(lua.LNumber(0)))
	isZero, line := f.jump(), f.line
	first := f.reserve(1 + len(in.registers))
	f.outOfLine = append(f.outOfLine, func() {
		f.line = line
		f.land(isZero)
		f.load(first, f.vm.NewFunction(root.signZero))
		for i, register := range in.registers {
			f.move(first+1+i, register)
		}
		f.emit(lua.OP_CALL, first, len(in.registers)+1, 2)
		f.move(outcome, first)
		f.aim(isZero+1, f.jump())
	})
	f.move(target, outcome)
}

func (f *function) formulaOperands(e ast.Expr, in *inputs) (node *formula, a, b int) {
	op, left, right := split(e)
	node = &formula{op: op}
	in.room--
	node.left, a = f.subformula(left, in, true)
	if right != nil {
		node.right, b = f.subformula(right, in, op != '/') // a divisor needs its own sign at once
	}
	return node, a, b
}

func (f *function) subformula(e ast.Expr, in *inputs, joins bool) (*formula, int) {
	if x, ok := f.number(e, 0); ok {
		return &formula{constant: x}, f.constantOperand(lua.LNumber(x))
	}
	if joins && in.room > 0 && isInstruction(e) {
		defer f.enter(e)()
		node, a, b := f.formulaOperands(e, in)
		register := f.reserve(1)
		f.emitArithmetic(e, register, a, b)
		return in.add(node, register)
	}
	return in.add(&formula{}, f.register(e))
}

// signZero returns its last argument, a zero, with the right sign.
func (n *formula) signZero(L *lua.LState) int {
	if x, _ := n.evaluate(L); x == 0 {
		L.Push(Of(L).Number(x))
	}
	return 1
}

// evaluate takes gopher-lua's word for what a metamethod gave.
func (n *formula) evaluate(L *lua.LState) (x float64, isNumber bool) {
	if n.argument == 0 {
		return n.constant, true
	}
	if n.left != nil {
		a, ok := n.left.evaluate(L)
		if ok && n.right == nil {
			return -a, true
		} else if ok {
			if b, ok := n.right.evaluate(L); ok {
				return arithmetic(n.op, a, b), true
			}
		}
	}
	return Of(L).toNumber(L.Get(n.argument))
}
