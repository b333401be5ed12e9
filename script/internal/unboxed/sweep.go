package unboxed

// Marked reports whether t has been marked with an epoch.
func (t *Table) Marked(epoch uint32) bool { return t.epoch == epoch }

// Mark saves t from the sweep of an epoch, and leaves its contents to [Heap.Trace].
func (h *Heap) Mark(t *Table, epoch uint32) {
	if t.epoch != epoch {
		t.epoch, h.marked = epoch, append(h.marked, t)
	}
}

// A Tracer hears of the objects that marked tables hold, other than tables that have their contents unboxed.
type Tracer interface{ VisitWord(w Word) }

// Totals tell how large some tables would be if they were boxed.
type Totals struct{ Tables, WithKeys, Keys, Items, Numbers, NameBytes int }

// Trace marks all that the marked tables lead to. The names of shared shapes count as NameBytes, and are not visited.
func (h *Heap) Trace(epoch uint32, tracer Tracer) (sum Totals) {
	each := func(words []Word) {
		for _, w := range words {
			if w.IsNumber() {
				sum.Numbers++
			} else if t := w.Table(); t != nil {
				h.Mark(t, epoch)
			} else if w.IsObject() {
				tracer.VisitWord(w)
			}
		}
	}
	// Tables are taken in the order of marking, so that the processor can fetch many at once.
	for next := 0; next < len(h.marked); next++ {
		t := h.marked[next]
		if t.opaque {
			tracer.VisitWord(t.Word())
			continue
		}
		shape, keys := t.Shape(), len(t.Keys())
		if shape == h.Lazy {
			keys, sum.NameBytes = 0, sum.NameBytes-shape.nameBytes
		}
		sum.Tables, sum.WithKeys, sum.Keys = sum.Tables+1, sum.WithKeys+min(keys, 1), sum.Keys+keys
		each(t.fields[:min(len(shape.Names), InlineFields)])
		if t.meta != 0 {
			h.Mark(t.Meta(), epoch)
		}
		if t.length > 0 {
			sum.Items += t.Capacity()
		}
		if shape.Ordered {
			each(t.Window())
		} else if t.length > 0 {
			each(t.Items())
		}
		if !shape.Ordered {
			sum.NameBytes += shape.nameBytes
		}
		if x := t.extra; x != nil {
			each(x.more)
			each(x.below)
			for n, key := range x.order {
				if i, whole := key.Whole(); !whole || i < 1 || i >= 1<<26 { // lua51 counts no number for a sparse key
					each(x.order[n : n+1])
				}
			}
			for _, value := range x.far {
				each([]Word{value})
			}
		}
	}
	h.marked = h.marked[:0]
	return sum
}

// Sweep frees the tables that are not marked with an epoch.
func (h *Heap) Sweep(epoch uint32) {
	h.Free, h.Made, h.nextChunk, h.slack = 0, 0, 0, 0
	for class, spare := range h.spareWindows { // what has not been needed since the last sweep
		const few = 64
		if len(spare) > few {
			clear(spare[len(spare)/2:])
			h.spareWindows[class] = spare[:len(spare)/2]
		}
	}
	for i := range h.chunks {
		c := &h.chunks[i]
		c.free, c.freeCount = 0, 0
		for n := chunkLength - 1; n >= 0; n-- {
			switch t := &c.tables[n]; {
			case t.shape != 0 && t.epoch == epoch:
				if t.extra != nil {
					h.slack += max(int(t.span+t.belowSpan)-t.paidFor(), 0)
				}
			case t.length != 0 || t.extra != nil || t.Boxed != nil:
				h.clear(t)
				fallthrough
			default:
				c.release(t)
			}
		}
	}
}

func (h *Heap) clear(t *Table) {
	if t.Boxed != nil {
		h.owner.Freed(t)
		t.Boxed = nil
	}
	x := t.extra
	t.empty()
	if x == nil {
		return
	}
	h.recycle(x.window)
	h.recycle(x.below)
	const longestKept = 1024
	if cap(x.order) > longestKept || len(x.windowPlaces) > 8*longestKept {
		*x = extra{}
	}
	x.clearOrder()
	*x = extra{order: x.order, more: x.more[:0], places: x.places, windowPlaces: x.windowPlaces}
	t.extra, h.spareExtras = nil, append(h.spareExtras, x)
}
