package unboxed

import "slices"

// These keep a show that makes up its keys from making shapes without end.
const (
	maxSharedNames  = 32
	maxSharedShapes = 4096
)

// A Shape lists the string keys that a table has had, in order of arrival, and so tells in which slot each value is.
// Tables with the same keys share one, unless they have many. A name never changes its slot.
type Shape struct {
	// Names must not be changed. They only grow in a shape that is not shared.
	Names []Word
	// Ordered is set if the table keeps a list and a count of its keys. Only Go may then add or remove an entry.
	Ordered bool

	slots     map[Word]int // only in a shape that is not shared
	next      map[Word]*Shape
	nameBytes int
}

// Shared reports whether the shape will never have more names.
func (s *Shape) Shared() bool { return s.slots == nil }

// Slot returns where the value of a name is, or -1.
func (s *Shape) Slot(name Word) int {
	if s.Shared() {
		return slices.Index(s.Names, name)
	}
	if slot, ok := s.slots[name]; ok {
		return slot
	}
	return -1
}

// Extend returns the shared shape with one more name, or nil if there is none.
func (h *Heap) Extend(s *Shape, name Word) *Shape {
	if next := s.next[name]; next != nil || !s.Shared() || len(s.Names) == maxSharedNames {
		return next
	}
	if h.shapes >= maxSharedShapes {
		return nil
	}
	bytes, ok := h.owner.KeepName(name)
	if !ok {
		return nil
	}
	return h.link(s, name, &Shape{
		Names: append(slices.Clip(s.Names), name), Ordered: s.Ordered, nameBytes: s.nameBytes + bytes,
	})
}

// ordered returns the shape with the same names that is Ordered.
func (h *Heap) ordered(s *Shape) *Shape {
	if next := s.next[Nil]; next != nil {
		return next
	}
	return h.link(s, Nil, &Shape{Names: s.Names, Ordered: true, nameBytes: s.nameBytes})
}

func (h *Heap) link(s *Shape, name Word, next *Shape) *Shape {
	if s.next == nil {
		s.next = map[Word]*Shape{}
	}
	s.next[name] = next
	h.shapes++
	return next
}

func (s *Shape) unshare() *Shape {
	own := &Shape{Names: slices.Clone(s.Names), Ordered: true, slots: map[Word]int{}}
	for slot, name := range s.Names {
		own.slots[name] = slot
	}
	return own
}
