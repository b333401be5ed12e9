package unboxed

import (
	"cmp"
	"math/bits"
	"slices"
	"unsafe"
)

// An Owner counts a heap's memory, and knows what its references stand for. Its methods may panic to stop the script.
type Owner interface {
	// ChargeArray hears that an array gets room for so many items, and ChargeKey that a table gets another key.
	ChargeArray(items int)
	ChargeKey(first bool)
	// KeepName keeps a string for good and returns what it counts as, unless it is too long.
	KeepName(name Word) (bytes int, ok bool)
	// Freed hears of a table that is swept away and has a boxed form.
	Freed(t *Table)
}

const (
	// With a power of two, the records of one column of a grid would compete for the same lines of the cache.
	chunkLength = 113
	tableBytes  = int(unsafe.Sizeof(Table{}))
)

type chunk struct {
	tables    *[chunkLength]Table
	free      uint64 // a list, through meta
	freeCount int
}

// A Heap makes tables, and takes back those that are not marked.
type Heap struct {
	// Free is the address of the next table to hand out, or 0. A free table is empty, but that it has no shape, and
	// has the next one in place of a metatable. Native code takes them itself.
	Free uint64
	// Empty is the shape without names, and OpaqueShape that of the opaque tables.
	Empty, OpaqueShape *Shape
	// Lazy is the shape of tables that stand for lazy ones, whose fields do not count as memory.
	Lazy *Shape
	// HasOpaque is set once an opaque table has been made.
	HasOpaque bool
	// Made counts the bytes that have been handed out since the last sweep.
	Made int

	owner     Owner
	chunks    []chunk // by address
	nextChunk int
	shapes    int

	spareWindows [32][][]Word // by the logarithm of their length
	spareExtras  []*extra
	scratch      []Word
	cursor       int      // the position of the entry that Next has returned
	marked       []*Table // whose contents are not yet
	// A window that takes in a lone large key is mostly holes, which the script is not charged for.
	maxSlack, slack int
}

// NewHeap returns a heap that may spend slack bytes on making sparse keys quick.
func NewHeap(owner Owner, slack int) *Heap {
	return &Heap{Empty: &Shape{}, OpaqueShape: &Shape{}, owner: owner, maxSlack: slack / 8}
}

// Refill makes Free a list of tables, and returns how many. Free must be 0.
func (h *Heap) Refill() int {
	for h.nextChunk < len(h.chunks) && h.chunks[h.nextChunk].freeCount == 0 {
		h.nextChunk++
	}
	if h.nextChunk < len(h.chunks) {
		return h.handOut(&h.chunks[h.nextChunk])
	}
	fresh := chunk{tables: new([chunkLength]Table)}
	for i := chunkLength - 1; i >= 0; i-- {
		fresh.tables[i].empty()
		fresh.release(&fresh.tables[i])
	}
	at, _ := h.search(AddressOf(fresh.tables))
	h.chunks = slices.Insert(h.chunks, at, fresh)
	return h.handOut(&h.chunks[at])
}

func (h *Heap) handOut(c *chunk) int {
	count := c.freeCount
	h.Free, c.free, c.freeCount = c.free, 0, 0
	h.Made += count * tableBytes
	return count
}

func (c *chunk) release(t *Table) {
	t.shape, t.meta = 0, c.free
	c.free = AddressOf(t)
	c.freeCount++
}

func (t *Table) empty() {
	t.window, t.span = AddressOf(&t.items), 1+InlineItems
	t.border, t.length, t.limit, t.far, t.belowSpan, t.capacity = 0, 0, firstCapacity, 0, 0, 0
	t.opaque = false
	fill(t.items[:])
}

func fill(words []Word) {
	for i := range words {
		words[i] = Nil
	}
}

// New returns an empty table.
func (h *Heap) New() *Table {
	if h.Free == 0 {
		h.Refill()
	}
	t := At[Table](h.Free)
	h.Free, t.meta, t.shape = t.meta, 0, AddressOf(h.Empty)
	return t
}

