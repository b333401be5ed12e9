package native

import "slices"

// An assembler writes the instructions of one kind of processor. An operand may be in any place.
type assembler interface {
	registers() registerSet
	output() *listing
	operate(op Op, dst, a, b place)
	load(dst, base, index place, offset int64)
	store(base, index place, offset int64, v place)
	move(dst, src place)
	jump(to label)
	jumpIf(r Relation, a, b place, to label)
	jumpIfBoxed(v place, to label)
	spend(fuel int64)
	jumpIfSpent(to label) // directly after spend
	report(stop int)
	stop()
	enter(program, frame place, back label)
	returnTo(frame place)
	finish() ([]byte, error)
}

type registerSet struct {
	ints, floats         []int64 // for values
	frame                int64
	spareInt, spareFloat int64 // which move leaves alone
}

// A label stands for an address in the code. The zero label is none.
type label int32

// A listing is machine code with labels and a pool of constants.
type listing struct {
	bytes     []byte
	addresses []int // of the labels
	patches   []patch
	pool      []pooled
	inPool    map[int64]label
	aside     []func() // code that is rarely run, and goes at the end
}

type patch struct {
	at, end int // of the field, and of its instruction
	target  label
}

type pooled struct {
	bits  int64
	label label
}

func (t *listing) output() *listing { return t }

func (t *listing) newLabel() label {
	t.addresses = append(t.addresses, -1)
	return label(len(t.addresses))
}

func (t *listing) bind(l label) { t.addresses[l-1] = len(t.bytes) }

func (t *listing) addressOf(l label) int { return t.addresses[l-1] }

func (t *listing) constant(bits int64) label {
	if t.inPool == nil {
		t.inPool = map[int64]label{}
	}
	if t.inPool[bits] == 0 {
		t.inPool[bits] = t.newLabel()
		t.pool = append(t.pool, pooled{bits, t.inPool[bits]})
	}
	return t.inPool[bits]
}

// later returns the label of code that write puts at the end.
func (t *listing) later(write func()) label {
	l := t.newLabel()
	t.aside = append(t.aside, func() {
		t.bind(l)
		write()
	})
	return l
}

type emitter struct {
	*allocation
	out      assembler
	stops    []*Stop
	exits    map[*Stop]label
	leaveAll label // saves every register, and stops
}

func assemble(f *Function, out assembler) (code []byte, stops []*Stop, words int, err error) {
	e := &emitter{allocation: allocate(f, out.registers()), out: out, exits: map[*Stop]label{}}
	t := out.output()
	e.leaveAll = t.later(e.saveAllAndStop)
	e.findLiveAtCalls()
	order := e.order()
	for i, b := range order {
		var following *Block
		if i+1 < len(order) {
			following = order[i+1]
		}
		t.bind(b.label)
		e.block(b, following)
	}
	for i := 0; i < len(t.aside); i++ {
		t.aside[i]()
	}
	code, err = out.finish()
	return code, e.stops, firstSpill + len(e.spills), err
}

func (e *emitter) findLiveAtCalls() {
	var positions []int
	var calls []*Stop
	for _, b := range e.blocks {
		for i, v := range b.code {
			if in := &e.code[v]; in.op == call || in.op == callIf || in.op == poll || in.op == enterOther {
				positions, calls = append(positions, b.start+i+1), append(calls, in.stop)
			}
		}
	}
	for i, live := range e.liveAt(positions) {
		calls[i].places = append(e.placesOf(calls[i].Values), live...)
	}
}

// order returns the blocks that do something, with the rare ones last, and aims the jumps past the others.
func (e *emitter) order() []*Block {
	var usual, rare []*Block
	for _, b := range e.blocks {
		b.moves = slices.DeleteFunc(b.moves, func(m move) bool { return e.places[m.phi] == e.places[m.from] })
	}
	isEmpty := func(b *Block) bool { return len(b.code) == 0 && len(b.moves) == 0 && b.next[0] != nil }
	for i, b := range e.blocks {
		if i > 0 && isEmpty(b) {
			continue
		}
		for side := range b.next {
			for b.next[side] != nil && isEmpty(b.next[side]) { // every loop spends fuel, so this ends
				b.next[side] = b.next[side].next[0]
			}
		}
		b.label = e.out.output().newLabel()
		if b.cold {
			rare = append(rare, b)
		} else {
			usual = append(usual, b)
		}
	}
	return append(usual, rare...)
}

