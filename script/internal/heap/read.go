package heap

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A Read is a question about a value a, some with a second word b and a constant n. Any words may be asked about.
type Read struct {
	What What
	N    int
	// Slotted makes the key of Index or RawIndex n more than the number that op.Slot has made b from.
	Slotted bool
	// Of is the built-in that asks for Own or OwnLen.
	Of *op.Func
}

// What tells which question a Read asks.
type What uint8

// The reads. Target, HasEq, Inherits, Cell and OwnLen always give a number.
const (
	Index      What = iota // a[b], following __index from table to table
	RawIndex               // a[b] of a table, without metamethods
	Length                 // #a
	Upvalue                // upvalue n of the function a
	Target                 // what Constants.Target gave for the function a, or -1
	Type                   // type(a)
	HasEq                  // 1 if a has the metamethod __eq
	Find                   // result n of the op.Lookup a for the text b
	Own                    // op.At of column n of the op.Holder a, at b
	OwnLen                 // the length of that column
	Metatable              // the metatable of a or nil, but Fault for a string or a userdata
	Metamethod             // field b of that metatable, or else the same as Metatable
	Inherits               // 1 if a is b, or leads to b through __index tables
	Cell                   // a number that is the same for two functions only if they share upvalue n
)

// Read answers r.
func (h *Heap) Read(r Read, a, b float64) float64 {
	h.Effort += effortOfLookup
	object := h.Object(a)
	if r.Slotted {
		b = op.Unslot(b)
		if r.N != 0 {
			b += float64(r.N)
		}
	}
	switch r.What {
	case Index:
		return h.index(object, b)
	case RawIndex:
		if IsTable(object) {
			return h.get(object, b)
		}
	case Length:
		return length(object)
	case Upvalue:
		if upvalue := UpvalueOf(object, r.N); upvalue != nil {
			if cell := h.constants.words.ClosedCell(upvalue); cell != nil {
				return h.translate(cell.Word)
			}
			return h.Box(upvalue.Value())
		}
	case Cell:
		return h.cell(UpvalueOf(object, r.N))
	case Metatable, Metamethod:
		return h.meta(r.What, object, b)
	case Inherits:
		return h.inherits(object, h.Object(b))
	case Target:
		if target, ok := h.constants.targets[h.constants.identify(object)]; ok {
			return target
		}
		return -1
	case Type:
		return h.Box(typeName(object))
	case HasEq:
		if h.metamethod(object, lua.LString("__eq")) != lua.LNil {
			return 1
		}
		return 0
	case Find:
		if results := h.constants.find(object, h.Object(b)); r.N < len(results) {
			return h.Box(results[r.N])
		}
	case Own:
		return op.At(h.Column(r, a), b)
	case OwnLen:
		return float64(len(h.Column(r, a)))
	}
	return Fault.Word()
}

// UpvalueOf returns upvalue n of a function, or nil.
func UpvalueOf(function lua.LValue, n int) *lua.Upvalue {
	if fn, ok := function.(*lua.LFunction); ok && n < len(fn.Upvalues) {
		return fn.Upvalues[n]
	}
	return nil
}

func (h *Heap) cell(upvalue *lua.Upvalue) float64 {
	at := slices.Index(h.cells, upvalue)
	if at < 0 {
		at, h.cells = len(h.cells), append(h.cells, upvalue)
	}
	return float64(at)
}

func (h *Heap) meta(what What, object lua.LValue, event float64) float64 {
	switch object.(type) {
	case lua.LString, *lua.LUserData:
		return Fault.Word()
	default:
		if meta := h.metatable(object); meta != nil && what == Metatable {
			return h.Box(meta)
		} else if meta != nil {
			return h.get(meta, event)
		}
	}
	return Nil.Word()
}

// maxChain is the most tables that a read follows through __index.
const maxChain = 16

func (h *Heap) inherits(object, from lua.LValue) float64 {
	for i := 0; i < maxChain && object != lua.LNil; i++ {
		if object == from {
			return 1
		}
		object = h.metamethod(object, lua.LString("__index"))
	}
	return 0
}

