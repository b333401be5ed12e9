package lua51

import (
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// Words are a VM's values as native code sees them.
//
// A value that is given a word takes along all that it refers to. From then on the contents of such a table are in
// its unboxed twin, where the guard finds them for the interpreter, and the value of such an upvalue is in its cell.
// A word lasts as long as the script can reach its value: see [Words.Collect].
type Words struct {
	*unboxed.Heap
	vm *VM

	references     []reference
	freeReferences []uint32
	strings        map[lua.LString]unboxed.Word
	others         map[lua.LValue]unboxed.Word // Go functions, userdata and threads
	copies         map[*byte]*copies           // by the identity of the string that has the word
	closures       []*Closure
	open, closed   []*Cell
	openCells      map[*lua.Upvalue]*Cell
	kept           map[unboxed.Word]bool
	keptGarbage    int // bytes that only kept words other than strings lead to

	pending    []lua.LValue // that have a word, but whose contents have none yet
	adopting   bool
	allowed    int // bytes that may be made between two collections
	native     Native
	running    bool // native code is
	characters [256]unboxed.Word
	text       []byte
	scratch    [32]float64
	// Eager makes it collect at every chance, for tests.
	Eager bool
	// Place is where native code is while it has Go do something, or nil.
	Place *Place
}

// A Place is a line of a source file.
type Place struct {
	File string
	Line int
}

type reference struct {
	value  lua.LValue // nil if the reference is free
	epoch  uint32
	length int // of a string
}

// Where native code finds the length of a string, in the list of references.
const (
	ReferenceWords = int(unsafe.Sizeof(reference{}) / 8)
	LengthOffset   = int32(unsafe.Offsetof(reference{}.length))
)

// ReferencesAddress returns where the address of that list is.
func (w *Words) ReferencesAddress() uint64 { return unboxed.AddressOf(&w.references) }

// Unboxed returns the words of a VM, or nil if it has no native code.
func (vm *VM) Unboxed() *Words { return vm.words }

// Twin returns the unboxed table that has the contents of t, or nil.
func Twin(t *lua.LTable) *unboxed.Table {
	_, twin := twinOf(t)
	return twin
}

func twinOf(t *lua.LTable) (*Words, *unboxed.Table) {
	if x := extended(t); x != nil && x.twin != nil && !x.twin.Opaque() {
		return x.words, x.twin
	}
	return nil, nil
}

// Find returns the word of a value, if it has one. It changes nothing.
func (w *Words) Find(v lua.LValue) (word unboxed.Word, ok bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return unboxed.Number(float64(v)), true
	case nil, *lua.LNilType:
		return unboxed.Nil, true
	case lua.LBool:
		return unboxed.Bool(bool(v)), true
	case lua.LString:
		word, ok = w.strings[v]
		return word, ok
	case *unboxed.Table:
		return v.Word(), true
	case *lua.LFunction:
		if !v.IsG {
			return (*closureIn(v)).word(), *closureIn(v) != nil
		}
	case *lua.LTable:
		if x := extended(v); x != nil && x.twin != nil {
			return x.twin.Word(), true
		}
	}
	word, ok = w.others[v]
	return word, ok
}

// Word returns the word of a value.
func (w *Words) Word(v lua.LValue) unboxed.Word {
	word := w.name(v)
	w.adoptPending()
	return word
}

// name gives a value a word, and leaves its contents for later.
func (w *Words) name(v lua.LValue) unboxed.Word {
	if word, ok := w.Find(v); ok {
		if word.IsString() {
			w.noteCopy(word, v.(lua.LString))
		}
		return word
	}
	const overhead = 128
	w.Made += overhead
	word := unboxed.UserdataTag
	switch v := v.(type) {
	case lua.LString:
		w.Made += len(v)
		w.strings[v] = w.refer(unboxed.StringTag, v)
		return w.strings[v]
	case *lua.LTable:
		if x := extended(v); x != nil {
			return w.nameTable(x)
		}
	case *lua.LState:
		word = unboxed.ThreadTag
		w.Made += threadSize(v.Options)
	case *lua.LUserData:
		w.Made += userdataSize(v)
	case *lua.LFunction:
		word = unboxed.GoFunctionTag
		if !v.IsG {
			return w.nameClosure(v)
		}
	}
	w.others[v] = w.refer(word, v)
	return w.others[v]
}

func (w *Words) refer(tag unboxed.Word, v lua.LValue) unboxed.Word {
	index := uint32(len(w.references))
	if last := len(w.freeReferences) - 1; last >= 0 {
		index, w.freeReferences = w.freeReferences[last], w.freeReferences[:last]
	} else {
		w.references = append(w.references, reference{})
	}
	text, _ := v.(lua.LString)
	w.references[index] = reference{value: v, length: len(text)}
	return tag | unboxed.Word(index)
}

// nameTable leaves a lazy table boxed, since working out its fields may take much memory.
func (w *Words) nameTable(x *table) unboxed.Word {
	if x.fields != nil {
		x.twin = w.NewOpaque()
	} else {
		x.twin = w.New()
		w.pending = append(w.pending, &x.LTable)
	}
	x.words, x.twin.Boxed = w, &x.LTable
	return x.twin.Word()
}

