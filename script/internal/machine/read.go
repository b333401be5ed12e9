package machine

import (
	"slices"

	"github.com/lumen-lights/lumen/script/internal/graph"
	"github.com/lumen-lights/lumen/script/internal/heap"
	"github.com/lumen-lights/lumen/script/internal/kernel"
)

// gatheredBy returns the column that a read gathers by, or nil: the key of gx[k], or the table of color.r.
// Reads with the same one are done in one pass, which checks each lane once.
func (a *analysis) gatheredBy(n *graph.Node) *graph.Node {
	switch {
	case n.Kind != graph.Read || n.Read.What != heap.Index && n.Read.What != heap.RawIndex:
	case a.varies(n.Args[0]) && !a.varies(n.Args[1]):
		return n.Args[0]
	case a.varies(n.Args[1]) && !a.varies(n.Args[0]) && n.Read.Slotted:
		return n.Args[1]
	}
	return nil
}

// areSiblings tells whether two reads can be done in one pass.
func (a *analysis) areSiblings(x, y *graph.Node) bool {
	column := a.gatheredBy(x)
	return column != nil && column == a.gatheredBy(y) && a.varies(x.Args[0]) == a.varies(y.Args[0])
}

// groupSiblings moves reads up behind an earlier sibling of the same region, so that they can share its pass.
func (s *schedule) groupSiblings() {
	type kinship struct {
		column *graph.Node
		region *region
	}
	var firsts []*task
	latest, followers, positions := map[kinship]*task{}, map[*task][]*task{}, map[*task]int{}
	for position, t := range s.tasks {
		kin := kinship{s.gatheredBy(t.node), t.region}
		first := latest[kin]
		isLater := func(operand *graph.Node) bool {
			return s.taskOf[operand] != nil && positions[s.taskOf[operand]] >= positions[first]
		}
		positions[t] = position
		if first != nil && len(followers[first]) < kernel.MaxLookups-1 && s.areSiblings(first.node, t.node) &&
			!slices.ContainsFunc(t.operands, isLater) {
			followers[first] = append(followers[first], t)
			continue
		}
		firsts, latest[kin] = append(firsts, t), t
	}
	s.tasks = s.tasks[:0]
	for _, t := range firsts {
		s.tasks = append(append(s.tasks, t), followers[t]...)
	}
}

// read does the lanes from lo to below n.
func (s *step) read(h *heap.Heap, lo, n int) heap.Boxes {
	out, a, b := (*s.Out)[lo:n], *s.In[0], *s.In[1]
	switch {
	case !s.isColumn(1):
		return s.site.EachA(h, out, a[lo:n], b[0])
	case s.isColumn(0):
		return s.site.Each(h, out, a[lo:n], b[lo:n])
	case s.site.What == heap.Own:
		s.lookUp(h, h.Column(s.site.Read, a[0]), 1, n)
	default:
		return s.site.EachB(h, out, a[0], b[lo:n])
	}
	return 0
}

// readTogether does reads that are siblings. Only the last may write over their column.
func (w *worker) readTogether(reads []step, n int) {
	var column []float64
	for i := range reads {
		if s := &reads[i]; s.isColumn(0) {
			column, w.boxes[s.out] = (*s.In[0])[:n], s.site.PrepareEachA(w.heap, i, (*s.Out)[:], s.scalar(1))
		} else {
			column, w.boxes[s.out] = (*s.In[1])[:n], s.site.PrepareEachB(w.heap, i, (*s.Out)[:], s.scalar(0))
		}
	}
	if done := w.heap.Gather(len(reads), column); done < n {
		for i := range reads {
			w.boxes[reads[i].out] |= reads[i].read(w.heap, done, n)
		}
	}
}
