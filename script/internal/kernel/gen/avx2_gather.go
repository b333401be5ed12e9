//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const gatherSignature = "(dst, keys, table []float64, first uint64) (done int)"

// A gatherer writes a kernel.Gather that does eight keys at a time, and leaves the rest.
// Plain loads take half the time of the gather instruction.
type gatherer struct {
	dst, keys, table, size, first reg.Register
	done, last                    reg.Register // the lane, and the last at which eight keys are left
}

func (t *avx2) writeGather() {
	t.startPass(2, 0)
	build.TEXT("avxGather", attr.NOSPLIT, "func"+gatherSignature)
	load := func(c gotypes.Component) reg.Register { return build.Load(c, build.GP64()) }
	g := gatherer{
		dst: load(build.Param("dst").Base()), keys: load(build.Param("keys").Base()),
		table: load(build.Param("table").Base()), size: load(build.Param("table").Len()),
		first: load(build.Param("first")), done: build.GP64(), last: load(build.Param("keys").Len()),
	}
	build.XORQ(g.done, g.done)
	build.SUBQ(operand.U8(8), g.last)
	build.JL(operand.LabelRef("end"))
	g.writeRuns()
	g.writeScattered()
	build.Label("end")
	build.Store(g.done, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}

func (g *gatherer) at(base reg.Register, lane int) operand.Mem {
	return operand.Mem{Base: base, Index: g.done, Scale: 8, Disp: 8 * lane}
}

func (g *gatherer) eightKeys() vector { return loaded(vector{g.at(g.keys, 0), g.at(g.keys, 4)}) }

// next moves on, and jumps to a label unless that is past the limit.
func (g *gatherer) next(limit reg.Register, label string) {
	build.ADDQ(operand.U8(8), g.done)
	build.CMPQ(g.done, limit)
	build.JLE(operand.LabelRef(label))
}

func jumpUnlessAll(mask vector, label string) {
	build.CMPL(topBits(and(mask[:1], mask[1:])[0]), operand.U8(15))
	build.JNE(operand.LabelRef(label))
}

func everyLane(from operand.Op) vector {
	if !operand.IsMem(from) {
		x := build.XMM()
		build.VMOVQ(from, x)
		from = x
	}
	y := build.YMM()
	build.VPBROADCASTQ(from, y)
	return vector{y}
}

// writeRuns is for neighbouring pixels, which often have the same key. If each is like the first or the last of the
// eight, two loads do.
func (g *gatherer) writeRuns() {
	build.Label("runs")
	eight := g.eightKeys()
	likeFirst := same(eight, everyLane(g.at(g.keys, 0)))
	jumpUnlessAll(or(likeFirst, same(eight, everyLane(g.at(g.keys, 7)))), "scattered")
	element := func(lane int) vector {
		index := build.GP64()
		build.MOVQ(g.at(g.keys, lane), index)
		build.SUBQ(g.first, index)
		build.CMPQ(index, g.size)
		build.JAE(operand.LabelRef("end"))
		return everyLane(operand.Mem{Base: g.table, Index: index, Scale: 8})
	}
	for i, group := range blend(likeFirst, element(0), element(7)) {
		build.VMOVUPD(group, g.at(g.dst, 4*i))
	}
	g.next(g.last, "runs")
	build.JMP(operand.LabelRef("end"))
}

// writeScattered loads for each key. It goes on for a stretch before it looks for runs again.
func (g *gatherer) writeScattered() {
	const stretch = 64
	build.Label("scattered")
	// With the sign bits flipped, a signed comparison does for an unsigned one.
	start, size := xor(everyLane(g.first), sign()), xor(everyLane(g.size), sign())
	byKey, limit := build.GP64(), build.GP64() // a table in which a key is its own index
	build.IMUL3Q(operand.I32(-8), g.first, byKey)
	build.ADDQ(g.table, byKey)
	build.LEAQ(operand.Mem{Base: g.done, Disp: stretch - 8}, limit)
	build.CMPQ(limit, g.last)
	build.CMOVQGT(g.last, limit)

	build.Label("eight")
	jumpUnlessAll(ofTwo(build.VPCMPGTQ, size, subInts(g.eightKeys(), start)), "end")
	element := func(lane int) operand.Mem {
		key := build.GP64()
		build.MOVQ(g.at(g.keys, lane), key)
		return operand.Mem{Base: byKey, Index: key, Scale: 8}
	}
	pair := func(lane int) reg.VecVirtual {
		both := build.YMM()
		build.VMOVSD(element(lane), both.AsX())
		build.VMOVHPD(element(lane+1), both.AsX(), both.AsX())
		return both
	}
	for lane := 0; lane < 8; lane += 4 {
		low, high := pair(lane), pair(lane+2)
		build.VINSERTF128(operand.U8(1), high.AsX(), low, low)
		build.VMOVUPD(low, g.at(g.dst, lane))
	}
	g.next(limit, "eight")
	build.CMPQ(g.done, g.last)
	build.JLE(operand.LabelRef("runs"))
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
