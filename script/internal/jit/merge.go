package jit

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// within runs do in a state that is waiting, and may add to its block.
func (t *translator) within(s *state, do func()) {
	t.state, t.f.Block = s, s.block
	do()
	s.block = t.f.Block
}

// resume makes a state the present one.
func (t *translator) resume(s *state) {
	t.state, t.f.Block = s, t.f.Join(s.block)
}

// merge joins the states that have reached an instruction, and goes on with the result. It reports whether any is left.
func (t *translator) merge(states []*state) bool {
	if len(states) == 1 {
		t.resume(states[0])
		return true
	}
	longest := 0
	for _, s := range states {
		s.dropDead(s.call.live[s.pc])
		longest = max(longest, len(s.registers))
	}
	for _, s := range states {
		s.registers = append(s.registers, make([]value, longest-len(s.registers))...)
	}
	m := &merger{translator: t, states: states}
	for agreed := false; !agreed; {
		agreed = m.reconcile()
	}
	if len(m.states) == 0 {
		return false
	}
	m.join()
	return true
}

// A merger joins states. Virtual objects that are in the same places in all of them stay virtual.
type merger struct {
	*translator
	states []*state
	// partners has, for each state and each of its objects, the number of the merged one.
	partners []map[int]int
	merged   []*object
	block    *native.Block
}

func (m *merger) start() {
	m.partners, m.merged = make([]map[int]int, len(m.states)), nil
	for i := range m.partners {
		m.partners[i] = map[int]int{}
	}
}

// needsMerging reports whether a register is virtual, or differs between the states. Most do neither.
func (m *merger) needsMerging(register int) bool {
	first := &m.states[0].registers[register]
	differs := func(s *state) bool { return s.registers[register] != *first }
	return first.kind == virtual || slices.ContainsFunc(m.states[1:], differs)
}

// across returns a value from each state.
func (m *merger) across(of func(s *state) value) []value {
	values := make([]value, len(m.states))
	for i, s := range m.states {
		values[i] = s.resolved(of(s))
	}
	return values
}

func (s *state) resolved(v value) value {
	if v.kind == virtual && s.objects[v.index].real.kind != dead {
		return s.objects[v.index].real
	}
	return v
}

func (m *merger) parts(objects []value, n int) []value {
	values := make([]value, len(objects))
	for i, s := range m.states {
		values[i] = s.resolved(s.objects[objects[i].index].parts[n])
	}
	return values
}

// pair makes partners of virtual objects. It returns the number of the merged one, or -1 if they do not go together.
func (m *merger) pair(values []value) (index int, isNew bool) {
	index, paired := m.partners[0][values[0].index]
	for i, v := range values {
		if v.kind != virtual {
			return -1, false
		}
		other, alsoPaired := m.partners[i][v.index]
		if alsoPaired != paired || other != index || !alike(m.states[0], values[0], m.states[i], v) {
			return -1, false
		}
	}
	if paired {
		return index, false
	}
	for i, v := range values {
		m.partners[i][v.index] = len(m.merged)
	}
	first := m.states[0].objects[values[0].index]
	m.merged = append(m.merged, &object{layout: first.layout, parts: make([]value, len(first.parts))})
	return len(m.merged) - 1, true
}

// alike reports whether each part of two objects can be merged.
func alike(first *state, v value, second *state, w value) bool {
	a, b := first.objects[v.index], second.objects[w.index]
	if a.layout != b.layout || a.form == tableForm && a.parts[0].is(unboxed.Nil) != b.parts[0].is(unboxed.Nil) {
		return false
	}
	return a.form != closureForm || slices.EqualFunc(a.parts, b.parts, func(x, y value) bool {
		x, y = first.resolved(x), second.resolved(y)
		return x == y || x.kind == virtual && y.kind == virtual
	})
}

func isVirtual(v value) bool { return v.kind == virtual }

