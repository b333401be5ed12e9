package jit

import (
	"slices"
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// maxInherited is how many __index tables are followed in native code.
const maxInherited = 6

func (t *translator) name(text string) unboxed.Word {
	return t.words.Keep(t.words.Word(lua.LString(text)))
}

func (t *translator) shape(s *unboxed.Shape) native.Value {
	if !slices.Contains(t.unit.kept, s) {
		t.unit.kept = append(t.unit.kept, s)
	}
	return t.address(unboxed.AddressOf(s))
}

// withShape forks into the shapes that a real table may have: its present one if it is constant.
func (t *translator) withShape(table value, then func(*unboxed.Shape)) {
	choices := t.site().shapes
	if table.kind == constant {
		choices = []*unboxed.Shape{table.word.Table().Shape()}
	}
	have := t.loadInt(shapes, t.pointer(table), unboxed.ShapeOffset)
	if address, ok := t.f.Constant(have); ok {
		then(unboxed.At[unboxed.Shape](uint64(address)))
		return
	}
	t.choose(len(choices), func(n int) native.Test {
		return native.Test{Relation: native.Equal, A: have, B: t.shape(choices[n])}
	}, func(n int) { then(choices[n]) })
}

// guardAbsent makes sure that a shape has not been given a name which it lacked.
func (t *translator) guardAbsent(shape *unboxed.Shape) {
	if !shape.Shared() {
		const length = unsafe.Offsetof(shape.Names) + unsafe.Sizeof(uintptr(0))
		t.guard(native.Equal, t.loadInt(shapes, t.shape(shape), int32(length)), t.int(len(shape.Names)))
	}
}

func (t *translator) slot(table native.Value, slot int) native.Address {
	if slot < unboxed.InlineFields {
		return native.Address{Base: table, Offset: unboxed.FieldsOffset + int32(8*slot)}
	}
	more := t.loadInt(shapes, table, unboxed.MoreOffset)
	return native.Address{Base: more, Offset: int32(8 * (slot - unboxed.InlineFields))}
}

// field returns the value of a name in a real table that has a shape.
func (t *translator) field(table value, shape *unboxed.Shape, name unboxed.Word) value {
	slot, pointer := shape.Slot(name), t.pointer(table)
	if slot < 0 {
		t.guardAbsent(shape)
		return nilValue
	}
	return t.loaded(t.fieldKey(pointer, name), func() value { return anyIn(t.f.LoadFloat(t.slot(pointer, slot))) })
}

// withMeta forks into the metatables that a table may have. One is nil, virtual, constant or, if too many have been
// seen, known only as a table.
func (t *translator) withMeta(table value, then func(meta value)) {
	var address native.Value
	if table.kind != virtual {
		address = t.loadInt(metas, t.pointer(table), unboxed.MetaOffset)
	} else if meta := t.refined(t.objects[table.index].parts[0]); meta.kind == virtual || meta.kind == constant {
		then(meta)
		return
	} else {
		address = meta.whole
	}
	s := t.site()
	choices := s.metas
	if fixed, ok := t.f.Constant(address); ok {
		choices = []*unboxed.Table{unboxed.At[unboxed.Table](uint64(fixed))}
	} else if s.traits&manyMetas != 0 || s.misses >= generic {
		t.either(native.Test{Relation: native.Equal, A: address, B: t.int(0)},
			func() { then(nilValue) }, func() { then(tableAt(address)) })
		return
	} else if table.kind == constant {
		choices = []*unboxed.Table{table.word.Table().Meta()}
	}
	t.choose(len(choices), func(n int) native.Test {
		return native.Test{Relation: native.Equal, A: address, B: t.address(unboxed.AddressOf(choices[n]))}
	}, func(n int) {
		if choices[n] == nil {
			then(nilValue)
		} else {
			then(t.kept(choices[n].Word()))
		}
	})
}

// withHandler forks on whether a value, which is a number or a table, has a metamethod.
func (t *translator) withHandler(v value, event string, some func(handler value), none func()) {
	if v = t.refined(v); !t.isTable(v) {
		none()
		return
	}
	name, e, s := t.name(event), t.Engine, t.site()
	fork := func(handler value) { t.either(t.same(handler, unboxed.Nil), none, func() { some(handler) }) }
	if s.traits&opaqueTable != 0 && v.kind != virtual || v.kind == constant && v.word.Table().Opaque() {
		t.goCall(func(w *words) { w[0] = e.words.Metamethod(w[0].Table(), name) }, t.boxed(v))
		fork(anyIn(t.result(0)))
		return
	}
	if v.kind != virtual && (s.misses >= generic || s.traits&manyMetas != 0) {
		t.guardNotOpaque(v)
	}
	t.withMeta(v, func(meta value) {
		switch {
		case meta.is(unboxed.Nil):
			none()
		case meta.kind == virtual:
			fork(t.virtualPart(meta, name))
		case meta.kind == constant && s.misses < generic && !meta.word.Table().Opaque():
			t.withShape(meta, func(shape *unboxed.Shape) {
				fork(t.asConstant(t.field(meta, shape, name), meta.word.Table().Get(name)))
			})
		default:
			fork(t.rawGetByGo(meta, known(name)))
		}
	})
}

func (t *translator) virtualPart(table value, key unboxed.Word) value {
	if o := t.objects[table.index]; o.part(key) >= 0 {
		return t.refined(o.parts[o.part(key)])
	}
	return nilValue
}

func (t *translator) rawGetByGo(table, key value) value {
	heap := t.words
	t.goCall(func(w *words) { w[0] = heap.RawGet(w[0].Table(), w[1]) }, t.boxed(table), t.boxed(key))
	return anyIn(t.result(0))
}

// needsGo reports whether an access has met too much for native code to tell apart.
func (t *translator) needsGo(object value) bool {
	switch s := t.site(); {
	case object.kind == virtual:
		return !t.isTable(object)
	case object.kind == constant:
		return !t.isTable(object) || object.word.Table().Opaque() || s.misses >= generic
	default:
		mayBeOther := object.kind != table && (object.kind != anything || s.operands[0]&^(seenTable|seenNil) != 0)
		return mayBeOther || s.misses >= generic || s.traits&(opaqueTable|manyShapes) != 0
	}
}

// withKey forks into the sorts of key that native code can look up.
func (t *translator) withKey(key value, named func(name unboxed.Word), indexed func(key value), other func()) {
	switch s := t.site(); {
	case key.kind == constant && key.word.IsString():
		named(key.word)
	case key.isWhole():
		indexed(key)
	case key.kind != anything && key.kind != number:
		other()
	case s.operands[1].only(seenSmall) && s.misses < generic:
		indexed(key)
	case s.operands[1].only(seenString) && s.traits&manyKeys == 0 && s.misses < generic && key.kind == anything:
		t.choose(len(s.keys), func(n int) native.Test { return t.same(key, s.keys[n]) },
			func(n int) { named(s.keys[n]) })
	default:
		other()
	}
}

// index is the instruction that reads object[key].
func (t *translator) index(object, key value) { t.indexFrom(object, t.asInterpreted(key), 0) }

func (t *translator) indexFrom(object, key value, depth int) {
	byGo := func() { t.indexByGo(object, key) }
	if t.needsGo(object) || depth > 0 && object.kind != constant && object.kind != virtual || depth > maxInherited {
		byGo()
		return
	}
	object = t.asTable(object)
	found := func(v value) { t.inherit(object, key, v, depth) }
	t.withKey(key, func(name unboxed.Word) {
		if object.kind == virtual {
			found(t.virtualPart(object, name))
			return
		}
		t.withShape(object, func(shape *unboxed.Shape) {
			v := t.field(object, shape, name)
			if depth == 0 {
				v = t.expected(v)
			} else if object.word.Table().Get(name) != unboxed.Nil && t.site().misses < cautious {
				v = t.asPresent(v)
			}
			found(v)
		})
	}, func(key value) {
		switch {
		case object.kind == virtual && key.kind == constant:
			found(t.virtualPart(object, key.word))
		case t.escapes(object):
		default:
			found(t.element(t.real(object), key, depth == 0))
		}
	}, byGo)
}

// expected guards that a value from a table is of the kind that has been seen there, if that shows it is not nil.
func (t *translator) expected(v value) value {
	switch s := t.site(); {
	case v.kind != anything || s.misses >= cautious || s.held == 0 || s.held&seenNil != 0:
		return v
	case s.held.only(seenNumbers):
		return t.asNumber(v)
	case s.held.only(seenTable):
		return t.asTable(v)
	}
	return t.asPresent(v)
}

// inherit ends an index with what the table itself has, unless that is nil and there is an __index.
func (t *translator) inherit(object, key, own value, depth int) {
	if t.knownPresent(own) {
		t.finish(own)
		return
	}
	t.withHandler(object, "__index", func(handler value) {
		t.either(t.same(own, unboxed.Nil).Not(), func() { t.finish(own) }, func() {
			t.ifTable(handler, func(next value) { t.indexFrom(next, key, depth+1) }, func() {
				l := link{kind: throughGo, register: t.call.at(t.pc).a(), wanted: 1}
				t.callHandler(handler, []value{object, key}, l, func(results []value) {
					t.finish(argument(results, 0))
				})
			})
		})
	}, func() { t.finish(own) })
}

func (t *translator) indexByGo(object, key value) {
	if t.escapes(object, key) {
		return
	}
	heap := t.words
	t.tryGo("reads through an __index function, from tables of many kinds or with keys of many", func(w *words) bool {
		value, ok := heap.PlainIndex(w[0], w[1])
		w[0] = value
		return ok
	}, t.boxed(object), t.boxed(key))
	t.finish(anyIn(t.result(0)))
}

// assign is the instruction that does object[key] = v.
func (t *translator) assign(object, key, v value) { t.assignFrom(object, t.asInterpreted(key), v, 0) }

func (t *translator) assignFrom(object, key, v value, depth int) {
	byGo := func() { t.assignByGo(object, key, v) }
	if t.needsGo(object) || depth > 0 && object.kind != constant && object.kind != virtual || depth > maxInherited {
		byGo()
		return
	}
	object = t.asTable(object)
	// store runs if the table has the key already, or has no __newindex.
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
