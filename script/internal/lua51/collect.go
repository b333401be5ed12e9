package lua51

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// leastAllowed keeps the garbage of a small show within a processor's cache.
const leastAllowed = 512 << 10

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

// Keep makes a word last for good, without counting toward the memory limit.
func (w *Words) Keep(word unboxed.Word) unboxed.Word {
	if word.IsObject() {
		w.kept[word] = true
	}
	return word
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
	for word := range w.kept {
		c.visitWord(word)
	}
	c.finish()
	for _, cell := range w.open {
		cell.unreached = cell.epoch != vm.epoch
		if w.running { // Leave has yet to compare them
			c.visitWord(cell.Word)
			c.visitWord(cell.loaded)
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
	if !w.running {
		w.dropUnreached()
	}
	c.forget()
	w.allowed = max(leastAllowed, live/4)
	if live <= vm.memory {
		vm.headroom = max(vm.memory-live, vm.memory/8)
	}
}

// visitHeld visits what native code may hold. Any bits that look like a word or an address count as one.
func (c *census) visitHeld() {
	w := c.vm.words
	clear(c.held)
	w.native.Held(func(bits uint64) {
		word := unboxed.Word(bits)
		c.held[bits&unboxed.AddressMask] = true
		if t := w.Containing(bits & unboxed.AddressMask); t != nil {
			c.visitWord(t.Word())
		}
		index := uint32(word)
		if word.Tag() == unboxed.ReferenceTag && int(index) < len(w.references) && w.references[index].value != nil {
			c.visitWord(word)
		}
	})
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

func (c *census) visitWord(word unboxed.Word) {
	w := c.vm.words
	switch t := word.Table(); {
	case word.IsNumber():
		c.bytes += numberSize
	case t != nil && t.Opaque():
		c.visit(t.Boxed)
	case t != nil:
		if !t.Marked(c.vm.epoch) {
			t.Mark(c.vm.epoch)
			c.pendingTwins = append(c.pendingTwins, t)
		}
	case word.Tag() == unboxed.ReferenceTag:
		w.references[uint32(word)].epoch = c.vm.epoch
		c.visit(w.Peek(word))
	case word.IsObject():
		c.visit(w.Peek(word))
	}
}

func (c *census) openTwin(t *unboxed.Table) {
	contents := t.Trace(c.visitWord)
	c.bytes += tableSize + t.Capacity()*slotSize + contents.Numbers*numberSize
	if contents.Keys > 0 {
		c.bytes += mapSize + contents.Keys*keySize + contents.NameBytes
	}
	if meta := t.Meta(); meta != nil {
		c.visitWord(meta.Word())
	}
}

func (c *census) visitUpvalue(upvalue *lua.Upvalue) {
	w := c.vm.words
	if cell := w.findCell(upvalue); cell != nil {
		cell.epoch = c.vm.epoch
	}
	if cell := w.ClosedCell(upvalue); cell != nil {
		c.visitWord(cell.Word)
	} else {
		c.visit(upvalue.Value())
	}
	if !upvalue.IsClosed() {
		c.visitStack(partsOfUpvalue(upvalue).reg.array)
	}
}
