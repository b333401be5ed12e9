//go:build generate

package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // instructions read best unqualified
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const decodePiece = 256

// writeAVX2 has operands in Go's order: the destination is last, and VSUBPS(a, b, d) is d = b - a.
func writeAVX2() {
	do = avx2Primitive
	Package("github.com/lumen-lights/lumen/colorspace/internal/kernel")
	ConstraintExpr("!purego")
	decode()
	blend()
	mix()
	quantize()
	extract()
	interleave3()
	interleave4()
	Generate()
}

func decode() {
	const (
		evenWords, oddWords = 0x88, 0xdd
		middleSwapped       = 0xd8
	)
	Implement("decodeVector")
	dst, src, table := base(Param("dst")), base(Param("src")), Dereference(Param("table"))
	segments, first := base(table.Field("segments")), Load(table.Field("first"), GP64())
	SHLQ(operand.U8(4), first)
	SUBQ(first, segments)
	floor, ceiling := YMM(), YMM()
	VBROADCASTSD(address(table.Field("floor")), floor)
	VBROADCASTSD(ConstData("one", operand.F64(1)), ceiling)
	placeMask, one := words(placeMaskBits), words(oneBits)
	offsets := GP64()
	LEAQ(AllocLocal(4*decodePiece), offsets)

	// Two short loops keep more steps in flight than one long one. The first leaves each value's place in dst.
	each("locate", Param("src"), func(i reg.Register) {
		prefetch(at(src, i, 8))
		prefetch(at(dst, i, 4))
		var x [2]reg.VecVirtual
		for half := range x {
			x[half] = load(at(src, i, 8).Offset(32 * half))
			VMAXPD(floor, x[half], x[half]) // gives its first operand for NaN
			VMINPD(ceiling, x[half], x[half])
		}
		// From here the lanes are in the order 0, 1, 4, 5, 2, 3, 6, 7.
		offset, place := YMM(), YMM()
		VSHUFPS(operand.U8(oddWords), x[1], x[0], offset)
		VPSRLD(operand.U8(44-32), offset, offset)
		VPSLLD(operand.U8(4), offset, offset)
		VMOVDQU(offset, at(offsets, i, 4))
		VPSRLQ(operand.U8(21), x[0], x[0])
		VPSRLQ(operand.U8(21), x[1], x[1])
		VSHUFPS(operand.U8(evenWords), x[1], x[0], place)
		VMOVUPS(placeInSegment(place, placeMask, one), at(dst, i, 4))
	})
	each("evaluate", Param("src"), func(i reg.Register) {
		// Whole segments and a transposition cost far less than four gathers.
		var rows [4]reg.VecVirtual
		for n := range rows {
			low, high := GP64(), GP64()
			MOVL(at(offsets, i, 4).Offset(4*n), low.As32())
			MOVL(at(offsets, i, 4).Offset(4*(n+lanes/2)), high.As32())
			rows[n] = YMM()
			VMOVUPS(at(segments, low, 1), rows[n].AsX())
			VINSERTF128(operand.U8(1), at(segments, high, 1), rows[n], rows[n])
		}
		y := parabola(transpose(rows), load(at(dst, i, 4)))
		VPERMPD(operand.U8(middleSwapped), y, y)
		VMOVUPS(y, at(dst, i, 4))
	})
	finish()
}

func transpose(rows [4]reg.VecVirtual) [4]value {
	low01, low23 := apply(VUNPCKLPS, rows[0], rows[1]), apply(VUNPCKLPS, rows[2], rows[3])
	high01, high23 := apply(VUNPCKHPS, rows[0], rows[1]), apply(VUNPCKHPS, rows[2], rows[3])
	return [4]value{apply(VUNPCKLPD, low01, low23), apply(VUNPCKHPD, low01, low23),
		apply(VUNPCKLPD, high01, high23), apply(VUNPCKHPD, high01, high23)}
}

func blend() {
	Implement("blendVector")
	dst, from, to, share := base(Param("dst")), base(Param("from")), base(Param("to")), broadcast(Param("share"))
	each("step", Param("dst"), func(i reg.Register) {
		VMOVUPS(between(load(at(from, i, 4)), load(at(to, i, 4)), share), at(dst, i, 4))
	})
	finish()
}

func mix() {
	Implement("mixVector")
	dst, src, mixer := Dereference(Param("dst")), Dereference(Param("src")), Dereference(Param("mixer"))
	var in, out [3]reg.Register
	var weights [3]value
	for c, name := range []string{"R", "G", "B"} {
		in[c], out[c] = base(src.Field(name)), base(dst.Field(name))
		weights[c] = broadcast(mixer.Field("Luminance").Index(c))
	}
	matrices, stride, full := base(mixer.Field("Matrices")), GP64(), GP64()
	XORQ(stride, stride)
	MOVQ(operand.U32(matricesSize), full)
	CMPQ(address(mixer.Field("Matrices").Len()), operand.U8(1))
	CMOVQNE(full, stride)
	zero, one, darkest := words(0), words(oneBits), words(darkestBits)

	each("step", src.Field("R"), func(i reg.Register) {
		for _, plane := range in {
			prefetch(at(plane, i, 4))
		}
		color := [3]value{load(at(in[0], i, 4)), load(at(in[1], i, 4)), load(at(in[2], i, 4))}
		entry := func(n int) value { return operand.Mem{Base: matrices, Disp: 4 * lanes * n} }
		var drive [3]value
		for c := range drive {
			drive[c] = dot(color, [3]value{entry(3 * c), entry(3*c + 1), entry(3*c + 2)})
		}
		outside := outOfGamut(drive, one)
		VPTEST(outside, outside)
		JEQ(operand.LabelRef("inGamut"))
		for c, v := range intoGamut(drive, add(dot(color, weights), darkest), zero) {
			VMOVAPS(v, drive[c])
		}
		Label("inGamut")
		for c := range drive {
			VMOVUPS(drive[c], at(out[c], i, 4))
		}
		ADDQ(stride, matrices)
	})
	finish()
}

