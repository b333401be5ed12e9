package jit

import (
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// nextItem is the function that ipairs returns.
func (t *translator) nextItem(table, last value, give func(...value)) {
	if t.escapes(table) {
		return
	}
	last = t.asSmall(last)
	key := t.apply(op.Add, last, knownFloat(1))
	item := t.element(t.real(table), key, false)
	t.either(t.same(item, unboxed.Nil), func() { give() }, func() {
		if key.kind == integer && key.high > maxSmall {
			t.guard(native.Less, key.whole, t.int(maxSmall))
			key.high = maxSmall
		}
		give(key, item)
	})
}

// nextEntry is next.
func (t *translator) nextEntry(table, key value, give func(...value)) {
	if t.escapes(table, key) {
		return
	}
	switch s := t.site(); {
	case s.misses >= cautious:
	case s.traits&keyedTable == 0:
		t.nextOfList(t.real(table), key, give)
		return
	case s.traits&(notRecord|manyShapes) == 0 && len(s.shapes) == 1:
		t.nextOfRecord(t.real(table), s.shapes[0], key, give)
		return
	}
	if key.kind == constant || key.kind != anything && !key.isNumber() || t.site().operands[1]&seenSmall == 0 {
		t.nextByGo(table, key, give)
		return
	}
	item := anyIn(t.itemAfter(t.pointer(table), t.float(key)))
	t.either(t.same(item, unboxed.Nil).Not(), func() {
		give(t.apply(op.Add, numberIn(t.float(key)), knownFloat(1)), item)
	}, func() { t.nextByGo(table, key, give) })
}

// itemAfter returns the item that directly follows a key, if both are within the array, or else nil.
func (t *translator) itemAfter(table, key native.Value) native.Value {
	i := t.f.Apply(native.ToInt, key, 0)
	onlyIf := func(r native.Relation, a, b native.Value, then func() native.Value) native.Value {
		none := func() native.Value { return t.float(nilValue) }
		return t.pick(native.Test{Relation: r, A: a, B: b}, true, then, none)
	}
	return onlyIf(native.FEqual, t.f.Apply(native.ToFloat, i, 0), key, func() native.Value {
		return onlyIf(native.Greater, i, t.int(0), func() native.Value {
			return onlyIf(native.Less, i, t.loadInt(windows, table, unboxed.LengthOffset), func() native.Value {
				window := t.loadInt(windows, table, unboxed.WindowOffset)
				return t.f.LoadFloat(native.Address{Base: window, Index: i, Offset: 8})
			})
		})
	})
}

func (t *translator) nextByGo(table, key value, give func(...value)) {
	vm, heap := t.vm, t.words
	t.tryGo("loops over a table that has changed, or whose fields are worked out when read", func(w *words) bool {
		table := w[0].Table()
		if table.Opaque() {
			return false
		}
		key, item, skipped, known := heap.Next(table, w[1])
		w[0], w[1] = key, item
		if skipped >= 4 {
			vm.Work(skipped / 4)
		}
		return known
	}, t.boxed(table), t.boxed(key))
	key, item := anyIn(t.result(0)), anyIn(t.result(1))
	t.either(t.same(key, unboxed.Nil), func() { give(nilValue) }, func() { give(key, item) })
}

// nextOfList is next for a table that has only an array without holes.
func (t *translator) nextOfList(list, key value, give func(...value)) {
	pointer := t.pointer(list)
	t.guard(native.Equal, t.loadInt(shapes, pointer, unboxed.ShapeOffset), t.shape(t.words.Empty))
	border := t.loadInt(windows, pointer, unboxed.BorderOffset)
	t.guard(native.GreaterEq, border, t.int(0))
	after := func(last value) {
		more := native.Test{Relation: native.Less, A: t.whole(last), B: border}
		t.either(more, func() {
			key := integerIn(t.f.Apply(native.Add, t.whole(last), t.int(1)), 1, maxSmall)
			_, at := t.inWindow(pointer, key.whole)
			give(key, anyIn(t.f.LoadFloat(at)))
		}, func() { give(nilValue) })
	}
	t.rarely(t.same(key, unboxed.Nil), func() { after(knownFloat(0)) }, func() {
		key := t.asSmall(key)
		position := t.f.Apply(native.Add, t.whole(key), t.int(-1))
		t.guard(native.Below, position, t.loadInt(windows, pointer, unboxed.LengthOffset))
		after(key)
	})
}

// nextOfRecord is next for a table that has only the names of a shape, and a value for each.
func (t *translator) nextOfRecord(record value, shape *unboxed.Shape, key value, give func(...value)) {
	pointer, names := t.pointer(record), shape.Names
	t.guard(native.Equal, t.loadInt(shapes, pointer, unboxed.ShapeOffset), t.shape(shape))
	t.guard(native.Equal, t.loadInt(windows, pointer, unboxed.LengthOffset), t.int(0))
	t.choose(len(names)+1, func(n int) native.Test {
		if n == 0 {
			return t.same(key, unboxed.Nil)
		}
		return t.same(key, names[n-1])
	}, func(n int) {
		if n == len(names) {
			give(nilValue)
		} else {
			give(known(names[n]), t.asPresent(t.field(record, shape, names[n])))
		}
	})
}
