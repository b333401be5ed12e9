package jit

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// assign is the instruction that does object[key] = v.
func (t *translator) assign(object, key, v value) { t.assignFrom(object, t.asInterpreted(key), v, 0) }

func (t *translator) assignFrom(object, key, v value, depth int) {
	byGo := func() { t.assignByGo(object, key, v) }
	if t.needsGo(object) || depth > 0 && object.kind != constant && object.kind != virtual || depth > maxInherited {
		byGo()
		return
	}
	object = t.asTable(object)
	// unlessHandled runs store if the table has the key already, or has no __newindex.
	unlessHandled := func(old value, store func()) {
		if t.knownPresent(old) {
			store()
			return
		}
		t.withHandler(object, "__newindex", func(handler value) {
			t.either(t.same(old, unboxed.Nil).Not(), store, func() {
				t.ifTable(handler, func(next value) { t.assignFrom(next, key, v, depth+1) }, func() {
					t.callHandler(handler, []value{object, key, v}, link{kind: throughGo}, func([]value) { t.next() })
				})
			})
		}, store)
	}
	virtually := func(key unboxed.Word) {
		unlessHandled(t.virtualPart(object, key), func() { t.setVirtual(object, key, v, t.next) })
	}
	t.withKey(key, func(name unboxed.Word) {
		if object.kind == virtual {
			virtually(name)
		} else if !t.escapes(v) {
			t.withShape(object, func(shape *unboxed.Shape) {
				old := t.field(object, shape, name)
				if shape.Ordered || !slices.Equal(t.site().metas, []*unboxed.Table{nil}) {
					old = t.expected(old)
				}
				unlessHandled(old, func() { t.setField(object, shape, name, old, v) })
			})
		}
	}, func(key value) {
		if object.kind == virtual && key.kind == constant {
			virtually(key.word)
		} else if !t.escapes(object, v) {
			table := t.real(object)
			old := t.element(table, key, depth == 0)
			unlessHandled(old, func() { t.setElement(table, key, old, v, t.next) })
		}
	}, byGo)
}

// setVirtual does table[key] = v without metamethods.
func (t *translator) setVirtual(table value, key unboxed.Word, v value, then func()) {
	o := t.objects[table.index]
	part := o.part(key)
	byGo := func() {
		if !t.escapes(table, v) {
			t.rawSetByGo(table, known(key), v)
			then()
		}
	}
	put := func() {
		if part >= 0 {
			t.change(table).parts[part] = t.refined(v)
		} else if !t.add(table, key, t.refined(v)) {
			byGo()
			return
		}
		then()
	}
	absent := byGo
	if part < 0 {
		absent = then
	}
	switch s := t.site(); {
	case part >= 0 && key.IsString():
		put()
	case v.kind == anything && s.misses < cautious && s.stored&seenNil == 0:
		t.asPresent(v)
		put()
	default:
		t.either(t.same(t.refined(v), unboxed.Nil), absent, put)
	}
}

// setField does table[name] = v without metamethods, in a real table.
func (t *translator) setField(table value, shape *unboxed.Shape, name unboxed.Word, old, v value) {
	const safeKeys = 8 // up to which a table never forgets a key
	pointer, slot := t.pointer(table), shape.Slot(name)
	store := func() {
		t.f.Store(t.slot(pointer, slot), t.boxed(v))
		t.forget(t.classOf(name, false))
		t.remember(t.fieldKey(pointer, name), t.real(v))
		t.next()
	}
	byGo := func() {
		t.rawSetByGo(table, known(name), v)
		t.next()
	}
	switch {
	case slot >= 0 && !shape.Ordered:
		store()
	case slot >= 0:
		t.ifPresent(old, func() { t.ifPresent(t.stored(v), store, byGo) }, byGo)
	case shape.Ordered || len(shape.Names) > safeKeys || t.words.Extend(shape, name) == nil:
		byGo()
	default:
		t.ifPresent(t.stored(v), func() {
			v = t.real(v) // which may collect
			longer := t.shape(t.words.Extend(shape, name))
			t.storeInt(pointer, unboxed.ShapeOffset, longer)
			t.forget(shapes)
			t.rememberInt(shapes, pointer, unboxed.ShapeOffset, longer)
			slot = len(shape.Names)
			store()
		}, t.next)
	}
}

// stored guards that a value to be stored is not nil, if it has never been.
func (t *translator) stored(v value) value {
	if s := t.site(); v.kind == anything && s.stored != 0 && s.stored&seenNil == 0 && s.misses < cautious {
		return t.asPresent(v)
	}
	return v
}

func (t *translator) ifPresent(v value, yes, no func()) {
	t.rarely(t.same(t.refined(v), unboxed.Nil), no, yes)
}

// forgetSet follows a store by Go under a key, which may be any.
func (t *translator) forgetSet(key value) {
	t.forget(shapes)
	switch {
	case key.kind == constant && key.word.IsString():
		t.forget(t.classOf(key.word, false))
	case key.isNumber():
		t.forget(windows, elements, tableElements)
	default:
		t.forget(windows, elements, tableElements, anyField)
	}
}

// rawSetByGo needs a table that is not opaque, and a key that is neither nil nor NaN.
func (t *translator) rawSetByGo(table, key, v value) {
	heap := t.words
	t.goCall(func(w *words) { heap.Set(w[0].Table(), w[1], w[2]) }, t.boxed(table), t.boxed(key), t.boxed(v))
	t.forgetSet(key)
}

func (t *translator) assignByGo(object, key, v value) {
	if t.escapes(object, key, v) {
		return
	}
	heap, event := t.words, t.name("__newindex")
	t.tryGo("stores through __newindex, in tables of many kinds or with keys of many", func(w *words) bool {
		table := w[0].Table()
		if table == nil || table.Opaque() || !w[1].IsKey() {
			return false
		}
		if heap.Metamethod(table, event) != unboxed.Nil && table.Get(w[1]) == unboxed.Nil {
			return false
		}
		heap.Set(table, w[1], w[2])
		return true
	}, t.boxed(object), t.boxed(key), t.boxed(v))
	t.forgetSet(key)
	t.next()
}