func quantize() {
	Implement("quantizeVector")
	c := Dereference(Param("channel"))
	lights, gains, weights := base(c.Field("Light")), base(c.Field("Gain")), base(c.Field("Weight"))
	thresholds, levels := base(c.Field("Thresholds")), base(c.Field("Levels"))
	q := newQuantizer(func(name string) value { return broadcast(c.Field(name)) }, words(0), words(oneBits))
	asked, delivered := words(0), words(0)

	each("step", c.Field("Light"), func(i reg.Register) {
		prefetch(at(lights, i, 4))
		prefetch(at(gains, i, 4))
		prefetch(at(weights, i, 2))
		weight := YMM()
		VPMOVZXWD(at(weights, i, 2), weight)
		light, threshold := load(at(lights, i, 4)), load(at(thresholds, i, 4))
		level, moreAsked, moreDelivered := q.quantize(light, at(gains, i, 4), weight, threshold)
		VMOVDQU(level, at(levels, i, 4))
		VADDPS(moreAsked, asked, asked)
		VPADDD(moreDelivered, delivered, delivered)
	})
	VMOVUPS(asked, address(c.Field("asked").Index(0)))
	VMOVDQU(delivered, address(c.Field("delivered").Index(0)))
	finish()
}

func extract() {
	Implement("extractVector")
	white, rest := base(Param("white")), Dereference(Param("rest"))
	src, source := Dereference(Param("src")), Dereference(Param("led"))
	var in, out [3]reg.Register
	led := whiteLED{zero: words(0), one: words(oneBits)}
	for c, name := range []string{"R", "G", "B"} {
		in[c], out[c] = base(src.Field(name)), base(rest.Field(name))
		led.color[c] = broadcast(source.Field("color").Index(c))
		led.inverse[c] = broadcast(source.Field("inverse").Index(c))
	}

	each("step", Param("white"), func(i reg.Register) {
		var x [3]value
		for c := range x {
			prefetch(at(in[c], i, 4))
			x[c] = load(at(in[c], i, 4))
		}
		w, others := led.extract(x)
		VMOVUPS(w, at(white, i, 4))
		for c := range x {
			VMOVUPS(others[c], at(out[c], i, 4))
		}
	})
	finish()
}

func interleave4() {
	const lowHalves, highHalves = 0x20, 0x31
	Implement("interleave4Vector")
	dst, a, b, c, d := base(Param("dst")), base(Param("a")), base(Param("b")), base(Param("c")), base(Param("d"))
	each("step", Param("a"), func(i reg.Register) {
		ab, cd := pair(a, b, i), pair(c, d, i)
		low, high := apply(VPUNPCKLDQ, ab, cd), apply(VPUNPCKHDQ, ab, cd)
		prefetch(at(dst, i, 8))
		for n, halves := range []operand.U8{lowHalves, highHalves} {
			pixels := YMM()
			VPERM2I128(halves, high, low, pixels)
			VMOVDQU(pixels, at(dst, i, 8).Offset(32*n))
		}
	})
	finish()
}

// pair packs the levels of two planes side by side in each lane.
func pair(first, second, i reg.Register) reg.VecVirtual {
	both := load(at(second, i, 4))
	VPSLLD(operand.U8(16), both, both)
	return apply(VPOR, both, at(first, i, 4))
}

func interleave3() {
	Implement("interleave3Vector")
	dst, a, b, c := base(Param("dst")), base(Param("a")), base(Param("b")), base(Param("c"))
	// Each half of a register holds four pixels, which become twelve words: a head of eight and a tail of four.
	const none = -1
	headAB := wordShuffle("headAB", 0, 1, none, 2, 3, none, 4, 5)
	headC := wordShuffle("headC", none, none, 0, none, none, 2, none, none)
	tailAB, tailC := wordShuffle("tailAB", none, 6, 7, none), wordShuffle("tailC", 4, none, none, 6)

	each("step", Param("a"), func(i reg.Register) {
		ab, third := pair(a, b, i), load(at(c, i, 4))
		head := apply(VPOR, apply(VPSHUFB, ab, headAB), apply(VPSHUFB, third, headC))
		tail := apply(VPOR, apply(VPSHUFB, ab, tailAB), apply(VPSHUFB, third, tailC))
		to := operand.Mem{Base: dst}
		prefetch(to)
		VMOVDQU(head.AsX(), to)
		VMOVQ(tail.AsX(), to.Offset(16))
		VEXTRACTI128(operand.U8(1), head, to.Offset(24))
		VEXTRACTI128(operand.U8(1), tail, tail.AsX())
		VMOVQ(tail.AsX(), to.Offset(40))
		ADDQ(operand.U8(3*2*lanes), dst)
	})
	finish()
}

// wordShuffle returns the VPSHUFB control that picks 16-bit words from each half. A negative index gives zero.
func wordShuffle(name string, indexes ...int) reg.VecVirtual {
	data := GLOBL(name, RODATA|NOPTR)
	for n := range 8 {
		control := uint16(0x8080)
		if n < len(indexes) && indexes[n] >= 0 {
			control = uint16(0x0202*indexes[n] + 0x0100)
		}
		DATA(2*n, operand.U16(control))
	}
	control := YMM()
	VBROADCASTI128(data, control)
	return control
}
