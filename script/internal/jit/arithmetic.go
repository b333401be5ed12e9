package jit

import (
	"math"
	"math/bits"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// negation is the operator of unary minus.
const negation = '_'

func eventOf(operator byte) string {
	return map[byte]string{
		'+': "__add", '-': "__sub", '*': "__mul", '/': "__div", '%': "__mod", '^': "__pow", negation: "__unm",
	}[operator]
}

// numberOrTable forks on the two things that an operand has been seen to be.
func (t *translator) numberOrTable(v value, seen kinds, then func(value)) {
	switch v = t.refined(v); {
	case v.isNumber() || t.isTable(v):
		then(v)
	case v.kind != anything:
		t.unsupported("uses a string or another value as a number")
	case seen&seenTable == 0:
		then(t.asNumber(v))
	case seen&seenNumbers == 0:
		then(t.asTable(v))
	default:
		t.ifNumber(v, then, func() { then(t.asTable(v)) })
	}
}

// operator works out a op b, with numbers or by a metamethod.
func (t *translator) operator(operator byte, a, b value, then func(value)) {
	seen := t.site().operands
	t.numberOrTable(a, seen[0], func(a value) {
		t.numberOrTable(b, seen[1], func(b value) {
			if a.isNumber() && b.isNumber() {
				then(t.numeric(operator, a, b))
				return
			}
			apply := func(handler value) {
				l := link{kind: throughGo, register: t.call.at(t.pc).a(), wanted: 1}
				args := []value{t.asInterpreted(a), t.asInterpreted(b)}
				t.callHandler(handler, args, l, func(results []value) { then(argument(results, 0)) })
			}
			t.withHandler(a, eventOf(operator), apply, func() {
				t.withHandler(b, eventOf(operator), apply, func() { t.unsupported("does arithmetic on a table") })
			})
		})
	})
}

// numeric is the instruction or the call for an operator.
func (t *translator) numeric(operator byte, a, b value) value {
	s := t.site()
	small := s.misses < cautious && s.operands[0].only(seenSmall) && s.operands[1].only(seenSmall)
	counts := func(v value) bool { return v.isWhole() && v.kind != constant }
	if small && (operator == '%' || operator != '/' && operator != '^' && (counts(a) || counts(b))) {
		a, b = t.smallIfUnknown(a), t.smallIfUnknown(b)
	}
	switch operator {
	case '%':
		return t.modulo(a, b)
	case '^':
		return t.apply(op.Pow, a, b)
	case negation:
		result := t.apply(op.Neg, a, value{})
		if result.kind != integer {
			result.sign = -a.sign
		}
		return result
	}
	result := t.apply(map[byte]op.Code{'+': op.Add, '-': op.Sub, '*': op.Mul, '/': op.Div}[operator], a, b)
	if !result.isExact() {
		result.sign = plusZero
	}
	return result
}

func (t *translator) smallIfUnknown(v value) value {
	if v.isWhole() || v.kind == constant {
		return v
	}
	return t.asSmall(v)
}

// wholeArithmetic adds, subtracts or multiplies whole numbers as integers, if the result is sure to be exact.
func (t *translator) wholeArithmetic(code op.Code, a, b value) (result value, ok bool) {
	aLow, aHigh, aWhole := a.bounds()
	bLow, bHigh, bWhole := b.bounds()
	if !aWhole || !bWhole {
		return value{}, false
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, corner := range [...][2]int64{{aLow, bLow}, {aLow, bHigh}, {aHigh, bLow}, {aHigh, bHigh}} {
		x := op.Eval(code, float64(corner[0]), float64(corner[1]), 0)
		low, high = min(low, x), max(high, x)
	}
	if low <= -maxExact || high >= maxExact {
		return value{}, false
	}
	integral, floating, exact := native.Add, native.FAdd, a.isExact() || b.isExact()
	switch code {
	case op.Sub:
		integral, floating, exact = native.Sub, native.FSub, a.isExact() || bLow > 0 || bHigh < 0
	case op.Mul:
		integral, floating = native.Mul, native.FMul
		exact = a.isExact() && b.isExact() && (aLow > 0 || bLow > 0 || aLow >= 0 && bLow >= 0)
	}
	whole := t.f.Apply(integral, t.whole(a), t.whole(b))
	if exact {
		return integerIn(whole, int64(low), int64(high)), true
	}
	float := t.f.Apply(floating, t.float(a), t.float(b))
	return value{kind: number, float: float, whole: whole, low: int64(low), high: int64(high)}, true
}

func (t *translator) modulo(a, b value) value {
	formula := func() value {
		quotient := t.apply(op.Floor, t.apply(op.Div, a, b), value{})
		return t.apply(op.Sub, a, t.apply(op.Mul, quotient, b))
	}
	const largest = 1 << 40 // up to which the quotient is rounded to the right side of a whole number
	aLow, aHigh, aWhole := a.bounds()
	bLow, bHigh, bWhole := b.bounds()
	switch {
	case !aWhole || !bWhole || aLow < -largest || aHigh > largest || bHigh < 1 || bHigh > largest,
		a.kind == constant && b.kind == constant,
		bLow < 1 && t.site().misses >= cautious:
		return formula()
	case b.kind == constant && bits.OnesCount64(uint64(bLow)) == 1:
		return integerIn(t.f.Apply(native.And, t.whole(a), t.f.Int(bLow-1)), 0, bLow-1)
	case bLow < 1:
		t.guard(native.Greater, t.whole(b), t.int(0))
	}
	return t.loaded(memoKey{class: t.classOf('%', true), a: t.whole(a), b: t.whole(b)}, func() value {
		// An index that wraps around is mostly within the range already.
		within := native.Test{Relation: native.Below, A: t.whole(a), B: t.whole(b)}
		divide := func() native.Value { return t.f.Apply(native.ToInt, t.float(formula()), 0) }
		return integerIn(t.pickEvenly(within, false, func() native.Value { return t.whole(a) }, divide), 0, bHigh-1)
	})
}

// checksSign reports whether an OP_EQ only serves to give a zero its sign, which native code never loses.
func (t *translator) checksSign() bool { return t.call.at(t.pc+1).target(t.pc+1) >= t.call.bodyEnd() }

// compare returns a test of two numbers.
func (t *translator) compare(whole, float native.Relation, a, b value) native.Test {
	if a.isWhole() && b.isWhole() {
		return native.Test{Relation: whole, A: t.whole(a), B: t.whole(b)}
	}
	return native.Test{Relation: float, A: t.float(a), B: t.float(b)}
}

func (t *translator) equal(a, b value) {
	in, seen := t.call.at(t.pc), t.site().operands
	if t.checksSign() {
		if _, isCell := t.call.cells[in.b()]; !isCell {
			t.registers[t.call.base+in.b()].sign = 0
		}
		t.flow(t.pc + 2)
		return
	}
	decide := func(test native.Test) { t.decide(test, in.a()) }
	if a.kind == constant || b.kind == anything {
		a, b, seen = b, a, [2]kinds{seen[1], seen[0]}
	}
	if b.kind == anything && seen[1].only(seenNumbers) && t.site().misses < cautious {
		b = t.asNumber(b)
	}
	switch {
	case b.isNumber() && (a.isNumber() || a.kind == anything):
		decide(t.compare(native.Equal, native.FEqual, a, b))
	case a.isNumber() || b.isNumber():
		decide(t.always().Not())
	case b.kind == constant && b.word.Table() == nil:
		decide(t.same(a, b.word))
	case b.kind == anything:
		t.ifNumber(b, func(b value) { decide(t.compare(native.Equal, native.FEqual, a, b)) },
			func() { t.equalObjects(a, b, decide) })
	default:
		t.equalObjects(a, b, decide)
	}
}

// equalObjects compares values of which b is not a number.
func (t *translator) equalObjects(a, b value, decide func(native.Test)) {
	same := t.always().Not()
	switch {
	case a.kind == virtual && b.kind == virtual && a.index == b.index:
		same = t.always()
	case t.isTable(a) && t.isTable(b) && a.kind != virtual && b.kind != virtual:
		same = native.Test{Relation: native.Equal, A: t.pointer(a), B: t.pointer(b)}
	case a.kind != virtual && b.kind != virtual:
		same = native.Test{Relation: native.Equal, A: t.bits(a), B: t.bits(b)}
	}
	differ := func() { decide(t.always().Not()) }
	t.either(same, func() { decide(t.always()) }, func() {
		t.ifTable(a, func(a value) {
			t.ifTable(b, func(b value) { t.compareBy("__eq", a, b, differ) }, differ)
		}, differ)
	})
}

// compareBy calls a metamethod if both tables have the same one.
func (t *translator) compareBy(event string, a, b value, otherwise func()) {
	if t.site().traits&twoTables == 0 {
		t.leave(failing, "")
		return
	}
	t.withHandler(a, event, func(handler value) {
		t.withHandler(b, event, func(other value) {
			if !t.escapes(handler, other) {
				t.either(native.Test{Relation: native.Equal, A: t.bits(handler), B: t.bits(other)}, func() {
					t.callHandler(handler, []value{a, b}, link{kind: comparisonLink}, func(results []value) {
						t.decide(t.falsity(argument(results, 0)).Not(), t.call.at(t.pc).a())
					})
				}, otherwise)
			}
		}, otherwise)
	}, otherwise)
}

// order is < or <=.
func (t *translator) order(a, b value) {
	in, seen := t.call.at(t.pc), t.site().operands
	whole, float, event := native.Less, native.FLess, "__lt"
	if in.op() == lua.OP_LE {
		whole, float, event = native.LessEq, native.FLessEq, "__le"
	}
	if seen[0].only(seenString) {
		t.orderStrings(a, b, in)
		return
	}
	refuse := func() { t.unsupported("compares values that have no " + event + " in common") }
	t.numberOrTable(a, seen[0], func(a value) {
		t.numberOrTable(b, seen[1], func(b value) {
			switch {
			case a.isNumber() && b.isNumber():
				t.decide(t.compare(whole, float, a, b), in.a())
			case a.isNumber() || b.isNumber():
				refuse()
			default:
				t.compareBy(event, a, b, refuse)
			}
		})
	})
}

// narrowCounter does for a loop that is entered midway what its OP_FORPREP would have.
func (t *translator) narrowCounter(head, last int) {
	first, s := t.call.counter(head), &t.call.sites[last]
	if first >= 0 && s.countsInIntegers() {
		t.exit = t.exitAt(s, head, &exit{})
		now, step := t.asSmall(t.get(first)), t.asConstant(t.get(first+2), s.keys[0])
		t.set(first, integerIn(now.whole, now.low, now.high))
		t.set(first+2, step)
		t.set(first+3, t.get(first))
	}
}

func (s *site) countsInIntegers() bool {
	return s.misses < cautious && s.operands[0].only(seenSmall) && s.traits&manyKeys == 0 && s.keys[0] != 0
}

// count starts a numeric for, or its next round.
func (t *translator) count(in instruction) {
	first, last := in.a(), t.pc
	if in.op() == lua.OP_FORPREP {
		last = in.target(t.pc)
	}
	s, head := &t.call.sites[last], t.call.at(last).target(last)
	t.exit = t.exitAt(s, t.pc, &exit{})
	now, limit, step := t.asNumber(t.get(first)), t.asNumber(t.get(first+1)), t.asNumber(t.get(first+2))
	if s.countsInIntegers() {
		step, now = t.asConstant(step, s.keys[0]), t.smallIfUnknown(now)
	}
	integers := now.isWhole() && step.kind == constant && step.isWhole() && step.word.Float() != 0
	switch {
	case integers && in.op() == lua.OP_FORPREP:
		low, high, _ := now.bounds()
		now = integerIn(t.whole(now), low, high)
	case in.op() == lua.OP_FORPREP:
		now = t.apply(op.Add, t.apply(op.Sub, now, step), step)
	default:
		now = t.apply(op.Add, now, step)
	}
	if now.isWhole() && !limit.isWhole() && integers && s.misses < cautious {
		limit = t.wholeLimit(limit, step, s)
	}
	goOn := func(upwards bool) {
		test, inside := t.compare(native.LessEq, native.FLessEq, limit, now), now
		if upwards {
			test = t.compare(native.LessEq, native.FLessEq, now, limit)
		}
		if low, high, whole := limit.bounds(); whole && now.kind == integer && upwards {
			inside.high = max(min(now.high, high), now.low)
		} else if whole && now.kind == integer {
			inside.low = min(max(now.low, low), now.high)
		}
		t.either(test, func() {
			t.set(first, inside)
			t.set(first+1, limit)
			t.set(first+2, step)
			t.set(first+3, inside)
			t.flow(head)
		}, func() { t.flow(last + 1) })
	}
	t.either(t.compare(native.Less, native.FLess, knownFloat(0), step), func() { goOn(true) }, func() {
		if step.kind != constant || math.IsNaN(step.word.Float()) {
			t.guard(native.FLessEq, t.float(step), t.f.Float(0))
		}
		goOn(false)
	})
}

// wholeLimit returns a limit that ends a loop of whole numbers after the same round.
func (t *translator) wholeLimit(limit, step value, s *site) value {
	rounding := op.Floor
	if step.word.Float() < 0 {
		rounding = op.Ceil
	}
	if !s.operands[1].only(seenSmall) {
		limit = t.apply(rounding, limit, value{})
	}
	if limit.kind == constant {
		return limit
	}
	limit = t.asSmall(limit)
	return integerIn(limit.whole, limit.low, limit.high)
}
