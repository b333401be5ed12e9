package lua51

import (
	"maps"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// leastAllowed keeps the garbage of a small show within a processor's cache.
const leastAllowed = 1 << 20

// heapOwner is the [unboxed.Owner] of a VM's tables. It charges what a boxed table would cost.
type heapOwner struct{ *Words }

func (w heapOwner) ChargeArray(items int) {
	if !w.adopting {
		w.vm.Charge(items * (slotSize + numberSize))
	}
}

func (w heapOwner) ChargeKey(first bool) {
	if first {
		w.vm.allocate(mapSize)
	}
	w.vm.Charge(keySize)
}

func (w heapOwner) KeepName(name unboxed.Word) (bytes int, ok bool) {
	length := len(w.Peek(name).(lua.LString))
	if length >= sharedString {
		return 0, false
	}
	w.Keep(name)
	return stringSize + length, true
}

// Freed leaves an empty table to any Go code that still holds one that the script has dropped.
func (heapOwner) Freed(t *unboxed.Table) { extended(t.Boxed).twin = nil }

// Keep makes a word last without counting toward the memory limit: a string for good, and any other until
// [Words.Release].
func (w *Words) Keep(word unboxed.Word) unboxed.Word {
	if word.IsObject() {
		w.kept[word] = true
	}
	return word
}

// KeepsGarbage reports whether kept words led to much that the script had dropped, at the latest collection.
func (w *Words) KeepsGarbage() bool { return w.keptGarbage > w.vm.memory/8 }

// Release stops keeping all but strings.
func (w *Words) Release() {
	maps.DeleteFunc(w.kept, func(word unboxed.Word, _ bool) bool { return !word.IsString() })
	w.keptGarbage = 0
}

// Restock gives native code more tables to take from Free. It may collect.
func (w *Words) Restock() {
	w.Collect()
	w.vm.allocate(w.Refill() * (tableSize + mapSize + 2*keySize))
}

// Collect frees the words that the script cannot reach, if enough have been made to be worth it. The interpreter
// must be between two instructions, and no Go code may hold a word that is not kept.
func (w *Words) Collect() {
	if w.Due() {
		w.collect()
	}
}

// Due reports whether Collect would do anything.
func (w *Words) Due() bool { return w.Made > w.allowed || w.Eager && w.Made > 0 }

func (w *Words) collect() {
	vm := w.vm
	c := vm.takeCensus(true)
	live := c.bytes
	w.visitKept(c, true)
	withStrings := c.bytes
	w.visitKept(c, false)
	w.keptGarbage = c.bytes - withStrings
	for _, cell := range w.open {
		cell.unreached = cell.epoch != vm.epoch
		if w.running { // Leave has yet to compare them
			c.VisitWord(cell.Word)
			c.VisitWord(cell.loaded)
		}
	}
	c.finish()
	w.Sweep(vm.epoch)
	for i := range w.references {
		if r := &w.references[i]; r.value != nil && r.epoch != vm.epoch {
			if text, ok := r.value.(lua.LString); ok {
				delete(w.strings, text)
			} else {
				delete(w.others, r.value)
			}
			r.value, w.freeReferences = nil, append(w.freeReferences, uint32(i))
		}
	}
	w.sweepClosures()
	w.native.Swept()
	if !w.running {
		w.dropUnreached()
	}
	c.forget()
	w.allowed = max(leastAllowed, live/2)
	if live <= vm.memory {
		vm.headroom = max(vm.memory-live, vm.memory/8)
	}
}

// visitKept visits either the kept strings or the other kept words.
func (w *Words) visitKept(c *census, strings bool) {
	for word := range w.kept {
		if word.IsString() == strings {
			c.VisitWord(word)
		}
	}
	c.finish()
}

// visitHeld visits what native code may hold. Any bits that look like a word or an address count as one.
func (c *census) visitHeld() {
	w := c.vm.words
	clear(c.held)
	c.bits = w.native.Held(c.bits[:0])
	for _, bits := range c.bits {
		word := unboxed.Word(bits)
		c.held[bits&unboxed.AddressMask] = true
		if t := w.Containing(bits & unboxed.AddressMask); t != nil {
			c.VisitWord(t.Word())
		}
		index := uint32(word)
		if word.Tag() == unboxed.ReferenceTag && int(index) < len(w.references) && w.references[index].value != nil {
			c.VisitWord(word)
		}
	}
	for _, closure := range w.closures {
		if c.held[unboxed.AddressOf(closure)] {
			c.visit(closure.Function)
		}
	}
	for _, cells := range [...][]*Cell{w.open, w.closed} {
		for _, cell := range cells {
			if c.held[unboxed.AddressOf(cell)] {
				c.visitUpvalue(cell.Upvalue)
			}
		}
	}
}

// VisitWord makes a census an [unboxed.Tracer].
func (c *census) VisitWord(word unboxed.Word) {
	w := c.vm.words
	switch t := word.Table(); {
	case word.IsNumber():
		c.bytes += numberSize
	case t != nil && t.Opaque():
		c.visit(t.Boxed)
	case t != nil:
		w.Mark(t, c.vm.epoch)
	case word.Tag() == unboxed.ReferenceTag:
		r := &w.references[uint32(word)]
		known := r.epoch == c.vm.epoch
		r.epoch = c.vm.epoch
		if !known || word.IsString() {
			c.visit(r.value)
		}
	case word.IsObject():
		c.visit(ClosureOf(word).Function)
	}
}

// traceTwins counts the unboxed tables that have been visited, and reports whether there were any.
func (c *census) traceTwins() bool {
	if c.vm.words == nil {
		return false
	}
	sum := c.vm.words.Trace(c.vm.epoch, c)
	c.bytes += sum.Tables*tableSize + sum.Items*slotSize + sum.Numbers*numberSize
	c.bytes += sum.WithKeys*mapSize + sum.Keys*keySize + sum.NameBytes
	return sum.Tables > 0 || len(c.pending) > 0
}

func (c *census) visitUpvalue(upvalue *lua.Upvalue) {
	w := c.vm.words
	if cell := w.findCell(upvalue); cell != nil {
		cell.epoch = c.vm.epoch
	}
	if cell := w.ClosedCell(upvalue); cell != nil {
		c.VisitWord(cell.Word)
	} else {
		c.visit(upvalue.Value())
	}
	if !upvalue.IsClosed() {
		c.visitStack(partsOfUpvalue(upvalue).reg.array)
	}
}
