package lua51

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// copies keeps count of a long string that has been made more than once. Equal strings have one word, but in boxed
// tables each would take its own memory, and a show that piles them up should be stopped on either path.
type copies struct {
	length int
	latest uint64 // the address of the last one seen
	fresh  int    // since the last census
	// counted is how many more than one the last census took to be held, by how many holders.
	counted, holders int
	visits           int
}

func (w *Words) noteCopy(word unboxed.Word, text lua.LString) {
	first := identity(w.Peek(word).(lua.LString))
	if len(text) < sharedString || identity(text) == first {
		return
	}
	if w.copies[first] == nil {
		w.copies[first] = &copies{length: len(text)}
	}
	if c, address := w.copies[first], unboxed.AddressOf(identity(text)); c.latest != address {
		c.latest = address
		c.fresh++
		w.Made += len(text)
	}
}

// countCopies returns their bytes at the end of a census. A fresh copy counts only if the holders have become more.
func (w *Words) countCopies() (bytes int) {
	for first, c := range w.copies {
		c.counted += min(c.fresh, max(c.visits-c.holders, 0))
		c.counted, c.holders = min(c.counted, max(c.visits-1, 0)), c.visits
		c.fresh, c.visits = 0, 0
		bytes += c.counted * c.length
		if c.holders == 0 {
			delete(w.copies, first)
		}
	}
	return bytes
}
