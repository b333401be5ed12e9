package jit

import (
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// inWindow returns a test of whether a table's window has an index, and the address of the value then.
func (t *translator) inWindow(table, index native.Value) (native.Test, native.Address) {
	return native.Test{Relation: native.Below, A: index, B: t.loadInt(windows, table, unboxed.SpanOffset)},
		native.Address{Base: t.loadInt(windows, table, unboxed.WindowOffset), Index: index}
}

// inWindowBelow is inWindow for negative keys.
func (t *translator) inWindowBelow(table, index native.Value) (native.Test, native.Address) {
	index = t.f.Apply(native.Xor, index, t.int(-1))
	return native.Test{Relation: native.Below, A: index, B: t.loadInt(windows, table, unboxed.BelowSpanOffset)},
		native.Address{Base: t.loadInt(windows, table, unboxed.BelowOffset), Index: index}
}

// element returns what a real table itself has under a key, which is guarded to be whole. If the site's own table is
// meant, what has been seen there is relied on.
func (t *translator) element(table, key value, asSeen bool) value {
	pointer, index, s := t.pointer(table), t.asIndex(key), t.site()
	at := native.Address{Base: pointer, Index: index}
	if v, ok := t.recall(t.key(tableElements, at)); ok {
		return v
	}
	v := t.loaded(t.key(elements, at), func() value {
		inside, address := t.inWindow(pointer, index)
		if asSeen && s.misses < cautious && s.traits&(outsideWindow|negativeKey) == 0 {
			t.f.Guard(inside, t.guardExit)
			return anyIn(t.f.LoadFloat(address))
		}
		return anyIn(t.pick(inside, true, func() native.Value { return t.f.LoadFloat(address) },
			func() native.Value { return t.elementOutside(table, key, index) }))
	})
	if asSeen {
		v = t.expected(v)
	}
	if t.isTable(v) {
		t.remember(t.key(tableElements, at), v)
	}
	return v
}

func (t *translator) elementOutside(table, key value, index native.Value) native.Value {
	pointer := t.pointer(table)
	beyond := func() native.Value {
		near := native.Test{Relation: native.Equal, A: t.loadInt(windows, pointer, unboxed.FarOffset), B: t.int(0)}
		return t.pick(near, true, func() native.Value { return t.float(nilValue) },
			func() native.Value { return t.rawGetByGo(table, key).float })
	}
	if low, _, whole := key.bounds(); whole && low >= 0 {
		return beyond()
	}
	inside, address := t.inWindowBelow(pointer, index)
	return t.pick(inside, true, func() native.Value { return t.f.LoadFloat(address) }, beyond)
}

// setElement does table[key] = v without metamethods, where the real table had old.
func (t *translator) setElement(table, key, old, v value, then func()) {
	pointer, index, s := t.pointer(table), t.asIndex(key), t.site()
	if old.kind == anything && s.held.only(seenNumbers|seenBool|seenNil) && s.misses < cautious {
		t.guard(native.Less, t.bits(old), t.wordConstant(unboxed.TableTag))
	} else if !old.isNumber() && (old.kind != constant || old.word.IsObject()) {
		t.forget(tableElements)
	}
	v = t.real(t.stored(v))
	store := func(at native.Address) {
		t.f.Store(at, t.boxed(v))
		t.forget(elements)
		t.remember(t.key(elements, native.Address{Base: pointer, Index: index}), v)
		then()
	}
	byGo := func() {
		if !t.knownPresent(old) {
			t.guardNotOpaque(table)
		}
		t.rawSetByGo(table, numberIn(t.float(key)), v)
		then()
	}
	overwrite := func() {
		inside, at := t.inWindow(pointer, index)
		t.rarely(inside.Not(), func() {
			t.guardNotOpaque(table)
			inside, at := t.inWindowBelow(pointer, index)
			t.either(inside, func() { store(at) }, byGo)
		}, func() { store(at) })
	}
	t.ifPresent(v, func() {
		t.either(t.same(t.refined(old), unboxed.Nil).Not(), overwrite, func() { t.append(pointer, index, store, byGo) })
	}, func() {
		t.either(t.same(t.refined(old), unboxed.Nil), then, func() {
			t.guardNotOpaque(table)
			byGo()
		})
	})
}

func (t *translator) guardNotOpaque(table value) {
	t.guard(native.NotEqual, t.loadInt(shapes, t.pointer(table), unboxed.ShapeOffset), t.shape(t.words.OpaqueShape))
}

// append makes room for an item directly after the last one, if that is simple.
func (t *translator) append(table, index native.Value, store func(native.Address), otherwise func()) {
	next := t.f.Apply(native.Add, t.loadInt(windows, table, unboxed.BorderOffset), t.int(1))
	t.rarely(native.Test{Relation: native.NotEqual, A: index, B: next}, otherwise, func() {
		full := native.Test{Relation: native.Greater, A: index, B: t.loadInt(windows, table, unboxed.LimitOffset)}
		t.rarely(full, otherwise, func() {
			length := t.loadInt(windows, table, unboxed.LengthOffset)
			longer := t.pickEvenly(native.Test{Relation: native.Greater, A: index, B: length}, false,
				func() native.Value { return index }, func() native.Value { return length })
			_, at := t.inWindow(table, index)
			t.storeInt(table, unboxed.LengthOffset, longer)
			t.storeInt(table, unboxed.BorderOffset, index)
			t.forget(windows)
			store(at)
		})
	})
}

// lengthOf returns the length of a table.
func (t *translator) lengthOf(table value) value {
	if table.kind == virtual {
		return knownFloat(float64(t.objects[table.index].items))
	}
	pointer, heap := t.pointer(table), t.words
	key := t.key(windows, native.Address{Base: pointer, Offset: -1})
	return t.loaded(key, func() value {
		border := t.loadInt(windows, pointer, unboxed.BorderOffset)
		regular := native.Test{Relation: native.GreaterEq, A: border, B: t.int(0)}
		return integerIn(t.pick(regular, false, func() native.Value { return border }, func() native.Value {
			t.goCall(func(w *words) { w[0] = unboxed.Word(heap.Length(w[0].Table())) }, t.boxed(table))
			return t.f.LoadInt(native.Slot(0))
		}), 0, maxSmall)
	})
}

// length is the instruction for #v.
func (t *translator) length(v value) {
	if t.isTable(v) || v.kind == anything && t.site().operands[0]&seenString == 0 {
		t.finish(t.lengthOf(t.asTable(v)))
		return
	}
	if t.meansString(v) {
		t.finish(t.lengthOfString(v))
		return
	}
	if t.escapes(v) {
		return
	}
	heap := t.words
	t.tryGo("takes the length of a value that has none", func(w *words) bool {
		switch {
		case w[0].IsString():
			w[0] = unboxed.Int(len(heap.Text(w[0])))
		case w[0].Table() != nil:
			w[0] = unboxed.Int(heap.Length(w[0].Table()))
		default:
			return false
		}
		return true
	}, t.boxed(v))
	t.finish(numberIn(t.result(0)))
}
