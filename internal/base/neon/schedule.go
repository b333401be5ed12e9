package neon

import "slices"

// schedule reorders each stretch of instructions between barriers.
func schedule(code []*instruction) (ordered []*instruction) {
	for {
		end := slices.IndexFunc(code, func(in *instruction) bool { return in.kind == barrier })
		if end < 0 {
			return append(ordered, reorder(code)...)
		}
		ordered, code = append(append(ordered, reorder(code[:end])...), code[end]), code[end+1:]
	}
}

func overlap(a, b []*Reg) bool {
	return slices.ContainsFunc(a, func(x *Reg) bool {
		return slices.ContainsFunc(b, func(y *Reg) bool { return x.general == y.general && x.number == y.number })
	})
}

// delay returns the cycles by which late must follow early, and false if they can change places.
func delay(early, late *instruction) (int, bool) {
	if overlap(early.writes, late.reads) {
		return early.latency, true
	}
	isMemory := func(in *instruction) bool { return in.kind == load || in.kind == store }
	mayAlias := isMemory(early) && isMemory(late) && (early.kind == store || late.kind == store)
	return 0, mayAlias || overlap(early.reads, late.writes) || overlap(early.writes, late.writes)
}

// reorder issues an instruction a cycle: of those that can start soonest, the one with the longest chain after it.
func reorder(code []*instruction) (ordered []*instruction) {
	type edge struct{ to, cycles int }
	type node struct {
		next                  []edge
		waiting, ready, chain int
	}
	nodes := make([]node, len(code))
	for i := len(code) - 1; i >= 0; i-- {
		for j := i + 1; j < len(code); j++ {
			if cycles, ok := delay(code[i], code[j]); ok {
				nodes[i].next = append(nodes[i].next, edge{j, cycles})
				nodes[i].chain = max(nodes[i].chain, cycles+nodes[j].chain)
				nodes[j].waiting++
			}
		}
	}
	for now := 0; len(ordered) < len(code); now++ {
		best := -1
		for i := range nodes {
			n := &nodes[i]
			n.ready = max(n.ready, now)
			if n.waiting != 0 {
				continue
			}
			if best < 0 || n.ready < nodes[best].ready || n.ready == nodes[best].ready && n.chain > nodes[best].chain {
				best = i
			}
		}
		ordered, now, nodes[best].waiting = append(ordered, code[best]), nodes[best].ready, -1
		for _, e := range nodes[best].next {
			nodes[e.to].waiting--
			nodes[e.to].ready = max(nodes[e.to].ready, now+e.cycles)
		}
	}
	return ordered
}
