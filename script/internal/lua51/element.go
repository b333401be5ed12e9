package lua51

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// A term is an expression that an error message can work out again, without running any Lua. By then the registers
// no longer hold the key of an element that was missing.
type term struct {
	kind     termKind
	variable operand
	constant lua.LValue
	operator byte
	parts    []*term // a table and its key, operands, or a function and its arguments
}

type termKind uint8

const (
	unknownTerm termKind = iota
	variableTerm
	constantTerm
	indexTerm
	arithmeticTerm
	lengthTerm
	callTerm
)

func (f *function) term(e ast.Expr, depth int) *term {
	of := func(kind termKind, operator byte, parts ...ast.Expr) *term {
		t := &term{kind: kind, operator: operator}
		for _, part := range parts {
			t.parts = append(t.parts, f.term(part, depth+1))
		}
		return t
	}
	if depth > lookAhead {
		return &term{}
	}
	if v := f.literal(e); v != nil {
		return &term{kind: constantTerm, constant: v}
	}
	switch e := e.(type) {
	case *ast.IdentExpr:
		return &term{kind: variableTerm, variable: f.describe(e)[0]}
	case *ast.AttrGetExpr:
		return of(indexTerm, 0, e.Object, e.Key)
	case *ast.ArithmeticOpExpr:
		return of(arithmeticTerm, e.Operator[0], e.Lhs, e.Rhs)
	case *ast.UnaryMinusOpExpr:
		return of(arithmeticTerm, '*', e.Expr, &ast.NumberExpr{Value: "-1"})
	case *ast.UnaryLenOpExpr:
		return of(lengthTerm, 0, e.Expr)
	case *ast.FuncCallExpr:
		if e.Func != nil && !slices.ContainsFunc(e.Args, isVararg) {
			return of(callTerm, 0, append([]ast.Expr{e.Func}, e.Args...)...)
		}
	}
	return &term{}
}

func isVararg(e ast.Expr) bool {
	_, ok := e.(*ast.Comma3Expr)
	return ok
}

// appendRegisters adds those that looking an operand up reads.
func (o operand) appendRegisters(registers []int) []int {
	if o.scope == localScope {
		return append(registers, o.slot)
	}
	var visit func(t *term)
	visit = func(t *term) {
		registers = t.variable.appendRegisters(registers)
		for _, part := range t.parts {
			visit(part)
		}
	}
	if o.element != nil {
		visit(o.element)
	}
	return registers
}

// An errorSite is the call in which an error has happened.
type errorSite struct {
	vm    *VM
	L     *lua.LState
	debug *lua.Debug
}

// value returns nil if it cannot tell.
func (s errorSite) value(t *term) lua.LValue {
	values := make([]lua.LValue, len(t.parts))
	for i, part := range t.parts {
		values[i] = s.value(part)
		if values[i] == nil {
			return nil
		}
	}
	switch t.kind {
	case variableTerm:
		return s.vm.lookUp(s.L, s.debug, t.variable)
	case constantTerm:
		return t.constant
	case indexTerm:
		if table, ok := values[0].(*lua.LTable); ok {
			return Get(table, values[1])
		}
	case lengthTerm:
		if table, ok := values[0].(*lua.LTable); ok {
			return lua.LNumber(Len(table))
		}
	case arithmeticTerm:
		if x := numbersOf(values); x != nil {
			return lua.LNumber(arithmetic(t.operator, float64(x[0]), float64(x[1])))
		}
	case callTerm:
		return pureCall(values[0], numbersOf(values[1:]))
	}
	return nil
}

// numbersOf returns nil unless all the values are numbers.
func numbersOf(values []lua.LValue) (numbers []op.Value) {
	for _, v := range values {
		x, ok := v.(lua.LNumber)
		if !ok {
			return nil
		}
		numbers = append(numbers, op.Value(x))
	}
	return numbers
}

func pureCall(fn lua.LValue, args []op.Value) lua.LValue {
	f, ok := op.Meaning(fn).(*op.Func)
	if !ok || args == nil {
		return nil
	}
	for _, param := range f.Params[min(len(args), len(f.Params)):] {
		if !param.Optional {
			return nil
		}
		args = append(args, op.Value(param.Default))
	}
	if results, complaint := new(op.Builder).Run(f, args); complaint == "" && results.N > 0 {
		return lua.LNumber(results.Values[0])
	}
	return nil
}

// spell returns a variable and the keys that follow it, as in grid[3].cells[0], or "".
func (s errorSite) spell(t *term) string {
	if t.kind != indexTerm {
		return t.variable.name
	}
	table, key := s.spell(t.parts[0]), t.parts[1]
	if table == "" {
		return ""
	}
	switch v := s.value(key).(type) {
	case lua.LNumber:
		return fmt.Sprintf("%s[%s]", table, FormatNumber(float64(v)))
	case lua.LString:
		if key.kind == constantTerm {
			return fmt.Sprintf("%s.%.40s", table, string(v))
		}
		return fmt.Sprintf("%s[%.40q]", table, string(v))
	case lua.LBool, *lua.LNilType:
		return fmt.Sprintf("%s[%s]", table, v)
	}
	return table + "[...]"
}

// missingElement returns a note such as ": heat[2.5] is nil", or "". Unless the operand is known to be nil, the
// element must be found to be.
func (s errorSite) missingElement(o operand, known bool) string {
	if o.element == nil {
		return ""
	}
	name, value := s.spell(o.element), s.value(o.element)
	if name == "" || value != lua.LNil && (value != nil || !known) {
		return ""
	}
	return ": " + name + " is nil"
}
