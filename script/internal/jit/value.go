package jit

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// A value is what the translator knows of a Lua value, and where native code has it.
type value struct {
	kind kind
	// sign is not 0 for a result that is -0 in native code where the interpreter has 0, or the other way round.
	// The interpreter puts that right before anything but a metamethod or a table's key can tell.
	sign zeroSign
	// float has the word of anything, or of a number.
	float native.Value
	// whole has an integer, an address, or the index into a column. A number has one too if it is whole, but may be -0.
	whole     native.Value
	low, high int64 // bounds of a whole number
	word      unboxed.Word
	index     int
}

type kind uint8

const (
	dead     kind = iota // a register that nothing will read
	constant             // word
	integer
	number
	table
	anything
	virtual  // the object at index, which has not been made yet
	column   // a number of the layout, which has not been loaded yet; word is the address of the first
	openCell // as an upvalue, the register at index
	realCell // as an upvalue, a lua51.Cell
)

type zeroSign int8

const (
	plusZero  zeroSign = 1
	minusZero zeroSign = -1
)

// maxExact bounds the integers that native code works with as such.
const maxExact = 1 << 52

var nilValue = known(unboxed.Nil)

func known(w unboxed.Word) value { return value{kind: constant, word: w} }

func knownFloat(x float64) value { return known(unboxed.Number(x)) }

func numberIn(float native.Value) value { return value{kind: number, float: float} }

func anyIn(float native.Value) value { return value{kind: anything, float: float} }

func tableAt(address native.Value) value { return value{kind: table, whole: address} }

func integerIn(whole native.Value, low, high int64) value {
	if low == high {
		return knownFloat(float64(low))
	}
	return value{kind: integer, whole: whole, low: low, high: high}
}

func (v value) is(w unboxed.Word) bool { return v.kind == constant && v.word == w }

func (v value) isNumber() bool {
	return v.kind == integer || v.kind == number || v.kind == column || v.kind == constant && v.word.IsNumber()
}

// bounds returns those of a number that is known to be whole.
func (v value) bounds() (low, high int64, whole bool) {
	if x := v.word.Float(); v.kind == constant && x == math.Trunc(x) && math.Abs(x) < maxExact {
		return int64(x), int64(x), true
	}
	return v.low, v.high, v.kind == integer || v.kind == number && v.whole != 0
}

func (v value) isWhole() bool {
	_, _, whole := v.bounds()
	return whole
}

// isExact reports whether v is whole, and not -0.
func (v value) isExact() bool {
	return v.kind == integer || v.kind == constant && v.isWhole() && v.word != 1<<63
}

// asInterpreted returns a number with the sign that a zero has in the interpreter.
func (s zeroSign) asInterpreted(x float64) float64 {
	if x == 0 && s != 0 {
		return math.Copysign(0, float64(s))
	}
	return x
}

func (t *translator) asInterpreted(v value) value {
	switch {
	case v.sign == 0:
		return v
	case v.kind == constant:
		return knownFloat(v.sign.asInterpreted(v.word.Float()))
	}
	// A sum with 0 leaves the bits of a NaN as they are.
	x := t.f.Apply(native.FAdd, v.float, t.f.Float(0))
	if v.sign == minusZero {
		x = t.f.Apply(native.FMul, t.f.Apply(native.FSub, t.f.Float(0), v.float), t.f.Float(-1))
	}
	return value{kind: v.kind, float: x}
}

func (t *translator) int(n int) native.Value { return t.f.Int(int64(n)) }

func (t *translator) address(address uint64) native.Value { return t.f.Int(int64(address)) }

func (t *translator) wordConstant(w unboxed.Word) native.Value { return t.f.Int(int64(w)) }

// kept returns a constant that stays valid.
func (t *translator) kept(w unboxed.Word) value { return known(t.words.Keep(w)) }

// whole returns a number that is known to be whole.
func (t *translator) whole(v value) native.Value {
	if v.kind == constant {
		return t.f.Int(int64(v.word.Float()))
	}
	return v.whole
}

// float returns the word of a value as a float. It makes a virtual table.
func (t *translator) float(v value) native.Value {
	switch v = t.real(v); v.kind {
	case dead:
		return t.f.FloatBits(uint64(unboxed.Nil))
	case constant:
		return t.f.FloatBits(uint64(v.word))
	case integer:
		return t.f.Apply(native.ToFloat, v.whole, 0)
	case table:
		return t.f.Apply(native.FromBits, t.bits(v), 0)
	case column:
		at := native.Address{Base: t.wordConstant(v.word), Index: v.whole}
		return t.loaded(t.key(fixed, at), func() value { return numberIn(t.f.LoadFloat(at)) }).float
	}
	return v.float
}

// bits returns the word of a value as an integer.
func (t *translator) bits(v value) native.Value {
	switch v = t.real(v); {
	case v.kind == table && v.float == 0:
		return t.f.Apply(native.Add, v.whole, t.wordConstant(unboxed.TableTag))
	case v.kind == table:
		return t.f.Apply(native.Bits, v.float, 0)
	}
	return t.f.Apply(native.Bits, t.float(v), 0)
}

// boxed returns the word of a value, in whichever form is at hand.
func (t *translator) boxed(v value) native.Value {
	v = t.real(v)
	if v.kind == table {
		return t.bits(v)
	}
	return t.float(v)
}

func (t *translator) boxedAll(values []value) (words []native.Value) {
	for _, v := range values {
		words = append(words, t.boxed(v))
	}
	return words
}

// refined adds what guards and branches have shown of a value.
func (t *translator) refined(v value) value {
	if v.kind == virtual && t.objects[v.index].real.kind != dead {
		return t.objects[v.index].real
	}
	if v.kind != anything && v.kind != number {
		return v
	}
	better, ok := t.recall(memoKey{class: refinement, a: v.float})
	if !ok {
		return v
	}
	if better.kind == number {
		better.sign = v.sign
	}
	return better
}

