package heap

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// These bound the memory that a heap spends on speed.
const (
	maxElements   = 1 << 16
	maxRemembered = 1 << 12
	maxShortList  = 256
)

// Boxes tells which words other than numbers may be in a column. Most columns have none, and need no test for any.
type Boxes uint8

// BoxOf returns the kind of box that a word is, or 0 for a number. All objects are the same one.
func BoxOf(word float64) Boxes {
	if math.Float64bits(word)>>48 != op.BoxTag {
		return 0
	}
	return 1 << min(handleOf(word), firstObject)
}

// A Site is one place in a program that reads. It remembers its answers for a frame, so that a field costs one lookup
// for each table and not for each pixel.
type Site struct {
	Read
	frame   uint64
	b       uint64
	first   Handle // the a of the first answer; the others follow
	answers []float64
	boxes   Boxes

	// Unboxed tables of this shape have the field b in this slot, or lack it if that is -1.
	shape *unboxed.Shape
	slot  int
}

// One answers for one pair of words.
func (s *Site) One(h *Heap, a, b float64) float64 {
	if t := tableAt(a); t != nil && s.readsTable() {
		if t.Shape() == s.shape && s.slot >= 0 && s.isCurrent(h, b) && t.Field(s.slot).IsNumber() {
			return t.Field(s.slot).Float()
		}
		if found := s.stored(h, t, b); found != unboxed.Nil {
			return h.translate(found)
		}
	}
	if s.Slotted || s.What == Own {
		return s.element(h, a, b)
	}
	if i := handleOf(a) - s.first; s.isCurrent(h, b) && i < Handle(len(s.answers)) {
		return s.answers[i]
	}
	s.start(h, b)
	return s.recall(h, a, b)
}

func (s *Site) element(h *Heap, a, b float64) float64 {
	array := s.array(h, a)
	if i := math.Float64bits(b) - s.firstSlot(array); i < uint64(len(array.words)) {
		return array.words[i]
	}
	return h.Read(s.Read, a, b)
}

func (s *Site) isCurrent(h *Heap, b float64) bool {
	return s.frame == h.frame && s.b == math.Float64bits(b)
}

func (s *Site) start(h *Heap, b float64) {
	if !s.isCurrent(h, b) {
		s.frame, s.b, s.answers, s.boxes = h.frame, math.Float64bits(b), s.answers[:0], 0
		s.shape = nil
	}
}

// recall widens the answers to take in a. The handles between are mostly those of tables from the same list.
func (s *Site) recall(h *Heap, a, b float64) float64 {
	answer := func(a float64) float64 {
		word := h.Read(s.Read, a, b)
		s.boxes |= BoxOf(word)
		return word
	}
	handle := handleOf(a)
	if handle < firstObject || handle >= Handle(min(len(h.objects), maxRemembered)) {
		return answer(a)
	}
	last := handle
	if len(s.answers) == 0 {
		s.first = handle
		if list := h.shortList; handle >= list.first && handle < list.end {
			s.first, last = list.first, list.end-1 // which is quicker than widening again and again
		}
	}
	if handle < s.first {
		missing := int(s.first - handle)
		s.answers = slices.Grow(s.answers, missing)[:len(s.answers)+missing]
		copy(s.answers[missing:], s.answers)
		for s.first = handle; missing > 0; missing-- {
			s.answers[missing-1] = answer((handle + Handle(missing-1)).Word())
		}
	}
	for next := s.first + Handle(len(s.answers)); next <= last; next++ {
		s.answers = append(s.answers, answer(next.Word()))
	}
	return s.answers[handle-s.first]
}

// EachA answers for each word of a with the same b. dst may be a.
func (s *Site) EachA(h *Heap, dst, a []float64, b float64) Boxes {
	s.start(h, b)
	for i := 0; i < len(a); i++ {
		if tableAt(a[i]) != nil {
			done := s.eachRecord(h, dst[i:], a[i:], b)
			h.Effort += done * effortOfTable
			i += done
		}
		i += h.gatherOne(dst[i:], a[i:], s.answers, math.Float64bits(s.first.Word()))
		if i < len(a) {
			dst[i] = s.recall(h, a[i], b)
		}
	}
	return s.boxes
}