// NewOpaque returns a table that only stands for a boxed one. Every check that native code makes of it fails.
func (h *Heap) NewOpaque() *Table {
	t := h.New()
	h.HasOpaque = true
	t.opaque, t.extra, t.meta = true, h.extraOf(t), AddressOf(t)
	t.shape, t.span, t.limit, t.far, t.border = AddressOf(h.OpaqueShape), 0, 0, 1, noBorder
	return t
}

// Fill gives an empty table a shared shape that is not Ordered, and the values of its names.
func (h *Heap) Fill(t *Table, shape *Shape, values []Word) {
	h.ReserveSlots(t, len(values))
	t.shape = AddressOf(shape)
	for n, value := range values {
		*t.slot(n) = value
	}
}

func (h *Heap) extraOf(t *Table) *extra {
	if last := len(h.spareExtras) - 1; t.extra == nil && last >= 0 {
		t.extra, h.spareExtras = h.spareExtras[last], h.spareExtras[:last]
	} else if t.extra == nil {
		t.extra = &extra{}
	}
	return t.extra
}

// grown returns a window with the values of old, and at least so many.
func (h *Heap) grown(old []Word, size int) []Word {
	class := max(bits.Len(uint(size-1)), 4)
	var window []Word
	if spare := h.spareWindows[class]; len(spare) > 0 {
		window, h.spareWindows[class] = spare[len(spare)-1], spare[:len(spare)-1]
	} else {
		window = make([]Word, 1<<class)
	}
	h.Made += 8 * len(window)
	fill(window[copy(window, old):])
	return window
}

func (h *Heap) recycle(window []Word) {
	const longest = 1 << 16
	if class := bits.Len(uint(len(window))) - 1; len(window) > 0 && len(window) <= longest {
		h.spareWindows[class] = append(h.spareWindows[class], window)
	}
}

// widen makes a window take in a key.
func (h *Heap) widen(t *Table, i int) {
	if t.InWindow(i) {
		return
	}
	x := h.extraOf(t)
	if i >= 0 {
		old := x.window
		x.window = h.grown(t.Window(), i+1)
		t.window, t.span = AddressOf(&x.window[0]), uint64(len(x.window))
		h.recycle(old)
	} else {
		old := x.below
		x.below = h.grown(old, -i)
		t.below, t.belowSpan = AddressOf(&x.below[0]), uint64(len(x.below))
		h.recycle(old)
	}
	for key, value := range x.far {
		if i, ok := key.Whole(); ok && t.InWindow(i) {
			*t.cell(i) = value
			t.setFar(key, Nil)
		}
	}
}

// paidFor returns how many words of windows the script has been charged for.
func (t *Table) paidFor() int { return 16 + 3*t.Capacity() + 16*len(t.Keys()) }

// cover is widen, if the memory can be spared.
func (h *Heap) cover(t *Table, i int) {
	const farthest = 1 << 22
	if i <= -farthest || i >= farthest {
		return
	}
	holes := max(2*max(i, -i)-t.paidFor(), 0)
	if holes == 0 || h.slack+holes <= h.maxSlack {
		h.slack += holes
		h.widen(t, i)
	}
}

func (h *Heap) search(address uint64) (int, bool) {
	return slices.BinarySearchFunc(h.chunks, address, func(c chunk, address uint64) int {
		start := AddressOf(c.tables)
		if address-start < chunkLength*uint64(tableBytes) {
			return 0
		}
		return cmp.Compare(start, address)
	})
}

// Containing returns the table in use that an address points into, or nil.
func (h *Heap) Containing(address uint64) *Table {
	at, found := h.search(address)
	if !found {
		return nil
	}
	tables := h.chunks[at].tables
	if t := &tables[(address-AddressOf(tables))/uint64(tableBytes)]; t.shape != 0 {
		return t
	}
	return nil
}
