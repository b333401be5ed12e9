// Package outline reads from a Lua source how it uses global names, without running it.
package outline

import (
	"slices"
	"strings"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// A Use is a set of things that a source does with a name.
type Use uint8

// The uses.
const (
	Read       Use = 1 << iota // its value is passed on or stored
	Tested                     // only its truth, its type or what it equals is asked for
	Called                     // as a function
	Indexed                    // as a table
	Assigned                   // it is given a value
	InFunction                 // one of these is within a function, and so may come after the top level
)

// Uses holds the uses of globals, such as "audio", and of their fields, such as "audio.level".
type Uses map[string]Use

// Add takes in the uses of another source.
func (u Uses) Add(other Uses) {
	for name, use := range other {
		u[name] |= use
	}
}

// An Outline describes one source.
type Outline struct {
	Uses Uses
	// Requires lists the modules that the source asks for by a literal name.
	Requires []string
	// Functions lists those that are defined as globals by a function statement, outside any function or block.
	Functions []string
}

// maxDepth is beyond what the code generator accepts.
const maxDepth = 2000

// Of returns the outline of a source. It is empty if the source is not Lua.
func Of(source string) Outline {
	w := walker{Outline: Outline{Uses: Uses{}}, locals: map[string]int{}}
	if strings.HasPrefix(source, "#!") {
		source = "--" + source
	}
	if body, err := parse.Parse(strings.NewReader(source), ""); err == nil {
		w.block(body, nil)
	}
	return w.Outline
}

type walker struct {
	Outline
	locals   map[string]int // how many of each name are in scope
	declared []string       // those locals, in order
	depth    int
	place    Use // InFunction or 0
}

func (w *walker) declare(names ...string) {
	for _, name := range names {
		w.locals[name]++
	}
	w.declared = append(w.declared, names...)
}

// block walks statements that start with some locals. The condition, if any, is that of a repeat, and sees them all.
func (w *walker) block(body []ast.Stmt, until ast.Expr, locals ...string) {
	if w.depth > maxDepth {
		return
	}
	first := len(w.declared)
	w.depth++
	w.declare(locals...)
	for _, stmt := range body {
		w.statement(stmt)
	}
	w.expression(until, Tested)
	for _, name := range w.declared[first:] {
		w.locals[name]--
	}
	w.declared = w.declared[:first]
	w.depth--
}

func (w *walker) statement(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case *ast.LocalAssignStmt:
		if s.LastLine() != 0 { // "local function", which sees itself
			w.declare(s.Names...)
		}
		w.each(Read, s.Exprs...)
		w.declare(s.Names...)
	case *ast.AssignStmt:
		w.each(Assigned, s.Lhs...)
		w.each(Read, s.Rhs...)
	case *ast.FuncDefStmt:
		if name := w.global(s.Name.Func); name != "" && w.depth == 1 {
			w.Functions = append(w.Functions, name)
		}
		w.expression(s.Name.Func, Assigned)
		w.expression(s.Name.Receiver, Indexed)
		w.expression(s.Func, Read)
	case *ast.FuncCallStmt:
		w.expression(s.Expr, Read)
	case *ast.ReturnStmt:
		w.each(Read, s.Exprs...)
	case *ast.DoBlockStmt:
		w.block(s.Stmts, nil)
	case *ast.IfStmt:
		w.expression(s.Condition, Tested)
		w.block(s.Then, nil)
		w.block(s.Else, nil)
	case *ast.WhileStmt:
		w.expression(s.Condition, Tested)
		w.block(s.Stmts, nil)
	case *ast.RepeatStmt:
		w.block(s.Stmts, s.Condition)
	case *ast.NumberForStmt:
		w.each(Read, s.Init, s.Limit, s.Step)
		w.block(s.Stmts, nil, s.Name)
	case *ast.GenericForStmt:
		w.each(Read, s.Exprs...)
		w.block(s.Stmts, nil, s.Names...)
	}
}

func (w *walker) each(use Use, exprs ...ast.Expr) {
	for _, e := range exprs {
		w.expression(e, use)
	}
}

// expression walks e, which may be nil, given what becomes of its value.
func (w *walker) expression(e ast.Expr, use Use) {
	if w.depth > maxDepth {
		return
	}
	w.depth++
	if name := w.name(e); name != "" {
		w.Uses[name] |= use | w.place
	}
	switch e := e.(type) {
	case *ast.AttrGetExpr:
		w.expression(e.Object, Indexed)
		w.expression(e.Key, Read)
	case *ast.FuncCallExpr:
		w.call(e)
	case *ast.FunctionExpr:
		outer := w.place
		w.place = InFunction
		w.block(e.Stmts, nil, e.ParList.Names...)
		w.place = outer
	case *ast.TableExpr:
		for _, field := range e.Fields {
			w.each(Read, field.Key, field.Value)
		}
	case *ast.LogicalOpExpr:
		w.expression(e.Lhs, Tested|use&Called)
		w.expression(e.Rhs, use)
	case *ast.RelationalOpExpr:
		w.each(Tested, e.Lhs, e.Rhs)
	case *ast.UnaryNotOpExpr:
		w.expression(e.Expr, Tested)
	case *ast.StringConcatOpExpr:
		w.each(Read, e.Lhs, e.Rhs)
	case *ast.ArithmeticOpExpr:
		w.each(Read, e.Lhs, e.Rhs)
	case *ast.UnaryMinusOpExpr:
		w.expression(e.Expr, Read)
	case *ast.UnaryLenOpExpr:
		w.expression(e.Expr, Read)
	}
	w.depth--
}

func (w *walker) call(e *ast.FuncCallExpr) {
	w.expression(e.Func, Called)
	w.expression(e.Receiver, Indexed)
	callee, args := w.name(e.Func), e.Args
	if slices.Contains([]string{"type", "tostring", "print"}, callee) {
		w.each(Tested, args...)
		return
	}
	w.each(Read, args...)
	if callee == "pcall" && len(args) > 0 {
		w.expression(args[0], Called)
		callee, args = w.name(args[0]), args[1:]
	}
	switch {
	case callee == "require" && len(args) > 0 && literal(args[0]) != "":
		w.Requires = append(w.Requires, literal(args[0]))
	case callee == "rawset" && len(args) > 1 && w.name(args[0]) == "_G":
		w.Uses[literal(args[1])] |= Assigned
	}
}

// name returns the global, or field of a global, that e stands for, or "".
func (w *walker) name(e ast.Expr) string {
	index, isIndex := e.(*ast.AttrGetExpr)
	if !isIndex {
		return w.global(e)
	}
	switch table, field := w.global(index.Object), literal(index.Key); {
	case table == "" || field == "":
		return ""
	case table == "_G":
		return field
	default:
		return table + "." + field
	}
}

func (w *walker) global(e ast.Expr) string {
	if variable, ok := e.(*ast.IdentExpr); ok && w.locals[variable.Value] == 0 {
		return variable.Value
	}
	return ""
}

func literal(e ast.Expr) string {
	if text, ok := e.(*ast.StringExpr); ok {
		return text.Value
	}
	return ""
}
