package lua51

import (
	"fmt"
	"reflect"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// This file holds all that depends on gopher-lua's unexported fields, without which memory cannot be measured.
// A release that changes them stops the program at start-up instead of corrupting it.

// tableParts has the layout of lua.LTable.
type tableParts struct {
	Metatable lua.LValue
	array     []lua.LValue // keys 1 to len(array); a hole is lua.LNil
	dict      map[lua.LValue]lua.LValue
	strdict   map[string]lua.LValue
	keys      []lua.LValue // every key that dict or strdict has held, in order of arrival
	k2i       map[lua.LValue]int
}

func init() {
	ours, theirs := reflect.TypeFor[tableParts](), reflect.TypeFor[lua.LTable]()
	for field := range theirs.Fields() {
		twin, _ := ours.FieldByName(field.Name)
		if twin.Type != field.Type || twin.Offset != field.Offset || ours.Size() != theirs.Size() {
			panic(fmt.Sprintf("lua51: this release of gopher-lua has changed LTable.%s", field.Name))
		}
	}
}

func parts(t *lua.LTable) *tableParts { return (*tableParts)(unsafe.Pointer(t)) }

// extended returns the table that t is the start of, or nil when t was not made by [VM.NewTable].
func extended(t *lua.LTable) *table {
	if guard, ok := t.Metatable.(*lua.LTable); ok && guard.Metatable == guardMark {
		return (*table)(unsafe.Pointer(t))
	}
	return nil
}

func unexported[T any](field reflect.Value) *T {
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Interface().(*T)
}

// registers returns the whole value stack of a thread or an open upvalue. Unused slots are nil.
func registers[T lua.LState | lua.Upvalue](holder *T) *[]lua.LValue {
	return unexported[[]lua.LValue](reflect.ValueOf(holder).Elem().FieldByName("reg").Elem().FieldByName("array"))
}

// setGlobalNames gives a function the names that its OP_GETGLOBAL and OP_SETGLOBAL refer to.
func setGlobalNames(proto *lua.FunctionProto, names []string) {
	*unexported[[]string](reflect.ValueOf(proto).Elem().FieldByName("stringConstants")) = names
}

// A numberBlock boxes numbers as gopher-lua does, many to an allocation, but keeps the sign of zero.
type numberBlock []float64

func (b *numberBlock) box(x float64) lua.LValue {
	if len(*b) == 0 {
		*b = make([]float64, 32)
	}
	slot := &(*b)[0]
	*slot, *b = x, (*b)[1:]
	var boxed lua.LValue = lua.LNumber(0)
	(*[2]unsafe.Pointer)(unsafe.Pointer(&boxed))[1] = unsafe.Pointer(slot)
	return boxed
}

// identity tells apart long strings without comparing them.
func identity(s lua.LString) *byte { return unsafe.StringData(string(s)) }
