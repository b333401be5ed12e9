package native

import (
	"cmp"
	"slices"
)

// A place is where a value is.
type place struct {
	kind  placeKind
	float bool
	n     int64 // a register's number, the index of a word in the frame, or a constant's bits
}

type placeKind uint8

const (
	nowhere placeKind = iota
	inRegister
	inFrame
	isConstant
)

// overlaps reports whether writing one changes the other. A word of the frame may hold either type.
func (p place) overlaps(other place) bool {
	return p == other || p.kind == inFrame && other.kind == inFrame && p.n == other.n
}

// saved returns where a value is while the code is stopped.
func (p place) saved() place {
	if p.kind != inRegister {
		return p
	}
	if p.float {
		return place{inFrame, true, savedFloats + p.n}
	}
	return place{inFrame, false, savedInts + p.n}
}

// A lifetime is the positions from a value's definition up to its last use.
type lifetime struct {
	start, end int
	weight     float64 // how often it is read and written
	group      *group
}

// A group is values that share a place, so that a jump need not move one to another.
type group struct {
	members []Value
	density float64
}

// An allocation gives each value one place for all its life. The values that are used most for their length get the
// registers.
type allocation struct {
	*Function
	needed    []bool
	lifetimes []lifetime
	places    []place
	positions int
	spills    []occupancy // of the words of the frame
}

func allocate(f *Function, registers registerSet) *allocation {
	count := len(f.code)
	a := &allocation{
		Function: f, needed: make([]bool, count), lifetimes: make([]lifetime, count), places: make([]place, count),
	}
	a.dropUnused()
	a.measure()
	a.assign(a.groups(), registers)
	return a
}

// eachUse visits what an instruction reads. An exit is rare, and can read a value anywhere.
func (in *instruction) eachUse(visit func(v Value, rare bool)) {
	for _, v := range [...]Value{in.a, in.b, in.c} {
		if v != 0 {
			visit(v, false)
		}
	}
	if in.stop != nil {
		for _, v := range in.stop.Values {
			visit(v, true)
		}
	}
}

func (a *allocation) dropUnused() {
	var pending []Value
	need := func(v Value, _ bool) {
		if !a.needed[v] {
			a.needed[v], pending = true, append(pending, v)
		}
	}
	sources := map[Value][]Value{}
	for _, b := range a.blocks {
		for _, m := range b.moves {
			sources[m.phi] = append(sources[m.phi], m.from)
		}
		for _, v := range b.code {
			if a.code[v].op >= store {
				need(v, false)
			}
		}
	}
	for len(pending) > 0 {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		a.code[v].eachUse(need)
		if a.code[v].op == phi {
			for _, from := range sources[v] {
				need(from, false)
			}
		}
	}
	unused := func(v Value) bool { return !a.needed[v] }
	for _, b := range a.blocks {
		b.phis, b.code = slices.DeleteFunc(b.phis, unused), slices.DeleteFunc(b.code, unused)
		b.moves = slices.DeleteFunc(b.moves, func(m move) bool { return unused(m.phi) })
	}
}

func (b *Block) frequency() float64 {
	frequency := 1.0
	if b.loop != nil {
		frequency = float64(int(1) << (3 * min(b.loop.depth, 8)))
	}
	if b.cold {
		return frequency / 16
	}
	return frequency
}

func (a *allocation) measure() {
	for _, b := range a.blocks {
		b.start, b.end = a.positions, a.positions+len(b.code)+1
		a.positions = b.end + 1
		for _, v := range b.phis {
			a.lifetimes[v] = lifetime{start: b.start, end: b.start + 1, weight: b.frequency()}
		}
		for i, v := range b.code {
			a.lifetimes[v] = lifetime{start: b.start + i + 1, end: b.start + i + 2, weight: b.frequency()}
		}
	}
	for _, b := range a.blocks {
		at := b.start
		use := func(v Value, rare bool) {
			life := &a.lifetimes[v]
			life.end = max(life.end, at)
			for l := b.loop; l != nil && l.first.start > life.start; l = l.outer {
				life.end = max(life.end, l.last.end+1)
			}
			if !rare {
				life.weight += b.frequency()
			}
		}
		for _, v := range b.code {
			at++
			a.code[v].eachUse(use)
		}
		at = b.end
		for _, m := range b.moves {
			use(m.from, false)
		}
	}
}

// isVariable reports whether v is a result that needs a place.
func (a *allocation) isVariable(v Value) bool {
	op := a.code[v].op
	return a.needed[v] && op < store && op != constant && op != frameAddress
}

