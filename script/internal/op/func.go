package op

import lua "github.com/yuin/gopher-lua"

// The limits of a built-in.
const (
	MaxResults = 4
	NativeArgs = 5
)

// A Func is a built-in that takes numbers, gives numbers and has no side effects.
type Func struct {
	Name   string
	Params []Param
	// Variadic lets the last parameter repeat.
	Variadic bool
	// Body gets a value for each parameter, and must not keep the slice.
	Body func(b *Builder, in []Value) Results
}

// A Param describes a parameter.
type Param struct {
	Name string
	// Type is as LuaLS spells it, and "number" if empty. The parameters of a Func are all numbers.
	Type string
	// An Optional parameter that is nil or missing is Default.
	Optional bool
	Default  float64
}

// Results is what a built-in returns.
type Results struct {
	N      int
	Values [MaxResults]Value
}

// Return makes Results.
func Return(values ...Value) (r Results) {
	r.N = copy(r.Values[:], values)
	return r
}

// A Native is a pure Go function that compiled code calls pixel by pixel, for what the primitive operations cannot
// say. Make each one once: calls are shared by its address.
type Native struct {
	Results int
	// Call gets the value being called. It runs on several goroutines at once, also for pixels that do not take the
	// branch, so it must return promptly for any bits at all.
	Call func(self Callable, a, b, c, d, e float64) (r0, r1, r2, r3 float64)
	// Stateless promises that Call ignores self, so that calls with constant arguments are made only once.
	Stateless bool
}

// A Callable is a Go value that Lua can call on both paths: a Func, or data such as a palette with the Func that reads
// it. Values with the same Func share compiled code, so one can replace another at no cost. It must be a pointer.
type Callable interface {
	Pure() *Func
}

// Pure makes a Func a Callable.
func (f *Func) Pure() *Func { return f }

// A Holder is a Callable with tables for [Builder.Own]. They may change between frames.
type Holder interface {
	Callable
	Column(n int) []float64
}

// A Lookup is a built-in that takes one string and always gives the same values for it, such as hex("#ff8800").
type Lookup struct {
	Results int
	// Find returns nil where the built-in would raise an error. It must not raise one itself. Calls never overlap, but
	// may come from any goroutine, and their results are kept.
	Find func(text string) []lua.LValue
}

// Mark returns a Lua function that runs call, and that the compiler takes for meaning: a Callable or a *Lookup.
func Mark(state *lua.LState, call lua.LGFunction, meaning any) *lua.LFunction {
	return state.NewClosure(call, &lua.LUserData{Value: meaning, Metatable: lua.LNil})
}

// Meaning returns what Mark was given for a function, or the Value of a userdata, or nil.
func Meaning(v lua.LValue) any {
	if fn, ok := v.(*lua.LFunction); ok && fn.IsG && len(fn.Upvalues) == 1 {
		v = fn.Upvalues[0].Value()
	}
	if data, ok := v.(*lua.LUserData); ok {
		return data.Value
	}
	return nil
}

// Run works out a call for the interpreter. The complaint is that of the first Require that failed, if any did.
// The builder is the zero Builder, and can be used again.
func (b *Builder) Run(self Callable, in []Value) (results Results, complaint string) {
	b.self, b.complaint = self, ""
	results = self.Pure().Body(b, in)
	return results, b.complaint
}
