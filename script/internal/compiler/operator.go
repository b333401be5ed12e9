package compiler

import (
	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// An operation is a use of an operator that works on numbers, and on tables through a metamethod.
type operation struct {
	at        ast.Expr
	operands  [2]ast.Expr
	complaint string // about an operand that is not a number
	onNumbers func(a, b *graph.Node) value
	onTables  func(a, b value, at *site) value
}

// pair translates two operands. As in Lua, a local on the left is read after the right has run.
func (t *translation) pair(left, right ast.Expr) (a, b value) {
	a, b = t.expr(left), t.expr(right)
	return t.reread(left, a), b
}

func (t *translation) reread(e ast.Expr, v value) value {
	if name, ok := e.(*ast.IdentExpr); ok {
		if local := t.lookup(name.Value); local != nil && local.declaredIn == t.frame {
			return local.value
		}
	}
	return v
}

// operate translates an operation for numbers alone, unless a table is known to reach it.
func (t *translation) operate(o operation, a, b value) value {
	if a.kinds == 0 || b.kinds == 0 {
		return t.undefined()
	}
	if (a.kinds|b.kinds)&(object|made) == 0 {
		return t.operateOnNumbers(o, a, b, nil)
	}
	at := t.frame.site.child(o.at)
	mayBeTable := func(v value) bool { return v.kinds&made != 0 || v.kinds&object != 0 && t.guess.isTable(v.word) }
	if !at.tables && !mayBeTable(a) && !mayBeTable(b) {
		return t.operateOnNumbers(o, a, b, at)
	}
	if !at.mixed {
		a, b = t.narrow(a, at), t.narrow(b, at)
	}
	return t.chooseValue(t.g.And(t.isNumber(a), t.isNumber(b)),
		func() value { return o.onNumbers(a.word, b.word) },
		func() value { return o.onTables(a, b, at) })
}

func (t *translation) operateOnNumbers(o operation, a, b value, at *site) value {
	for i, v := range []value{a, b} {
		if v.kinds == number {
			continue
		}
		reason := t.reason(o.complaint, describe(o.operands[i]))
		if at != nil {
			t.lessons[reason] = at.learnOfTables
		}
		t.g.Check(t.path, t.g.Apply(op.Boxed, v.word), nil, reason)
	}
	return o.onNumbers(a.word, b.word)
}

// narrow takes an operand for a number or a table, as it is in the sample. A metamethod that asks for the types of
// its arguments is then translated for one case only.
func (t *translation) narrow(v value, at *site) value {
	switch {
	case v.kinds&made != 0 || v.kinds&object == 0 || v.isTable:
	case t.guess.isNumber(v.word):
		t.checkGuess(t.g.Not(t.isNumber(v)), &at.mixed)
		return t.number(v.word)
	case t.guess.isTable(v.word):
		t.checkGuess(t.g.Not(t.isTable(v)), &at.mixed)
		v = t.typed(v.word, object)
		v.isTable = true
	}
	return v
}

func (t *translation) isNumber(v value) *graph.Node {
	if v.kinds == number || v.kinds&number == 0 {
		return t.g.Bool(v.kinds == number)
	}
	return t.g.Not(t.g.Apply(op.Boxed, v.word))
}

func (t *translation) isTable(v value) *graph.Node {
	return t.g.Apply(op.Same, t.typeOf(v).word, t.text("table").word)
}

// calculate is an operation whose handler comes from the first operand that has one.
func (t *translation) calculate(o operation, event string, a, b value) value {
	o.complaint = "does arithmetic on %s, which is not a number"
	o.onTables = func(a, b value, at *site) value {
		handler := t.metamethod(a, event)
		handler = t.merge(t.is(handler, null, heap.Nil), t.metamethod(b, event), handler)
		return t.nth(t.callFunction(handler, event, at.handler(), listOf(a, b)), 0)
	}
	return t.operate(o, a, b)
}

func (t *translation) negation(e *ast.UnaryMinusOpExpr) value {
	v := t.expr(e.Expr)
	negate := func(x, _ *graph.Node) value { return t.number(t.g.Apply(op.Neg, x)) }
	return t.calculate(operation{at: e, operands: [2]ast.Expr{e.Expr, e.Expr}, onNumbers: negate}, "__unm", v, v)
}

func (t *translation) arithmetic(e *ast.ArithmeticOpExpr) value {
	g, code, event := t.g, op.Pow, "__pow"
	switch e.Operator {
	case "+":
		code, event = op.Add, "__add"
	case "-":
		code, event = op.Sub, "__sub"
	case "*":
		code, event = op.Mul, "__mul"
	case "/":
		code, event = op.Div, "__div"
	case "%":
		code, event = op.Sub, "__mod"
	}
	apply := func(x, y *graph.Node) value {
		if e.Operator == "%" {
			y = g.Apply(op.Mul, g.Apply(op.Floor, g.Apply(op.Div, x, y)), y)
		}
		return t.number(g.Apply(code, x, y))
	}
	a, b := t.pair(e.Lhs, e.Rhs)
	return t.calculate(operation{at: e, operands: [2]ast.Expr{e.Lhs, e.Rhs}, onNumbers: apply}, event, a, b)
}

func (t *translation) comparison(e *ast.RelationalOpExpr) *graph.Node {
	a, b := t.pair(e.Lhs, e.Rhs)
	switch e.Operator {
	case "==":
		return t.equal(a, b, e)
	case "~=":
		return t.g.Not(t.equal(a, b, e))
	}
	o := operation{at: e, operands: [2]ast.Expr{e.Lhs, e.Rhs}}
	if e.Operator[0] == '>' {
		a, b, o.operands = b, a, [2]ast.Expr{e.Rhs, e.Lhs}
	}
	code, event := op.Less, "__lt"
	if len(e.Operator) == 2 {
		code, event = op.LessEq, "__le"
	}
	o.complaint = "compares the size of %s, which is not a number"
	o.onNumbers = func(x, y *graph.Node) value { return t.boolean(t.g.Apply(code, x, y)) }
	o.onTables = func(a, b value, at *site) value {
		handler, isShared := t.sharedHandler(a, b, event)
		t.check(t.g.Not(isShared), "compares values that do not share a metamethod %s", event)
		return t.boolean(t.nth(t.callFunction(handler, event, at.handler(), listOf(a, b)), 0).truth)
	}
	return t.operate(o, a, b).truth
}

// sharedHandler returns a's handler for a comparison, and the condition that it has one and b has the same.
func (t *translation) sharedHandler(a, b value, event string) (handler value, isShared *graph.Node) {
	handler = t.metamethod(a, event)
	return handler, t.g.And(t.g.Not(t.is(handler, null, heap.Nil)), t.rawEqual(handler, t.metamethod(b, event)))
}

func (t *translation) equal(a, b value, at ast.Expr) *graph.Node {
	g, identical := t.g, t.rawEqual(a, b)
	switch {
	case !t.mayHaveMetatable(a) || !t.mayHaveMetatable(b):
		return identical
	case (a.kinds|b.kinds)&made == 0 && !t.guess.isFunction(t.metamethod(a, "__eq").word):
		hasEq := g.Apply(op.Less, g.Word(0), g.Read(heap.Read{What: heap.HasEq}, a.word, nil))
		t.check(g.And(g.And(g.Apply(op.Boxed, a.word), g.Not(identical)), hasEq), "compares tables that have __eq")
		return identical
	}
	handler, isShared := t.sharedHandler(a, b, "__eq")
	return t.chooseValue(g.And(isShared, g.Not(identical)), func() value {
		return t.nth(t.callFunction(handler, "__eq", t.frame.site.child(at), listOf(a, b)), 0)
	}, func() value { return t.boolean(identical) }).truth
}

func (t *translation) mayHaveMetatable(v value) bool {
	if v.word.Kind == graph.Constant {
		if _, isText := t.constants.Object(v.word.Value).(lua.LString); isText {
			return false
		}
	}
	return v.kinds&(object|made) != 0
}

// rawEqual is == without metamethods.
func (t *translation) rawEqual(a, b value) *graph.Node {
	g, both := t.g, a.kinds&b.kinds
	switch {
	case both == 0:
		return g.Bool(false)
	case both == made:
		return t.sameCreation(a, b)
	case both == number:
		return g.Apply(op.Equal, a.word, b.word)
	case b.kinds == null:
		return t.is(a, null, heap.Nil)
	}
	equal := g.Apply(op.Same, a.word, b.word)
	if both&number != 0 {
		equal = g.Select(g.Apply(op.Boxed, a.word), equal, g.Apply(op.Equal, a.word, b.word))
	}
	if both&made != 0 {
		return g.Select(t.isFault(a.word), t.sameCreation(a, b), equal)
	}
	return equal
}
