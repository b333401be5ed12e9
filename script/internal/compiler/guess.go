package compiler

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A guesser works out nodes for the sample pixel, in the first round of every loop. Nothing rests on a guess but the
// choice of what to compile: the program checks it.
type guesser struct {
	sample    Sample
	constants *heap.Constants
	heap      *heap.Heap
	words     map[*graph.Node]float64
}

func newGuesser(sample Sample, constants *heap.Constants) *guesser {
	return &guesser{sample, constants, heap.New(constants, nil), map[*graph.Node]float64{}}
}

// object returns the guess for n, or nil if that is a number or unknown.
func (g *guesser) object(n *graph.Node) lua.LValue {
	return g.constants.Lasting(g.heap.Object(g.word(n)))
}

func (g *guesser) isNumber(n *graph.Node) bool { return heap.BoxOf(g.word(n)) == 0 }

func (g *guesser) isTable(n *graph.Node) bool {
	_, ok := g.object(n).(*lua.LTable)
	return ok
}

func (g *guesser) isFunction(n *graph.Node) bool {
	_, ok := g.object(n).(*lua.LFunction)
	return ok
}

func (g *guesser) word(n *graph.Node) float64 {
	word, ok := g.words[n]
	if !ok {
		word = g.evaluate(n)
		g.words[n] = word
	}
	return word
}

func (g *guesser) evaluate(n *graph.Node) float64 {
	switch n.Kind {
	case graph.Constant:
		// The constant may be newer than the heap, which then gives it another handle.
		if object := g.constants.Object(n.Value); object != nil {
			return g.heap.Box(object)
		}
		return n.Value
	case graph.Input:
		if n.Index == int(graph.Function) {
			return g.heap.Box(g.sample.Pixel)
		}
		return g.sample.Inputs[n.Index]
	case graph.Apply:
		var in [3]float64
		for i, arg := range n.Args {
			in[i] = g.word(arg)
		}
		return op.Eval(n.Code, in[0], in[1], in[2])
	case graph.Read:
		return g.heap.Read(n.Read, g.word(n.Args[0]), g.word(n.Args[1]))
	case graph.Carried:
		return g.word(n.Args[0])
	case graph.Result:
		if parent := n.Args[0]; parent.Kind == graph.Repeat {
			return g.word(parent.Body.Results[n.Index])
		}
	}
	return 0 // what is left gives a number
}