// reconcile makes the first objects that it finds cannot stay virtual. It reports whether there were none.
func (m *merger) reconcile() bool {
	m.start()
	var agree func(values []value) bool
	agree = func(values []value) bool {
		if !slices.ContainsFunc(values, isVirtual) {
			return true
		}
		index, isNew := m.pair(values)
		if index < 0 {
			m.makeReal(values)
			return false
		}
		for n := 0; isNew && n < len(m.merged[index].parts); n++ {
			if !agree(m.parts(values, n)) {
				return false
			}
		}
		return true
	}
	for r := 0; len(m.states) > 0 && r < len(m.states[0].registers); r++ {
		if m.needsMerging(r) && !agree(m.across(func(s *state) value { return s.registers[r] })) {
			return false
		}
	}
	return true
}

func (m *merger) makeReal(values []value) {
	var left []*state
	for i, s := range m.states {
		m.within(s, func() {
			if !m.escapes(values[i]) {
				m.real(values[i])
				left = append(left, s)
			}
		})
	}
	m.states = left
}

func (m *merger) join() {
	const worthSpending = 24
	first, blocks := m.states[0], make([]*native.Block, len(m.states))
	result := first.clone()
	for i, s := range m.states {
		blocks[i], result.cost = s.block, min(result.cost, s.cost)
	}
	m.block = m.f.Join(blocks...)
	m.start()
	for r := range result.registers {
		if m.needsMerging(r) {
			result.registers[r] = m.value(m.across(func(s *state) value { return s.registers[r] }))
		}
	}
	var changed []class
	for _, s := range m.states {
		if s.cost-result.cost > worthSpending {
			m.within(s, func() { m.f.Spend(s.cost - result.cost) })
		}
		for c := range class(max(len(s.epochs), len(first.epochs))) {
			if s.rawEpoch(c) != first.rawEpoch(c) {
				changed = append(changed, c)
			}
		}
	}
	result.objects, result.exit = m.merged, nil
	m.state, m.f.Block = result, m.block
	m.forget(changed...)
}

func (m *merger) value(values []value) value {
	if values[0].kind == virtual {
		index, isNew := m.pair(values)
		for n := 0; isNew && n < len(m.merged[index].parts); n++ {
			m.merged[index].parts[n] = m.value(m.parts(values, n))
		}
		return value{kind: virtual, index: index}
	}
	if !slices.ContainsFunc(values, func(v value) bool { return v != values[0] }) {
		return values[0]
	}
	var joined typing
	var sign zeroSign
	for i, s := range m.states {
		m.within(s, func() { values[i] = m.refined(values[i]) })
		joined = joined.or(typingOf(values[i]))
		if values[i].sign != 0 {
			sign = values[i].sign
		}
	}
	result := m.phi(m.block, joined)
	for i, s := range m.states {
		m.within(s, func() { m.give(result, values[i]) })
	}
	if result.float != 0 {
		result.sign = sign
	}
	return result
}

// A typing is what several values have in common.
type typing struct {
	kind      kind // integer, number, table or anything; dead if there are no values
	low, high int64
}

func typingOf(v value) typing {
	switch low, high, _ := v.bounds(); {
	case v.isExact():
		return typing{integer, low, high}
	case v.isNumber():
		return typing{kind: number}
	case v.kind == table || v.kind == virtual || v.kind == constant && v.word.Table() != nil:
		return typing{kind: table}
	}
	return typing{kind: anything}
}

func (a typing) or(b typing) typing {
	switch {
	case a.kind == dead:
		return b
	case b.kind == dead:
		return a
	case a.kind == b.kind:
		return typing{a.kind, min(a.low, b.low), max(a.high, b.high)}
	case a.kind <= number && b.kind <= number:
		return typing{kind: number}
	}
	return typing{kind: anything}
}

func (t *translator) phi(in *native.Block, of typing) value {
	if of.kind == integer || of.kind == table {
		return value{kind: of.kind, whole: t.f.Phi(in, false), low: of.low, high: of.high}
	}
	return value{kind: of.kind, float: t.f.Phi(in, true)}
}

// give has the jump that ends the present block set a phi.
func (t *translator) give(phi, v value) {
	switch phi.kind {
	case integer:
		t.f.Block.Give(phi.whole, t.whole(v))
	case table:
		t.f.Block.Give(phi.whole, t.pointer(v))
	default:
		t.f.Block.Give(phi.float, t.float(v))
	}
}