func (a *allocation) groups() (groups []*group) {
	for v := range Value(len(a.code)) {
		if a.isVariable(v) {
			a.lifetimes[v].group = &group{members: []Value{v}}
			groups = append(groups, a.lifetimes[v].group)
		}
	}
	for _, b := range slices.Backward(a.blocks) {
		for _, m := range b.moves {
			if a.isVariable(m.from) {
				a.unite(a.lifetimes[m.phi].group, a.lifetimes[m.from].group)
			}
		}
	}
	groups = slices.DeleteFunc(groups, func(g *group) bool { return g.members == nil })
	for _, g := range groups {
		weight, length := 0.0, 0
		for _, v := range g.members {
			life := &a.lifetimes[v]
			weight, length = weight+life.weight, length+life.end-life.start
		}
		g.density = weight / float64(length)
	}
	slices.SortStableFunc(groups, func(g, h *group) int { return cmp.Compare(h.density, g.density) })
	return groups
}

func (a *allocation) unite(g, h *group) {
	const largest = 64
	if len(g.members)+len(h.members) > largest {
		return
	}
	for _, v := range g.members {
		for _, w := range h.members {
			if x, y := &a.lifetimes[v], &a.lifetimes[w]; x.start < y.end && y.start < x.end {
				return
			}
		}
	}
	for _, w := range h.members {
		a.lifetimes[w].group = g
	}
	g.members, h.members = append(g.members, h.members...), nil
}

// An occupancy has a bit for each position at which a register is in use.
type occupancy []uint64

func spanMask(word int, life *lifetime) uint64 {
	mask := ^uint64(0)
	if word == life.start/64 {
		mask <<= life.start % 64
	}
	if word == (life.end-1)/64 {
		mask &= ^uint64(0) >> (63 - (life.end-1)%64)
	}
	return mask
}

func (a *allocation) take(busy occupancy, g *group) bool {
	for _, v := range g.members {
		life := &a.lifetimes[v]
		for word := life.start / 64; word <= (life.end-1)/64; word++ {
			if busy[word]&spanMask(word, life) != 0 {
				return false
			}
		}
	}
	for _, v := range g.members {
		life := &a.lifetimes[v]
		for word := life.start / 64; word <= (life.end-1)/64; word++ {
			busy[word] |= spanMask(word, life)
		}
	}
	return true
}

func (a *allocation) assign(groups []*group, registers registerSet) {
	var intsBusy, floatsBusy [32]occupancy
	for r := range intsBusy {
		intsBusy[r], floatsBusy[r] = make(occupancy, a.positions/64+1), make(occupancy, a.positions/64+1)
	}
	for _, g := range groups {
		in := &a.code[g.members[0]]
		busy, choices := &intsBusy, registers.ints
		if in.float {
			busy, choices = &floatsBusy, registers.floats
		}
		// The first operand's register saves a move on amd64.
		chosen := a.places[in.a]
		if chosen.kind != inRegister || chosen.float != in.float || !a.take(busy[chosen.n], g) {
			if i := slices.IndexFunc(choices, func(r int64) bool { return a.take(busy[r], g) }); i >= 0 {
				chosen = place{inRegister, in.float, choices[i]}
			} else {
				chosen = place{inFrame, in.float, a.spill(g)}
			}
		}
		for _, v := range g.members {
			a.places[v] = chosen
		}
	}
	a.places[frameValue] = place{inRegister, false, registers.frame}
	for v, in := range a.code {
		if in.op == constant {
			a.places[v] = place{isConstant, in.float, in.number}
		}
	}
}

// spill returns a word of the frame for a group that gets no register.
func (a *allocation) spill(g *group) int64 {
	for word := 0; ; word++ {
		if word == len(a.spills) {
			a.spills = append(a.spills, make(occupancy, a.positions/64+1))
		}
		if a.take(a.spills[word], g) {
			return int64(firstSpill + word)
		}
	}
}

// liveAt returns for each of some positions, in rising order, the places of the values that are needed after it.
func (a *allocation) liveAt(positions []int) [][]place {
	live := make([][]place, len(positions))
	for v := range Value(len(a.code)) {
		if a.isVariable(v) {
			first, _ := slices.BinarySearch(positions, a.lifetimes[v].start)
			for i := first; i < len(positions) && positions[i] < a.lifetimes[v].end; i++ {
				live[i] = append(live[i], a.places[v])
			}
		}
	}
	return live
}
