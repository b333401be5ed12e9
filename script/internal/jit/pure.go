package jit

import (
	"math"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// apply is a primitive operation on numbers. For one that takes a single operand, b is dead.
func (t *translator) apply(code op.Code, a, b value) value {
	if a.kind == constant && (b.kind == constant || b.kind == dead) {
		return knownFloat(op.Eval(code, a.word.Float(), b.word.Float(), 0))
	}
	f := t.f
	float := func(o native.Op) value { return numberIn(f.Apply(o, t.float(a), t.float(b))) }
	switch code {
	case op.Add, op.Sub, op.Mul:
		if result, ok := t.wholeArithmetic(code, a, b); ok {
			return result
		}
		return float(native.FAdd + native.Op(code-op.Add))
	case op.Div:
		// Dividing by a power of two is multiplying by its inverse, to the bit.
		if fraction, power := math.Frexp(b.word.Float()); b.kind == constant && fraction == 0.5 && power*power < 1e4 {
			b = knownFloat(1 / b.word.Float())
			return float(native.FMul)
		}
		return float(native.FDiv)
	case op.Min, op.Max:
		a, b = b, a
		return float(native.FMin + native.Op(code-op.Min))
	case op.Neg:
		return numberIn(f.Apply(native.FXor, t.float(a), f.FloatBits(1<<63)))
	case op.Abs:
		return numberIn(t.abs(t.float(a)))
	case op.Floor, op.Ceil:
		if a.isWhole() {
			a.sign = 0
			return a
		}
		return numberIn(f.Apply(native.Floor+native.Op(code-op.Floor), t.float(a), 0))
	case op.Sqrt:
		return numberIn(f.Apply(native.Sqrt, t.float(a), 0))
	case op.BitAnd, op.BitOr, op.BitXor, op.ShiftLeft, op.ShiftRight:
		return t.bitwise(code, a, b)
	}
	x, y := t.float(a), t.float(b)
	return t.loaded(memoKey{class: t.classOf(code, true), a: x, b: y}, func() value {
		switch code {
		case op.Sin, op.Cos:
			return numberIn(t.sine(code, x))
		case op.Pow:
			return t.power(a, b)
		}
		return numberIn(t.evaluate(code, x, y))
	})
}

func (t *translator) abs(x native.Value) native.Value {
	return t.f.Apply(native.FAnd, x, t.f.FloatBits(1<<63-1))
}

// evaluate has Go do a primitive operation.
func (t *translator) evaluate(code op.Code, x, y native.Value) native.Value {
	do := func(w *words) { w[0] = unboxed.Number(op.Eval(code, w[0].Float(), w[1].Float(), 0)) }
	if code.Operands() == 1 {
		t.goCall(do, x)
	} else {
		t.goCall(do, x, y)
	}
	return t.result(0)
}

// power writes out the cases that [portable.Pow] allows.
func (t *translator) power(a, b value) value {
	x := numberIn(t.float(a))
	general := func() native.Value { return t.evaluate(op.Pow, x.float, t.float(b)) }
	if b.kind == constant {
		switch b.word.Float() {
		case 2:
			return t.apply(op.Mul, x, x)
		case 3:
			return t.apply(op.Mul, t.apply(op.Mul, x, x), x)
		case 4:
			return t.apply(op.Mul, t.apply(op.Mul, x, x), t.apply(op.Mul, x, x))
		case -1:
			return t.apply(op.Div, knownFloat(1), x)
		case 0.5:
			positive := native.Test{Relation: native.FLess, A: t.f.Float(0), B: x.float}
			root := func() native.Value { return t.f.Apply(native.Sqrt, x.float, 0) }
			return numberIn(t.pick(positive, true, root, general))
		}
	}
	return numberIn(general())
}

// sine is [portable.Sin] or [portable.Cos], step by step.
func (t *translator) sine(code op.Code, angle native.Value) native.Value {
	const roundShift = op.RoundShift
	f := t.f
	add := func(a, b native.Value) native.Value { return f.Apply(native.FAdd, a, b) }
	sub := func(a, b native.Value) native.Value { return f.Apply(native.FSub, a, b) }
	mul := func(a, b native.Value) native.Value { return f.Apply(native.FMul, a, b) }
	line := func(a, b float64, x native.Value) native.Value { return add(mul(x, f.Float(b)), f.Float(a)) }
	near := native.Test{Relation: native.FLess, A: t.abs(angle), B: f.Float(portable.NearAngle / 2)}
	return t.pick(near, true, func() native.Value {
		x := angle
		shifted := add(mul(x, f.Float(1/math.Pi)), f.Float(roundShift))
		n := sub(shifted, f.Float(roundShift))
		if code == op.Cos {
			x = t.abs(x)
			shifted = add(line(0.5, 1/math.Pi, x), f.Float(roundShift))
			n = sub(sub(shifted, f.Float(roundShift)), f.Float(0.5))
		}
		r := x
		for _, part := range []float64{portable.PiA, portable.PiB, portable.PiC} {
			r = sub(r, mul(n, f.Float(part)))
		}
		z := mul(r, r)
		z2 := mul(z, z)
		tail := add(add(line(portable.Sin5, portable.Sin7, z), mul(line(portable.Sin9, portable.Sin11, z), z2)),
			mul(add(line(portable.Sin13, portable.Sin15, z), mul(z2, f.Float(portable.Sin17))), mul(z2, z2)))
		odd := f.Apply(native.FromBits, f.Apply(native.ShiftLeft, f.Apply(native.Bits, shifted, 0), t.int(63)), 0)
		y := mul(add(line(1, portable.Sin3, z), mul(tail, z2)), f.Apply(native.FXor, r, odd))
		return f.Apply(native.FMin, f.Apply(native.FMax, y, f.Float(-1)), f.Float(1))
	}, func() native.Value { return t.evaluate(code, angle, 0) })
}

// toBit returns an integer whose low 32 bits are [op.ToBit].
func (t *translator) toBit(v value) native.Value {
	if low, high, whole := v.bounds(); whole && low > -maxExact/2 && high < maxExact/2 {
		return t.whole(v)
	}
	x := t.float(v)
	shifted := t.f.Apply(native.FAdd, x, t.f.Float(op.RoundShift))
	return t.f.Apply(native.Bits, t.f.Apply(native.FAnd, shifted, t.f.Apply(native.EqualMask, x, x)), 0)
}

func (t *translator) bitwise(code op.Code, a, b value) value {
	f, x, y := t.f, t.toBit(a), t.toBit(b)
	count := f.Apply(native.And, y, t.int(31))
	if n, ok := f.Constant(y); ok {
		count = f.Int(n & 31)
	}
	var result native.Value
	switch code {
	case op.ShiftLeft:
		result = f.Apply(native.ShiftLeft, x, count)
	case op.ShiftRight:
		result = f.Apply(native.ShiftRight, f.Apply(native.And, x, f.Int(math.MaxUint32)), count)
		if n, ok := f.Constant(count); ok && n > 0 {
			return integerIn(result, 0, math.MaxUint32>>n)
		}
	default:
		result = f.Apply(native.And+native.Op(code-op.BitAnd), x, y)
	}
	for _, mask := range []value{a, b} {
		if low, high, whole := mask.bounds(); code == op.BitAnd && whole && low >= 0 && high <= math.MaxInt32 {
			return integerIn(result, 0, high)
		}
	}
	result = f.Apply(native.ShiftRightSigned, f.Apply(native.ShiftLeft, result, t.int(32)), t.int(32))
	return integerIn(result, math.MinInt32, math.MaxInt32)
}

// callPure writes out a built-in that takes numbers and gives numbers.
func (t *translator) callPure(self op.Callable, args []value) []value {
	f, r := self.Pure(), &recorder{t: t, self: self}
	count := len(f.Params)
	if f.Variadic {
		count = max(count, len(args))
	}
	in := make([]op.Value, count)
	for i := range in {
		v, param := t.refined(argument(args, i)), &f.Params[min(i, len(f.Params)-1)]
		if param.Optional {
			v = t.orDefault(v, param.Default)
		}
		in[i] = r.placeholder(t.asNumber(v))
	}
	out := f.Body(op.Recording(r), in)
	results := make([]value, out.N)
	for i := range results {
		results[i] = r.value(out.Values[i])
	}
	return results
}

// orDefault replaces nil.
func (t *translator) orDefault(v value, otherwise float64) value {
	switch {
	case v.is(unboxed.Nil):
		return knownFloat(otherwise)
	case v.kind != anything || t.site().misses < cautious:
		return v
	}
	return anyIn(t.pickEvenly(t.same(v, unboxed.Nil), true,
		func() native.Value { return t.f.Float(otherwise) }, func() native.Value { return v.float }))
}

// A recorder is an [op.Recorder]. A condition is 0 or 1 if it is constant, and otherwise a mask.
type recorder struct {
	t      *translator
	self   op.Callable
	values []value
}

func (r *recorder) placeholder(v value) op.Value {
	if v.kind == constant {
		return op.Value(v.word.Float())
	}
	r.values = append(r.values, v)
	return op.Value((unboxed.Nil + unboxed.Word(len(r.values)-1)).Float())
}

func (r *recorder) value(v op.Value) value {
	if w := unboxed.Word(math.Float64bits(float64(v))); !w.IsNumber() {
		return r.values[w-unboxed.Nil]
	}
	return knownFloat(float64(v))
}

func (r *recorder) mask(v value) native.Value {
	if v.kind == constant {
		return r.t.f.FloatBits(-uint64(v.word.Float()))
	}
	return v.float
}

func (r *recorder) Apply(code op.Code, x, y, z op.Value) op.Value {
	t, f, a, b, c := r.t, r.t.f, r.value(x), r.value(y), r.value(z)
	var result native.Value
	switch {
	case a.kind == constant && b.kind == constant && c.kind == constant:
		return op.Value(op.Eval(code, float64(x), float64(y), float64(z)))
	case code == op.Select && a.kind == constant && x != 0:
		return y
	case code == op.Select && a.kind == constant:
		return z
	case code == op.Select:
		result = t.selectBy(a.float, t.float(b), t.float(c))
	case code == op.Less || code == op.LessEq || code == op.Equal:
		result = f.Apply(native.LessMask+native.Op(code-op.Less), t.float(a), t.float(b))
	case code == op.And || code == op.Or:
		result = f.Apply(native.FAnd+native.Op(code-op.And), r.mask(a), r.mask(b))
	case code == op.Not:
		result = f.Apply(native.FXor, a.float, f.FloatBits(math.MaxUint64))
	case code.Operands() == 1:
		return r.placeholder(t.apply(code, a, value{}))
	default:
		return r.placeholder(t.apply(code, a, b))
	}
	return r.placeholder(numberIn(result))
}

func (t *translator) selectBy(mask, yes, no native.Value) native.Value {
	return t.f.Apply(native.FOr, t.f.Apply(native.FAnd, mask, yes), t.f.Apply(native.FAndNot, mask, no))
}

func (r *recorder) Known(v op.Value) (float64, bool) { return float64(v), r.value(v).kind == constant }

func (r *recorder) Require(ok op.Value, _ string) {
	r.t.guard(native.NotEqual, r.t.f.Apply(native.Bits, r.mask(r.value(ok)), 0), r.t.int(0))
}

// A view is where native code finds a list of numbers that may be replaced between frames.
type view struct {
	address uint64
	last    float64 // the index of the last number
	length  float64
	numbers []float64
	holder  op.Holder // nil if the list never changes
	column  int
}

func (v *view) show(numbers []float64) {
	v.length = float64(len(numbers))
	if len(numbers) == 0 {
		numbers = []float64{0}
	}
	v.numbers, v.address, v.last = numbers, unboxed.AddressOf(&numbers[0]), float64(len(numbers)-1)
}

func (e *Engine) refreshViews() {
	for _, v := range e.views {
		if v.holder == nil {
			continue
		}
		if numbers := v.holder.Column(v.column); len(numbers) > 0 || v.length > 0 {
			v.show(numbers)
		}
	}
}

func (r *recorder) view(wanted view, numbers []float64) native.Value {
	e := r.t.Engine
	at := slices.IndexFunc(e.views, func(v *view) bool {
		sameList := len(numbers) == len(v.numbers) && len(numbers) > 0 && &numbers[0] == &v.numbers[0]
		return v.holder == wanted.holder && v.column == wanted.column && (v.holder != nil || sameList)
	})
	if at < 0 {
		wanted.show(numbers)
		at, e.views = len(e.views), append(e.views, &wanted)
	}
	return r.t.address(unboxed.AddressOf(e.views[at]))
}

func (r *recorder) own(column int) native.Value {
	holder := r.self.(op.Holder)
	return r.view(view{holder: holder, column: column}, holder.Column(column))
}

func (r *recorder) viewNumber(v native.Value, offset int32) value {
	at := native.Address{Base: v, Offset: offset}
	return r.t.loaded(r.t.key(everything, at), func() value { return numberIn(r.t.f.LoadFloat(at)) })
}

func (r *recorder) lookUp(v native.Value, index op.Value) op.Value {
	t := r.t
	limited := t.apply(op.Min, t.apply(op.Max, knownFloat(0), r.value(index)), r.viewNumber(v, 8))
	at := native.Address{Base: t.loadInt(everything, v, 0), Index: t.f.Apply(native.ToInt, t.float(limited), 0)}
	return r.placeholder(t.loaded(t.key(everything, at), func() value { return numberIn(t.f.LoadFloat(at)) }))
}

func (r *recorder) At(table []float64, index op.Value) op.Value {
	return r.lookUp(r.view(view{}, table), index)
}

func (r *recorder) Own(column int, index op.Value) op.Value { return r.lookUp(r.own(column), index) }

func (r *recorder) OwnLen(column int) op.Value { return r.placeholder(r.viewNumber(r.own(column), 16)) }

func (r *recorder) Native(n *op.Native, in []op.Value) (results op.Results) {
	t, self := r.t, r.self
	args := make([]native.Value, op.NativeArgs)
	for i := range args {
		args[i] = t.f.Float(0)
		if i < len(in) {
			args[i] = t.float(r.value(in[i]))
		}
	}
	key := memoKey{class: t.classOf([2]any{n, self}, true), a: args[0], b: args[1], more: [3]native.Value(args[2:])}
	if n == noise.HashNative {
		return op.Return(r.placeholder(t.hash(args[:3])))
	}
	if _, done := t.recall(key); !done {
		t.goCall(func(w *words) {
			a, b, c, d := n.Call(self, w[0].Float(), w[1].Float(), w[2].Float(), w[3].Float(), w[4].Float())
			w[0], w[1], w[2], w[3] = unboxed.Number(a), unboxed.Number(b), unboxed.Number(c), unboxed.Number(d)
		}, args...)
	}
	for i := range n.Results {
		key.offset = int32(i)
		results.Values[i] = r.placeholder(t.loaded(key, func() value { return numberIn(t.result(i)) }))
	}
	results.N = n.Results
	return results
}
