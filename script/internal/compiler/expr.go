package compiler

import (
	"slices"
	"strconv"

	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/lua51"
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
		table, key := t.pair(e.Object, e.Key)
		return t.index(table, key, describe(e.Object), e)
	case *ast.ArithmeticOpExpr:
		return t.arithmetic(e)
	case *ast.UnaryMinusOpExpr:
		return t.negation(e)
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
		return t.create(&closure{e, t.scope, t.frame}).self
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
		return t.readUpvalue(name, n)
	}
	return t.readField(heap.Index, t.globals(), t.text(name), "the globals")
}

func (t *translation) globals() value {
	v := t.object(t.vm.Globals)
	v.isTable = true
	return v
}

func (t *translation) logical(e *ast.LogicalOpExpr) value {
	left, isOr := t.expr(e.Lhs), e.Operator == "or"
	decided := left.truth
	if !isOr {
		decided = t.g.Not(decided)
	}
	return t.chooseValue(decided, func() value { return t.where(left, isOr) }, func() value { return t.expr(e.Rhs) })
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