func (w *Words) adoptPending() {
	for len(w.pending) > 0 {
		w.adopting = true
		last := len(w.pending) - 1
		next := w.pending[last]
		w.pending[last], w.pending = nil, w.pending[:last]
		switch next := next.(type) {
		case *lua.LTable:
			w.adoptTable(extended(next))
		case *lua.LFunction:
			for i, upvalue := range next.Upvalues {
				(*closureIn(next)).Cells[i] = w.nameCell(upvalue)
			}
		}
		w.adopting = false
	}
}

func (w *Words) adoptTable(x *table) {
	p, twin := parts(&x.LTable), x.twin
	w.Reserve(twin, cap(p.array))
	for _, item := range p.array {
		w.Append(twin, w.name(item))
	}
	for _, key := range p.keys {
		value := p.hashed(key)
		if sparse, ok := key.(sparseKey); ok {
			key = lua.LNumber(sparse)
		}
		word := w.name(key)
		w.List(twin, word)
		if value != lua.LNil {
			w.Set(twin, word, w.name(value))
		}
	}
	if x.meta != nil {
		twin.SetMeta(w.name(x.meta).Table())
	}
	*p, x.meta = tableParts{Metatable: p.Metatable}, nil
}

// Value returns what a word stands for.
func (w *Words) Value(word unboxed.Word) lua.LValue {
	t := word.Table()
	switch {
	case word.IsNumber():
		return w.vm.Number(word.Float())
	case t == nil:
		return w.Peek(word)
	case t.Boxed == nil:
		x := &table{twin: t, words: w}
		t.Boxed = &x.LTable
		t.Boxed.Metatable = w.vm.guard
		if w.Metamethod(t, w.Word(lua.LString("__call"))) != unboxed.Nil {
			t.Boxed.Metatable = w.vm.callableGuard
		}
	}
	return t.Boxed
}

// Peek is Value for a word that is not a number, but it changes nothing. For a table that has its contents unboxed it
// returns the *unboxed.Table.
func (w *Words) Peek(word unboxed.Word) lua.LValue {
	switch t := word.Table(); {
	case word == unboxed.Nil:
		return lua.LNil
	case !word.IsObject():
		return lua.LBool(word == unboxed.True)
	case t != nil && t.Opaque():
		return t.Boxed
	case t != nil:
		return t
	case word.Tag() == unboxed.ClosureTag:
		return ClosureOf(word).Function
	}
	return w.references[uint32(word)].value
}

// RawGet returns t[key] without metamethods, also of an opaque table.
func (w *Words) RawGet(t *unboxed.Table, key unboxed.Word) unboxed.Word {
	if t.Opaque() {
		return w.Word(Get(t.Boxed, w.Value(key)))
	}
	return t.Get(key)
}

// Metamethod returns the handler of an event for a table, or Nil.
func (w *Words) Metamethod(t *unboxed.Table, event unboxed.Word) unboxed.Word {
	meta := t.Meta()
	if t.Opaque() {
		meta = nil
		if boxed := Metatable(t.Boxed); boxed != nil {
			meta = w.Word(boxed).Table()
		}
	}
	if meta == nil {
		return unboxed.Nil
	}
	return w.RawGet(meta, event)
}

// PlainIndex returns object[key], unless that is an error or calls a function.
func (w *Words) PlainIndex(object, key unboxed.Word) (value unboxed.Word, ok bool) {
	for range maxChain {
		var handler unboxed.Word
		if t := object.Table(); t != nil {
			value = w.RawGet(t, key)
			if value != unboxed.Nil || t.Meta() == nil {
				return value, true
			}
			handler = w.Metamethod(t, w.Word(lua.LString("__index")))
			if handler == unboxed.Nil {
				return unboxed.Nil, true
			}
		} else if object.Tag() == unboxed.ReferenceTag {
			fields, ok := w.vm.metamethod(w.Peek(object), "__index").(*lua.LTable)
			if ok && extended(fields) == nil {
				return w.Word(Get(fields, w.Value(key))), true
			}
			handler = w.Word(w.vm.metamethod(w.Peek(object), "__index"))
		}
		if handler.Table() == nil {
			break
		}
		object = handler
	}
	return 0, false
}

// get is [Get] for a table that has a twin.
func (w *Words) get(t *unboxed.Table, key lua.LValue) lua.LValue {
	if word, ok := w.Find(key); ok {
		return w.Value(t.Get(word))
	}
	return lua.LNil
}

// ReserveFreely is Reserve for a table that the script has made before. It takes no census, and cannot fail.
func (w *Words) ReserveFreely(t *unboxed.Table, items int) {
	w.adopting = true
	w.Reserve(t, items)
	w.adopting = false
}

// Length returns #t, also of an opaque table.
func (w *Words) Length(t *unboxed.Table) int {
	if t.Opaque() {
		return Len(t.Boxed)
	}
	return w.Measure(t)
}
