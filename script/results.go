package script

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// badResult raises an error for result n of pixel, which is on the stack and is not a number.
func (s *Show) badResult(L *lua.LState, pixel *lua.LFunction, i, n int) {
	err, advice := &lua51.Error{}, resultAdvice(L, n)
	if tree, file, ok := s.vm.Source(pixel); ok {
		err.File, err.Line = file, tree.Line()
		if suspects := suspectLines(s.vm.Returns(pixel), n); len(suspects) == 1 {
			err.Line = suspects[0]
		}
	}
	for _, w := range s.warnings {
		if w.File == err.File && w.Line == err.Line && L.Get(n) == lua.LNil {
			advice = w.Message
		}
	}
	err.Message = fmt.Sprintf("pixel returned a %s value for %s, at p.i = %d; %s",
		L.Get(n).Type(), [...]string{"red", "green", "blue", "alpha"}[n-1], i+1, advice)
	s.vm.Throw(L, err)
}

func resultAdvice(L *lua.LState, n int) string {
	switch result := L.Get(n).Type(); {
	case result == lua.LTTable:
		return "return the numbers themselves, as in: return c[1], c[2], c[3]"
	case result == lua.LTString:
		return `for a colour by name, write: return hex("red")`
	case result == lua.LTBool:
		return "to make a number of a condition, write: condition and 1 or 0"
	case result == lua.LTUserData:
		return `a palette, picture or text must be called, as in: return palette("fire")(p.x)`
	case n == 2 && result == lua.LTNil && L.Get(3) == lua.LNil:
		return "it must return three numbers, as in: return v, v, v, or: return dim(v, hsv(p.x))"
	}
	return "it must return three numbers, as in: return r, g, b"
}

// suspectLines tells which returns may have given something other than a number as result n. By then the call is
// over, so only the source can say.
func suspectLines(returns []*ast.ReturnStmt, n int) (lines []int) {
	for _, r := range returns {
		if n <= len(r.Exprs) {
			switch r.Exprs[n-1].(type) {
			case *ast.NumberExpr, *ast.ArithmeticOpExpr:
				continue
			}
		}
		lines = append(lines, r.Line())
	}
	return lines
}
