package jit

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/native"
)

const (
	// A loop with constant bounds is written out if it has no more rounds than this.
	maxUnrolled = 5
	// These bound the instructions that writing out, and a copy of the first round, may add.
	maxUnrolledSize, maxPeeledSize = 1500, 1500
)

// loopFacts are what earlier passes have found out about a loop. A pass assumes that nothing else changes in it, and
// is done again if that was wrong.
type loopFacts struct {
	slots    map[slotPath]*slotFacts
	written  []class
	hasLoops bool
	size     int // of one round
	rolled   bool
}

// A slotPath names a register, or a part of a virtual object by the way to it.
type slotPath uint64

func (p slotPath) part(n int) slotPath { return p*1_000_003 + slotPath(n+1)<<16 }

type slotFacts struct {
	real   bool // the object there cannot stay virtual
	varies bool
	typing typing
}

func (f *loopFacts) peels() bool { return f.size > 0 && f.size < maxPeeledSize && !f.hasLoops }

func (f *loopFacts) slot(p slotPath) *slotFacts {
	if f.slots[p] == nil {
		f.slots[p] = &slotFacts{}
	}
	return f.slots[p]
}

// widened gives the range of an integer room to grow, or gives up on it.
func widened(of typing) typing {
	switch {
	case of.kind != integer:
		return of
	case of.low < -2*maxSmall || of.high > 2*maxSmall:
		const bits32 = 1 << 32 // as from the bit library
		if of.low < -bits32 || of.high > bits32 {
			return typing{kind: number}
		}
		return typing{integer, -bits32, bits32}
	case of.low < 0:
		return typing{integer, -2 * maxSmall, 2 * maxSmall}
	}
	return typing{integer, min(of.low, 1), 2 * maxSmall}
}

// loop translates the loop that starts at head. The first round of an innermost loop is a copy of its own, so that
// the others find the guards and loads that do not change already done.
func (t *translator) loop(c *call, head int) {
	key := pathKey{c.path, &c.sites[head], c.code}
	facts := t.loops[key]
	if facts == nil {
		facts = &loopFacts{slots: map[slotPath]*slotFacts{}}
		t.loops[key] = facts
	}
	round := func() bool {
		before := t.f.Size()
		t.flow(head + 1)
		t.walk(c, head+1, c.at(head).wide())
		facts.size = max(facts.size, t.f.Size()-before)
		return len(c.pending[head]) > 0
	}
	if !t.merge(c.take(head)) {
		return
	}
	start, peeled := t.f.Size(), false
	for !facts.rolled && t.roundsLeft(head) <= maxUnrolled {
		loops := t.loopCount
		peeled = true
		if !round() || !t.merge(c.take(head)) {
			return
		}
		facts.rolled = t.f.Size()-start > maxUnrolledSize || t.loopCount > loops
		t.unsettled = t.unsettled || facts.rolled
	}
	if !peeled && facts.peels() && t.f.Size() < maxInlinedSize {
		if !round() || !t.merge(c.take(head)) {
			return
		}
	}
	measured := facts.size > 0
	t.unsettled = t.unsettled || !measured
	t.loopCount++
	l := &loop{translator: t, facts: facts, head: head}
	if !l.open() {
		return
	}
	loops := t.loopCount
	round()
	facts.size, facts.hasLoops = max(facts.size, 1), facts.hasLoops || t.loopCount > loops
	for _, s := range c.take(head) {
		t.within(s, l.close)
	}
	t.f.EndLoop()
	if !measured && facts.peels() {
		clear(facts.slots) // more will be known of the values after a first round
	}
}

// counter returns the first register of a numeric for that may go round again, or -1.
func (c *code) counter(head int) int {
	if last := c.at(c.at(head).wide()); last.op() == lua.OP_FORLOOP && c.live[head].has(last.a()) {
		return last.a()
	}
	return -1
}

// roundsLeft returns how often a loop will run at most, or something large.
func (t *translator) roundsLeft(head int) float64 {
	const unknown = 1 << 30
	first := t.call.counter(head)
	if first < 0 || t.f.Size() > maxInlinedSize {
		return unknown
	}
	now, limit, step := t.get(first), t.get(first+1), t.get(first+2)
	for _, v := range []value{now, limit, step} {
		if v.kind != constant || !v.isExact() {
			return unknown
		}
	}
	if step.word.Float() == 0 {
		return unknown
	}
	return (limit.word.Float()-now.word.Float())/step.word.Float() + 1
}

// A loop is one that is being translated.
type loop struct {
	*translator
	facts *loopFacts
	head  int
	first *native.Block
	top   *state // at the start of a round
}

// eachSlot visits the registers of the present state, and the parts of the virtual objects in them. It stops at false.
func (l *loop) eachSlot(visit func(p slotPath, v *value) bool) bool {
	var seen []int
	var each func(p slotPath, v *value) bool
	each = func(p slotPath, v *value) bool {
		*v = l.resolved(*v)
		if !visit(p, v) {
			return false
		}
		if v.kind != virtual || slices.Contains(seen, v.index) {
			return true
		}
		seen = append(seen, v.index)
		o := l.change(*v)
		for n := range o.parts {
			if !each(p.part(n), &o.parts[n]) {
				return false
			}
		}
		return true
	}
	for r := range l.registers {
		if !each(slotPath(r), &l.registers[r]) {
			return false
		}
	}
	return true
}

