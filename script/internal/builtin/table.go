// Package builtin holds the table of functions that shows can call. It feeds the interpreter, the compiler, the
// reference page and the editor stubs.
package builtin

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Row describes one built-in. It has one of Body, Call, Constant and Make, or none if package script supplies it.
type Row struct {
	// Func has the name ("wave", "math.sin") and the parameters of every row, and the Body of a pure one.
	op.Func
	Topic   string
	Doc     string
	Results []op.Param
	// Call is a function that only the interpreter can run, unless Lookup tells the compiler what it gives.
	Call   lua.LGFunction
	Lookup *op.Lookup
	// Constant is a number or a boolean, and Make returns any other value that is not a function.
	Constant lua.LValue
	Make     func(*lua.LState) lua.LValue
	// Type is the LuaLS type of a value that is neither a function nor a number.
	Type string
	// Hook marks a function that the show defines and lumen calls.
	Hook bool
	// Added marks a built-in that the first release did not have. It is absent in a show that uses the name for its
	// own ends, so that old shows mean what they meant. A new library, such as audio, comes and goes as a whole.
	Added bool
}

// Rows returns the table as a show on a single pixel would see it. It serves for documents and tests.
func Rows() []Row {
	one, _ := layout.Strip(1)
	return NewEnv(Host{Layout: one}).Rows()
}

// Rows returns the table, bound to one show.
func (e *Env) Rows() []Row {
	return slices.Concat(
		hostRows(), coreRows(), numberRows(), waveRows(), easeRows(), noiseRows(), geometryRows(), e.layoutRows(),
		colorRows(), e.paletteRows(), e.imageRows(), e.textRows(), e.bufferRows(),
		e.timeRows(), e.randomRows(), mathRows(),
		e.inputRows(), distanceRows(), bitRows(), e.drawRows(), e.loadRows(), e.videoRows(),
	)
}

type body = func(b *op.Builder, in []op.Value) op.Results

// pure describes a function of numbers that both paths can run.
func pure(topic, name string, params, results []op.Param, doc string, f body) Row {
	return Row{Func: op.Func{Name: name, Params: params, Body: f}, Topic: topic, Results: results, Doc: doc}
}

// impure describes a function that only the interpreter can run.
func impure(topic, name string, params, results []op.Param, doc string, call lua.LGFunction) Row {
	return Row{Func: op.Func{Name: name, Params: params}, Topic: topic, Results: results, Doc: doc, Call: call}
}

// constant describes a number.
func constant(topic, name string, v float64, doc string) Row {
	return Row{Func: op.Func{Name: name}, Topic: topic, Doc: doc, Constant: lua.LNumber(v)}
}

// native returns a Body that hands its arguments to Go code.
func native(n *op.Native) body {
	return func(b *op.Builder, in []op.Value) op.Results { return b.Native(n, in...) }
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

// typed describes a parameter or result that is not a number.
func typed(name, luaType string) []op.Param { return []op.Param{{Name: name, Type: luaType}} }
