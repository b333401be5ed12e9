package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// A loopCode is a loop as instructions.
type loopCode struct {
	*graph.Loop
	before, round, after []instruction
	again                register
	carried              []pair // exchanged after each round
	cost                 int64  // of a round without the loops in it, in additions

	// If lanes leave in different rounds, each hands over its results as it goes, and the others are compacted.
	diverges       bool
	results        []loopResult
	leavers        register   // a mask
	columns, masks []register // all that a lane takes into the next round
}

type pair struct {
	to, from register
}

type loopResult struct {
	pair
	isColumn   bool // from is
	selectInto kernel.Func
}

// planLoop plans a loop whose results already have their registers.
func (p *planner) planLoop(loop *graph.Loop, results []*graph.Node) *loopCode {
	facts := p.loops[loop]
	l := &loopCode{Loop: loop, diverges: p.varies(loop.Again), leavers: p.newRegister(false)}
	roots := p.loopRoots(loop, results)
	s := p.schedule(p.kernels, roots, func(n *graph.Node) bool { return n.Loop == loop && n.Kind != graph.Carried })

	l.cost = s.costOfRound()

	var goals []binding
	var held []register
	for _, n := range facts.carried {
		isInPlace := n.Args[1] == n || s.canOverwrite(n, roots)
		next := p.resultRegister(l, n, results)
		if next == 0 || !isInPlace {
			next = p.take(n)
			held = append(held, next)
		}
		p.own(l, n, n.Args[0], next)
		if !isInPlace {
			next = p.take(n)
			l.carried, held = append(l.carried, pair{to: p.at[n.ID], from: next}), append(held, next)
		}
		goals = append(goals, binding{n.Args[1], next})
	}
	for _, n := range facts.invariants {
		if l.diverges && p.varies(n) {
			defer func(outside register) { p.at[n.ID] = outside }(p.at[n.ID])
			held = append(held, p.take(n))
			p.own(l, n, n, held[len(held)-1])
		}
	}
	round, last := p.body(s, roots, goals)
	l.round, l.again = round, p.at[loop.Again.ID]
	for _, result := range results {
		to, from := p.at[result.ID], p.at[loop.Results[result.Index].ID]
		if l.diverges {
			isColumn := p.isColumn[from]
			l.results = append(l.results, loopResult{pair{to, from}, isColumn, selector(p.kernels, isColumn)})
		} else if to != from {
			l.after = append(l.after, p.move(to, from))
		}
	}
	for _, r := range append(held, last...) {
		p.release(r)
	}
	return l
}

func (s *schedule) costOfRound() int64 {
	total := 4.0 // for going round
	for _, t := range s.tasks {
		if t.node.Kind != graph.Repeat {
			total += s.cost(t.node)
		}
	}
	return int64(total)
}

func (p *planner) loopRoots(loop *graph.Loop, results []*graph.Node) (roots []root) {
	for _, n := range append(slices.Clone(loop.Effects), loop.Again) {
		roots = append(roots, root{node: n})
	}
	for _, n := range p.loops[loop].carried {
		roots = append(roots, root{n.Args[1], loop.Again, true})
	}
	for _, result := range results {
		roots = append(roots, root{loop.Results[result.Index], loop.Again, false})
	}
	return roots
}

// canOverwrite tells whether the next value of a carried column can be written over the current one, as for a sum.
// That halves the columns that a loop keeps in the cache.
func (s *schedule) canOverwrite(carried *graph.Node, roots []root) bool {
	next, again := carried.Args[1], carried.Loop.Again
	t := s.taskOf[next]
	if t == nil || t.kernel == nil || t.kernel.Apart {
		return false
	}
	for _, later := range s.tasks[slices.Index(s.tasks, t)+1:] {
		if slices.Contains(later.operands, carried) {
			return false
		}
	}
	// The loop's result may be the current value if the next is certain to be skipped in the last round.
	goesOn := s.within(s.top, again, true)
	skipped := !s.varies(again) && t.region == goesOn && goesOn != s.top && goesOn.depth < maxRegionDepth
	goals := 0
	for _, r := range roots {
		if r.node == carried && (r.holds || !skipped) {
			return false
		}
		if r.node == next && r.holds {
			goals++
		}
	}
	return goals == 1
}

// resultRegister returns the register of the loop's result if that is the carried column n, or else 0.
// A sum can be kept there from the start, which spares a copy.
func (p *planner) resultRegister(l *loopCode, n *graph.Node, results []*graph.Node) register {
	for _, result := range results {
		if !l.diverges && l.Results[result.Index] == n && p.holdsColumn(n) {
			return p.at[result.ID]
		}
	}
	return 0
}

// own gives n a register that belongs to the loop, and starts as a copy of first.
func (p *planner) own(l *loopCode, n, first *graph.Node, r register) {
	l.before = append(l.before, p.move(r, p.at[first.ID]))
	p.at[n.ID] = r
	if p.holdsColumn(n) {
		l.columns = append(l.columns, r)
	} else if p.varies(n) {
		l.masks = append(l.masks, r)
	}
}
