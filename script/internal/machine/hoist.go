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
	maxOnAxis   = 32
)

// everyFrame returns what has to be worked out for each pixel of each frame: the effects, and then the results.
func (a *analysis) everyFrame() (roots []*graph.Node) {
	for _, effect := range a.Effects {
		if a.varies(effect) && a.volatile[effect.ID] && !a.hoisted[effect.ID] {
			roots = append(roots, effect)
		}
	}
	return slices.Concat(roots, a.Color, a.conditions())
}

// visitPerPixel visits each varying node that a frame needs, but does not look behind those for which visit is false.
func (a *analysis) visitPerPixel(visit func(*graph.Node) bool) {
	seen := slices.Clone(a.hoisted)
	for todo := a.everyFrame(); len(todo) > 0; {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !seen[n.ID] && a.varies(n) {
			seen[n.ID] = true
			if visit(n) {
				todo = append(todo, a.operands(n)...)
			}
		}
	}
}

// findSavings estimates the cost of each varying node with all that leads to it.
func (a *analysis) findSavings() {
	a.saving = make([]float64, a.Nodes)
	for _, n := range a.needed {
		if a.varies(n) {
			a.saving[n.ID] = a.cost(n)
			for _, operand := range a.operands(n) {
				a.saving[n.ID] = min(a.saving[n.ID]+a.saving[operand.ID], 1e6)
			}
		}
	}
}

// cut returns the last words on the way to the colour that are suitable: at most room, of those that save most.
func (a *analysis) cut(room int, suitable func(*graph.Node) bool) (words []*graph.Node) {
	a.visitPerPixel(func(n *graph.Node) bool {
		if n.Cond || n.Kind == graph.Native || n.Kind == graph.Repeat || n.Kind == graph.Check || !suitable(n) {
			return true
		}
		words = append(words, n)
		return false
	})
	slices.SortStableFunc(words, func(x, y *graph.Node) int { return cmp.Compare(a.saving[y.ID], a.saving[x.ID]) })
	return words[:min(len(words), room)]
}

func (a *analysis) markHoisted(nodes []*graph.Node) {
	for _, n := range nodes {
		a.hoisted[n.ID] = true
	}
}

// hoistToAxis chooses what is worked out along an axis in each frame.
func (a *analysis) hoistToAxis(along *axis, pixels int) *axisCode {
	plan, least := &axisCode{axis: along}, 1.0
	if along.period == 0 {
		least = 5 // the results have to be spread over the pixels
	}
	fits := func(n *graph.Node) bool {
		return a.volatile[n.ID] && a.varies(n) && a.sources[n.ID]&^along.sources == 0
	}
	for _, effect := range a.Effects {
		if fits(effect) && !a.hoisted[effect.ID] {
			plan.effects = append(plan.effects, effect)
		}
	}
	a.markHoisted(plan.effects)
	plan.results = a.cut(maxOnAxis, func(n *graph.Node) bool { return fits(n) && a.saving[n.ID] >= least })
	a.markHoisted(plan.results)
	if pixels > smallMemory/8/maxKept { // the axis is nearer than main memory
		inputs := a.cut(maxOnAxis, func(n *graph.Node) bool {
			return n.Kind == graph.Input && a.sources[n.ID]&along.sources != 0
		})
		plan.results = append(plan.results, inputs...)
		a.markHoisted(inputs)
	}
	return plan
}

// hoistToPosition chooses what is worked out once and kept, and returns the cost that remains for a frame.
func (a *analysis) hoistToPosition(pixels int) (kept []*graph.Node, cost float64) {
	room, fetch := min(smallMemory/8/pixels, 64), 0.25
	if room < maxKept {
		room, fetch = maxKept, 2 // from main memory
	}
	// The last steady values save most, but they may be too many. So cuts further back are tried as well:
	// one costly value often feeds many cheap ones.
	cost = a.costWith(nil, fetch)
	for _, least := range []struct{ saving, own float64 }{{1, 0}, {3, 0}, {3, 2}, {3, 10}} {
		cut := a.cut(room, func(n *graph.Node) bool {
			own := a.cost(n)
			if n.Kind == graph.Result {
				own = a.cost(n.Args[0])
			}
			return !a.volatile[n.ID] && a.saving[n.ID] >= least.saving && own >= least.own
		})
		if remaining := a.costWith(cut, fetch); remaining < cost {
			kept, cost = cut, remaining
		}
	}
	a.markHoisted(kept)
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
