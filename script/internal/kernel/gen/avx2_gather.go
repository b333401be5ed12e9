//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const gatherSignature = "(dst, keys, table []float64, first uint64) (done int)"

// writeGather writes a kernel.Gather that does eight keys at a time, and leaves the rest.
// It broadcasts and blends, which takes half the time of the gather instruction.
func (t *avx2) writeGather() {
	t.startPass(2, 0)
	build.TEXT("avxGather", attr.NOSPLIT, "func"+gatherSignature)
	dst := build.Load(build.Param("dst").Base(), build.GP64())
	keys := build.Load(build.Param("keys").Base(), build.GP64())
	table := build.Load(build.Param("table").Base(), build.GP64())
	size := build.Load(build.Param("table").Len(), build.GP64())
	first, last := build.Load(build.Param("first"), build.GP64()), build.Load(build.Param("keys").Len(), build.GP64())
	everyLane := func(r reg.Register) vector {
		x, y := build.XMM(), build.YMM()
		build.VMOVQ(r, x)
		build.VPBROADCASTQ(x, y)
		return vector{y}
	}
	// With the sign bits flipped, a signed comparison does for an unsigned one.
	start, limit := xor(everyLane(first), sign()), xor(everyLane(size), sign())
	offset := build.GP64()
	build.MOVQ(first, offset)
	build.SHLQ(operand.U8(3), offset)
	build.SUBQ(offset, table) // so that a key is its own index
	build.SUBQ(operand.U8(8), last)
	done := build.GP64()
	build.XORL(done.As32(), done.As32())

	at := func(base reg.Register, lane int) operand.Mem {
		return operand.Mem{Base: base, Index: done, Scale: 8, Disp: 8 * lane}
	}
	element := func(lane int) vector {
		key, value := build.GP64(), build.YMM()
		build.MOVQ(at(keys, lane), key)
		build.VBROADCASTSD(operand.Mem{Base: table, Index: key, Scale: 8}, value)
		return vector{value}
	}
	unlessAll := func(mask vector, label string) {
		build.CMPL(topBits(and(mask[:1], mask[1:])), operand.U8(15))
		build.JNE(operand.LabelRef(label))
	}
	store := func(v vector) {
		build.VMOVUPD(v[0], at(dst, 0))
		build.VMOVUPD(v[1], at(dst, 4))
		build.ADDQ(operand.U8(8), done)
		build.CMPQ(done, last)
		build.JLE(operand.LabelRef("next"))
		build.JMP(operand.LabelRef("end"))
	}

	build.CMPQ(done, last)
	build.JG(operand.LabelRef("end"))
	build.Label("next")
	eight := loaded(vector{at(keys, 0), at(keys, 4)})
	// Neighbouring pixels often have the same key, and then two loads do.
	likeFirst := same(eight, ofOne(withImmediate(build.VPERMQ, 0x00), eight[:1]))
	unlessAll(or(likeFirst, same(eight, ofOne(withImmediate(build.VPERMQ, 0xff), eight[1:]))), "scattered")
	for _, lane := range []int{0, 7} {
		index := build.GP64()
		build.MOVQ(at(keys, lane), index)
		build.SUBQ(first, index)
		build.CMPQ(index, size)
		build.JAE(operand.LabelRef("end"))
	}
	store(blend(likeFirst, element(0), element(7)))

	build.Label("scattered")
	unlessAll(ofTwo(build.VPCMPGTQ, limit, subInts(eight, start)), "end")
	mix := func(lanes uint8, a, b vector) vector {
		return ofTwo(func(ops ...operand.Op) { build.VBLENDPD(operand.U8(lanes), ops[0], ops[1], ops[2]) }, a, b)
	}
	four := func(i int) vector {
		return mix(12, mix(2, element(i), element(i+1)), mix(8, element(i+2), element(i+3)))
	}
	store(append(four(0), four(4)...))

	build.Label("end")
	build.Store(done, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}

const fillSignature = "(dst []float64, v float64)"

// writeFill writes Set.Fill.
func writeFill() {
	build.TEXT("avxFill", attr.NOSPLIT, "func"+fillSignature)
	dst, n := build.Load(build.Param("dst").Base(), build.GP64()), build.Load(build.Param("dst").Len(), build.GP64())
	v := build.YMM()
	build.VBROADCASTSD(build.Load(build.Param("v"), build.XMM()), v)
	build.Label("next")
	for i := range stride / 4 {
		build.VMOVUPD(v, operand.Mem{Base: dst, Disp: 32 * i})
	}
	build.ADDQ(operand.U32(8*stride), dst)
	build.SUBQ(operand.U8(stride), n)
	build.JG(operand.LabelRef("next"))
	build.VZEROUPPER()
	build.RET()
}
