//go:build generate

package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mostLookups is kernel.MaxLookups. More would not fit in the registers.
const mostLookups = 3

// A gatherer writes a kernel.Gather that does eight keys at a time, and leaves the rest.
// Plain loads take half the time of the gather instruction.
type gatherer struct {
	keys, size, first reg.Register
	dsts, tables      []reg.Register // a key is its own index in a table, whose address is moved to fit
	done, last        reg.Register   // the lane, and the last at which eight keys are left
}

// writeGather writes the function for so many kernel.Lookups. All their tables have size keys from first on.
func (t *avx2) writeGather(count int) {
	const lookupBytes, tableOffset, firstOffset = 56, 24, 48
	t.startPass(2, 0)
	build.TEXT(fmt.Sprint("avxGather", count), attr.NOSPLIT,
		"func(keys []float64, lookups *struct{}, first, size uint64) (done int)")
	load := func(c gotypes.Component) reg.Register { return build.Load(c, build.GP64()) }
	lookups := operand.Mem{Base: load(build.Param("lookups"))}
	var g gatherer
	for i := range count {
		lookup, dst, table := lookups.Offset(i*lookupBytes), build.GP64(), build.GP64()
		build.MOVQ(lookup, dst)
		build.IMUL3Q(operand.I32(-8), lookup.Offset(firstOffset), table)
		build.ADDQ(lookup.Offset(tableOffset), table)
		g.dsts, g.tables = append(g.dsts, dst), append(g.tables, table)
	}
	g.keys, g.last = load(build.Param("keys").Base()), load(build.Param("keys").Len())
	g.first, g.size, g.done = load(build.Param("first")), load(build.Param("size")), build.GP64()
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

func (g *gatherer) key(lane int) reg.Register {
	key := build.GP64()
	build.MOVQ(g.at(g.keys, lane), key)
	return key
}

func element(table, key reg.Register) operand.Mem {
	return operand.Mem{Base: table, Index: key, Scale: 8}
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
	elements := func(lane int) (all []vector) {
		key := g.key(lane)
		index := build.GP64()
		build.MOVQ(key, index)
		build.SUBQ(g.first, index)
		build.CMPQ(index, g.size)
		build.JAE(operand.LabelRef("end"))
		for _, table := range g.tables {
			all = append(all, everyLane(element(table, key)))
		}
		return all
	}
	ofFirst, ofLast := elements(0), elements(7)
	for n, dst := range g.dsts {
		for i, group := range blend(likeFirst, ofFirst[n], ofLast[n]) {
			build.VMOVUPD(group, g.at(dst, 4*i))
		}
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
	limit := build.GP64()
	build.LEAQ(operand.Mem{Base: g.done, Disp: stretch - 8}, limit)
	build.CMPQ(limit, g.last)
	build.CMOVQGT(g.last, limit)

	build.Label("eight")
	jumpUnlessAll(ofTwo(build.VPCMPGTQ, size, subInts(g.eightKeys(), start)), "end")
	pairs := func(lane int) (all []reg.VecVirtual) {
		first, second := g.key(lane), g.key(lane+1)
		for _, table := range g.tables {
			both := build.YMM()
			build.VMOVSD(element(table, first), both.AsX())
			build.VMOVHPD(element(table, second), both.AsX(), both.AsX())
			all = append(all, both)
		}
		return all
	}
	for lane := 0; lane < 8; lane += 4 {
		low, high := pairs(lane), pairs(lane+2)
		for n, dst := range g.dsts {
			build.VINSERTF128(operand.U8(1), high[n].AsX(), low[n], low[n])
			build.VMOVUPD(low[n], g.at(dst, lane))
		}
	}
	g.next(limit, "eight")
	build.CMPQ(g.done, g.last)
	build.JLE(operand.LabelRef("runs"))
}

const fillSignature = "(dst []float64, v float64)"

// writeFill writes Set.Fill.
func writeFill() {
	const stride = 16 // kernel.FillStride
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
