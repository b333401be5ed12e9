package compiler

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// Any number of the random sequence can be worked out from its position. If every pixel draws as many as the others,
// each knows where its own start.
type drawing struct {
	drawn    *variable   // by this pixel so far
	perPixel *graph.Node // as many as the previous pass drew, or nil
	draws    bool        // this pass has met a call
}

// random is the function math.random.
func (t *translation) random(args list, name string) list {
	g := t.g
	switch {
	case args.dead:
		return args
	case args.ragged || len(args.values) > 2:
		t.refuse("calls %s with too many arguments", name)
		return list{dead: true}
	case t.perPixel != nil && !t.perPixel.PerFrame:
		t.refuse("calls %s more often for some pixels than for others, or in a long loop; use hash(p.i, t)", name)
		return list{dead: true}
	}
	t.draws = true
	position := g.Input(graph.I) // the first pass only counts
	if t.perPixel != nil {
		first := g.Apply(op.Mul, g.Apply(op.Sub, position, g.Word(1)), t.perPixel)
		position = g.Apply(op.Add, first, t.drawn.word)
	}
	t.set(t.drawn, t.number(t.oneMore(t.drawn.word, 4)))
	x := g.Native(noise.DrawNative, nil, nil, []*graph.Node{g.Input(graph.Seed), position})[0]
	if len(args.values) == 0 {
		return listOf(t.number(x))
	}
	low, high := g.Word(1), t.wholeBound(args.values[len(args.values)-1], name)
	if len(args.values) == 2 {
		low = t.wholeBound(args.values[0], name)
	}
	t.check(g.Apply(op.Less, high, low), "calls %s with an empty interval", name)
	count := g.Apply(op.Add, g.Apply(op.Sub, high, low), g.Word(1))
	return listOf(t.number(g.Apply(op.Min, high, g.Apply(op.Add, g.Apply(op.Floor, g.Apply(op.Mul, x, count)), low))))
}

// oneMore adds 1 inside the selects of a count, so that these cancel where the sides of a branch come to the same.
func (t *translation) oneMore(count *graph.Node, depth int) *graph.Node {
	if depth > 0 && count.Is(op.Select) && !count.PerFrame {
		return t.g.Select(count.Args[0], t.oneMore(count.Args[1], depth-1), t.oneMore(count.Args[2], depth-1))
	}
	return t.g.Apply(op.Add, count, t.g.Word(1))
}

func (t *translation) wholeBound(v value, name string) *graph.Node {
	g := t.g
	isFinite := g.Apply(op.Less, g.Apply(op.Abs, v.word), g.Word(math.Inf(1)))
	t.check(g.Not(isFinite), "calls %s with something other than a finite number", name)
	return g.Select(g.Apply(op.Less, v.word, g.Word(0)), g.Apply(op.Ceil, v.word), g.Apply(op.Floor, v.word))
}

// countDraws ends a pass. It asks for another unless this one knew how many numbers a pixel draws.
func (t *translation) countDraws() {
	if t.draws && t.drawn.word != t.perPixel {
		t.perPixel, t.incomplete = t.drawn.word, true
	}
}