func (h *Heap) index(object lua.LValue, key float64) float64 {
	for range maxChain {
		isTable := IsTable(object)
		if isTable {
			if word := h.get(object, key); handleOf(word) != Nil {
				return word
			}
		}
		object = h.metamethod(object, lua.LString("__index"))
		if object == lua.LNil && isTable {
			return Nil.Word()
		} else if object.Type() != lua.LTTable {
			break
		}
	}
	return Fault.Word()
}

// IsTable reports whether an object of a heap is a table, boxed or not.
func IsTable(object lua.LValue) bool { return object != nil && object.Type() == lua.LTTable }

func (h *Heap) get(table lua.LValue, key float64) float64 {
	t, isBoxed := table.(*lua.LTable)
	if !isBoxed {
		return h.getUnboxed(table.(*unboxed.Table), key)
	}
	if math.Abs(key) < 1<<30 && float64(int(key)) == key {
		return h.Box(lua51.Index(t, int(key)))
	}
	if math.Float64bits(key)>>48 != op.BoxTag {
		return h.Box(lua51.Get(t, lua.LNumber(key)))
	}
	object := h.Object(key)
	if twin, ok := object.(*unboxed.Table); ok {
		object = twin.Boxed // if that is nil, it is no key
	}
	if object != nil {
		return h.Box(lua51.Get(t, object))
	}
	return Fault.Word()
}

// metatable returns nil if there is none. It knows nothing of that of strings.
func (h *Heap) metatable(object lua.LValue) lua.LValue {
	var meta *lua.LTable
	switch object := object.(type) {
	case *unboxed.Table:
		if object.Meta() != nil {
			return h.constants.words.Peek(object.Meta().Word())
		}
	case *lua.LTable:
		meta = lua51.Metatable(object)
	case *lua.LUserData:
		meta, _ = object.Metatable.(*lua.LTable)
	}
	if meta == nil {
		return nil
	}
	return unboxedForm(meta)
}

func unboxedForm(v lua.LValue) lua.LValue {
	if t, ok := v.(*lua.LTable); ok && lua51.Twin(t) != nil {
		return lua51.Twin(t)
	}
	return v
}

func (h *Heap) metamethod(object lua.LValue, event lua.LValue) lua.LValue {
	switch meta := h.metatable(object).(type) {
	case *lua.LTable:
		return unboxedForm(lua51.Get(meta, event))
	case *unboxed.Table:
		name, ok := h.constants.words.Find(event)
		if handler := meta.Get(name); ok && handler.IsNumber() {
			return lua.LNumber(handler.Float())
		} else if ok {
			return h.constants.words.Peek(handler)
		}
	}
	return lua.LNil
}

func length(object lua.LValue) float64 {
	switch object := object.(type) {
	case *lua.LTable:
		return float64(lua51.Len(object))
	case *unboxed.Table:
		return float64(object.Len())
	case lua.LString:
		return float64(len(object))
	}
	return Fault.Word()
}

// typeName spells out the names, since only constant strings become Lua values without allocation.
func typeName(object lua.LValue) lua.LValue {
	switch object.(type) {
	case nil:
		return lua.LString("number")
	case *lua.LNilType:
		return lua.LString("nil")
	case lua.LBool:
		return lua.LString("boolean")
	case lua.LString:
		return lua.LString("string")
	case *lua.LTable, *unboxed.Table:
		return lua.LString("table")
	case *lua.LFunction:
		return lua.LString("function")
	case *lua.LState:
		return lua.LString("thread")
	}
	return lua.LString("userdata")
}

// Column returns the table that the read Own looks up.
func (h *Heap) Column(r Read, a float64) []float64 {
	if holder, ok := h.Callable(a, r.Of).(op.Holder); ok {
		return holder.Column(r.N)
	}
	return nil
}

type lookup struct {
	of   *op.Lookup
	text lua.LString
}

func (c *Constants) find(fn, text lua.LValue) []lua.LValue {
	const maxKept = 256
	of, isLookup := op.Meaning(fn).(*op.Lookup)
	name, isText := text.(lua.LString)
	if !isLookup || !isText {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	results, ok := c.found[lookup{of, name}]
	if !ok {
		if len(c.found) == maxKept {
			clear(c.found)
		}
		results = of.Find(string(name))
		c.found[lookup{of, name}] = results
	}
	return results
}