func (t *translator) refine(v, better value) value {
	t.remember(memoKey{class: refinement, a: v.float}, better)
	return t.refined(v)
}

// asNumber guards that v is a number.
func (t *translator) asNumber(v value) value {
	switch v = t.refined(v); {
	case v.isNumber():
		return v
	case v.kind == anything:
		t.f.GuardUnboxed(v.float, t.guardExit)
		return t.refine(v, numberIn(v.float))
	}
	t.guardNever()
	return knownFloat(0)
}

// asIndex guards that v is a whole number, of any size.
func (t *translator) asIndex(v value) native.Value {
	switch v = t.refined(v); {
	case v.isWhole():
		return t.whole(v)
	case v.kind != anything && !v.isNumber():
		t.guardNever()
		return t.int(0)
	}
	x := t.float(v)
	i := t.f.Apply(native.ToInt, x, 0)
	t.guard(native.FEqual, t.f.Apply(native.ToFloat, i, 0), x)
	return i
}

// asSmall guards that v is a whole number within maxSmall.
func (t *translator) asSmall(v value) value {
	v = t.refined(v)
	if low, high, whole := v.bounds(); whole && low >= -2*maxSmall && high <= 2*maxSmall {
		return v
	}
	i := t.asIndex(v)
	t.guard(native.Below, t.f.Apply(native.Add, i, t.int(maxSmall)), t.int(2*maxSmall))
	switch small := (value{kind: number, whole: i, low: -maxSmall, high: maxSmall}); v.kind {
	case integer:
		return integerIn(i, max(v.low, -maxSmall), min(v.high, maxSmall))
	case anything, number:
		small.float = v.float
		return t.refine(v, small)
	case column:
		small.float = t.float(v)
		return small
	}
	return knownFloat(0) // the guards fail
}

// isTable reports whether v is known to be a table.
func (t *translator) isTable(v value) bool {
	return v.kind == table || v.kind == constant && v.word.Table() != nil ||
		v.kind == virtual && t.objects[v.index].form == tableForm
}

// tagTest returns a test of whether anything has a tag, and the address that it then is.
func (t *translator) tagTest(v value, tag unboxed.Word) (native.Test, native.Value) {
	address := t.f.Apply(native.Sub, t.bits(v), t.wordConstant(tag))
	return native.Test{Relation: native.Below, A: address, B: t.f.Int(unboxed.AddressMask + 1)}, address
}

// asTable guards that v is a table.
func (t *translator) asTable(v value) value {
	switch v = t.refined(v); {
	case t.isTable(v):
		return v
	case v.kind == anything:
		test, address := t.tagTest(v, unboxed.TableTag)
		t.f.Guard(test, t.guardExit)
		return t.refine(v, value{kind: table, whole: address, float: v.float})
	}
	t.guardNever()
	return t.kept(t.words.Word(t.vm.Globals)) // for the code that follows, which never runs
}

// pointer returns the address of a table. It makes a virtual one.
func (t *translator) pointer(v value) native.Value {
	v = t.real(v)
	if v.kind == constant {
		return t.wordConstant(v.word & unboxed.AddressMask)
	}
	return v.whole
}

// same returns a test of whether v has the bits of w.
func (t *translator) same(v value, w unboxed.Word) native.Test {
	switch {
	case v.kind == table && w.Table() != nil:
		return native.Test{Relation: native.Equal, A: v.whole, B: t.pointer(known(w))}
	case v.kind == anything || v.kind == constant || v.isNumber() && w.IsNumber():
		return native.Test{Relation: native.Equal, A: t.bits(v), B: t.wordConstant(w)}
	}
	return t.always().Not()
}

func (t *translator) always() native.Test {
	return native.Test{Relation: native.Equal, A: t.int(0), B: t.int(0)}
}

// asConstant guards that v is w.
func (t *translator) asConstant(v value, w unboxed.Word) value {
	t.f.Guard(t.same(v, w), t.guardExit)
	if v.kind == anything {
		t.refine(v, known(w))
	}
	return t.kept(w)
}

// asPresent guards that v is not nil.
func (t *translator) asPresent(v value) value {
	t.f.Guard(t.same(t.refined(v), unboxed.Nil).Not(), t.guardExit)
	return t.refined(v)
}

// falsity returns a test of whether v is nil or false.
func (t *translator) falsity(v value) native.Test {
	switch {
	case v.kind == anything:
		offset := t.f.Apply(native.Sub, t.bits(v), t.wordConstant(unboxed.Nil))
		return native.Test{Relation: native.Below, A: offset, B: t.int(2)}
	case v.is(unboxed.Nil) || v.is(unboxed.False):
		return t.always()
	}
	return t.always().Not()
}

// ifNumber forks on whether v is a number.
func (t *translator) ifNumber(v value, yes func(value), no func()) {
	switch v = t.refined(v); {
	case v.isNumber():
		yes(v)
	case v.kind != anything:
		no()
	default:
		test := native.Test{Relation: native.Less, A: t.bits(v), B: t.wordConstant(unboxed.Nil)}
		t.either(test, func() { yes(t.refine(v, numberIn(v.float))) }, no)
	}
}

// ifTable forks on whether v is a table.
func (t *translator) ifTable(v value, yes func(value), no func()) {
	switch v = t.refined(v); {
	case t.isTable(v):
		yes(v)
	case v.kind != anything:
		no()
	default:
		test, _ := t.tagTest(v, unboxed.TableTag)
		t.either(test, func() { yes(t.asTable(v)) }, no)
	}
}
