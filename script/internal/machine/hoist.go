package machine

import (
	"cmp"
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
)

// A show keeps at most maxKept values for each pixel between frames, or more if they fit in smallMemory.
const (
	maxKept     = 8
	smallMemory = 2 << 20
)

// everyFrame returns what has to be worked out for each pixel of each frame.
func (a *analysis) everyFrame() (effects, results []*graph.Node) {
	for _, effect := range a.Effects {
		if a.varying[effect.ID] && a.volatile[effect.ID] {
			effects = append(effects, effect)
		}
	}
	return effects, append(slices.Clone(a.Color), a.Translucent, a.Keeps)
}

// visitPerPixel visits each varying node that a frame needs, but does not look behind those for which visit is false.
func (a *analysis) visitPerPixel(visit func(*graph.Node) bool) {
	seen := make([]bool, a.Nodes)
	for todo := slices.Concat(a.everyFrame()); len(todo) > 0; {
		n := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !seen[n.ID] && a.varying[n.ID] {
			if seen[n.ID] = true; visit(n) {
				todo = append(todo, a.operands(n)...)
			}
		}
	}
}

// hoist chooses the values that are worked out once for each position, and returns the cost that remains for a frame.
func (a *analysis) hoist(pixels int) (kept []*graph.Node, cost float64) {
	room, fetch := min(smallMemory/8/pixels, 64), 0.25
	if room < maxKept {
		room, fetch = maxKept, 2 // from main memory
	}
	saves := make([]float64, a.Nodes)
	for _, n := range a.needed {
		if a.varying[n.ID] {
			saves[n.ID] = a.cost(n)
			for _, operand := range a.operands(n) {
				saves[n.ID] = min(saves[n.ID]+saves[operand.ID], 1e6)
			}
		}
	}

	// Keeping the last steady values on the way to the colour saves most, but they may be too many. So cuts further
	// back are tried as well: one costly value often feeds many cheap ones.
	cost = a.costWith(nil, fetch)
	for _, least := range []struct{ saving, own float64 }{{1, 0}, {3, 0}, {3, 2}, {3, 10}} {
		var cut []*graph.Node
		a.visitPerPixel(func(n *graph.Node) bool {
			own := a.cost(n)
			if n.Kind == graph.Result {
				own = a.cost(n.Args[0])
			}
			isWord := !n.Cond && n.Kind != graph.Native && n.Kind != graph.Repeat
			keep := isWord && !a.volatile[n.ID] && saves[n.ID] >= least.saving && own >= least.own
			if keep {
				cut = append(cut, n)
			}
			return !keep
		})
		slices.SortStableFunc(cut, func(x, y *graph.Node) int { return cmp.Compare(saves[y.ID], saves[x.ID]) })
		cut = cut[:min(len(cut), room)]
		if remaining := a.costWith(cut, fetch); remaining < cost {
			kept, cost = cut, remaining
		}
	}
	return kept, cost
}

func (a *analysis) costWith(kept []*graph.Node, fetch float64) (total float64) {
	a.visitPerPixel(func(n *graph.Node) bool {
		if n.Kind == graph.Input || slices.Contains(kept, n) {
			total += fetch
			return false
		}
		total += a.cost(n)
		return true
	})
	return total
}
