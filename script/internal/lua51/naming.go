package lua51

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// An operand says how the source spelled a value: a variable and then fields, as in state.ball.x.
type operand struct {
	scope   scope // unnamed if it is neither a variable nor a field
	name    string
	slot    int // a local's register or an upvalue's index
	fields  []string
	element *term // the whole expression, if it has a key that is not a name
	method  bool  // the last field follows a colon
}

type scope string

const (
	unnamed      scope = ""
	localScope   scope = "local"
	upvalueScope scope = "upvalue"
	globalScope  scope = "global"
)

// typeError reports that an operand of the running instruction has the wrong type for an action.
func (vm *VM) typeError(L *lua.LState, action string, which int, v lua.LValue) {
	debug, at := vm.caller(L)
	if at != nil && at.forLoop != "" {
		vm.raise(L, fmt.Sprintf("'for' %s must be a number%s", at.forLoop, vm.nilOperand(L)))
	}
	var o operand
	if at != nil && which < len(at.operands) {
		o = at.operands[which]
	}
	hint := ""
	if v == lua.LNil {
		hint = errorSite{vm, L, debug}.missingElement(o, true)
	}
	if o.String() == "" {
		vm.raise(L, fmt.Sprintf("attempt to %s a %s value%s", action, v.Type(), hint))
	}
	if v == lua.LNil {
		hint += vm.hint(L, debug, o)
	} else if at.iterates && v.Type() == lua.LTTable {
		hint = fmt.Sprintf("; to loop over it, write pairs(%s)", o.path())
	}
	if v == lua.LNil && o.scope == globalScope && len(o.fields) == 0 && !vm.assigned[o.name] {
		vm.raise(L, fmt.Sprintf("unknown name %q%s", o.name, hint))
	}
	vm.raise(L, fmt.Sprintf("attempt to %s %s (a %s value)%s", action, o, v.Type(), hint))
}

// nilOperand names the first operand of the running instruction that is nil.
func (vm *VM) nilOperand(L *lua.LState) string {
	if debug, at := vm.caller(L); at != nil {
		for _, o := range at.operands {
			if note := vm.nilNote(L, debug, o); note != "" {
				return note
			}
		}
	}
	return ""
}

func (vm *VM) nilNote(L *lua.LState, debug *lua.Debug, o operand) string {
	if vm.lookUp(L, debug, o) != lua.LNil {
		return errorSite{vm, L, debug}.missingElement(o, false)
	}
	return fmt.Sprintf(": %s is nil%s", o, vm.hint(L, debug, o))
}

func (o operand) path() string { return strings.Join(append([]string{o.name}, o.fields...), ".") }

func (o operand) String() string {
	switch last := len(o.fields) - 1; {
	case o.method:
		return fmt.Sprintf("method %q", o.fields[last])
	case last >= 0 && o.scope == unnamed:
		return fmt.Sprintf("field %q", o.fields[last])
	case last >= 0:
		return fmt.Sprintf("field %q", o.path())
	case o.scope == unnamed:
		return ""
	}
	return fmt.Sprintf("%s %q", o.scope, o.name)
}

// lookUp returns an operand's value without running any code, or nil if that is not possible.
func (vm *VM) lookUp(L *lua.LState, debug *lua.Debug, o operand) lua.LValue {
	var v lua.LValue
	switch o.scope {
	case globalScope:
		v = Field(vm.Globals, o.name)
	case localScope:
		if found, value := L.GetLocal(debug, o.slot+1); found != "" {
			v = value
		}
	case upvalueScope:
		if fn, err := L.GetInfo("f", debug, nil); err == nil {
			v = vm.UpvalueValue(fn.(*lua.LFunction).Upvalues[o.slot])
		}
	}
	for _, field := range o.fields {
		t, ok := v.(*lua.LTable)
		if !ok {
			return nil
		}
		v = Field(t, field)
		if v == lua.LNil && Metatable(t) != nil {
			return nil
		}
	}
	return v
}

// hint suggests what an operand that turned out to be nil should have been.
func (vm *VM) hint(L *lua.LState, debug *lua.Debug, o operand) string {
	if advice := absent(o.path()); advice != "" && o.scope == globalScope {
		return "; " + advice
	}
	if len(o.fields) > 0 {
		last := len(o.fields) - 1
		owner := operand{scope: o.scope, name: o.name, slot: o.slot, fields: o.fields[:last]}
		const fewNames = 8
		names := vm.fieldNames(vm.lookUp(L, debug, owner))
		if len(names) <= fewNames && owner.path() != "state" { // whose fields are more likely unset than misspelt
			return suggest.Choose(o.fields[last], names)
		}
		return suggest.Hint(o.fields[last], names)
	}
	if o.scope != globalScope || vm.assigned[o.name] {
		return ""
	}
	for _, library := range []string{"math", "string", "table"} {
		if t, ok := Field(vm.Globals, library).(*lua.LTable); ok && Field(t, o.name) != lua.LNil {
			return fmt.Sprintf("; did you mean %q?", library+"."+o.name)
		}
	}
	if vm.localNames[o.name] {
		return "; a local of that name is declared further down or in another block"
	}
	return suggest.Hint(o.name, vm.Names())
}

// Names lists the globals, and the locals of all sources.
func (vm *VM) Names() []string {
	names := slices.AppendSeq(vm.fieldNames(vm.Globals), maps.Keys(vm.localNames))
	vm.Work(20 * len(vm.localNames))
	return names
}

// fieldNames lists the names that indexing v finds, inherited ones included.
func (vm *VM) fieldNames(v lua.LValue) (names []string) {
	const enough = 1000
	for range 4 {
		if t, ok := v.(*lua.LTable); ok {
			storeFields(t)
			for _, key := range firstKeys(t, enough) {
				if name, ok := key.(lua.LString); ok && Get(t, key) != lua.LNil {
					names = append(names, string(name))
				}
			}
		}
		v = vm.metamethod(v, "__index")
	}
	vm.Work(20 * len(names))
	return names
}

// firstKeys returns the first keys outside the array that have had a value.
func firstKeys(t *lua.LTable, most int) (keys []lua.LValue) {
	w, twin := twinOf(t)
	if twin == nil {
		return parts(t).keys[:min(len(parts(t).keys), most)]
	}
	for _, key := range twin.Keys()[:min(len(twin.Keys()), most)] {
		keys = append(keys, w.Value(key))
	}
	return keys
}

// absent tells what to do about a name that other Luas have.
func absent(name string) string {
	switch name {
	case "io", "dofile", "loadfile":
		return "a show cannot use files; require loads a module from its folder"
	case "os":
		return "a show has no os library; use t for the time, and clock.hours() for the time of day"
	case "string.dump":
		return "a show can load only source text"
	case "debug", "package", "module", "newproxy", "getfenv", "setfenv":
		return "that part of Lua 5.1 is not available to shows"
	case "collectgarbage", "gcinfo":
		return "memory is collected automatically"
	case "arg":
		return "use ... for a function's extra arguments"
	case "bit", "bit32", "utf8", "rawlen", "table.pack", "table.move", "math.tointeger", "math.type":
		return "that is not part of Lua 5.1"
	case "math.round":
		return "Lua has none; write math.floor(x + 0.5)"
	case "string.gfind":
		return "it is called string.gmatch"
	case "table.unpack":
		return "in Lua 5.1 it is called unpack"
	}
	return ""
}
