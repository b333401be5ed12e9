package jit

import (
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// either forks.
func (t *translator) either(test native.Test, yes, no func()) {
	switch holds, known := t.f.Decided(test); {
	case known && holds:
		yes()
	case known:
		no()
	default:
		other, place := t.clone(), t.place
		t.f.Block, other.block = t.f.Branch(test)
		yes()
		t.resume(other)
		t.place = place
		no()
	}
}

// rarely is either for a test that seldom holds.
func (t *translator) rarely(test native.Test, yes, no func()) {
	if _, known := t.f.Decided(test); known {
		t.either(test, yes, no)
		return
	}
	t.either(test.Not(), no, func() {
		t.f.Block.Rare()
		yes()
	})
}

// Beyond fewCases, a function that calls others is not written out in each.
const fewCases = 3

// choose forks into cases that have been seen, and guards that it is one of them.
func (t *translator) choose(count int, test func(n int) native.Test, body func(n int)) {
	var from func(n int)
	from = func(n int) {
		switch {
		case n >= count:
			t.leave(failing, "")
		case n < count-1:
			_, known := t.f.Decided(test(n))
			t.manyCases = t.manyCases || count > fewCases && !known
			t.either(test(n), func() { body(n) }, func() { from(n + 1) })
		default:
			last := test(n)
			if holds, known := t.f.Decided(last); known && !holds {
				t.leave(failing, "")
				return
			}
			t.f.Guard(last, t.guardExit)
			body(n)
		}
	}
	from(0)
}

// pick is pickEvenly for a test that nearly always holds.
func (t *translator) pick(test native.Test, float bool, usual, rare func() native.Value) native.Value {
	if holds, known := t.f.Decided(test); known && !holds {
		return rare()
	}
	return t.pickEvenly(test, float, usual, func() native.Value {
		t.f.Block.Rare()
		return rare()
	})
}

// pickEvenly returns what usual gives if a test holds, and else what rare does. Neither may change the state.
func (t *translator) pickEvenly(test native.Test, float bool, usual, rare func() native.Value) native.Value {
	if holds, known := t.f.Decided(test); known && holds {
		return usual()
	} else if known {
		return rare()
	}
	yes, no := t.f.Branch(test)
	t.f.Block = yes
	first := usual()
	yes, t.f.Block = t.f.Block, t.f.Join(no)
	second := rare()
	no, t.f.Block = t.f.Block, t.f.Join(yes, t.f.Block)
	result := t.f.Phi(t.f.Block, float)
	yes.Give(result, first)
	no.Give(result, second)
	return result
}

func (t *translator) guard(r native.Relation, a, b native.Value) {
	t.f.Guard(native.Test{Relation: r, A: a, B: b}, t.guardExit)
}

// guardNever is a guard that fails.
func (t *translator) guardNever() { t.f.Guard(t.always().Not(), t.guardExit) }

// stop registers something for Go to do. It must not refer to the translator, which would then be kept.
func (t *translator) stop(do func(w *words)) int {
	t.unit.stops = append(t.unit.stops, stop{do: do, place: t.place})
	return len(t.unit.stops) - 1
}

// goCall has Go do something with some words. It may leave results in them.
func (t *translator) goCall(do func(w *words), args ...native.Value) {
	for i, arg := range args {
		t.f.Store(native.Slot(i), arg)
	}
	t.f.Call(t.stop(do))
}

// tryGo is goCall for something that Go may leave to the interpreter, before it has any effect.
func (t *translator) tryGo(why string, do func(w *words) bool, args ...native.Value) {
	t.goCall(func(w *words) { w[outcomeWord] = unboxed.Bool(do(w)) }, args...)
	outcome := t.f.LoadInt(native.Slot(outcomeWord))
	done := native.Test{Relation: native.Equal, A: outcome, B: t.wordConstant(unboxed.True)}
	t.f.Guard(done, func() *native.Stop { return t.newExit(refusing, why) })
}

func (t *translator) result(n int) native.Value { return t.f.LoadFloat(native.Slot(n)) }
