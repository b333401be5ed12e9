// Package native turns a function of integer and floating-point operations into machine code for amd64 or arm64, and
// runs it. It knows nothing of Lua.
//
// The code uses no stack. To have Go do something it stops, and is resumed afterwards, which costs a
// few nanoseconds. It also stops when it has spent its fuel, since Go cannot preempt it. A product and a sum are never
// fused, so both processors give the same bits.
package native

import "unsafe"

// A Value is the result of an operation, in static single assignment form. The zero Value is none.
type Value int32

// An Op is an operation. Integers have 64 bits.
type Op uint8

// The operations that [Function.Apply] takes.
const (
	Add Op = iota
	Sub
	Mul
	And
	Or
	Xor
	ShiftLeft // by 0 to 63, as are the next two
	ShiftRight
	ShiftRightSigned
	ToInt // rounds towards zero; the result for a number out of range differs between processors
	Bits

	FAdd
	FSub
	FMul
	FDiv
	FMin // a < b ? a : b
	FMax // a > b ? a : b
	FAnd
	FOr
	FXor
	FAndNot    // b without the bits of a
	LessMask   // all bits set if a < b, or else none
	LessEqMask // likewise for a <= b
	EqualMask
	Sqrt
	Floor
	Ceil
	ToFloat
	FromBits

	constant
	frameAddress
	phi
	load

	// The rest have effects.
	store
	guard
	guardUnboxed
	call
	callIf
	enterOther
	returnTo
	spend
	poll
	branch
	leave
)

func (op Op) commutes() bool {
	switch op {
	case Add, Mul, And, Or, Xor, FAdd, FMul, FAnd, FOr, FXor, EqualMask:
		return true
	}
	return false
}

// A Relation compares two values. Each is next to its opposite.
type Relation uint8

// The relations. Those that start with F or NotF are of floats, and the former are false for NaN.
const (
	Equal Relation = iota
	NotEqual
	Less
	GreaterEq
	LessEq
	Greater
	Below // without sign
	AboveEq
	FLess
	NotFLess
	FLessEq
	NotFLessEq
	FEqual
	NotFEqual
)

// A Test is a relation between two values.
type Test struct {
	Relation Relation
	A, B     Value
}

// Not returns the opposite test.
func (t Test) Not() Test { return Test{t.Relation ^ 1, t.A, t.B} }

// An Address is Base + 8*Index + Offset. Index may be none.
type Address struct {
	Base, Index Value
	Offset      int32
}

// A Stop is a place where the code returns to Go: for good at an exit, or to be resumed after a call.
// A program also waits at one while another that it has entered runs.
type Stop struct {
	// ID is the caller's own number for it.
	ID int
	// Values can be read with [Frame.Value] while the code is stopped here.
	Values []Value

	places []place        // of Values, and then of all else that is live at a call
	offset int            // of resume in the code
	resume unsafe.Pointer // where the code goes on after a call
}

type instruction struct {
	op       Op
	float    bool
	relation Relation
	a, b, c  Value
	number   int64 // a constant's bits, an offset or an amount of fuel
	block    *Block
	stop     *Stop
}

// A Block is a run of instructions that is entered only at its start.
type Block struct {
	phis  []Value
	code  []Value
	next  [2]*Block // the target of a jump, or those of a branch whose test holds and fails
	moves []move    // what a jump gives to the phis of its target

	dominator *Block
	level     int // in the tree of dominators
	loop      *loop
	cold      bool

	start, end int // positions, for the allocator
	label      label
}

type move struct{ phi, from Value }

type loop struct {
	outer       *loop
	depth       int
	first, last *Block
}

// Dominates reports whether every way to other leads through b.
func (b *Block) Dominates(other *Block) bool {
	for other.level > b.level {
		other = other.dominator
	}
	return other == b
}
