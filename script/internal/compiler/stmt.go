package compiler

import (
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// block translates statements, and then whatever follows inside their scope, which may be nil.
func (t *translation) block(stmts []ast.Stmt, then func()) {
	scope := t.scope
	t.statements(stmts, then)
	t.scope = scope
}

func (t *translation) statements(stmts []ast.Stmt, then func()) {
	for i, stmt := range stmts {
		if t.refused == t.framePath {
			return
		}
		t.statement(stmt)
		if rest := stmts[i+1:]; !t.frame.left.truth.IsConstant(0) && (len(rest) > 0 || then != nil) {
			t.unlessLeft(func() { t.statements(rest, then) })
			return
		}
	}
	if then != nil {
		then()
	}
}

func (t *translation) statement(stmt ast.Stmt) {
	t.spend(stmt)
	switch s := stmt.(type) {
	case *ast.LocalAssignStmt:
		t.local(s)
	case *ast.AssignStmt:
		values := t.list(s.Rhs)
		for i := len(s.Lhs) - 1; i >= 0; i-- {
			t.assign(s.Lhs[i], t.nth(values, i))
		}
	case *ast.FuncDefStmt:
		if s.Name.Func == nil {
			t.refuse("defines the method %s; do that outside pixel", s.Name.Method)
		} else {
			t.assign(s.Name.Func, t.expr(s.Func))
		}
	case *ast.FuncCallStmt:
		t.multiple(s.Expr)
	case *ast.DoBlockStmt:
		t.block(s.Stmts, nil)
	case *ast.IfStmt:
		t.branch(t.expr(s.Condition).truth, func() { t.block(s.Then, nil) }, func() { t.block(s.Else, nil) })
	case *ast.ReturnStmt:
		t.leave(t.list(s.Exprs))
	case *ast.BreakStmt:
		t.set(t.frame.left, t.boolean(t.g.Bool(true)))
	case *ast.WhileStmt:
		t.loop(func() { t.while(t.expr(s.Condition).truth, func() { t.block(s.Stmts, nil) }) })
	case *ast.RepeatStmt:
		t.loop(func() {
			t.block(s.Stmts, func() { t.set(t.frame.left, t.boolean(t.expr(s.Condition).truth)) })
		})
	case *ast.NumberForStmt:
		t.numericFor(s)
	case *ast.GenericForStmt:
		t.genericFor(s)
	default:
		t.refuse("has a statement that cannot be compiled")
	}
}

func (t *translation) local(s *ast.LocalAssignStmt) {
	if lua51.IsLocalFunction(s) {
		t.declare(s.Names[0], t.null())
		t.scope.value = t.expr(s.Exprs[0])
		return
	}
	values := t.list(s.Exprs)
	for i, name := range s.Names {
		t.declare(name, t.nth(values, i))
	}
}

func (t *translation) assign(target ast.Expr, v value) {
	name, isName := target.(*ast.IdentExpr)
	switch {
	case !isName && t.expr(target.(*ast.AttrGetExpr).Object).record != nil:
		t.refuse("changes %s; keep what changes in a local instead", describe(target))
	case !isName:
		t.refuse("changes %s; change tables in frame instead", describe(target))
	case t.lookup(name.Value) != nil:
		t.set(t.lookup(name.Value), v)
	case lua51.Upvalue(t.frame.function, name.Value) != nil:
		t.refuse("changes %s, which outlives it; change it in frame instead", name.Value)
	default:
		t.refuse("sets the global %s; declare it with \"local\", or set it in frame", name.Value)
	}
}

// leave is a return.
func (t *translation) leave(results list) {
	f := t.frame
	if len(results.values) > len(f.results) {
		t.refuse("returns more than %d values", len(f.results))
		results = list{dead: true}
	}
	if !results.dead {
		f.ragged = f.ragged || results.ragged || f.count >= 0 && f.count != len(results.values)
		f.count = max(f.count, len(results.values))
	}
	for i, result := range f.results {
		t.set(result, t.nth(results, i))
	}
	t.set(f.returned, t.boolean(t.g.Bool(true)))
	t.set(f.left, f.returned.value)
}
