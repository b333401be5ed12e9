//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// each makes a register for every group, and calls emit to fill it.
func each(emit func(group int, dst operand.Op), like ...vector) (out vector) {
	for group := range groupsOf(like...) {
		out = append(out, build.YMM())
		emit(group, out[group])
	}
	return out
}

// loaded returns v in registers. Only the second operand of an instruction can be in memory.
func (t *avx2) loaded(v vector) vector {
	if !operand.IsMem(v[0]) {
		return v
	}
	return each(func(i int, dst operand.Op) { build.VMOVUPD(v[i], dst) }, v)
}

// spilled moves v to the stack. avo does not do that when it runs out of registers.
func (t *avx2) spilled(v vector) (out vector) {
	for i := range v {
		out = append(out, build.AllocLocal(32))
		build.VMOVUPD(v[i], out[i])
	}
	return out
}

type instruction func(...operand.Op)

func withImmediate(emit instruction, value uint8) instruction {
	return func(ops ...operand.Op) { emit(append([]operand.Op{operand.U8(value)}, ops...)...) }
}

func ofTwo(emit instruction, a, b vector) vector {
	a = loaded(a)
	return each(func(i int, dst operand.Op) { emit(b.group(i), a.group(i), dst) }, a, b)
}

func ofOne(emit instruction, a vector) vector {
	a = loaded(a)
	return each(func(i int, dst operand.Op) { emit(a[i], dst) }, a)
}

func (t *avx2) binary(p primitive, a, b vector) vector {
	if emit, ok := map[primitive]instruction{
		doAdd: build.VADDPD, doMul: build.VMULPD, doAnd: build.VANDPD, doOr: build.VORPD, doXor: build.VXORPD,
		doSame: build.VPCMPEQQ, doAddInts: build.VPADDQ, doMulHalves: build.VPMULLD,
	}[p]; ok {
		if operand.IsMem(a[0]) { // these commute
			a, b = b, a
		}
		return ofTwo(emit, a, b)
	}
	switch p { // for a tie or a NaN these instructions return their second operand
	case doLesser, doAtMost:
		return ofTwo(build.VMINPD, b, a)
	case doGreater, doAtLeast:
		return ofTwo(build.VMAXPD, b, a)
	}
	return ofTwo(map[primitive]instruction{
		doSub: build.VSUBPD, doDiv: build.VDIVPD, doUnless: build.VANDNPD, doSubInts: build.VPSUBQ,
		doShiftLeftBy: build.VPSLLVQ, doShiftRightBy: build.VPSRLVQ, doPickBytes: build.VPSHUFB,
		doEqual: withImmediate(build.VCMPPD, 0x00), doLess: withImmediate(build.VCMPPD, 0x11),
		doLessEq: withImmediate(build.VCMPPD, 0x12), doNotLess: withImmediate(build.VCMPPD, 0x15),
	}[p], a, b)
}

func (t *avx2) unary(p primitive, a vector) vector {
	const down, up = 9, 10
	round := func(ops ...operand.Op) { build.VROUNDPD(ops[0], ops[1], ops[2]) }
	switch p {
	case doAbs:
		return and(a, integer(1<<63-1))
	case doFloor:
		return ofOne(withImmediate(round, down), a)
	case doCeil:
		return ofOne(withImmediate(round, up), a)
	case doSqrt:
		return ofOne(build.VSQRTPD, a)
	}
	return loaded(a) // doNegative: blend reads only the sign bit
}

func (t *avx2) shift(a vector, partBits, count int) vector {
	left, right := build.VPSLLQ, build.VPSRLQ
	if partBits == 32 {
		left, right = build.VPSLLD, build.VPSRLD
	}
	if count < 0 {
		return ofOne(withImmediate(right, uint8(-count)), a)
	}
	return ofOne(withImmediate(left, uint8(count)), a)
}

// mulInts adds up the products of halves, since AVX2 has no wider one.
func (t *avx2) mulInts(a vector, factor uint64) vector {
	times := func(v vector, half uint64) vector { return ofTwo(build.VPMULUDQ, v, integer(half)) }
	cross := addInts(times(a, factor>>32), times(shiftRight(a, 32), factor&lowHalf))
	return addInts(times(a, factor&lowHalf), shiftLeft(cross, 32))
}

func (t *avx2) blend(mask, yes, no vector) vector {
	no = loaded(no)
	return each(func(i int, dst operand.Op) {
		build.VBLENDVPD(mask.group(i), yes.group(i), no.group(i), dst)
	}, mask, yes, no)
}

// rows uses whole loads and shuffles, which are faster than the gather instruction.
func (t *avx2) rows(start int, offsets vector, words int) []vector {
	out := make([]vector, words)
	for _, group := range t.spilled(offsets) {
		var row [4]operand.Mem
		for lane := range row {
			offset := build.GP64()
			build.MOVQ(group.(operand.Mem).Offset(8*lane), offset)
			row[lane] = operand.Mem{Base: t.pointer(tableField), Index: offset, Scale: 1, Disp: start}
		}
		for word := 0; word < words; word += 2 {
			var halves [2]vector
			for i := range halves {
				both := build.YMM()
				build.VBROADCASTF128(row[i].Offset(8*word), both)
				build.VINSERTF128(operand.U8(1), row[i+2].Offset(8*word), both, both)
				halves[i] = vector{both}
			}
			out[word] = append(out[word], ofTwo(build.VUNPCKLPD, halves[0], halves[1])...)
			out[word+1] = append(out[word+1], ofTwo(build.VUNPCKHPD, halves[0], halves[1])...)
		}
	}
	return out
}

// topBits returns a register with the top bit of each lane of a group.
func topBits(group operand.Op) reg.GPVirtual {
	bits := build.GP32()
	build.VMOVMSKPD(group, bits)
	return bits
}

// laneBits returns a register that starts with a bit for each lane of a mask of two or four groups.
// Packing them takes less time than topBits of each.
func laneBits(mask vector) reg.GPVirtual {
	first := ofTwo(build.VPACKSSDW, mask[:1], mask[1:2])
	second := first
	if len(mask) == 4 {
		second = ofTwo(build.VPACKSSDW, mask[2:3], mask[3:])
	}
	// Each lane now gives two bits. The low half has each group's first two lanes, and the high half its last two.
	bits, high := build.GP32(), build.GP32()
	build.VPMOVMSKB(ofTwo(build.VPACKSSWB, first, second)[0], bits)
	build.ANDL(operand.U32(0x66666666), bits)
	build.MOVL(bits, high)
	build.SHRL(operand.U8(1), bits)
	build.SHRL(operand.U8(15), high)
	build.ORL(high, bits)
	return bits
}
