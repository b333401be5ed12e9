package machine

import (
	"cmp"
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// An analysis tells which nodes of a program are needed, and how often each has to be worked out.
type analysis struct {
	*graph.Program
	needed  []*graph.Node // in order of ID
	results map[*graph.Node][]*graph.Node
	loops   map[*graph.Loop]*loopFacts

	// By ID:
	sources  []sources // those that make it differ between pixels
	volatile []bool    // is expected to differ between frames
	saving   []float64
	hoisted  []bool // is not worked out for each pixel of each frame, although it varies
}

type loopFacts struct {
	repeat     *graph.Node
	carried    []*graph.Node
	invariants []*graph.Node // what the body reads from outside
	operands   []*graph.Node // Enter, those, and the first values of the carried
}

// analyze takes whatever is read from Lua to stay the same, unless it is listed as volatile.
func analyze(program *graph.Program, volatile []*graph.Node) *analysis {
	a := &analysis{
		Program: program, results: map[*graph.Node][]*graph.Node{}, loops: map[*graph.Loop]*loopFacts{},
		sources: make([]sources, program.Nodes),
		hoisted: make([]bool, program.Nodes), volatile: make([]bool, program.Nodes),
	}
	a.findNeeded()
	a.findLoopOperands()
	for _, n := range volatile {
		a.volatile[n.ID] = true
	}
	for a.spreadRates() {
	}
	a.findSavings()
	return a
}

func (a *analysis) varies(n *graph.Node) bool { return a.sources[n.ID] != 0 }

// conditions returns those that the machine asks about each block of pixels.
func (a *analysis) conditions() []*graph.Node {
	conditions := []*graph.Node{a.Translucent, a.Keeps}
	for _, store := range a.Stores {
		conditions = append(conditions, store.IsSet)
	}
	return conditions
}

func (a *analysis) findNeeded() {
	byID := make([]*graph.Node, a.Nodes)
	todo := slices.Concat(a.Effects, a.Color, a.conditions(), []*graph.Node{a.Draws})
	for _, store := range a.Stores {
		if !a.Replays {
			todo = append(todo, store.Value, store.Holder, cmp.Or(store.Key, store.Holder))
		}
	}
	for len(todo) > 0 {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if byID[n.ID] != nil {
			continue
		}
		byID[n.ID], todo = n, append(todo, n.Args...)
		switch n.Kind {
		case graph.Repeat:
			a.loops[n.Body] = &loopFacts{repeat: n}
			todo = append(append(todo, n.Body.Enter, n.Body.Again), n.Body.Effects...)
		case graph.Result:
			parent := n.Args[0]
			a.results[parent] = append(a.results[parent], n)
			if parent.Kind == graph.Repeat {
				todo = append(todo, parent.Body.Results[n.Index])
			}
		}
	}
	a.needed = slices.DeleteFunc(byID, func(n *graph.Node) bool { return n == nil })
}

// findLoopOperands relies on a Repeat coming after all that is in its loop.
func (a *analysis) findLoopOperands() {
	type use struct {
		in *graph.Loop
		of *graph.Node
	}
	seen := map[use]bool{}
	reads := func(in *graph.Loop, nodes ...*graph.Node) {
		for _, n := range nodes {
			if n.Loop != in && !seen[use{in, n}] {
				seen[use{in, n}] = true
				a.loops[in].invariants = append(a.loops[in].invariants, n)
			}
		}
	}
	for _, n := range a.needed {
		if n.Kind == graph.Repeat {
			reads(n.Body, n.Body.Again)
			facts := a.loops[n.Body]
			facts.operands = append([]*graph.Node{n.Body.Enter}, facts.invariants...)
			for _, carried := range facts.carried {
				facts.operands = append(facts.operands, carried.Args[0])
			}
		}
		if n.Kind == graph.Carried {
			a.loops[n.Loop].carried = append(a.loops[n.Loop].carried, n)
			reads(n.Loop, n.Args[1])
		} else if n.Loop != nil {
			reads(n.Loop, a.operands(n)...)
		}
	}
}

// operands returns what must be at hand when n is worked out.
func (a *analysis) operands(n *graph.Node) []*graph.Node {
	if n.Kind == graph.Repeat {
		return a.loops[n.Body].operands
	}
	return n.Args
}

// spreadRates reports whether anything changed. Only loops make it need more than one pass.
func (a *analysis) spreadRates() (changed bool) {
	raise := func(n *graph.Node, from sources, volatile bool) {
		changed = changed || from&^a.sources[n.ID] != 0 || volatile && !a.volatile[n.ID]
		a.sources[n.ID], a.volatile[n.ID] = a.sources[n.ID]|from, a.volatile[n.ID] || volatile
	}
	for _, n := range a.needed {
		for _, operand := range a.operands(n) {
			raise(n, a.sources[operand.ID], a.volatile[operand.ID])
		}
		if source := graph.Source(n.Index); n.Kind == graph.Input && source >= graph.I {
			raise(n, 1<<source, false)
		} else if n.Kind == graph.Input {
			raise(n, 0, source != graph.Function)
		}
		// Only a value that is read once a frame can be watched for changes.
		readsLua := n.Kind == graph.Read || n.Kind == graph.Native && !n.Native.Stateless
		raise(n, 0, readsLua && (a.varies(n) || n.Loop != nil))
		if n.Loop != nil {
			raise(a.loops[n.Loop].repeat, 0, a.volatile[n.ID])
		}
	}
	return changed
}

// cost estimates the time of n by itself for a column, where an addition takes 1.
func (a *analysis) cost(n *graph.Node) float64 {
	switch {
	case n.Kind == graph.Repeat:
		return float64(8 * n.Body.Steps)
	case n.Kind == graph.Input, n.Kind == graph.Constant, n.Kind == graph.Result:
		return 0
	case !a.varies(n), n.Kind == graph.Check, n.Is(op.And), n.Is(op.Or), n.Is(op.Not):
		return 0.25
	case n.Kind == graph.Native:
		return 50
	case n.Kind != graph.Apply:
		return 6
	}
	return applyCost(n.Code)
}

func applyCost(code op.Code) float64 {
	switch code {
	case op.Div, op.Sqrt:
		return 4
	case op.Sin, op.Cos, op.Exp, op.Log, op.Atan2:
		return 14
	case op.Pow:
		return 36
	}
	return 1
}
