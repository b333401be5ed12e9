package builtin

import (
	"fmt"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Kind is a type of object that is called like a function, such as a palette. Its Row describes that call.
// Objects of one kind share compiled code, so a show can swap them from frame to frame at no cost.
type Kind struct {
	Row
	// Variable stands for an object on the reference page.
	Variable string
	Fields   []Field
	// callers is a pool, since two versions of a show may share an object through state, on two goroutines.
	callers sync.Pool
}

// A Field is a named part of a table or object.
type Field struct{ Name, Type, Doc string }

// An object embeds its Kind. Its size counts towards the show's memory.
type object interface {
	op.Callable
	Size() int
}

// wrapping is roughly the bytes that wrap adds to an object.
const wrapping = 1536

// wrap makes a Lua value of an object, given a number for each of the kind's fields.
func (k *Kind) wrap(o object, fields ...float64) *lua.LUserData {
	index, meta := &lua.LTable{Metatable: lua.LNil}, &lua.LTable{Metatable: lua.LNil}
	for i, v := range fields {
		index.RawSetString(k.Fields[i].Name, lua.LNumber(v))
	}
	meta.RawSetString("__index", index)
	meta.RawSetString("__metatable", lua.LString(k.Name))
	meta.RawSetString("__call", &lua.LFunction{IsG: true, GFunction: func(state *lua.LState) int {
		state.Remove(1) // the object itself, so that errors count arguments as the author does
		c, ok := k.callers.Get().(*caller)
		if !ok {
			c = &caller{}
		}
		defer k.callers.Put(c)
		return c.call(state, o)
	}})
	return &lua.LUserData{Value: o, Metatable: meta}
}

// push returns a new object to Lua.
func (k *Kind) push(state *lua.LState, o object, fields ...float64) int {
	lua51.Of(state).Charge(o.Size())
	state.Push(k.wrap(o, fields...))
	return 1
}

// options are the named fields of a table that is an argument.
type options struct {
	state *lua.LState
	arg   int
	table *lua.LTable // nil if the argument was left out
}

func optionsParam(class string) op.Param {
	return op.Param{Name: "options", Type: class, Optional: true}
}

// readOptions refuses a name that is not among the known ones.
func readOptions(state *lua.LState, arg int, known ...string) options {
	o := options{state: state, arg: arg}
	if state.Get(arg) == lua.LNil {
		return o
	}
	o.table = lua51.CheckTable(state, arg)
	for key, _ := lua51.Next(o.table, lua.LNil); key != lua.LNil; key, _ = lua51.Next(o.table, key) {
		lua51.Of(state).Work(1)
		if name, ok := key.(lua.LString); ok && !slices.Contains(known, string(name)) {
			lua51.ArgError(state, arg,
				fmt.Sprintf("unknown option %.40q%s", string(name), suggest.Choose(string(name), known)))
		}
	}
	return o
}

func (o options) get(name string) lua.LValue {
	if o.table == nil {
		return lua.LNil
	}
	return lua51.Field(o.table, name)
}

func (o options) flag(name string, fallback bool) bool {
	v := o.get(name)
	if v == lua.LNil {
		return fallback
	}
	if v.Type() != lua.LTBool {
		lua51.ArgError(o.state, o.arg, name+" must be true or false")
	}
	return v == lua.LTrue
}

func (o options) number(name string, fallback, low, high float64) float64 {
	v := o.get(name)
	if v == lua.LNil {
		return fallback
	}
	n, ok := v.(lua.LNumber)
	if !ok || !(float64(n) >= low && float64(n) <= high) {
		lua51.ArgError(o.state, o.arg,
			fmt.Sprintf("%s must be a number from %s to %s", name, lua51.FormatNumber(low), lua51.FormatNumber(high)))
	}
	return float64(n)
}

func fieldNames(fields []Field) []string {
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = field.Name
	}
	return names
}
