// Package op is how a pure built-in is defined once for the interpreter and the compiler.
//
// A built-in is a Go function over a [Builder]. For the interpreter the builder works out each operation at once. For
// the compiler it records them, so the built-in is inlined, shared, hoisted and vectorised like the show's own code.
package op

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// A Code names a primitive operation. Its operands and result are float64, unless the comment says otherwise.
type Code uint8

// The primitive operations. None can fail, whatever bits it is given.
const (
	Add Code = iota
	Sub
	Mul
	Div
	Min // b < a ? b : a
	Max // b > a ? b : a
	Pow
	Atan2
	BitAnd // these take ToBit of their operands, and give FromBit
	BitOr
	BitXor
	ShiftLeft  // by the low five bits of b
	ShiftRight // likewise, with zeros coming in
	Neg
	Abs
	Floor
	Ceil
	Sqrt
	Sin
	Cos
	Exp
	Log
	Slot // see SlotTag
	Copy

	Less // these give a Cond
	LessEq
	Equal
	Same  // the same bits
	Boxed // starts with BoxTag
	And   // these take and give a Cond
	Or
	Not
	Select // a ? b : c, where a is a Cond

	// Codes is the number of primitive operations.
	Codes
)

// BoxTag is the top 16 bits of a NaN that no arithmetic on numbers gives. Compiled code spells nil, booleans and
// objects with it.
const BoxTag = 0x7ffc

// Slot turns a whole number that fits 32 bits into a NaN that starts with SlotTag and ends in the number plus SlotBias,
// which is quicker to index a table with. It leaves anything else as it is.
const (
	SlotTag  = 0x7ffb
	SlotBias = 1 << 31
)

// ToSlot is the operation Slot. What the conversion gives for a number out of range does not matter.
func ToSlot(x float64) float64 {
	if i := int32(x); float64(i) == x {
		return math.Float64frombits(SlotTag<<48 + SlotBias + uint64(i))
	}
	return x
}

// Unslot undoes Slot, but for the sign of zero.
func Unslot(x float64) float64 {
	if math.Float64bits(x)>>48 == SlotTag {
		return float64(int32(math.Float64bits(x) - SlotBias))
	}
	return x
}

// Commutes tells whether the two operands can change places.
func (c Code) Commutes() bool {
	return c == Add || c == Mul || c == Equal || c == Same || c >= BitAnd && c <= BitXor
}

// Operands returns how many the operation takes.
func (c Code) Operands() int {
	switch {
	case c == Select:
		return 3
	case c >= Neg && c <= Copy, c == Boxed, c == Not:
		return 1
	}
	return 2
}

// GivesCond tells whether the result is a Cond.
func (c Code) GivesCond() bool { return c >= Less && c <= Not }

// Eval defines the primitive operations. A Cond is 0 or 1.
func Eval(code Code, a, b, c float64) float64 {
	switch code {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return float64(a * b)
	case Div:
		return a / b
	case Min:
		return pick(b < a, b, a)
	case Max:
		return pick(b > a, b, a)
	case Pow:
		return portable.Pow(a, b)
	case Atan2:
		return portable.Atan2(a, b)
	case BitAnd:
		return FromBit(ToBit(a) & ToBit(b))
	case BitOr:
		return FromBit(ToBit(a) | ToBit(b))
	case BitXor:
		return FromBit(ToBit(a) ^ ToBit(b))
	case ShiftLeft:
		return FromBit(ToBit(a) << (ToBit(b) & 31))
	case ShiftRight:
		return FromBit(ToBit(a) >> (ToBit(b) & 31))
	case Neg:
		return -a
	case Abs:
		return math.Abs(a)
	case Floor:
		return math.Floor(a)
	case Ceil:
		return math.Ceil(a)
	case Sqrt:
		return math.Sqrt(a)
	case Sin:
		return portable.Sin(a)
	case Cos:
		return portable.Cos(a)
	case Exp:
		return portable.Exp(a)
	case Log:
		return portable.Log(a)
	case Slot:
		return ToSlot(a)
	case Copy:
		return a
	case Same:
		return pick(math.Float64bits(a) == math.Float64bits(b), 1, 0)
	case Boxed:
		return pick(math.Float64bits(a)>>48 == BoxTag, 1, 0)
	case Less:
		return pick(a < b, 1, 0)
	case LessEq:
		return pick(a <= b, 1, 0)
	case Equal:
		return pick(a == b, 1, 0)
	case And:
		return pick(a != 0, b, 0)
	case Or:
		return pick(a != 0, 1, b)
	case Not:
		return pick(a != 0, 0, 1)
	case Select:
		return pick(a != 0, b, c)
	}
	panic("op: unknown code")
}

// At returns the element at an index from 0, which is rounded down and limited to the table. NaN is the first element.
// An empty table holds 0.
func At(table []float64, index float64) float64 {
	switch {
	case len(table) == 0:
		return 0
	case index >= float64(len(table)):
		return table[len(table)-1]
	case index > 0:
		return table[int(index)]
	}
	return table[0]
}

func pick(cond bool, yes, no float64) float64 {
	if cond {
		return yes
	}
	return no
}
