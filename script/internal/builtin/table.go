// Package builtin holds the table of functions that shows can call. It feeds the interpreter, the compiler, the
// reference page and the editor stubs.
package builtin

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Row describes one built-in. It has one of Body, Call and Constant.
type Row struct {
	// Func has the name ("wave", "math.sin") and the parameters of every row, and the Body of a pure one.
	op.Func
	Topic   string
	Doc     string
	Results []op.Param
	// Call is a function that only the interpreter can run.
	Call lua.LGFunction
	// Constant is a value that is not a function.
	Constant lua.LValue
}

// numbers describes required numbers.
func numbers(names ...string) []op.Param {
	params := make([]op.Param, len(names))
	for i, name := range names {
		params[i].Name = name
	}
	return params
}

func optional(name string, fallback float64) op.Param {
	return op.Param{Name: name, Optional: true, Default: fallback}
}
