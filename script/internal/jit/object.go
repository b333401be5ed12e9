package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// An object is a table, a closure or a closed upvalue that native code has not made, since nothing else can have seen
// it. Its parts are values like any other. Most are never made at all. States share objects, so none is changed.
type object struct {
	layout
	// parts are the metatable, fields and items of a table, the upvalues of a closure, or the value of a cell.
	parts []value
	real  value // once it has been made
}

// A layout is what two objects must have in common to be merged.
type layout struct {
	form            form
	shape           *unboxed.Shape
	items, capacity int
	code            *code
}

type form uint8

const (
	tableForm form = iota
	closureForm
	cellForm
)

const maxVirtualItems = 16

func (o *object) fields() []value   { return o.parts[1 : len(o.parts)-o.items] }
func (o *object) itemList() []value { return o.parts[len(o.parts)-o.items:] }

func (t *translator) newObject(l layout, parts ...value) value {
	t.objects = append(t.objects, &object{layout: l, parts: parts})
	return value{kind: virtual, index: len(t.objects) - 1}
}

// change returns a copy of an object that takes its place in this state.
func (t *translator) change(v value) *object {
	o := *t.objects[v.index]
	o.parts = slices.Clone(o.parts)
	t.objects[v.index] = &o
	return &o
}

// part returns where a virtual table has a constant key, or -1.
func (o *object) part(key unboxed.Word) int {
	if i, whole := key.Whole(); whole && i >= 1 && i <= o.items {
		return len(o.parts) - o.items + i - 1
	}
	if slot := o.shape.Slot(key); slot >= 0 {
		return 1 + slot
	}
	return -1
}

// add gives a virtual table a new key, if it can stay virtual with it. The value is not nil.
func (t *translator) add(table value, key unboxed.Word, v value) bool {
	o := t.objects[table.index]
	if i, whole := key.Whole(); whole && i == o.items+1 && i <= maxVirtualItems {
		o = t.change(table)
		if o.items == o.capacity {
			o.capacity += max(4, o.items/2)
		}
		o.parts, o.items = append(o.parts, v), i
		return true
	}
	uncertain := 0
	for _, field := range o.fields() {
		if !t.knownPresent(field) {
			uncertain++
		}
	}
	if !key.IsString() || uncertain > 4 { // with many nils, the table might forget their keys
		return false
	}
	shape := t.words.Extend(o.shape, key)
	if shape != nil {
		o = t.change(table)
		o.parts, o.shape = slices.Insert(o.parts, len(o.parts)-o.items, v), shape
	}
	return shape != nil
}

func (t *translator) knownPresent(v value) bool {
	isNil, decided := t.f.Decided(t.same(t.refined(v), unboxed.Nil))
	return decided && !isNil
}

// canBeReal reports whether native code can make the values. It cannot make a closure that shares a register which
// may yet change.
func (t *translator) canBeReal(values ...value) bool {
	var seen []int
	var can func(v value) bool
	can = func(v value) bool {
		v = t.resolved(v)
		if v.kind != virtual || slices.Contains(seen, v.index) {
			return true
		}
		seen = append(seen, v.index)
		o := t.objects[v.index]
		for i, part := range o.parts {
			if part.kind == openCell {
				if t.vm.Variables(o.code.proto)[i].Assigned {
					return false
				}
				part = t.readCell(part, nil)
			}
			if !can(part) {
				return false
			}
		}
		return true
	}
	return !slices.ContainsFunc(values, func(v value) bool { return !can(v) })
}

// escapes takes an exit, and returns true, unless the values canBeReal.
func (t *translator) escapes(values ...value) bool {
	if t.canBeReal(values...) {
		return false
	}
	t.unsupported("keeps or passes on a function that shares a changing local with the one that made it")
	return true
}

// real makes an object if it is virtual.
func (t *translator) real(v value) value {
	if v.kind != virtual {
		return v
	}
	o := t.objects[v.index]
	if o.real.kind != dead {
		return o.real
	}
	switch o.form {
	case closureForm:
		return t.realClosure(v.index)
	case cellForm:
		cell := t.newCell()
		t.objects[v.index], t.exit = &object{real: cell}, nil
		t.f.Store(native.Address{Base: cell.whole}, t.boxed(o.parts[0]))
		return cell
	}
	made := tableAt(t.allocate(o.layout))
	t.objects[v.index], t.exit = &object{real: made}, nil
	values := make([]value, len(o.parts))
	for i, part := range o.parts {
		values[i] = t.real(part)
	}
	o = &object{layout: o.layout, parts: values}
	if !values[0].is(unboxed.Nil) {
		t.storeInt(made.whole, unboxed.MetaOffset, t.pointer(values[0]))
	}
	t.fillFields(made.whole, o)
	t.fillItems(made.whole, o)
	return made
}

