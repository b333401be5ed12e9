//go:build generate

package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// Each formula does the operations of its portable twin in the same order, without fused multiply-adds,
// so that the bits agree.

// A value is lanes of 32 bits, in a register or, as the last operand of AVX2, in memory.
type value = operand.Op

// A primitive is what each CPU does in an instruction or two.
type primitive int

const (
	doAdd primitive = iota
	doSub
	doMul
	doDiv
	doLesser  // a < b ? a : b
	doGreater // a > b ? a : b
	// These two are quicker on NEON. a is a result of arithmetic, b is not NaN, and if both are zeros then b must win.
	doAtMost
	doAtLeast
	doLess // gives a mask
	doAnd
	doOr
	doUnless // b without the bits of a
	doAddInts
	doSubInts
	doSubDownToZero // of integers below 2^16
	doMulInts
	doMaxInts // unsigned
	doSignBit // as 0 or 1
	doTruncate
	doToFloat
)

// do emits a primitive for the CPU that is being written.
var do func(p primitive, operands ...value) value

func add(a, b value) value     { return do(doAdd, a, b) }
func sub(a, b value) value     { return do(doSub, a, b) }
func mul(a, b value) value     { return do(doMul, a, b) }
func lesser(a, b value) value  { return do(doLesser, a, b) }
func atMost(a, b value) value  { return do(doAtMost, a, b) }
func atLeast(a, b value) value { return do(doAtLeast, a, b) }
func and(a, b value) value     { return do(doAnd, a, b) }

// The bits of the constants.
var (
	oneBits     = math.Float32bits(1)
	darkestBits = math.Float32bits(1e-20)
)

const placeMaskBits = 1<<23 - 1

// placeInSegment turns 23 bits into a fraction.
func placeInSegment(bits, placeMask, one value) value {
	return sub(do(doOr, and(bits, placeMask), one), one)
}

// parabola takes the fields of a segment, and rounds down.
func parabola(segment [4]value, place value) value {
	start, residue, slope, bend := segment[0], segment[1], segment[2], segment[3]
	rise := add(residue, mul(place, add(slope, mul(place, bend))))
	light := add(start, rise)
	lost := sub(rise, sub(light, start))
	return do(doSubInts, light, do(doSignBit, lost))
}

func between(from, to, share value) value { return add(from, mul(sub(to, from), share)) }

func dot(color, row [3]value) value {
	return add(add(mul(color[0], row[0]), mul(color[1], row[1])), mul(color[2], row[2]))
}

// outOfGamut is not 0 where a channel is negative or above 1, since its bits are then greater than those of 1.
func outOfGamut(drive [3]value, one value) value {
	return do(doSubInts, do(doMaxInts, do(doMaxInts, drive[0], one), do(doMaxInts, drive[1], drive[2])), one)
}

// intoGamut leaves a lane that is in gamut as it is.
func intoGamut(drive [3]value, luminance, zero value) [3]value {
	lack := lesser(lesser(drive[0], drive[1]), lesser(drive[2], zero))
	for c := range drive {
		drive[c] = sub(drive[c], lack)
	}
	most := atLeast(atLeast(drive[0], drive[1]), drive[2])
	scale := do(doDiv, luminance, atLeast(sub(luminance, lack), mul(most, luminance)))
	for c := range drive {
		drive[c] = mul(drive[c], scale)
	}
	return drive
}

// A whiteLED is kernel.WhiteLED in every lane.
type whiteLED struct {
	color, inverse [3]value
	zero, one      value
}

func (l *whiteLED) extract(x [3]value) (white value, rest [3]value) {
	white = lesser(mul(x[0], l.inverse[0]), mul(x[1], l.inverse[1]))
	white = atMost(lesser(white, mul(x[2], l.inverse[2])), l.one)
	for c := range x {
		rest[c] = atLeast(sub(x[c], mul(white, l.color[c])), l.zero)
	}
	return white, rest
}

// A quantizer is the scalars of a kernel.Channel in every lane.
type quantizer struct {
	scale, limit, most, skip, gap, zero, one value
}

func newQuantizer(field func(name string) value, zero, one value) *quantizer {
	skip := field("Skip")
	gap := do(doToFloat, do(doAddInts, skip, skip))
	return &quantizer{field("Scale"), field("Limit"), field("Steps"), skip, gap, zero, one}
}

// quantize also returns what the lanes add to the two sums.
func (q *quantizer) quantize(light, gain, weight, threshold value) (level, asked, delivered value) {
	want := mul(mul(atMost(do(doGreater, light, q.zero), q.one), gain), q.scale)
	asked = mul(want, do(doToFloat, weight))
	want = atMost(mul(want, q.limit), q.most)
	inGap := do(doLess, want, q.gap)
	steps := do(doTruncate, add(want, add(threshold, and(threshold, inGap))))
	steps = do(doUnless, and(inGap, q.skip), steps)
	return do(doSubDownToZero, steps, q.skip), asked, do(doMulInts, steps, weight)
}
