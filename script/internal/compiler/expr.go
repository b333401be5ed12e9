package compiler

import (
	"math"
	"slices"
	"strconv"

	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func (t *translation) expr(expr ast.Expr) value {
	t.spend(expr)
	switch e := expr.(type) {
	case *ast.NilExpr:
		return t.null()
	case *ast.TrueExpr:
		return t.boolean(t.g.Bool(true))
	case *ast.FalseExpr:
		return t.boolean(t.g.Bool(false))
	case *ast.NumberExpr:
		x, _ := lua51.ParseNumber(e.Value)
		return t.literal(x)
	case *ast.StringExpr:
		return t.text(e.Value)
	case *ast.IdentExpr:
		return t.name(e.Value)
	case *ast.AttrGetExpr:
		return t.index(heap.Index, t.expr(e.Object), t.expr(e.Key), describe(e.Object))
	case *ast.ArithmeticOpExpr:
		return t.arithmetic(e)
	case *ast.UnaryMinusOpExpr:
		return t.number(t.g.Apply(op.Neg, t.operand(e.Expr)))
	case *ast.RelationalOpExpr:
		return t.boolean(t.comparison(e))
	case *ast.UnaryNotOpExpr:
		return t.boolean(t.g.Not(t.expr(e.Expr).truth))
	case *ast.LogicalOpExpr:
		return t.logical(e)
	case *ast.UnaryLenOpExpr:
		return t.length(t.expr(e.Expr), describe(e.Expr))
	case *ast.FuncCallExpr, *ast.Comma3Expr:
		return t.nth(t.multiple(e), 0)
	case *ast.TableExpr:
		return t.constructor(e)
	case *ast.FunctionExpr:
		for s := t.scope; s != nil; s = s.outer {
			s.owner = nil
		}
		return t.static(nil, &closure{e, t.scope, t.frame})
	}
	return t.refuse("joins strings with \"..\"; do that in frame instead")
}

// multiple translates an expression that may have any number of values.
func (t *translation) multiple(expr ast.Expr) list {
	switch e := expr.(type) {
	case *ast.FuncCallExpr:
		if e.AdjustRet {
			return listOf(t.nth(t.callExpr(e), 0))
		}
		return t.callExpr(e)
	case *ast.Comma3Expr:
		if e.AdjustRet {
			return listOf(t.nth(t.frame.extra, 0))
		}
		return t.frame.extra
	}
	return listOf(t.expr(expr))
}

func (t *translation) list(exprs []ast.Expr) (l list) {
	for i, e := range exprs {
		if i < len(exprs)-1 {
			l.values = append(l.values, t.expr(e))
			continue
		}
		last := t.multiple(e)
		l = list{append(l.values, last.values...), last.ragged, last.dead}
	}
	return l
}

func (t *translation) name(name string) value {
	if local := t.lookup(name); local != nil {
		return local.value
	}
	if n := slices.Index(t.frame.function.Proto.DbgUpvalues, name); n >= 0 {
		return t.typed(t.g.Read(heap.Read{What: heap.Upvalue, N: n}, t.frame.self, nil), anything)
	}
	return t.index(heap.Index, t.object(t.vm.Globals), t.text(name), "the globals")
}

func (t *translation) operand(e ast.Expr) *graph.Node {
	return t.toNumber(t.expr(e), "does arithmetic on %s, which is not a number", describe(e))
}

func (t *translation) arithmetic(e *ast.ArithmeticOpExpr) value {
	g, a, b := t.g, t.operand(e.Lhs), t.operand(e.Rhs)
	code := op.Pow
	switch e.Operator {
	case "+":
		code = op.Add
	case "-":
		code = op.Sub
	case "*":
		code = op.Mul
	case "/":
		code = op.Div
	case "%":
		code, b = op.Sub, g.Apply(op.Mul, g.Apply(op.Floor, g.Apply(op.Div, a, b)), b)
	}
	return t.number(g.Apply(code, a, b))
}

func (t *translation) comparison(e *ast.RelationalOpExpr) *graph.Node {
	left, right := t.expr(e.Lhs), t.expr(e.Rhs)
	switch e.Operator {
	case "==":
		return t.equal(left, right)
	case "~=":
		return t.g.Not(t.equal(left, right))
	}
	const complaint = "compares the size of %s, which is not a number"
	a, b := t.toNumber(left, complaint, describe(e.Lhs)), t.toNumber(right, complaint, describe(e.Rhs))
	if e.Operator[0] == '>' {
		a, b = b, a
	}
	if len(e.Operator) == 1 {
		return t.g.Apply(op.Less, a, b)
	}
	return t.g.Apply(op.LessEq, a, b)
}

func (t *translation) logical(e *ast.LogicalOpExpr) value {
	left, isOr := t.expr(e.Lhs), e.Operator == "or"
	decided := left.truth
	if !isOr {
		decided = t.g.Not(decided)
	}
	return t.nth(t.choose(decided,
		func() list { return listOf(t.where(left, isOr)) },
		func() list { return listOf(t.expr(e.Rhs)) }), 0)
}

func (t *translation) index(how heap.What, table, key value, name string) value {
	switch {
	case table.kinds == 0 || key.kinds == 0:
		return t.undefined()
	case table.record != nil:
		found := t.null()
		for i, candidate := range table.record.keys {
			t.spend(&ast.Node{})
			found = t.merge(t.isKey(key, candidate), table.record.values[i], found)
		}
		return found
	}
	word := t.element(how, table.word, key)
	t.check(t.isFault(word), "looks into %s, which is not a plain table", name)
	return t.typed(word, anything)
}

// element lets t[i - 1], t[i] and u[i + 1] share the work of turning i into an integer.
func (t *translation) element(how heap.What, table *graph.Node, key value) *graph.Node {
	word := key.word
	if word.PerFrame || key.kinds&number == 0 {
		return t.g.Read(heap.Read{What: how}, table, word)
	}
	read := heap.Read{What: how, Slotted: true}
	if word.Is(op.Add) || word.Is(op.Sub) {
		if k := word.Args[1]; k.Kind == graph.Constant && math.Abs(k.Value) < 1<<20 && k.Value == math.Floor(k.Value) {
			read.N = int(k.Value)
			if word.Is(op.Sub) {
				read.N = -read.N
			}
			word = word.Args[0]
		}
	}
	return t.g.Read(read, table, t.g.Apply(op.Slot, word))
}

func (t *translation) isKey(key value, constant *graph.Node) *graph.Node {
	if op.Eval(op.Boxed, constant.Value, 0, 0) != 0 {
		return t.g.Apply(op.Same, key.word, constant)
	}
	return t.g.Apply(op.Equal, key.word, constant)
}

func (t *translation) isFault(word *graph.Node) *graph.Node {
	return t.g.Apply(op.Same, word, t.g.Word(heap.Fault.Word()))
}

func (t *translation) length(v value, name string) value {
	switch {
	case v.kinds == 0:
		return v
	case v.record == nil:
		word := t.g.Read(heap.Read{What: heap.Length}, v.word, nil)
		t.check(t.isFault(word), "takes the length of %s, which has none", name)
		return t.number(word)
	}
	count := 0.0
	for i, key := range v.record.keys {
		if key.IsConstant(count + 1) {
			t.check(t.is(v.record.values[i], null, heap.Nil), "takes the length of %s, which has a gap", name)
			count++
		}
	}
	return t.literal(count)
}

func (t *translation) constructor(e *ast.TableExpr) value {
	r, items := &record{}, 0.0
	for i, field := range e.Fields {
		name, isName := field.Key.(*ast.StringExpr)
		switch {
		case isName:
			r.set(t.text(name.Value).word, t.expr(field.Value))
			continue
		case field.Key != nil:
			return t.refuse("makes a table with keys in brackets; make it outside pixel")
		}
		var values list
		if i == len(e.Fields)-1 {
			values = t.multiple(field.Value)
		} else {
			values = listOf(t.expr(field.Value))
		}
		if values.dead {
			return t.undefined()
		}
		for _, v := range values.values {
			items++
			r.set(t.g.Word(items), v)
		}
	}
	return t.static(r, nil)
}

// describe names an expression for a message.
func describe(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.IdentExpr:
		return e.Value
	case *ast.StringExpr:
		return strconv.Quote(e.Value)
	case *ast.NilExpr:
		return "nil"
	case *ast.AttrGetExpr:
		if key, ok := e.Key.(*ast.StringExpr); ok {
			return describe(e.Object) + "." + key.Value
		}
		return describe(e.Object) + "[…]"
	case *ast.FuncCallExpr:
		if e.Func == nil {
			return describe(e.Receiver) + ":" + e.Method + "(…)"
		}
		return describe(e.Func) + "(…)"
	}
	return "a value"
}
