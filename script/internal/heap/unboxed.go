package heap

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// This file reads the tables that native code keeps unboxed, where they are. Their numbers, booleans and nil are
// words already. The handle of such a table is its address, which is beyond all other handles.

const firstAddress = 1 << 32

// A constantTable is an unboxed table that a program has a handle for.
type constantTable struct {
	table  *unboxed.Table
	handle Handle
}

// keepHandle gives a table of the program's constants the next handle.
func (h *Heap) keepHandle(t *lua.LTable) {
	twin := lua51.Twin(t)
	if twin == nil {
		h.Box(t)
		return
	}
	h.constantTables = append(h.constantTables, constantTable{twin, Handle(len(h.objects))})
	h.objects = append(h.objects, twin)
}

func (h *Heap) boxUnboxed(t *unboxed.Table) float64 {
	for _, c := range h.constantTables {
		if c.table == t {
			return c.handle.Word()
		}
	}
	if address := unboxed.AddressOf(t); address >= firstAddress {
		return Handle(address).Word()
	}
	return intern(h, h.handles, lua.LValue(t)).Word()
}

// tableAt returns the unboxed table that a word has the address of, or nil.
func tableAt(word float64) *unboxed.Table {
	if handle := handleOf(word); handle-firstAddress <= unboxed.AddressMask-firstAddress {
		return unboxed.At[unboxed.Table](uint64(handle))
	}
	return nil
}

// A translation is remembered for a frame, since finding the handle of a string takes a lookup.
type translation struct {
	from unboxed.Word
	to   float64
}

// translate returns the word for one of native code's.
func (h *Heap) translate(w unboxed.Word) float64 {
	if !w.IsObject() {
		return w.Float()
	}
	if t := w.Table(); t != nil && (!h.constants.words.HasOpaque || !t.Opaque()) {
		return h.boxUnboxed(t)
	}
	known := &h.translations[(w^w>>6)%unboxed.Word(len(h.translations))]
	if known.from != w {
		*known = translation{w, h.Box(h.constants.words.Peek(w))}
	}
	return known.to
}

// nativeWord undoes translate. It fails for a value that native code has never seen, and so is no key.
func (h *Heap) nativeWord(word float64) (w unboxed.Word, ok bool) {
	if BoxOf(word) == 0 {
		return unboxed.Number(word), true
	}
	known := &h.nativeWords[handleOf(word)%Handle(len(h.nativeWords))]
	if known.from != 0 && math.Float64bits(known.to) == math.Float64bits(word) {
		return known.from, true
	}
	w, ok = h.constants.words.Find(h.Object(word))
	if ok {
		*known = translation{w, word}
	}
	return w, ok
}

func (h *Heap) getUnboxed(t *unboxed.Table, key float64) float64 {
	if handleOf(key) == Fault || BoxOf(key) != 0 && handleOf(key) >= Handle(len(h.objects)) && tableAt(key) == nil {
		return Fault.Word()
	}
	if w, ok := h.nativeWord(key); ok {
		return h.translate(t.Get(w))
	}
	return Nil.Word()
}

// readsTable reports whether the answer is what a table itself has, unless that is nil.
func (s *Site) readsTable() bool { return s.What == Index || s.What == RawIndex }

// stored returns an item or a named field of an unboxed table, or Nil if that takes more work to find.
func (s *Site) stored(h *Heap, t *unboxed.Table, b float64) unboxed.Word {
	if s.Slotted {
		window, key := t.Window(), math.Float64bits(b)-uint64(op.SlotTag<<48+op.SlotBias-int64(s.N))
		if key < uint64(len(window)) {
			return window[key]
		}
		return unboxed.Nil
	}
	s.start(h, b)
	if t.Shape() != s.shape {
		s.shape, s.slot = t.Shape(), -1
		if key, ok := h.nativeWord(b); ok && key.IsString() {
			s.slot = s.shape.Slot(key)
		}
	}
	if s.slot < 0 {
		return unboxed.Nil
	}
	return t.Field(s.slot)
}

