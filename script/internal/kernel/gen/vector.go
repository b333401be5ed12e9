//go:build generate

package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// This file is the language in which each kernel is written once for all CPUs.

// A vector is several groups of lanes, each in a register or in memory. Doing each instruction for all groups in turn
// hides its latency. A constant or a scalar has one group, which serves for all.
// In a mask, a lane's bits are all alike.
type vector []operand.Op

func (v vector) group(i int) operand.Op { return v[i%len(v)] }

func groupsOf(vectors ...vector) (groups int) {
	for _, v := range vectors {
		groups = max(groups, len(v))
	}
	return groups
}

// A routine is a function of assembly that takes kernel.Operands.
type routine struct {
	name, doc string
	passes    []pass
	givesMask bool
}

// A pass is a loop over the columns.
type pass struct {
	// value returns what goes to Out. more, if set, takes its place, and also gives what goes to In[4] and In[5].
	value func() vector
	more  func() [3]vector

	// These fit it to the sixteen registers of AVX2.
	groups int
	long   bool // it needs no unrolling
	spare  int  // registers for constants
}

func (p pass) results() []vector {
	if p.more != nil {
		all := p.more()
		return all[:]
	}
	return []vector{p.value()}
}

// These are the offsets of the fields of kernel.Operands.
const (
	outField        = 0
	redoField       = 8 * 7
	tableField      = redoField + lanes/8
	parametersField = tableField + 8
)

func inField(slot int) int { return 8 + 8*slot }

// resultFields are those of the columns that a pass writes.
var resultFields = []int{outField, inField(4), inField(5)}

// A primitive is what each CPU does in an instruction or a few. The functions below say what each means.
type primitive int

const (
	doAdd primitive = iota
	doSub
	doMul
	doDiv
	doLesser
	doGreater
	doAtMost
	doAtLeast
	doAnd
	doOr
	doXor
	doUnless
	doLess
	doLessEq
	doEqual
	doNotLess
	doSame
	doAddInts
	doSubInts
	doMulHalves
	doShiftLeftBy
	doShiftRightBy
	doPickBytes
	doAbs
	doFloor
	doCeil
	doSqrt
	doNegative
)

// A target writes the assembly of one kind of CPU.
type target interface {
	write(r routine)

	column(field int) vector
	mask(field int) vector
	scalar(field int) vector
	parameter(i int) vector
	constant(low, high uint64) vector

	unary(p primitive, a vector) vector
	binary(p primitive, a, b vector) vector
	// shift goes left, or right for a negative count, in parts of 32 or 64 bits.
	shift(a vector, partBits, count int) vector
	mulInts(a vector, factor uint64) vector
	blend(mask, yes, no vector) vector
	// rows returns an even number of words for each lane, from start bytes plus its offset into Operands.table.
	rows(start int, offsets vector, words int) []vector

	// leave marks lanes that Go must work out again.
	leave(mask vector)
	// either writes two ways to one result: rare if mask is set in any lane, and usual if not.
	either(mask vector, rare, usual func() vector) vector

	// loaded tells that v will be used often, and spilled that it is better kept on the stack than in a register.
	loaded(v vector) vector
	spilled(v vector) vector
}

// cpu is the target that is being written.
var cpu target

func input(slot int) vector   { return cpu.column(inField(slot)) }
func output() vector          { return cpu.column(outField) }
func integer(w uint64) vector { return cpu.constant(w, w) }
func number(x float64) vector { return integer(math.Float64bits(x)) }
func sign() vector            { return integer(1 << 63) }
func loaded(v vector) vector  { return cpu.loaded(v) }

func add(a, b vector) vector { return cpu.binary(doAdd, a, b) }
func sub(a, b vector) vector { return cpu.binary(doSub, a, b) }
func mul(a, b vector) vector { return cpu.binary(doMul, a, b) }
func div(a, b vector) vector { return cpu.binary(doDiv, a, b) }
func abs(a vector) vector    { return cpu.unary(doAbs, a) }
func floor(a vector) vector  { return cpu.unary(doFloor, a) }
func ceil(a vector) vector   { return cpu.unary(doCeil, a) }
func sqrt(a vector) vector   { return cpu.unary(doSqrt, a) }

// line returns a + b*x, rounded twice.
func line(a, b, x vector) vector { return add(a, mul(b, x)) }

func lerp(from, to, share vector) vector { return line(from, sub(to, from), share) }

// lesser and greater are op.Min and op.Max.
func lesser(a, b vector) vector  { return cpu.binary(doLesser, a, b) }
func greater(a, b vector) vector { return cpu.binary(doGreater, a, b) }

// atMost and atLeast are lesser and greater, but quicker on NEON. The bound is not NaN, and if it is a zero then
// it is the +0 of atLeast. x is a result of arithmetic, and so no signalling NaN.
func atMost(bound, x vector) vector  { return cpu.binary(doAtMost, bound, x) }
func atLeast(bound, x vector) vector { return cpu.binary(doAtLeast, bound, x) }

// These give masks. Of those that compare numbers, only notLess holds for NaN.
func less(a, b vector) vector    { return cpu.binary(doLess, a, b) }
func lessEq(a, b vector) vector  { return cpu.binary(doLessEq, a, b) }
func equal(a, b vector) vector   { return cpu.binary(doEqual, a, b) }
func notLess(a, b vector) vector { return cpu.binary(doNotLess, a, b) }
func same(a, b vector) vector    { return cpu.binary(doSame, a, b) }

// negative tells blend, and nothing else, where the sign bit is set.
func negative(a vector) vector { return cpu.unary(doNegative, a) }

func blend(mask, yes, no vector) vector { return cpu.blend(mask, yes, no) }

func and(a, b vector) vector { return cpu.binary(doAnd, a, b) }
func or(a, b vector) vector  { return cpu.binary(doOr, a, b) }
func xor(a, b vector) vector { return cpu.binary(doXor, a, b) }

// unless clears the lanes of v where mask is set.
func unless(mask, v vector) vector { return cpu.binary(doUnless, mask, v) }

func addInts(a, b vector) vector           { return cpu.binary(doAddInts, a, b) }
func subInts(a, b vector) vector           { return cpu.binary(doSubInts, a, b) }
func shiftLeft(a vector, n int) vector     { return cpu.shift(a, 64, n) }
func shiftRight(a vector, n int) vector    { return cpu.shift(a, 64, -n) }
func shiftLeftBy(a, counts vector) vector  { return cpu.binary(doShiftLeftBy, a, counts) }
func shiftRightBy(a, counts vector) vector { return cpu.binary(doShiftRightBy, a, counts) }

// mulHalves and shiftHalvesRight treat a lane as two integers of 32 bits.
func mulHalves(a, b vector) vector            { return cpu.binary(doMulHalves, a, b) }
func shiftHalvesRight(a vector, n int) vector { return cpu.shift(a, 32, -n) }

// pickBytes replaces each byte of indexes with that byte of a constant, or with 0 if its top bit is set.
func pickBytes(table, indexes vector) vector { return cpu.binary(doPickBytes, table, indexes) }

const (
	roundShift = op.RoundShift
	lowHalf    = 1<<32 - 1
)

// toInteger converts a whole number below 2^51.
func toInteger(whole vector) vector {
	return subInts(add(whole, number(roundShift)), number(roundShift))
}
