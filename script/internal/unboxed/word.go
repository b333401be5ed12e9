// Package unboxed holds Lua's tables in a form that native code can read and write: each value is one 64-bit word.
//
// A table here behaves exactly as one of package lua51 does, down to the order of its keys and the length that it
// has with holes. Native code holds addresses that Go's collector cannot see, so a [Heap] keeps its tables until it
// is swept.
package unboxed

import (
	"math"
	"unsafe"
)

// A Word is a Lua value. A number is its own bits; any other value is a NaN that no arithmetic gives.
type Word uint64

// The words that are not numbers, in rising order. A table or closure has its address below the tag. A reference is
// an index into a list that the owner of the heap keeps.
const (
	Nil   Word = 0x7ffc << 48
	False      = Nil + 1
	True       = Nil + 2

	TableTag     Word = 0x7ffd << 48
	ClosureTag   Word = 0x7ffe << 48
	ReferenceTag Word = 0x7fff << 48

	StringTag     = ReferenceTag
	GoFunctionTag = ReferenceTag | 1<<32
	UserdataTag   = ReferenceTag | 2<<32
	ThreadTag     = ReferenceTag | 3<<32

	// AddressMask selects what follows a tag.
	AddressMask = 1<<48 - 1
)

// Number returns the word for x.
func Number(x float64) Word {
	if w := Word(math.Float64bits(x)); w.IsNumber() {
		return w
	}
	return Word(math.Float64bits(math.NaN()))
}

// Int returns the word for i.
func Int(i int) Word { return Word(math.Float64bits(float64(i))) }

// Bool returns the word for b.
func Bool(b bool) Word {
	if b {
		return True
	}
	return False
}

// IsNumber reports whether w is one.
func (w Word) IsNumber() bool { return int64(w) < int64(Nil) }

// IsObject reports whether w is anything but a number, a boolean or nil.
func (w Word) IsObject() bool { return int64(w) >= int64(TableTag) }

// IsKey reports whether w is neither nil nor NaN.
func (w Word) IsKey() bool { return w != Nil && !(w.IsNumber() && math.IsNaN(w.Float())) }

// IsString reports whether w is one.
func (w Word) IsString() bool { return w>>32 == StringTag>>32 }

// Tag returns TableTag, ClosureTag or ReferenceTag for an object.
func (w Word) Tag() Word { return w &^ AddressMask }

// Float returns the number that w is.
func (w Word) Float() float64 { return math.Float64frombits(uint64(w)) }

// Whole returns w if it is a whole number that fits 32 bits.
func (w Word) Whole() (i int, ok bool) {
	x := w.Float()
	small := int32(x)
	return int(small), float64(small) == x
}

// Table returns the table that w is, or nil.
func (w Word) Table() *Table {
	if w.Tag() != TableTag {
		return nil
	}
	return At[Table](uint64(w & AddressMask))
}

// AddressOf returns a pointer as native code holds it. The object must be on Go's heap, where nothing moves.
func AddressOf[T any](p *T) uint64 { return uint64(uintptr(unsafe.Pointer(p))) }

// At undoes AddressOf. Something else must have kept the object alive.
func At[T any](address uint64) *T {
	pointer := uintptr(address)
	return *(**T)(unsafe.Pointer(&pointer))
}