// eachElement answers for the same unboxed table with each slot of b. dst may be b.
func (s *Site) eachElement(h *Heap, dst []float64, t *unboxed.Table, a float64, b []float64) (boxes Boxes) {
	window, plain, first := t.Window(), t.Meta() == nil, uint64(op.SlotTag<<48+op.SlotBias-int64(s.N))
	dst = dst[:len(b)]
	for i := 0; i < len(b); {
		slot := math.Float64bits(b[i])
		if key := slot - first; key < uint64(len(window)) && window[key].IsNumber() {
			dst[i] = window[key].Float()
			i++
			continue
		}
		if key := slot - first; key < uint64(len(window)) && !window[key].IsObject() && plain {
			dst[i] = window[key].Float()
			boxes |= 1 << (window[key] & 3)
			i++
			continue
		}
		answer := s.otherElement(h, t, a, b[i], slot-first)
		boxes |= BoxOf(answer)
		for ; i < len(b) && math.Float64bits(b[i]) == slot; i++ { // as the pixels of a row do for that row
			dst[i] = answer
		}
	}
	return boxes
}

// otherElement answers for a key at which there is no number.
func (s *Site) otherElement(h *Heap, t *unboxed.Table, a, b float64, key uint64) float64 {
	h.Effort += effortOfTable
	if window := t.Window(); key < uint64(len(window)) && (window[key] != unboxed.Nil || t.Meta() == nil) {
		return h.translate(window[key])
	}
	return h.Read(s.Read, a, b)
}

// eachPair answers for pairs of an unboxed table and a slot, and returns how many it has done.
func (s *Site) eachPair(h *Heap, dst, a, b []float64) (done int, boxes Boxes) {
	first := uint64(op.SlotTag<<48 + op.SlotBias - int64(s.N))
	dst, b = dst[:len(a)], b[:len(a)]
	for i := 0; i < len(a); {
		word := a[i]
		t := tableAt(word)
		if t == nil {
			return i, boxes
		}
		h.Effort += effortOfTable
		window, plain := t.Window(), t.Meta() == nil
		for ; i < len(a) && math.Float64bits(a[i]) == math.Float64bits(word); i++ {
			switch key := math.Float64bits(b[i]) - first; {
			case key < uint64(len(window)) && window[key].IsNumber():
				dst[i] = window[key].Float()
			case key < uint64(len(window)) && !window[key].IsObject() && plain:
				dst[i] = window[key].Float()
				boxes |= 1 << (window[key] & 3)
			default:
				dst[i] = s.otherElement(h, t, word, b[i], key)
				boxes |= BoxOf(dst[i])
			}
		}
	}
	return len(a), boxes
}

// eachRecord answers for unboxed tables with the same b, and returns how many it has done. dst may be a.
func (s *Site) eachRecord(h *Heap, dst, a []float64, b float64) (done int) {
	key, known := unboxed.Nil, false
	if s.readsTable() && s.Slotted && BoxOf(b) == 0 {
		key, known = unboxed.Number(op.Unslot(b)+float64(s.N)), true
	} else if s.readsTable() && (BoxOf(b) == 0 || h.Object(b) != nil) {
		key, known = h.nativeWord(b)
	}
	var shape *unboxed.Shape
	slot := -1
	for i := 0; i < len(a); i++ {
		if slot >= 0 {
			i += numberFields(dst[i:], a[i:], shape, slot)
			if i == len(a) {
				break
			}
		}
		word := a[i]
		t, found := tableAt(word), unboxed.Nil
		switch {
		case t == nil:
			return i
		case known && key.IsString():
			if t.Shape() != shape {
				shape, slot = t.Shape(), t.Shape().Slot(key)
			}
			if slot >= 0 {
				found = t.Field(slot)
			}
		case known:
			found = t.Get(key)
		}
		if found.IsNumber() {
			dst[i] = found.Float()
			continue
		}
		if !found.IsObject() && known && t.Meta() == nil {
			dst[i] = found.Float()
		} else if found != unboxed.Nil || known && t.Meta() == nil {
			dst[i] = h.translate(found)
		} else {
			dst[i] = h.Read(s.Read, word, b)
		}
		s.boxes |= BoxOf(dst[i])
	}
	return len(a)
}

// numberFields reads a slot of tables for as long as they have one shape and a number there, and returns how many.
func numberFields(dst, a []float64, shape *unboxed.Shape, slot int) (done int) {
	dst = dst[:len(a)]
	for i, word := range a {
		t := tableAt(word)
		if t == nil || t.Shape() != shape || !t.Field(slot).IsNumber() {
			return i
		}
		dst[i] = t.Field(slot).Float()
	}
	return len(a)
}
