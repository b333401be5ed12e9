package builtin

import (
	"io/fs"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Host is what the library needs from the show that it serves.
type Host struct {
	Layout *layout.Layout
	Seed   uint64
	// Files is the show's folder.
	Files fs.FS
	// Touched, if set, hears of each file that the show asks for, so that a change to it can reload the show.
	Touched func(name string)
	// WaitFor, if set, runs work that reads a file.
	WaitFor func(read func())
	// Pixels returns the buffer that persists between frames, for drawing.
	Pixels func() *engine.Buffer
	// Wall returns the date and time of the frame being drawn. It may be called from several goroutines at once.
	Wall func() time.Time
	// Loading hears of source text that is about to be loaded.
	Loading func(source string)
	// Warn hears of a likely slip in the line that is running.
	Warn func(message string)
}

// An Env is the state of the library for one show.
type Env struct {
	host                        Host
	random                      noise.Random
	grid                        *grid
	palette, image, sign, video *Kind
	presets                     map[string]*lua.LUserData
	opened
	scratch   []float64
	additions []*addition
	inputs    inputTables
}

// NewEnv returns the library for one show.
func NewEnv(host Host) *Env {
	return &Env{
		host: host, random: noise.Random(host.Seed), grid: newGrid(host.Layout),
		palette: paletteKind(), image: imageKind(), sign: signKind(), video: videoKind(),
		presets: map[string]*lua.LUserData{},
	}
}

// Install adds the library to the globals of a state made by lua51. It adds to the tables that are there already.
func (e *Env) Install(state *lua.LState) {
	vm := lua51.Of(state)
	rows := e.Rows()
	e.additions = nil
	for i := range rows {
		if value := rows[i].value(state); value != nil {
			e.install(vm, &rows[i], value)
		}
	}
}

func (e *Env) install(vm *lua51.VM, row *Row, value lua.LValue) {
	set := func(table *lua.LTable, key, path string, value lua.LValue) {
		vm.SetField(table, key, value)
		if global, _, _ := strings.Cut(path, "."); row.Added {
			a := &addition{path: path, global: global, table: table, key: key, value: value}
			e.additions = append(e.additions, a)
		}
	}
	global, field, nested := strings.Cut(row.Name, ".")
	if !nested {
		set(vm.Globals, global, global, value)
		return
	}
	library, ok := lua51.Field(vm.Globals, global).(*lua.LTable)
	if !ok {
		library = vm.NewTable()
		set(vm.Globals, global, global, library)
	}
	if whole := e.addition(global); whole != nil {
		whole.members = append(whole.members, field)
		vm.SetField(library, field, value)
		return
	}
	set(library, field, row.Name, value)
}

func (r *Row) value(state *lua.LState) lua.LValue {
	switch {
	case r.Body != nil:
		c := &caller{}
		return op.Mark(state, func(state *lua.LState) int { return c.call(state, &r.Func) }, &r.Func)
	case r.Lookup != nil:
		return op.Mark(state, r.Call, r.Lookup)
	case r.Call != nil:
		return state.NewFunction(r.Call)
	case r.Make != nil:
		return r.Make(state)
	}
	return r.Constant
}

// A caller runs a pure built-in for the interpreter.
type caller struct {
	builder op.Builder
	in      []op.Value
}

func (c *caller) call(state *lua.LState, self op.Callable) int {
	f := self.Pure()
	count := len(f.Params)
	if f.Variadic {
		count = max(count, state.GetTop())
	}
	c.in = c.in[:0]
	for i := range count {
		if param := &f.Params[min(i, len(f.Params)-1)]; param.Optional {
			c.in = append(c.in, op.Value(lua51.OptNumber(state, i+1, param.Default)))
		} else {
			c.in = append(c.in, op.Value(lua51.CheckNumber(state, i+1)))
		}
	}
	results, complaint := c.builder.Run(self, c.in)
	if complaint != "" {
		state.RaiseError("%s", complaint)
	}
	return push(state, results.Values[:results.N]...)
}

func push[T ~float64](state *lua.LState, values ...T) int {
	vm := lua51.Of(state)
	for _, v := range values {
		state.Push(vm.Number(float64(v)))
	}
	return len(values)
}