func (e *emitter) block(b, following *Block) {
	next := b.next[0]
	for _, v := range b.code {
		in := &e.code[v]
		if in.op != branch {
			e.instruction(in, e.places[v])
			continue
		}
		relation, taken := in.relation, b.next[0]
		next = b.next[1]
		if taken == following || next.cold && !taken.cold {
			relation, taken, next = relation^1, next, taken
		}
		e.out.jumpIf(relation, e.places[in.a], e.places[in.b], taken.label)
	}
	e.moveAtOnce(b.moves)
	if next != nil && next != following {
		e.out.jump(next.label)
	}
}

func (e *emitter) instruction(in *instruction, dst place) {
	a, b := e.places[in.a], e.places[in.b]
	switch in.op {
	case load:
		e.out.load(dst, a, b, in.number)
	case store:
		e.out.store(a, b, in.number, e.places[in.c])
	case guard:
		e.out.jumpIf(in.relation^1, a, b, e.exit(in.stop))
	case guardUnboxed:
		e.out.jumpIfBoxed(a, e.exit(in.stop))
	case leave:
		e.out.jump(e.exit(in.stop))
	case call:
		e.call(in.stop, e.out.stop)
	case enterOther:
		e.call(in.stop, func() {
			back := e.out.output().newLabel()
			e.out.enter(a, b, back)
			e.out.output().bind(back)
		})
	case returnTo:
		e.out.returnTo(a)
	case callIf:
		e.callAside(in.stop, func(to label) { e.out.jumpIf(in.relation, a, b, to) })
	case spend:
		e.out.spend(in.number)
	case poll:
		e.out.spend(in.number)
		e.callAside(in.stop, e.out.jumpIfSpent)
	default:
		e.out.operate(in.op, dst, a, b)
	}
}

func (e *emitter) report(s *Stop) {
	e.out.report(s.ID)
	e.stops = append(e.stops, s)
}

func (e *emitter) placesOf(values []Value) []place {
	places := make([]place, len(values))
	for i, v := range values {
		places[i] = e.places[v]
	}
	return places
}

func (e *emitter) exit(s *Stop) label {
	if e.exits[s] == 0 {
		s.places = e.placesOf(s.Values)
		e.exits[s] = e.out.output().later(func() {
			e.report(s)
			e.out.jump(e.leaveAll)
		})
	}
	return e.exits[s]
}

func (e *emitter) saveAllAndStop() {
	registers := e.out.registers()
	for class, numbers := range [][]int64{registers.ints, registers.floats} {
		for _, n := range numbers {
			p := place{inRegister, class == 1, n}
			e.out.move(p.saved(), p)
		}
	}
	e.out.stop()
}

func (e *emitter) call(s *Stop, leave func()) {
	for i, p := range s.places {
		if p.kind == inRegister && !slices.Contains(s.places[:i], p) {
			e.out.move(p.saved(), p)
		}
	}
	e.report(s)
	leave()
	s.offset = len(e.out.output().bytes)
	for _, p := range s.places[len(s.Values):] {
		e.out.move(p, p.saved())
	}
}

func (e *emitter) callAside(s *Stop, jump func(to label)) {
	t := e.out.output()
	back := t.newLabel()
	jump(t.later(func() {
		e.call(s, e.out.stop)
		e.out.jump(back)
	}))
	t.bind(back)
}

// moveAtOnce orders moves so that none overwrites what another has yet to read.
func (e *emitter) moveAtOnce(moves []move) {
	type transfer struct{ to, from place }
	var left []transfer
	for _, m := range moves {
		left = append(left, transfer{e.places[m.phi], e.places[m.from]})
	}
	for len(left) > 0 {
		free := slices.IndexFunc(left, func(t transfer) bool {
			return !slices.ContainsFunc(left, func(other transfer) bool { return other.from.overlaps(t.to) })
		})
		if free >= 0 {
			e.out.move(left[free].to, left[free].from)
			left = slices.Delete(left, free, free+1)
			continue
		}
		held := left[0].from // only cycles are left
		spare := place{inRegister, held.float, e.out.registers().spareInt}
		if held.float {
			spare.n = e.out.registers().spareFloat
		}
		e.out.move(spare, held)
		for i := range left {
			if left[i].from.overlaps(held) {
				left[i].from = spare
			}
		}
	}
}
