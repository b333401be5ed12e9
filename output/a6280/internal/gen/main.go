// Gen writes the AVX2 twin of the A6280's portable packing. Operands are in Go's order: the destination is last.
package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const zero = 0x80 // in a byte shuffle

func main() {
	Package("github.com/lumen-lights/lumen/output/a6280")
	ConstraintExpr("!purego")
	Implement("packGroupsAVX2")
	end, levels := Load(Param("dst").Base(), GP64()), Load(Param("levels").Base(), GP64())
	ADDQ(Load(Param("dst").Len(), GP64()), end)
	groups, groupBytes := Load(Param("groups"), GP64()), Load(Param("groupBytes"), GP64())
	shifts := operand.Mem{Base: Load(Param("shifts"), GP64())}
	down, up := load(shifts), load(shifts.Offset(32))

	// Each half of a vector makes the words of four chips, the farthest first, from two overlapping loads of two
	// chips each. The shuffles put both chips' OUT0 and OUT1 first, then their OUT2.
	nearPair := halves("nearPair", 6, 7, 8, 9, 0, 1, 2, 3, 10, 11, zero, zero, 4, 5, zero, zero)
	farPair := halves("farPair", 10, 11, 12, 13, 4, 5, 6, 7, 14, 15, zero, zero, 8, 9, zero, zero)
	bigEndian := halves("bigEndian", 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
	levelMask, weights := repeated("levelMask", 0x03FF03FF), repeated("weights", 1024<<16|1)
	table := GLOBL("farther", RODATA|NOPTR)
	for lane := range 8 {
		DATA(4*lane, operand.U32(max(lane-1, 0)))
	}
	farther := load(table)

	Label("group")
	gather := func(offset int, shuffle reg.VecVirtual) reg.VecVirtual {
		v := YMM()
		VMOVDQU(operand.Mem{Base: levels, Disp: offset + 24}, v.AsX())
		VINSERTI128(operand.U8(1), operand.Mem{Base: levels, Disp: offset}, v, v)
		VPSHUFB(shuffle, v, v)
		VPAND(levelMask, v, v)
		return v
	}
	near, far := gather(0, nearPair), gather(8, farPair)
	words, third, next := YMM(), YMM(), YMM()
	VPUNPCKLQDQ(near, far, words)
	VPUNPCKHQDQ(near, far, third)
	VPMADDWD(weights, words, words)
	VPSLLD(operand.U8(20), third, third)
	VPOR(third, words, words)

	Comment("Close up the unused top bits: each lane takes the lowest bits of the next chip.")
	VPERMD(words, farther, next)
	VPSRLVD(down, words, words)
	VPSLLVD(up, next, next)
	VPOR(next, words, words)
	VPSHUFB(bigEndian, words, words)
	VMOVDQU(words, operand.Mem{Base: end, Disp: -32})

	ADDQ(operand.U8(48), levels)
	SUBQ(groupBytes, end)
	DECQ(groups)
	JNZ(operand.LabelRef("group"))
	VZEROUPPER()
	RET()
	Generate()
}

func load(from operand.Mem) reg.VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

func halves(name string, pattern ...byte) reg.VecVirtual {
	v := YMM()
	VBROADCASTI128(ConstData(name, operand.String(pattern)), v)
	return v
}

func repeated(name string, word uint32) reg.VecVirtual {
	v := YMM()
	VPBROADCASTD(ConstData(name, operand.U32(word)), v)
	return v
}
