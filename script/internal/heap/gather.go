package heap

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/kernel"
)

func (h *Heap) gatherOne(dst, keys, table []float64, first uint64) (done int) {
	h.lookups[0] = kernel.Lookup{Dst: dst, Table: table, First: first}
	return h.gather(keys, h.lookups[:1])
}

// PrepareEachA makes what s knows so far of EachA the nth lookup of Gather. It returns what boxes that may give.
func (s *Site) PrepareEachA(h *Heap, nth int, dst []float64, b float64) Boxes {
	s.start(h, b)
	h.lookups[nth] = kernel.Lookup{Dst: dst, Table: s.answers, First: math.Float64bits(s.first.Word())}
	return s.boxes
}

// PrepareEachB does the same for EachB.
func (s *Site) PrepareEachB(h *Heap, nth int, dst []float64, a float64) Boxes {
	array := s.array(h, a)
	h.lookups[nth] = kernel.Lookup{Dst: dst, Table: array.words, First: s.firstSlot(array)}
	return array.boxes
}

// Gather answers for so many prepared lookups in one pass over their column. It returns how many lanes it has done,
// and each site must do the others.
func (h *Heap) Gather(count int, column []float64) (done int) {
	return h.gather(column, h.lookups[:count])
}
