//go:build generate

package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A vector is several groups of four lanes. Doing each instruction for all groups in turn hides its latency.
// A constant or a scalar has one group, which serves for all.
type vector []operand.Op

func (v vector) group(i int) operand.Op { return v[i%len(v)] }

// The predicates of VCMPPD. All are false for NaN but notLess.
const (
	equal   = 0x00
	less    = 0x11
	lessEq  = 0x12
	notLess = 0x15
)

// The modes of VROUNDPD.
const roundDown, roundUp = 9, 10

var pool = map[[4]uint64]operand.Mem{}

// held lists the constants that the current kernel keeps in registers, of which it has room for spare more.
var (
	held  []heldConstant
	spare int
)

type heldConstant struct {
	words    [4]uint64
	register vector
}

// words returns a constant.
func words(w [4]uint64) vector {
	for _, c := range held {
		if c.words == w {
			return c.register
		}
	}
	spare--
	if spare < 0 {
		return inMemory(w)
	}
	held = append(held, heldConstant{w, vector{build.YMM()}})
	return held[len(held)-1].register
}

func inMemory(w [4]uint64) vector {
	if _, ok := pool[w]; !ok {
		pool[w] = build.GLOBL(fmt.Sprint("constant", len(pool)), attr.RODATA|attr.NOPTR)
		for i, word := range w {
			build.DATA(8*i, operand.U64(word))
		}
	}
	return vector{pool[w]}
}

func integer(w uint64) vector { return words([4]uint64{w, w, w, w}) }
func number(x float64) vector { return integer(math.Float64bits(x)) }

// each makes a register for every group, and calls emit to fill it.
func each(emit func(group int, dst operand.Op), like ...vector) (out vector) {
	groups := 0
	for _, v := range like {
		groups = max(groups, len(v))
	}
	for group := range groups {
		out = append(out, build.YMM())
		emit(group, out[group])
	}
	return out
}

// loaded returns v in registers. Only the second operand of an instruction can be in memory.
func loaded(v vector) vector {
	if !operand.IsMem(v[0]) {
		return v
	}
	return each(func(i int, dst operand.Op) { build.VMOVUPD(v[i], dst) }, v)
}

type instruction func(...operand.Op)

func binary(emit instruction, a, b vector) vector {
	a = loaded(a)
	return each(func(i int, dst operand.Op) { emit(b.group(i), a.group(i), dst) }, a, b)
}

func commuting(emit instruction, a, b vector) vector {
	if operand.IsMem(a[0]) {
		a, b = b, a
	}
	return binary(emit, a, b)
}

func immediate(emit instruction, a vector, value uint8) vector {
	a = loaded(a)
	return each(func(i int, dst operand.Op) { emit(operand.U8(value), a[i], dst) }, a)
}

func three(emit func(a, b, c operand.Op)) instruction {
	return func(ops ...operand.Op) { emit(ops[0], ops[1], ops[2]) }
}

func add(a, b vector) vector     { return commuting(build.VADDPD, a, b) }
func sub(a, b vector) vector     { return binary(build.VSUBPD, a, b) }
func mul(a, b vector) vector     { return commuting(build.VMULPD, a, b) }
func div(a, b vector) vector     { return binary(build.VDIVPD, a, b) }
func and(a, b vector) vector     { return commuting(build.VANDPD, a, b) }
func or(a, b vector) vector      { return commuting(build.VORPD, a, b) }
func xor(a, b vector) vector     { return commuting(build.VXORPD, a, b) }
func addInts(a, b vector) vector { return commuting(build.VPADDQ, a, b) }
func subInts(a, b vector) vector { return binary(build.VPSUBQ, a, b) }

// unless clears the lanes of v where mask is set.
func unless(mask, v vector) vector { return binary(build.VANDNPD, mask, v) }

// lesser and greater are op.Min and op.Max: the instructions return their second operand for a tie or a NaN.
func lesser(a, b vector) vector  { return binary(build.VMINPD, b, a) }
func greater(a, b vector) vector { return binary(build.VMAXPD, b, a) }

func shiftLeft(a vector, n uint8) vector  { return immediate(build.VPSLLQ, a, n) }
func shiftRight(a vector, n uint8) vector { return immediate(build.VPSRLQ, a, n) }
func round(a vector, mode uint8) vector   { return immediate(three(build.VROUNDPD), a, mode) }

func sign() vector        { return integer(1 << 63) }
func abs(a vector) vector { return and(a, integer(1<<63-1)) }

// line returns a + b*x, rounded twice.
func line(a, b, x vector) vector { return add(a, mul(b, x)) }

func compare(a vector, predicate uint8, b vector) vector {
	return binary(func(ops ...operand.Op) { build.VCMPPD(operand.U8(predicate), ops[0], ops[1], ops[2]) }, a, b)
}

// blend returns yes in the lanes where the top bit of mask is set.
func blend(mask, yes, no vector) vector {
	no = loaded(no)
	return each(func(i int, dst operand.Op) { build.VBLENDVPD(mask.group(i), yes.group(i), no.group(i), dst) }, mask,
		yes, no)
}

// topBits returns a register with the top bit of each lane.
func topBits(v vector) operand.Op {
	all := build.GP32()
	build.VMOVMSKPD(v[0], all)
	for i := 1; i < len(v); i++ {
		next := build.GP32()
		build.VMOVMSKPD(v[i], next)
		build.SHLL(operand.U8(4*i), next)
		build.ORL(next, all)
	}
	return all
}
