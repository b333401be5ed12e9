package unboxed

import (
	"slices"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// What a table has room for in itself.
const (
	InlineFields = 12
	InlineItems  = 5 // at the keys from 1; there is also room for key 0
)

// A Table is a Lua table. To the script it has an array, and other keys in order of arrival. Where a value is kept
// is another matter: that of a string in a slot, that of a small whole number in a window, and the rest in a map.
//
// Reading a table changes nothing, so several goroutines may do it at once.
type Table struct {
	shape  uint64 // 0 while the table is free
	meta   uint64 // or the next free table
	epoch  uint32
	opaque bool
	length int64 // of the array
	extra  *extra
	// Boxed is the table as the interpreter holds it, or nil if that has not seen it.
	Boxed  *lua.LTable
	fields [InlineFields]Word

	window, span     uint64 // the values of the keys from 0 to below span
	border           int64  // the array has values up to here and none after, or noBorder
	items            [1 + InlineItems]Word
	limit            int64  // up to which the array may grow without Go
	capacity         int64  // of the boxed array that this stands for
	far              int64  // how many entries the map has
	below, belowSpan uint64 // the values of the keys from -1 down
	more             uint64 // the slots after the inline ones
}

// Where native code finds the parts of a table.
const (
	ShapeOffset     = int32(unsafe.Offsetof(Table{}.shape))
	MetaOffset      = int32(unsafe.Offsetof(Table{}.meta))
	FieldsOffset    = int32(unsafe.Offsetof(Table{}.fields))
	WindowOffset    = int32(unsafe.Offsetof(Table{}.window))
	SpanOffset      = int32(unsafe.Offsetof(Table{}.span))
	BorderOffset    = int32(unsafe.Offsetof(Table{}.border))
	LengthOffset    = int32(unsafe.Offsetof(Table{}.length))
	LimitOffset     = int32(unsafe.Offsetof(Table{}.limit))
	FarOffset       = int32(unsafe.Offsetof(Table{}.far))
	BelowOffset     = int32(unsafe.Offsetof(Table{}.below))
	BelowSpanOffset = int32(unsafe.Offsetof(Table{}.belowSpan))
	MoreOffset      = int32(unsafe.Offsetof(Table{}.more))
	CapacityOffset  = int32(unsafe.Offsetof(Table{}.capacity))
)

const (
	noBorder      = -1 << 40
	firstCapacity = 4 // which an array without any has as soon as it has an item
	shortOrder    = 8 // keys, which are searched without a map
)

// extra is what only some tables need.
type extra struct {
	window, below, more []Word
	far                 map[Word]Word
	own                 *Shape

	order []Word // every key outside the array that has had a value, if the shape is Ordered
	// A long order has an index: places from 1 for the keys of the window, and from 0 for the others.
	indexed      int
	windowPlaces []int32
	places       map[Word]int
	live         int // how many of them have one now
	sparse       int // how many of those could be in the array
	searches     int // for the length, since the border was last looked for
}

// String makes a table a lua.LValue, for readers that must not give it a boxed form. The interpreter never gets one.
func (*Table) String() string { return "table" }

// Type returns lua.LTTable.
func (*Table) Type() lua.LValueType { return lua.LTTable }

// Word returns the word for t.
func (t *Table) Word() Word { return TableTag | Word(AddressOf(t)) }

// Shape returns its present shape.
func (t *Table) Shape() *Shape { return At[Shape](t.shape) }

// Meta returns its metatable, or nil. That of an opaque table means nothing.
func (t *Table) Meta() *Table { return At[Table](t.meta) }

// SetMeta gives it a metatable, or nil.
func (t *Table) SetMeta(meta *Table) { t.meta = AddressOf(meta) }

// Opaque reports whether the contents are still in Boxed. See [Heap.NewOpaque].
func (t *Table) Opaque() bool { return t.opaque }

// Window returns the values of the keys from 0, as far as they are kept side by side. It is valid until a change.
func (t *Table) Window() []Word { return unsafe.Slice(At[Word](t.window), t.span) }

// Items returns the array, holes and all.
func (t *Table) Items() []Word { return t.Window()[1 : t.length+1] }

// IsList reports whether t has never had anything but an array, and that has no holes.
func (t *Table) IsList() bool { return len(t.Keys()) == 0 && t.border >= 0 }

// Capacity returns how many items the boxed array would have room for.
func (t *Table) Capacity() int {
	if t.capacity == 0 && t.length > 0 {
		return firstCapacity
	}
	return int(t.capacity)
}

func (t *Table) slot(n int) *Word {
	if n < InlineFields {
		return &t.fields[n]
	}
	return &t.extra.more[n-InlineFields]
}

// Field returns the value in a slot.
func (t *Table) Field(slot int) Word { return *t.slot(slot) }

// cell returns where a window has the value of a key, or nil.
func (t *Table) cell(i int) *Word {
	switch {
	case i >= 0 && uint64(i) < t.span:
		return &t.Window()[i]
	case i < 0 && uint64(^i) < t.belowSpan:
		return &t.extra.below[^i]
	}
	return nil
}

// InWindow reports whether native code can reach the value of a key.
func (t *Table) InWindow(i int) bool { return t.cell(i) != nil }

// normal gives both zeros one spelling.
func normal(key Word) Word {
	if key == 1<<63 {
		return 0
	}
	return key
}

// Get returns t[key] without metamethods.
func (t *Table) Get(key Word) Word {
	if key.IsString() {
		if n := t.Shape().Slot(key); n >= 0 {
			return *t.slot(n)
		}
		return Nil
	}
	if i, ok := key.Whole(); ok {
		if cell := t.cell(i); cell != nil {
			return *cell
		}
	}
	if t.far > 0 {
		if value, ok := t.extra.far[key]; ok {
			return value
		}
	}
	return Nil
}

// Len returns #t. With holes it searches the array by halves, as lua51 does.
func (t *Table) Len() int {
	if t.border >= 0 {
		return int(t.border)
	}
	items := t.Items()
	present, absent := 0, len(items)
	if absent == 0 || items[absent-1] != Nil {
		return absent
	}
	for absent-present > 1 {
		if middle := (present + absent) / 2; items[middle-1] == Nil {
			absent = middle
		} else {
			present = middle
		}
	}
	return present
}

func (t *Table) findBorder() {
	items := t.Items()
	border := slices.Index(items, Nil)
	switch {
	case border < 0:
		t.border = t.length
	case slices.ContainsFunc(items[border:], func(w Word) bool { return w != Nil }):
		t.border = noBorder
	default:
		t.border = int64(border)
	}
}

// Keys returns those outside the array that have had a value, in order of arrival.
func (t *Table) Keys() []Word {
	if shape := t.Shape(); !shape.Ordered {
		return shape.Names
	}
	return t.extra.order
}

// place returns where Keys has a key, or -1.
func (t *Table) place(key Word) int {
	keys := t.Keys()
	if len(keys) <= shortOrder || !t.Shape().Ordered {
		for place, other := range keys {
			if normal(other) == normal(key) {
				return place
			}
		}
		return -1
	}
	if i, ok := key.Whole(); ok && i >= 0 && i < len(t.extra.windowPlaces) && t.extra.windowPlaces[i] != 0 {
		return int(t.extra.windowPlaces[i]) - 1
	}
	if place, ok := t.extra.places[normal(key)]; ok {
		return place
	}
	return -1
}

func (t *Table) inArray(key Word) (i int, ok bool) {
	i, ok = key.Whole()
	return i, ok && i >= 1 && int64(i) <= t.length
}

// hashed returns the value of a key, unless that has since become part of the array.
func (t *Table) hashed(key Word) Word {
	if _, ok := t.inArray(key); ok {
		return Nil
	}
	return t.Get(key)
}

// After returns the position that follows a key, counting through the array and then the other keys.
func (t *Table) After(key Word) (position int, known bool) {
	if key == Nil {
		return 0, true
	}
	if i, ok := t.inArray(key); ok {
		return i, true
	}
	if place := t.place(key); place >= 0 {
		return int(t.length) + place + 1, true
	}
	return t.Positions(), false
}

// Positions returns how many there are.
func (t *Table) Positions() int { return int(t.length) + len(t.Keys()) }

// Scan returns the first entry at or after a position, or Nil twice.
func (t *Table) Scan(position int) (found int, key, value Word) {
	items, keys := t.Items(), t.Keys()
	for ; position < len(items); position++ {
		if items[position] != Nil {
			return position, Int(position + 1), items[position]
		}
	}
	for ; position < len(items)+len(keys); position++ {
		key = keys[position-len(items)]
		if i, whole := key.Whole(); whole && i > len(items) && uint64(i) < t.span {
			value = t.Window()[i]
		} else {
			value = t.hashed(key)
		}
		if value != Nil {
			return position, key, value
		}
	}
	return position, Nil, Nil
}
