package compiler

import (
	"slices"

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
		t.assignment(s.Lhs, s.Rhs)
	case *ast.FuncDefStmt:
		if s.Name.Func == nil {
			t.refuse("defines the method %s; do that outside pixel", s.Name.Method)
		} else {
			t.assignment([]ast.Expr{s.Name.Func}, []ast.Expr{s.Func})
		}
	case *ast.FuncCallStmt:
		t.callStatement(s.Expr.(*ast.FuncCallExpr))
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

// assignment keeps Lua's order: the tables and keys, then the values, and then the stores from the last to the first.
func (t *translation) assignment(targets, exprs []ast.Expr) {
	tables, keys := make([]value, len(targets)), make([]value, len(targets))
	for i, target := range targets {
		if e, ok := target.(*ast.AttrGetExpr); ok {
			tables[i], keys[i] = t.expr(e.Object), t.expr(e.Key)
		}
	}
	values := t.list(exprs)
	for i, target := range slices.Backward(targets) {
		t.spend(target)
		switch e := target.(type) {
		case *ast.IdentExpr:
			t.assign(e.Value, t.nth(values, i))
		case *ast.AttrGetExpr:
			if len(targets) == 1 && len(exprs) == 1 {
				tables[i], keys[i] = t.reread(e.Object, tables[i]), t.reread(e.Key, keys[i])
			}
			t.setIndex(tables[i], keys[i], t.nth(values, i), describe(e))
		}
	}
}

func (t *translation) assign(name string, v value) {
	if local := t.lookup(name); local != nil {
		t.set(local, v)
	} else if n := slices.Index(t.frame.function.Proto.DbgUpvalues, name); n >= 0 {
		t.writeUpvalue(name, n, v)
	} else {
		t.writeField(t.globals(), t.text(name), v, name)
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