// open starts the loop with a phi for each value that changes. It reports whether there is a way in.
func (l *loop) open() bool {
	c := l.call
	l.dropDead(c.live[l.head])
	var written registerSet
	for pc := l.head; pc <= c.at(l.head).wide(); pc++ {
		written = written.or(c.written[pc])
	}
	for r := range c.live[l.head].end() {
		if _, isCell := c.cells[r]; c.live[l.head].has(r) && !isCell {
			l.set(r, l.get(r))
			if facts := l.facts.slot(slotPath(c.base + r)); written.has(r) {
				facts.varies = true
				if !l.infersTypes && r != c.counter(l.head) {
					facts.typing = typing{kind: anything}
				}
			}
		}
	}
	var unwanted value
	for !l.eachSlot(func(p slotPath, v *value) bool {
		unwanted = *v
		return v.kind != virtual || !l.facts.slot(p).real
	}) {
		if l.escapes(unwanted) {
			return false
		}
		l.real(unwanted)
	}
	if l.cost > 0 {
		l.f.Spend(l.cost)
	}
	l.first, l.cost = l.f.StartLoop(), 0
	l.eachSlot(func(p slotPath, v *value) bool {
		if facts := l.facts.slot(p); facts.varies && isScalar(*v) && !l.isLoopVariable(p) {
			entering := l.refined(*v)
			facts.typing = widened(facts.typing.or(typingOf(entering)))
			*v = l.phi(l.first, facts.typing)
			l.give(*v, entering)
		}
		return true
	})
	if first := c.counter(l.head); first >= 0 && c.live[l.head].has(first+3) {
		l.registers[c.base+first+3] = l.registers[c.base+first]
	}
	l.f.Block, l.exit = l.first, nil
	l.forget(l.facts.written...)
	l.top = l.clone()
	return true
}

func isScalar(v value) bool {
	return v.kind != dead && v.kind != virtual && v.kind != openCell && v.kind != realCell
}

// isLoopVariable reports whether a slot is the variable of a numeric for, which starts each round as the counter.
func (l *loop) isLoopVariable(p slotPath) bool {
	first := l.call.counter(l.head)
	return first >= 0 && p == slotPath(l.call.base+first+3)
}

// A pairing is a slot as a round starts and as it ends.
type pairing struct {
	path       slotPath
	start, end value
}

// pair lists the scalars of the two states side by side. If it finds an object that must be made, it returns that.
func (l *loop) pair() (pairs []pairing, unwanted value) {
	partners, taken := map[int]int{}, map[int]bool{}
	var each func(p slotPath, start, end value)
	each = func(p slotPath, start, end value) {
		end = l.resolved(end)
		if start.kind == dead || l.isLoopVariable(p) {
			return
		}
		if start.kind != virtual {
			pairs = append(pairs, pairing{p, start, end})
			if end.kind == virtual {
				unwanted = end
			}
			return
		}
		partner, paired := partners[start.index]
		switch o := l.top.objects[start.index]; {
		case end.kind == virtual && paired && partner == end.index:
		case end.kind != virtual || paired || taken[end.index] || !alike(l.top, start, l.state, end):
			l.facts.slot(p).real, l.unsettled = true, true
		default:
			partners[start.index], taken[end.index] = end.index, true
			for n, part := range o.parts {
				each(p.part(n), part, l.objects[end.index].parts[n])
			}
		}
	}
	for r, start := range l.top.registers {
		end := value{}
		if r < len(l.registers) {
			end = l.registers[r]
		}
		each(slotPath(r), start, end)
	}
	return pairs, unwanted
}

// close jumps back to the start from the present state.
func (l *loop) close() {
	l.resume(l.state)
	pairs, unwanted := l.pair()
	for ; unwanted.kind == virtual; pairs, unwanted = l.pair() {
		if l.escapes(unwanted) {
			return
		}
		l.real(unwanted)
	}
	l.f.Poll(max(l.cost, 1), l.stop(l.poll))
	for _, p := range pairs {
		facts, end := l.facts.slot(p.path), l.refined(p.end)
		start := l.refined(p.start)
		start.sign, end.sign = 0, 0
		switch joined := widened(facts.typing.or(typingOf(end))); {
		case !isScalar(start) || !facts.varies && start == end:
		case facts.varies && joined == facts.typing && l.isPhi(p.start):
			l.give(p.start, end)
		default:
			facts.varies, facts.typing, l.unsettled = true, joined, true
		}
	}
	for c := range class(len(l.epochs)) {
		if l.rawEpoch(c) != l.top.rawEpoch(c) && !slices.Contains(l.facts.written, c) {
			l.facts.written, l.unsettled = append(l.facts.written, c), true
		}
	}
	l.f.Block.JumpTo(l.first)
}

func (l *loop) isPhi(v value) bool { return l.first.HasPhi(v.whole) || l.first.HasPhi(v.float) }
