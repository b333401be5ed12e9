package lua51

import (
	"iter"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A table is a lua.LTable whose Metatable is the guard. gopher-lua reads and overwrites its entries directly,
// and comes to the guard for keys that are absent.
type table struct {
	lua.LTable
	meta   *lua.LTable // the metatable that the script sees
	fields Fields      // nil once they are stored
	epoch  uint32      // of the last census that reached it

	twin  *unboxed.Table // has the contents and the metatable, unless it is nil or opaque
	words *Words
}

// guardMark is the Metatable of a guard, and of nothing else.
const guardMark = lua.LBool(true)

// A sparseKey is a whole number beyond the array. As a plain number, gopher-lua would stretch the array to it.
type sparseKey lua.LNumber

func (k sparseKey) String() string     { return FormatNumber(float64(k)) }
func (sparseKey) Type() lua.LValueType { return lua.LTNumber }

// Fields are entries that a table has from the start, but that are only worked out when they are read.
type Fields interface {
	Names() []string
	Field(name string) lua.LValue // lua.LNil for an unknown name; safe from several goroutines
}

// NewTable returns an empty table.
func (vm *VM) NewTable() *lua.LTable { return vm.NewLazyTable(nil) }

// NewLazyTable returns a table that starts with the given fields.
func (vm *VM) NewLazyTable(fields Fields) *lua.LTable {
	vm.allocate(tableSize)
	t := &table{fields: fields}
	t.Metatable = vm.guard
	return &t.LTable
}

// Metatable returns the metatable that the script has given t, or nil.
func Metatable(t *lua.LTable) *lua.LTable {
	if w, twin := twinOf(t); twin != nil && twin.Meta() != nil {
		return w.Value(twin.Meta().Word()).(*lua.LTable)
	}
	if x := extended(t); x != nil {
		return x.meta
	}
	return nil
}

// SetMetatable gives a metatable, or nil, to a table made by this VM.
func (vm *VM) SetMetatable(t, meta *lua.LTable) {
	switch w, twin := twinOf(t); {
	case twin == nil:
		extended(t).meta = meta
	case meta == nil:
		twin.SetMeta(nil)
	default:
		twin.SetMeta(w.Word(meta).Table())
	}
	t.Metatable = vm.guard
	if meta != nil && Field(meta, "__call") != lua.LNil {
		t.Metatable = vm.callableGuard
	}
}

// Get returns t[key] without metamethods.
func Get(t *lua.LTable, key lua.LValue) lua.LValue {
	if w, twin := twinOf(t); twin != nil {
		return w.get(twin, key)
	}
	switch k := key.(type) {
	case lua.LString:
		return Field(t, string(k))
	case lua.LNumber:
		if i, ok := position(k); ok {
			return Index(t, i)
		}
	}
	return parts(t).hashed(key)
}

// Field returns t[name] without metamethods.
func Field(t *lua.LTable, name string) lua.LValue {
	if v, ok := parts(t).strdict[name]; ok {
		return v
	}
	if w, twin := twinOf(t); twin != nil {
		if word, ok := w.strings[lua.LString(name)]; ok {
			return w.Value(twin.Get(word))
		}
	}
	if x := extended(t); x != nil && x.fields != nil {
		return x.fields.Field(name)
	}
	return lua.LNil
}

// Index returns t[i] without metamethods.
func Index(t *lua.LTable, i int) lua.LValue {
	p := parts(t)
	if 0 < i && i <= len(p.array) {
		return p.array[i-1]
	}
	switch w, twin := twinOf(t); {
	case twin != nil:
		return w.Value(twin.Get(unboxed.Int(i)))
	case len(p.dict) == 0:
		return lua.LNil
	case 0 < i && i <= maxPosition:
		return orNil(p.dict[sparseKey(i)])
	}
	return orNil(p.dict[lua.LNumber(i)])
}

// Len returns #t.
func Len(t *lua.LTable) int {
	if twin := Twin(t); twin != nil {
		return twin.Len()
	}
	array := parts(t).array
	present, absent := 0, len(array)
	if absent == 0 || array[absent-1] != lua.LNil {
		return absent // append sees to it that the next key is never a sparse one
	}
	for absent-present > 1 {
		if middle := (present + absent) / 2; array[middle-1] == lua.LNil {
			absent = middle
		} else {
			present = middle
		}
	}
	return present
}

// Next returns the entry after key, or lua.LNil twice at the end: first the array, then the rest in order of arrival.
func Next(t *lua.LTable, key lua.LValue) (nextKey, value lua.LValue) {
	at, _ := cursorAfter(t, key)
	_, nextKey, value = scan(t, at, new(numberBlock))
	return nextKey, value
}

// All visits the entries of t in the order of [Next].
func All(t *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, value lua.LValue) bool) {
		storeFields(t)
		var numbers numberBlock
		for at, key, value := scan(t, 0, &numbers); value != lua.LNil && yield(key, value); {
			at, key, value = scan(t, at+1, &numbers)
		}
	}
}

