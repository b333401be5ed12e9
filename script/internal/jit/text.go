package jit

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// meansString reports whether an instruction's first operand is a string, or has always been one.
func (t *translator) meansString(v value) bool {
	s := t.site()
	return v.kind == constant && v.word.IsString() ||
		v.kind == anything && s.operands[0].only(seenString) && s.misses < cautious
}

func (t *translator) isString(v value) native.Test {
	tag := t.f.Apply(native.ShiftRight, t.bits(v), t.int(32))
	return native.Test{Relation: native.Equal, A: tag, B: t.wordConstant(unboxed.StringTag >> 32)}
}

func (t *translator) guardString(v value) { t.f.Guard(t.isString(v), t.guardExit) }

// lengthOfString guards that v is a string, and reads its length from the list of references, which may have moved.
func (t *translator) lengthOfString(v value) value {
	t.guardString(v)
	f := t.f
	index := f.Apply(native.And, t.bits(v), f.Int(math.MaxUint32))
	length := f.LoadInt(native.Address{
		Base:   f.LoadInt(native.Address{Base: t.address(t.words.ReferencesAddress())}),
		Index:  f.Apply(native.Mul, index, t.int(lua51.ReferenceWords)),
		Offset: lua51.LengthOffset,
	})
	return integerIn(length, 0, math.MaxInt32)
}

// indexString finds a method of a string.
func (t *translator) indexString(text, key value) {
	meta, name := t.kept(t.words.StringMeta()), t.name("__index")
	library := meta.word.Table().Get(name)
	if library.Table() == nil || t.site().misses >= cautious {
		t.indexByGo(text, key)
		return
	}
	t.guardString(text)
	t.withShape(meta, func(shape *unboxed.Shape) {
		t.indexFrom(t.asConstant(t.field(meta, shape, name), library), key, 1)
	})
}

// callOnString is callNamed for the functions whose first argument is a string.
func (t *translator) callOnString(name string, args []value, give func(...value)) bool {
	heap := t.words
	call := func(do func(w *words), positions ...value) value {
		t.guardString(args[0])
		in := []native.Value{t.boxed(args[0])}
		for _, position := range positions {
			in = append(in, t.whole(t.asSmall(position)))
		}
		t.goCall(do, in...)
		return anyIn(t.result(0))
	}
	switch {
	case name == "string.sub" && len(args) == 3:
		give(call(func(w *words) { w[0] = heap.Substring(w[0], int(w[1]), int(w[2])) }, args[1:]...))
	case name == "string.byte" && len(args) == 2:
		code := call(func(w *words) { w[0] = heap.Byte(w[0], int(w[1])) }, args[1])
		t.ifPresent(code, func() { give(numberIn(code.float)) }, func() { give() })
	case name == "tonumber" && len(args) == 2 && args[1].is(unboxed.Int(16)):
		give(call(func(w *words) { w[0] = heap.ParseInBase(w[0], 16) }))
	default:
		return false
	}
	return true
}

func (t *translator) concatenate(args []value, give func(...value)) {
	if t.escapes(args...) {
		return
	}
	heap, count := t.words, len(args)
	t.tryGo("joins values other than strings and numbers", func(w *words) bool {
		joined, ok := heap.Concatenate(w[:count])
		w[0] = joined
		return ok
	}, t.boxedAll(args)...)
	give(anyIn(t.result(0)))
}

func (t *translator) orderStrings(a, b value, in instruction) {
	if t.escapes(a, b) {
		return
	}
	heap := t.words
	t.tryGo("compares strings with other values", func(w *words) bool {
		if !w[0].IsString() || !w[1].IsString() {
			return false
		}
		x, y := heap.Text(w[0]), heap.Text(w[1])
		w[0] = unboxed.Bool(x < y || in.op() == lua.OP_LE && x == y)
		return true
	}, t.boxed(a), t.boxed(b))
	t.decide(t.same(anyIn(t.result(0)), unboxed.True), in.a())
}
