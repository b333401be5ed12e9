package heap

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// These bound the memory that a heap spends on speed.
const (
	maxElements   = 1 << 16
	maxRemembered = 1 << 12
)

// unknown marks an answer that has not been worked out. It is no handle, and arithmetic never gives it.
const unknown = 0x7ffe << 48

// A Site is one place in a program that reads. It remembers its answers for a frame, so that a field costs one lookup
// for each table and not for each pixel.
type Site struct {
	Read
	frame   uint64
	b       uint64
	answers []uint64 // by the handle of a
}

// One answers for one pair of words.
func (s *Site) One(h *Heap, a, b float64) float64 {
	if s.What <= RawIndex && !math.IsNaN(b) || s.What == Own {
		return h.Read(s.Read, a, b) // as quick as remembering
	}
	s.start(h, b)
	return s.recall(h, a, b)
}

func (s *Site) start(h *Heap, b float64) {
	if s.frame != h.frame || s.b != math.Float64bits(b) {
		s.frame, s.b, s.answers = h.frame, math.Float64bits(b), s.answers[:0]
	}
}

func (s *Site) recall(h *Heap, a, b float64) float64 {
	handle := handleOf(a)
	if handle >= Handle(min(len(h.objects), maxRemembered)) {
		return h.Read(s.Read, a, b)
	}
	for Handle(len(s.answers)) <= handle {
		s.answers = append(s.answers, unknown)
	}
	if s.answers[handle] == unknown {
		s.answers[handle] = math.Float64bits(h.Read(s.Read, a, b))
	}
	return math.Float64frombits(s.answers[handle])
}

// EachA answers for each word of a with the same b. dst may be a.
func (s *Site) EachA(h *Heap, dst, a []float64, b float64) {
	s.start(h, b)
	for i := 0; i < len(a); i++ {
		if i += remembered(dst[i:], a[i:], s.answers); i < len(a) {
			dst[i] = s.recall(h, a[i], b)
		}
	}
}

// remembered stops at the first word whose answer is not known.
func remembered(dst, a []float64, answers []uint64) (done int) {
	dst = dst[:len(a)]
	for i, word := range a {
		handle := handleOf(word)
		if handle >= Handle(len(answers)) || answers[handle] == unknown {
			return i
		}
		dst[i] = math.Float64frombits(answers[handle])
	}
	return len(a)
}

// EachB answers for the same a with each word of b. dst may be b.
func (s *Site) EachB(h *Heap, dst []float64, a float64, b []float64) {
	array := s.array(h, a)
	for i := 0; i < len(b); i++ {
		if i += elements(dst[i:], b[i:], array); i < len(b) {
			dst[i] = h.Read(s.Read, a, b[i])
		}
	}
}

// Each answers for each pair of words. dst may be a or b.
func (s *Site) Each(h *Heap, dst, a, b []float64) {
	for start, end := 0, 0; start < len(a); start = end {
		for end = start + 1; end < len(a) && handleOf(a[end]) == handleOf(a[start]); {
			end++
		}
		s.EachB(h, dst[start:end], a[start], b[start:end])
	}
}

// elements stops at the first key that is not an index of the array.
func elements(dst, keys, array []float64) (done int) {
	dst = dst[:len(keys)]
	for i, key := range keys {
		shifted := key + 0x1p52
		index := math.Float64bits(shifted) - math.Float64bits(0x1p52)
		if index >= uint64(len(array)) || shifted-0x1p52 != key {
			return i
		}
		dst[i] = array[index]
	}
	return len(keys)
}

// array returns a[0] to a[#a] as words, or nil if that is not worth making.
func (s *Site) array(h *Heap, a float64) []float64 {
	t, isTable := h.Object(a).(*lua.LTable)
	handle := handleOf(a)
	if s.What > RawIndex || !isTable || handle >= maxRemembered {
		return nil
	}
	for Handle(len(h.arrays)) <= handle {
		h.arrays = append(h.arrays, nil)
	}
	if h.arrays[handle] != nil {
		return h.arrays[handle]
	}
	last, start := lua51.Len(t), len(h.elements)
	if last >= h.room || metamethod(t, "__index") != lua.LNil {
		return nil
	}
	h.room -= last + 1
	for i := 0; i <= last; i++ {
		h.elements = append(h.elements, h.Box(lua51.Index(t, i)))
	}
	h.arrays[handle] = h.elements[start:]
	return h.arrays[handle]
}
