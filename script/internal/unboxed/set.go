package unboxed

import "slices"

// This file follows lua51's tableset.go step by step, since the steps decide the order of keys and the length.

// Set does t[key] = value without metamethods. The key is neither nil nor NaN.
func (h *Heap) Set(t *Table, key, value Word) {
	i, whole := key.Whole()
	if !whole || i < 1 {
		h.setHashed(t, key, value)
		return
	}
	if int64(i) == t.length+1 && i > t.Capacity() && value != Nil {
		h.thin(t)
	}
	switch {
	case int64(i) <= t.length:
		t.setItem(i, value)
	case int64(i) == t.length+1 && value != Nil:
		h.Append(t, value)
	default:
		h.setHashed(t, key, value)
	}
}

func (t *Table) setItem(i int, value Word) {
	item := &t.Window()[i]
	switch {
	case (*item == Nil) == (value == Nil):
	case value != Nil && int64(i) == t.border+1:
		t.border++
	case value == Nil && int64(i) == t.border:
		t.border--
	default:
		t.border = noBorder
	}
	*item = value
}

// Append lengthens the array by a value, which may be nil, and by any sparse keys that then follow on.
func (h *Heap) Append(t *Table, value Word) {
	for {
		if int(t.length) == t.Capacity() {
			h.Reserve(t, max(firstCapacity, int(t.length)/2))
		}
		h.widen(t, int(t.length)+1)
		t.length++
		t.setItem(int(t.length), value)
		if t.extra == nil || t.extra.sparse == 0 {
			break
		}
		next := Int(int(t.length) + 1)
		value = t.Get(next)
		if value == Nil {
			break
		}
		h.replace(t, next, Nil)
	}
	t.setLimit()
}

// Lengthen pads the array with holes, as a constructor does.
func (h *Heap) Lengthen(t *Table, length int) {
	h.Reserve(t, length-int(t.length))
	for int(t.length) < length {
		h.Append(t, Nil)
	}
}

// Reserve makes room in the array for exactly so many more items.
func (h *Heap) Reserve(t *Table, more int) {
	if size := int(t.length) + more; size > t.Capacity() {
		h.owner.ChargeArray(size)
		t.capacity = int64(size)
		h.widen(t, size)
		t.setLimit()
	}
}

func (t *Table) setLimit() {
	switch {
	case t.extra != nil && t.extra.sparse > 0:
		t.limit = t.length
	case t.capacity == 0:
		t.limit = firstCapacity
	default:
		t.limit = min(t.capacity, int64(t.span)-1)
	}
}

func (h *Heap) thin(t *Table) {
	const shortest = 256
	items, holes := t.Items(), 0
	if len(items) < shortest || t.border == t.length {
		return
	}
	for _, w := range items {
		if w == Nil {
			holes++
		}
	}
	if holes < len(items)-len(items)/8 {
		return
	}
	dense := slices.Index(items, Nil)
	rest := slices.Clone(items[dense:])
	fill(items[dense:])
	t.length, t.capacity, t.border = int64(dense), int64(dense), int64(dense)
	for i, value := range rest {
		h.setHashed(t, Int(dense+i+1), value)
	}
	t.setLimit()
}

// Remove takes out item i of the first n, which is #t, and moves the others down.
func (t *Table) Remove(i, n int) Word {
	items := t.Items()[:n]
	removed := items[i-1]
	copy(items[i-1:], items[i:])
	t.setItem(n, Nil)
	return removed
}

// Insert moves up the items from i to n, which is #t, and puts a value at i.
func (h *Heap) Insert(t *Table, i, n int, value Word) {
	if i >= 1 && i <= n && t.border >= 0 {
		h.Set(t, Int(n+1), t.Items()[n-1])
		copy(t.Items()[i:n], t.Items()[i-1:])
	} else {
		for to := n + 1; to > i; to-- {
			h.Set(t, Int(to), t.Get(Int(to-1)))
		}
	}
	h.Set(t, Int(i), value)
}

// Measure is [Table.Len]. Now and then it looks whether the holes have been filled, so that the next is quick.
func (h *Heap) Measure(t *Table) int {
	if t.border < 0 {
		x := h.extraOf(t)
		x.searches++
		if int64(x.searches) > t.length/16 {
			x.searches = 0
			t.findBorder()
		}
	}
	return t.Len()
}

func (h *Heap) setHashed(t *Table, key, value Word) {
	if t.place(key) < 0 {
		if value == Nil {
			return
		}
		listed := len(t.Keys())
		h.owner.ChargeKey(listed == 0)
		if listed > 8 && listed > 2*t.live()+8 {
			h.forgetDeletedKeys(t)
		}
		if i, whole := key.Whole(); whole && !t.InWindow(i) {
			h.cover(t, i)
		}
		h.List(t, key)
	}
	h.replace(t, key, value)
}

