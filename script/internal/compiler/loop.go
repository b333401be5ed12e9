package compiler

import (
	"slices"

	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A short loop with constant bounds is written out, so that each round can be folded and hoisted by itself.
const (
	maxUnrolledRounds = 8
	maxNodesToUnroll  = 10_000
)

// while translates body for the pixels where cond holds. The others leave the loop.
func (t *translation) while(cond *graph.Node, body func()) {
	t.branch(cond, body, func() { t.set(t.frame.left, t.boolean(t.g.Bool(true))) })
}

func (t *translation) numericFor(s *ast.NumberForStmt) {
	g := t.g
	bound := func(e ast.Expr) *graph.Node {
		return t.toNumber(t.expr(e), "counts with %s, which is not a number", describe(e))
	}
	first, limit, step := bound(s.Init), bound(s.Limit), g.Word(1)
	if s.Step != nil {
		step = bound(s.Step)
	}
	counter := t.newVariable(t.number(g.Apply(op.Sub, first, step)))
	within := func(i *graph.Node) *graph.Node {
		return g.Or(g.And(g.Apply(op.Less, g.Word(0), step), g.Apply(op.LessEq, i, limit)),
			g.And(g.Apply(op.LessEq, step, g.Word(0)), g.Apply(op.LessEq, limit, i)))
	}
	round := func() {
		t.set(counter, t.number(g.Apply(op.Add, counter.word, step)))
		t.while(within(counter.word), func() {
			t.declare(s.Name, counter.value)
			t.block(s.Stmts, nil)
		})
	}
	t.line = s.Line()
	for i, n := counter.word, 0; n <= maxUnrolledRounds && g.Size() < maxNodesToUnroll; n++ {
		i = g.Apply(op.Add, i, step)
		if within(i).IsConstant(0) {
			t.unrolled(n, round, func() {})
			return
		}
	}
	t.loop(round)
}

func (t *translation) genericFor(s *ast.GenericForStmt) {
	call, isCall := s.Exprs[0].(*ast.FuncCallExpr)
	if !isCall || call.Func == nil || len(s.Exprs) > 1 {
		t.refuse("loops with %s; count with a numeric for, or use ipairs", describe(s.Exprs[0]))
		return
	}
	iterator, name := t.expr(call.Func), describe(call.Func)
	table := t.nth(t.list(call.Args), 0)
	t.line = s.Line()
	if iterator.kinds&made != 0 {
		t.refuse("loops with %s; count with a numeric for, or use ipairs", name)
	}
	t.dispatch(iterator, name, t.frame.site.child(call), func(target callee) list {
		if t.standardName(target) != "ipairs" {
			t.refuse("loops with %s; count with a numeric for, or use ipairs", name)
			return list{dead: true}
		}
		t.ipairs(s, table, describe(append(call.Args[:len(call.Args):len(call.Args)], &ast.NilExpr{})[0]))
		return list{}
	})
}

func (t *translation) ipairs(s *ast.GenericForStmt, table value, name string) {
	counter := t.newVariable(t.literal(0))
	round := func() {
		t.set(counter, t.number(t.g.Apply(op.Add, counter.word, t.g.Word(1))))
		item := t.rawIndex(table, counter.value, name)
		present := t.g.Not(t.is(item, null, heap.Nil))
		item.kinds &^= null
		if item.kinds == 0 {
			present = t.g.Bool(false)
		}
		t.while(present, func() {
			for i, name := range s.Names {
				t.declare(name, t.nth(listOf(counter.value, item), i))
			}
			t.block(s.Stmts, nil)
		})
	}
	if table.kinds != made {
		t.loop(round)
		return
	}
	items := 0
	for _, r := range table.refersTo() {
		items = max(items, min(int(r.lastPosition()), len(r.fields)))
	}
	t.unrolled(items, round, func() {
		next := t.rawIndex(table, t.literal(float64(items+1)), name)
		t.check(t.g.Not(t.is(next, null, heap.Nil)), "adds to %s while it loops over it", name)
	})
}

// unrolled translates so many rounds, and then last for the pixels that have not left the loop.
func (t *translation) unrolled(rounds int, round, last func()) {
	var from func(n int)
	from = func(n int) {
		if n < rounds {
			round()
			t.unlessLeft(func() { from(n + 1) })
		} else {
			last()
		}
	}
	from(0)
	t.set(t.frame.left, t.frame.returned.value)
}

// A carried variable is one that a round of a loop hands to the next.
type carried struct {
	of    *variable
	kinds kinds
	node  *graph.Node
}

// An openLoop is what is known so far of the loop that is being translated.
type openLoop struct {
	carried []carried
	slots   []slot
}

func (l *openLoop) slotOf(v *variable) *creation {
	for _, s := range l.slots {
		if s.of == v {
			return s.creation
		}
	}
	return nil
}

func (l *openLoop) needsSlot(c change) bool {
	return (c.of.kinds|c.to.kinds)&made != 0 && l.slotOf(c.of) == nil
}

// loop translates a round until it knows which variables the rounds hand on, and what kinds of value those can hold.
func (t *translation) loop(round func()) {
	g, line, refused, l := t.g, t.line, t.refused, &openLoop{}
	for {
		t.line, t.refused = line, refused
		loop, steps := g.OpenLoop(t.path, t.reason("has a loop that runs too long")), t.steps
		changes, again, settled := t.tryRound(l, round)
		if t.refused == t.framePath {
			g.CloseLoop(g.Bool(false), nil)
			return
		}
		if settled && !slices.ContainsFunc(changes, l.needsSlot) {
			loop.Steps = t.steps - steps
			t.closeLoop(l, again, changes)
			return
		}
		g.DropLoop()
		t.refused = refused
		t.addSlots(l, changes)
		if t.refused == t.framePath {
			return
		}
	}
}

// tryRound translates a round and undoes it. It is settled if it has shown nothing that it should have assumed.
func (t *translation) tryRound(l *openLoop, round func()) (changes []change, again *graph.Node, settled bool) {
	g, line, older := t.g, t.line, len(t.creations)
	apart := countApart(t.creations)
	changes = t.try(g.Bool(true), func() {
		for i, c := range l.carried {
			l.carried[i].node = g.Carry(c.of.word)
			t.set(c.of, t.inSlot(t.typed(l.carried[i].node, c.kinds), l.slotOf(c.of)))
		}
		changes := t.try(g.Bool(true), func() {
			round()
			t.line = line
			t.fillSlots(l.slots)
		})
		again = g.Not(valueAfter(changes, t.frame.left).truth)
		settled = t.carryOver(l, changes, again)
		for _, c := range changes {
			t.set(c.of, c.to)
		}
	})
	for _, c := range t.creations[older:] {
		c.gone = true
	}
	t.creations = t.creations[:older]
	return changes, again, settled && countApart(t.creations) == apart
}

// carryOver gives each carried variable its next value, and reports whether the round was translated with them all.
func (t *translation) carryOver(l *openLoop, changes []change, again *graph.Node) (settled bool) {
	settled = true
	for _, c := range l.carried {
		c.node.Args = append(c.node.Args, t.g.Assume(again, valueAfter(changes, c.of).word))
	}
	for _, c := range changes {
		if t.frame.isControl(c.of) || again.IsConstant(0) {
			continue
		}
		if l.needsSlot(c) {
			settled = false // it is carried once it has one
			continue
		}
		at := slices.IndexFunc(l.carried, func(h carried) bool { return h.of == c.of })
		// The word does not tell of these.
		changesKind := c.of.kinds == 0 || (c.of.kinds^c.to.kinds)&outdated != 0
		switch {
		case at >= 0 && c.to.kinds&^l.carried[at].kinds != 0:
			l.carried[at].kinds |= c.to.kinds
			settled = false
		case at < 0 && (changesKind || t.g.Assume(again, c.to.word) != c.of.word):
			l.carried, settled = append(l.carried, carried{of: c.of, kinds: c.of.kinds | c.to.kinds}), false
		}
	}
	return settled
}

func (t *translation) closeLoop(l *openLoop, again *graph.Node, changes []change) {
	var last []*graph.Node
	for _, c := range changes {
		last = append(last, t.g.Assume(t.g.Not(again), c.to.word))
	}
	for i, word := range t.g.CloseLoop(again, last) {
		c := changes[i]
		t.set(c.of, t.inSlot(t.typed(word, c.to.kinds), l.slotOf(c.of)))
	}
	t.set(t.frame.left, t.frame.returned.value)
}
