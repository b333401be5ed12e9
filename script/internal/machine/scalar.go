package machine

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// Columns gain nothing on a read that goes lane by lane, such as that of a record for each pixel. Each field takes a
// pass over all the records, where scalar code has the record at hand. This file weighs the two by counting, so that
// the choice does not depend on the load of the machine. The unit is that of analysis.cost, about 0.1 ns.

// FavorsScalar reports whether the latest frame's reads alone took longer than native scalar code would for all of it.
func (m *Machine) FavorsScalar() bool {
	const worthCompiling = 20_000
	var effort int
	for i := range m.workers {
		if c := &m.workers[i]; c.serial == m.serial {
			effort += c.heap.Effort
		}
	}
	return float64(effort/len(m.workers)) > m.code.scalarCost*float64(m.pixels)+worthCompiling
}

// scalarCost estimates the time of a pixel in scalar code, which hoists nothing. It is infinite for a program that
// is long or has a loop: scalar code has the interpreter's budget, which that might spend in a later frame.
func (a *analysis) scalarCost() float64 {
	const maxNodes, callAndResults = 2_000, 8
	if len(a.loops) > 0 || a.Nodes > maxNodes {
		return math.Inf(1)
	}
	total := float64(callAndResults)
	for _, n := range a.needed {
		switch {
		case n.Kind == graph.Native && (n.Native == noise.HashNative || n.Native == noise.DrawNative):
			total += 25
		case n.Kind == graph.Native:
			total += 200
		case n.Kind == graph.At, n.Kind == graph.Read && a.varies(n):
			total += 5
		case n.Kind == graph.Apply && !n.Cond && !n.Is(op.Slot):
			total += 2 * applyCost(n.Code)
		}
	}
	return total
}
