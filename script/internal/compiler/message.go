package compiler

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// callStatement translates a call whose results are dropped. Libraries check their arguments with error and assert,
// and join strings for the message. A frame that needs the message is handed over, so it is never made here.
func (t *translation) callStatement(e *ast.FuncCallExpr) {
	isJoin := func(arg ast.Expr) bool {
		_, ok := arg.(*ast.StringConcatOpExpr)
		return ok
	}
	name, isName := e.Func.(*ast.IdentExpr)
	at := t.frame.site.child(e)
	if !isName || at.mixed || !slices.ContainsFunc(e.Args, isJoin) {
		t.callExpr(e)
		return
	}
	function := t.expr(name)
	which := t.standardName(callee{like: t.guess.object(function.word)})
	if which != "error" && (which != "assert" || len(e.Args) != 2 || isJoin(e.Args[0])) {
		t.callExpr(e)
		return
	}
	t.expectStandard(function, &at.mixed)
	if which == "error" {
		t.fail("raises an error")
		return
	}
	holds := t.expr(e.Args[0]).truth
	t.checkJoin(e.Args[1])
	t.check(t.g.Not(holds), "fails an assertion")
}

// expectStandard checks that a function of Lua's library is the one in the sample.
func (t *translation) expectStandard(function value, wrong *bool) {
	g, sample := t.g, t.guess.object(function.word).(*lua.LFunction)
	actual := g.Read(heap.Read{What: heap.Target}, function.word, nil)
	t.checkGuess(g.Not(g.Apply(op.Equal, actual, g.Word(t.constants.Target(sample)))), wrong)
}

// checkJoin translates the operands of a chain of "..", and checks that joining them cannot fail.
func (t *translation) checkJoin(e ast.Expr) {
	if join, ok := e.(*ast.StringConcatOpExpr); ok {
		t.checkJoin(join.Lhs)
		t.checkJoin(join.Rhs)
		return
	}
	v := t.expr(e)
	isText := t.rawEqual(t.typeOf(v), t.text("string"))
	t.check(t.g.Not(t.g.Or(t.isNumber(v), isText)), "joins %s, which is not a string or a number", describe(e))
}
