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

// withField finds the value of a name in a real table. Its shapes come together again before anything else is done.
func (t *translator) withField(table value, name unboxed.Word, then func(value)) {
	choices := t.site().shapes
	have := t.loadInt(shapes, t.pointer(table), unboxed.ShapeOffset)
	if _, known := t.f.Constant(have); known || table.kind == constant || len(choices) < 2 {
		t.withShape(table, func(shape *unboxed.Shape) { then(t.field(table, shape, name)) })
		return
	}
	var from func(n int) native.Value
	from = func(n int) native.Value {
		is := native.Test{Relation: native.Equal, A: have, B: t.shape(choices[n])}
		read := func() native.Value { return t.float(t.field(table, choices[n], name)) }
		if n < len(choices)-1 {
			return t.pickEvenly(is, true, read, func() native.Value { return from(n + 1) })
		}
		t.f.Guard(is, t.guardExit)
		return read()
	}
	if slices.ContainsFunc(choices, func(s *unboxed.Shape) bool { return s.Slot(name) >= 0 }) {
		then(t.loaded(t.fieldKey(t.pointer(table), name), func() value { return anyIn(from(0)) }))
		return
	}
	from(0)
	then(nilValue)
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
	v = t.refined(v)
	if !t.isTable(v) {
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
	switch s := t.site(); object.kind {
	case virtual:
		return !t.isTable(object)
	case constant:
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
func (t *translator) index(object, key value) {
	if t.meansString(object) {
		t.indexString(object, t.asInterpreted(key))
	} else {
		t.indexFrom(object, t.asInterpreted(key), 0)
	}
}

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
		t.withField(object, name, func(v value) {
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
	read := func() value {
		const why = "reads through an __index function, from tables of many kinds or with keys of many"
		t.tryGo(why, func(w *words) bool {
			value, ok := heap.PlainIndex(w[0], w[1])
			w[0] = value
			return ok
		}, t.boxed(object), t.boxed(key))
		return anyIn(t.result(0))
	}
	if key.kind != constant || !key.word.IsString() {
		t.finish(read())
		return
	}
	// A field stays the same until one of that name, an __index or a metatable is set.
	memo := t.fieldKey(t.bits(object), key.word)
	memo.epoch = max(memo.epoch, t.rawEpoch(metas), t.rawEpoch(t.classOf(t.name("__index"), false)))
	memo.offset = -1
	t.finish(t.loaded(memo, read))
}