func (t *Table) live() (count int) {
	if t.Shape().Ordered {
		return t.extra.live
	}
	for n := range t.Shape().Names {
		if *t.slot(n) != Nil {
			count++
		}
	}
	return count
}

// List gives a key that is new to the table its place in the order, but no value.
func (h *Heap) List(t *Table, key Word) {
	var next *Shape
	if key.IsString() {
		next = h.Extend(t.Shape(), key)
	}
	if next == nil && !t.Shape().Ordered {
		x := h.extraOf(t)
		x.live = t.live()
		for _, name := range t.Shape().Names {
			t.addToOrder(name)
		}
		t.shape = AddressOf(h.ordered(t.Shape()))
	}
	if t.Shape().Ordered {
		t.addToOrder(key)
	}
	if !key.IsString() {
		return
	}
	slot := len(t.Shape().Names)
	if next == nil {
		if t.Shape().Shared() {
			t.extra.own = t.Shape().unshare()
		}
		next = t.extra.own
		next.Names, next.slots[key] = append(next.Names, key), slot
	}
	h.ReserveSlots(t, slot+1)
	t.shape = AddressOf(next)
	*t.slot(slot) = Nil
}

// ReserveSlots makes room for the values of so many names.
func (h *Heap) ReserveSlots(t *Table, count int) {
	if count > InlineFields {
		x := h.extraOf(t)
		for len(x.more) < count-InlineFields {
			x.more = append(x.more, Nil)
		}
		t.more = AddressOf(&x.more[0])
	}
}

func (t *Table) addToOrder(key Word) {
	x := t.extra
	x.order = append(x.order, key)
	for ; len(x.order) > shortOrder && x.indexed < len(x.order); x.indexed++ {
		key := x.order[x.indexed]
		if i, ok := key.Whole(); ok && i >= 0 && t.InWindow(i) {
			if missing := int(t.span) - len(x.windowPlaces); missing > 0 {
				x.windowPlaces = append(x.windowPlaces, make([]int32, missing)...)
			}
			x.windowPlaces[i] = int32(x.indexed + 1)
		} else if x.places == nil {
			x.places = map[Word]int{normal(key): x.indexed}
		} else {
			x.places[normal(key)] = x.indexed
		}
	}
}

func (x *extra) clearOrder() {
	for _, key := range x.order[:x.indexed] {
		if i, ok := key.Whole(); ok && i >= 0 && i < len(x.windowPlaces) {
			x.windowPlaces[i] = 0
		}
	}
	clear(x.places)
	x.order, x.indexed = x.order[:0], 0
}

// Next returns the entry after a key, and how many holes it has passed. It remembers its place for the next call.
func (h *Heap) Next(t *Table, after Word) (key, value Word, skipped int, known bool) {
	from, keys := h.cursor+1, t.Keys()
	place := h.cursor - int(t.length)
	_, inArray := t.inArray(after)
	known = place >= 0 && place < len(keys) && keys[place] == after && !inArray
	if !known {
		from, known = t.After(after)
	}
	h.cursor, key, value = t.Scan(from)
	return key, value, h.cursor - from, known
}

// replace stores a value under a key that is listed, and is not in the array.
func (h *Heap) replace(t *Table, key, value Word) {
	var old Word
	i, whole := key.Whole()
	if whole && value != Nil && !t.InWindow(i) {
		h.cover(t, i)
	}
	switch {
	case key.IsString():
		slot := t.slot(t.Shape().Slot(key))
		old, *slot = *slot, value
	case whole && t.InWindow(i):
		old, *t.cell(i) = *t.cell(i), value
	default:
		old = t.Get(key)
		t.setFar(key, value)
	}
	if (old == Nil) == (value == Nil) || !t.Shape().Ordered {
		return
	}
	change := 1
	if value == Nil {
		change = -1
	}
	t.extra.live += change
	if whole && i >= 1 {
		t.extra.sparse += change
		t.setLimit()
	}
}

func (t *Table) setFar(key, value Word) {
	x := t.extra
	switch {
	case value == Nil:
		delete(x.far, key)
	case x.far == nil:
		x.far = map[Word]Word{key: value}
	default:
		x.far[key] = value
	}
	t.far = int64(len(x.far))
}

func (h *Heap) forgetDeletedKeys(t *Table) {
	entries := h.scratch[:0]
	for _, key := range t.Keys() {
		if value := t.hashed(key); value != Nil {
			entries = append(entries, key, value)
		}
	}
	t.shape = AddressOf(h.Empty)
	if x := t.extra; x != nil {
		x.own, x.more = nil, x.more[:0]
		x.clearOrder()
	}
	for i := 0; i < len(entries); i += 2 {
		h.List(t, entries[i])
		if entries[i].IsString() {
			*t.slot(len(t.Shape().Names) - 1) = entries[i+1]
		}
	}
	if t.extra != nil {
		t.extra.live = len(entries) / 2
	}
	h.scratch = entries
}
