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
			t.unrolled(n, round)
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
	t.dispatch(iterator, name, call, func(target callee) list {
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
		item := t.index(heap.RawIndex, table, counter.value, name)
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
	if table.record != nil {
		t.unrolled(len(table.record.keys), round)
	} else {
		t.loop(round)
	}
}

func (t *translation) unrolled(rounds int, round func()) {
	var from func(n int)
	from = func(n int) {
		if n < rounds {
			round()
			t.unlessLeft(func() { from(n + 1) })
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

// loop translates a round until it knows which variables the rounds hand on, and what kinds of value those can hold.
func (t *translation) loop(round func()) {
	g, f, line, refused := t.g, t.frame, t.line, t.refused
	var handed []carried
	for {
		t.line, t.refused = line, refused
		loop, steps := g.OpenLoop(t.path, t.reason("has a loop that runs too long")), t.steps
		var again *graph.Node
		settled := false
		changes := t.try(g.Bool(true), func() {
			for i, c := range handed {
				handed[i].node = g.Carry(c.of.word)
				t.set(c.of, t.typed(handed[i].node, c.kinds))
			}
			changes := t.try(g.Bool(true), round)
			again = g.Not(valueAfter(changes, f.left).truth)
			t.line = line
			handed, settled = t.carryOver(handed, changes, again)
			for _, c := range changes {
				t.set(c.of, c.to)
			}
		})
		if t.refused == t.framePath {
			g.CloseLoop(g.Bool(false), nil)
			return
		}
		if settled {
			loop.Steps = t.steps - steps
			t.closeLoop(again, changes)
			return
		}
		g.DropLoop()
	}
}

// carryOver gives each carried variable its next value, and reports whether the round was translated with them all.
func (t *translation) carryOver(handed []carried, changes []change, again *graph.Node) (_ []carried, settled bool) {
	settled = true
	for _, c := range handed {
		c.node.Args = append(c.node.Args, t.g.Assume(again, valueAfter(changes, c.of).word))
	}
	for _, c := range changes {
		if t.frame.isControl(c.of) || again.IsConstant(0) {
			continue
		}
		if c.to.isStatic() || c.of.isStatic() {
			t.refuse("keeps a table or function that it makes from one round of a loop to the next")
			break
		}
		at := slices.IndexFunc(handed, func(h carried) bool { return h.of == c.of })
		switch {
		case at >= 0 && c.to.kinds&^handed[at].kinds != 0:
			handed[at].kinds |= c.to.kinds
			settled = false
		case at < 0 && t.g.Assume(again, c.to.word) != c.of.word:
			handed, settled = append(handed, carried{of: c.of, kinds: c.of.kinds | c.to.kinds}), false
		}
	}
	return handed, settled
}

func (t *translation) closeLoop(again *graph.Node, changes []change) {
	var last []*graph.Node
	for _, c := range changes {
		last = append(last, t.g.Assume(t.g.Not(again), c.to.word))
	}
	for i, word := range t.g.CloseLoop(again, last) {
		if c := changes[i]; c.to.isStatic() {
			t.refuse("takes a table or function that it makes out of a loop")
		} else {
			t.set(c.of, t.typed(word, c.to.kinds))
		}
	}
	t.set(t.frame.left, t.frame.returned.value)
}