func (t *translator) newCell() value {
	heap := t.words
	t.goCall(func(w *words) { w[0] = unboxed.Word(unboxed.AddressOf(heap.NewCell())) })
	return value{kind: realCell, whole: t.f.LoadInt(native.Slot(0))}
}

// realClosure gives the closure its own copy of each register that it has captured. It fills the cells last, since
// they may lead back to it.
func (t *translator) realClosure(index int) value {
	o, heap := t.objects[index], t.words
	cells, contents := make([]native.Value, len(o.parts)), make([]value, len(o.parts))
	for i, part := range o.parts {
		part = t.resolved(part)
		if part.kind == realCell {
			cells[i] = part.whole
			continue
		}
		cell := t.newCell()
		cells[i], contents[i] = cell.whole, t.readCell(part, nil)
		if part.kind == virtual {
			t.objects[part.index] = &object{real: cell}
		}
	}
	proto := o.code.proto
	t.goCall(func(w *words) {
		upvalues := make([]*lua.Upvalue, proto.NumUpvalues)
		for i := range upvalues {
			upvalues[i] = unboxed.At[lua51.Cell](uint64(w[i])).Upvalue
		}
		w[0] = heap.NewClosure(proto, upvalues)
	}, cells...)
	made := anyIn(t.result(0))
	t.objects[index], t.exit = &object{real: made}, nil
	for i, v := range contents {
		if v.kind != dead {
			t.f.Store(native.Address{Base: cells[i]}, t.boxed(v))
		}
	}
	return made
}

// allocate returns an empty table with room for a layout.
func (t *translator) allocate(l layout) native.Value {
	free, heap := native.Address{Base: t.address(unboxed.AddressOf(&t.words.Free))}, t.words
	empty := native.Test{Relation: native.Equal, A: t.f.LoadInt(free), B: t.int(0)}
	t.f.CallIf(empty, t.stop(func(*words) { heap.Restock() }))
	made := t.f.LoadInt(free)
	t.f.Store(free, t.f.LoadInt(native.Address{Base: made, Offset: unboxed.MetaOffset}))
	t.storeInt(made, unboxed.MetaOffset, t.int(0))
	t.storeInt(made, unboxed.ShapeOffset, t.shape(t.words.Empty))
	if slots := len(l.shape.Names); slots > unboxed.InlineFields || l.capacity > unboxed.InlineItems {
		t.goCall(func(w *words) {
			heap.ReserveSlots(unboxed.At[unboxed.Table](uint64(w[0])), slots)
			heap.Reserve(unboxed.At[unboxed.Table](uint64(w[0])), l.capacity)
		}, made)
	} else if l.capacity > 0 {
		t.storeInt(made, unboxed.CapacityOffset, t.int(l.capacity))
		t.storeInt(made, unboxed.LimitOffset, t.int(l.capacity))
	}
	return made
}

// fillFields comes after anything that may collect, which must not find a slot without a value.
func (t *translator) fillFields(made native.Value, o *object) {
	for slot, field := range o.fields() {
		t.f.Store(t.slot(made, slot), t.boxed(field))
		t.remember(t.fieldKey(made, o.shape.Names[slot]), field)
	}
	if len(o.shape.Names) > 0 {
		t.storeInt(made, unboxed.ShapeOffset, t.shape(o.shape))
	}
	t.rememberInt(shapes, made, unboxed.ShapeOffset, t.shape(o.shape))
	t.rememberInt(metas, made, unboxed.MetaOffset, t.metaPointer(o.parts[0]))
}

func (t *translator) metaPointer(meta value) native.Value {
	if meta.is(unboxed.Nil) {
		return t.int(0)
	}
	return t.pointer(meta)
}

// fillItems relies on none of them being nil.
func (t *translator) fillItems(made native.Value, o *object) {
	if o.items == 0 {
		return
	}
	window := t.f.LoadInt(native.Address{Base: made, Offset: unboxed.WindowOffset})
	for i, item := range o.itemList() {
		t.f.Store(native.Address{Base: window, Offset: int32(8 + 8*i)}, t.boxed(item))
	}
	t.storeInt(made, unboxed.LengthOffset, t.int(o.items))
	t.storeInt(made, unboxed.BorderOffset, t.int(o.items))
}

// closeFrom gives the closures their own copies of the registers from first on.
func (t *translator) closeFrom(first int) {
	cells := map[int]value{}
	for index := range t.objects {
		for i, part := range t.objects[index].parts {
			if part.kind != openCell || part.index < t.call.base+first {
				continue
			}
			if cells[part.index].kind == dead {
				cells[part.index] = t.newObject(layout{form: cellForm}, t.readCell(part, nil))
			}
			t.change(value{index: index}).parts[i] = cells[part.index]
			t.exit = nil
		}
	}
}