// cursorAfter returns the place that follows key, counting through the array and then the keys.
func cursorAfter(t *lua.LTable, key lua.LValue) (at int, known bool) {
	if w, twin := twinOf(t); twin != nil {
		return twin.After(w.Word(key))
	}
	p := parts(t)
	if key == lua.LNil {
		storeFields(t)
		return 0, true
	}
	if number, ok := key.(lua.LNumber); ok {
		if i, ok := position(number); ok && i <= len(p.array) {
			return i, true
		} else if ok {
			key = sparseKey(i)
		}
	}
	i, known := p.k2i[key]
	if !known {
		return len(p.array) + len(p.keys), false
	}
	return len(p.array) + i + 1, true
}

// positions returns how many places there are.
func positions(t *lua.LTable) int {
	if twin := Twin(t); twin != nil {
		return twin.Positions()
	}
	return len(parts(t).array) + len(parts(t).keys)
}

// scan returns the first entry at or after a place, or lua.LNil twice.
func scan(t *lua.LTable, at int, numbers *numberBlock) (found int, key, value lua.LValue) {
	if w, twin := twinOf(t); twin != nil {
		found, key, value := twin.Scan(at)
		return found, w.Value(key), w.Value(value)
	}
	p := parts(t)
	for ; at < len(p.array); at++ {
		if p.array[at] != lua.LNil {
			return at, numbers.box(float64(at + 1)), p.array[at]
		}
	}
	for ; at < len(p.array)+len(p.keys); at++ {
		key = p.keys[at-len(p.array)]
		value = p.hashed(key)
		if sparse, ok := key.(sparseKey); ok && value != lua.LNil {
			key = numbers.box(float64(sparse))
		}
		if value != lua.LNil {
			return at, key, value
		}
	}
	return at, lua.LNil, lua.LNil
}

const maxPosition = 1<<26 - 1 // the last key that gopher-lua looks for in the array

func position(key lua.LNumber) (int, bool) {
	if key >= 1 && key <= maxPosition && float64(key) == math.Trunc(float64(key)) {
		return int(key), true
	}
	return 0, false
}

func orNil(v lua.LValue) lua.LValue {
	if v == nil {
		return lua.LNil
	}
	return v
}

func (p *tableParts) hashed(key lua.LValue) lua.LValue {
	if name, ok := key.(lua.LString); ok {
		return orNil(p.strdict[string(name)])
	}
	return orNil(p.dict[key])
}

// replace stores a value under a key that p.keys lists.
func (p *tableParts) replace(key, value lua.LValue) {
	name, isString := key.(lua.LString)
	switch {
	case isString && value == lua.LNil:
		delete(p.strdict, string(name))
	case value == lua.LNil:
		delete(p.dict, key)
	case isString:
		if p.strdict == nil {
			p.strdict = map[string]lua.LValue{}
		}
		p.strdict[string(name)] = value
	default:
		if p.dict == nil {
			p.dict = map[lua.LValue]lua.LValue{}
		}
		p.dict[key] = value
	}
}

func (p *tableParts) insert(key, value lua.LValue) {
	if p.k2i == nil {
		p.k2i = map[lua.LValue]int{}
	}
	p.k2i[key] = len(p.keys)
	p.keys = append(p.keys, key)
	p.replace(key, value)
}

// storeFields turns a lazy table into a plain one. Its fields come before any keys that were added since.
func storeFields(t *lua.LTable) {
	if x := extended(t); x != nil && x.fields != nil {
		var stored tableParts
		for _, name := range x.fields.Names() {
			stored.insert(lua.LString(name), x.fields.Field(name))
		}
		p := parts(t)
		for _, key := range p.keys {
			stored.insert(key, p.hashed(key))
		}
		p.dict, p.strdict, p.keys, p.k2i = stored.dict, stored.strdict, stored.keys, stored.k2i
		x.fields = nil
	}
}