// EachB answers for the same a with each word of b. dst may be b.
func (s *Site) EachB(h *Heap, dst []float64, a float64, b []float64) Boxes {
	if t, ok := h.Object(a).(*unboxed.Table); ok && s.Slotted && s.readsTable() {
		h.Effort += len(b) * EffortOfElement
		return s.eachElement(h, dst, t, a, b)
	}
	array := s.array(h, a)
	if t, ok := h.Object(a).(*lua.LTable); ok && s.Slotted && len(array.words) == 0 {
		return s.eachInPlace(h, dst, t, a, b)
	}
	boxes, first := array.boxes, s.firstSlot(array)
	if t, ok := h.Object(a).(*unboxed.Table); ok && s.readsTable() && t.Meta() == nil {
		h.Effort += len(b) * effortOfLookup
		for i, key := range b {
			dst[i] = h.getUnboxed(t, key)
			boxes |= BoxOf(dst[i])
		}
		return boxes
	}
	for i := 0; i < len(b); i++ {
		i += h.gatherOne(dst[i:], b[i:], array.words, first)
		if i < len(b) {
			dst[i] = h.Read(s.Read, a, b[i])
			boxes |= BoxOf(dst[i])
		}
	}
	return boxes
}

// eachInPlace is EachB for a table that has not been copied, such as one with an element for each pixel.
func (s *Site) eachInPlace(h *Heap, dst []float64, t *lua.LTable, a float64, b []float64) (boxes Boxes) {
	h.Effort += len(b) * effortOfTable
	first := s.firstSlot(&h.noArray)
	for i, slot := range b {
		if key := math.Float64bits(slot) - first; key < 1<<30 {
			if x, ok := lua51.Index(t, int(key)).(lua.LNumber); ok && !math.IsNaN(float64(x)) {
				dst[i] = float64(x)
				continue
			}
		}
		dst[i] = h.Read(s.Read, a, slot)
		boxes |= BoxOf(dst[i])
	}
	return boxes
}

// Each answers for each pair of words. dst may be a or b.
func (s *Site) Each(h *Heap, dst, a, b []float64) (boxes Boxes) {
	for start, end := 0, 0; start < len(a); start = end {
		if s.Slotted && s.readsTable() && tableAt(a[start]) != nil {
			done, more := s.eachPair(h, dst[start:], a[start:], b[start:])
			h.Effort += done * EffortOfElement
			end, boxes = start+done, boxes|more
			continue
		}
		for end = start + 1; end < len(a) && handleOf(a[end]) == handleOf(a[start]); {
			end++
		}
		if end-start > 1 {
			boxes |= s.EachB(h, dst[start:end], a[start], b[start:end])
		} else { // as in grid[x][y]
			h.Effort += effortOfTable
			dst[start] = s.element(h, a[start], b[start])
			boxes |= BoxOf(dst[start])
		}
	}
	return boxes
}

// An array is a copy of a table's values from key 0 or 1 to its length.
type array struct {
	words    []float64
	firstKey int
	boxes    Boxes
}

// firstSlot returns the b that stands for the first word.
func (s *Site) firstSlot(a *array) uint64 {
	return op.SlotTag<<48 + op.SlotBias + uint64(a.firstKey-s.N)
}

// array is empty unless the read is of a table that is worth copying.
func (s *Site) array(h *Heap, a float64) *array {
	handle := handleOf(a)
	if s.Slotted && handle < Handle(len(h.arrays)) && h.arrays[handle].words != nil {
		return &h.arrays[handle]
	}
	return s.copyArray(h, a)
}

func (s *Site) copyArray(h *Heap, a float64) *array {
	handle := handleOf(a)
	t, isTable := h.Object(a).(*lua.LTable)
	if !s.Slotted || !isTable || handle >= maxRemembered {
		return &h.noArray
	}
	last, start := lua51.Len(t), len(h.elements)
	if last >= h.room || h.metamethod(t, lua.LString("__index")) != lua.LNil {
		return &h.noArray
	}
	var copied array
	firstNew := Handle(len(h.objects))
	if lua51.Index(t, 0) == lua.LNil {
		copied.firstKey = 1
	}
	for key := copied.firstKey; key <= last; key++ {
		value := lua51.Index(t, key)
		if x, ok := value.(lua.LNumber); ok && !math.IsNaN(float64(x)) {
			h.elements = append(h.elements, float64(x))
			continue
		}
		word := h.boxOther(value)
		h.elements, copied.boxes = append(h.elements, word), copied.boxes|BoxOf(word)
	}
	if end := Handle(len(h.objects)); end > firstNew && end-firstNew <= maxShortList {
		h.shortList.first, h.shortList.end = firstNew, end
	}
	for Handle(len(h.arrays)) <= handle {
		h.arrays = append(h.arrays, array{})
	}
	copied.words = h.elements[start:]
	h.arrays[handle], h.room = copied, h.room-last-1
	return &h.arrays[handle]
}
