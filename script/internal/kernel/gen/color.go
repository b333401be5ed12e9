//go:build generate

package main

import (
	"unsafe"

	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
)

// This file follows package tint. Its routines are the steps that kernel/native.go puts together.

func colorRoutines() []routine {
	step := func(name, doc string, p pass) routine {
		p.long = true
		return routine{name: "vector" + name, doc: doc, passes: []pass{p}}
	}
	return []routine{
		step("Dot", "Three columns times three parameters.", pass{value: dot, groups: 2}),
		step("DotCube", "The cube of vectorDot.", pass{value: dotCube, groups: 2}),
		step("DotCbrt", "The cube root of vectorDot, which is not negative.", pass{value: dotCbrt, groups: 1}),
		step("DotEncode", "The sRGB curve of vectorDot.", pass{value: dotEncode, groups: 2, spare: 1}),
		step("Decode", "The light of an sRGB value.", pass{value: decode, groups: 1}),
		step("Wrap", "A place within the period that starts at a parameter.", pass{value: wrap, groups: 2, spare: 1}),
		step("FindSpan", "Moves an offset on by a span for each of four ends that a place has reached.",
			pass{value: findSpan, groups: 2, spare: 1}),
		step("Blend", "A palette's colour at a place in the span at an offset.",
			pass{more: blendSpan, groups: 1, spare: 4}),
		step("Fade", "A product with a parameter, or 0 unless its size lies between two more.",
			pass{value: fade, groups: 2, spare: 1}),
	}
}

func dot() vector {
	term := func(i int) vector { return mul(cpu.parameter(i), input(i)) }
	return add(add(term(0), term(1)), term(2))
}

func dotCube() vector {
	x := dot()
	return mul(mul(x, x), x)
}

// dotCbrt follows portable.Cbrt.
func dotCbrt() vector {
	const thirdRest = 0x1p-54 / 3
	x := dot()
	dark := same(x, integer(0))
	cpu.leave(unless(dark, abnormal(x)))
	hi, lo := wideLog(blend(dark, number(1), x))
	thirdHi, thirdLo := wideProduct(hi, lo, loaded(number(1.0/3)))
	return unless(dark, plainExp(exactSum(thirdHi, line(thirdLo, hi, number(thirdRest)))))
}

func dotEncode() vector {
	light := atMost(number(1), atLeast(number(0), dot()))
	position := mul(sqrt(light), number(srgb.CurveSteps))
	step := atMost(number(srgb.CurveSteps-1), floor(position))
	ends := cpu.rows(0, shiftLeft(toInteger(step), 3), 2)
	curved := blend(less(light, number(1)), lerp(ends[0], ends[1], sub(position, step)), light)
	return blend(less(number(srgb.ToeLight), light), curved, mul(light, number(srgb.ToeSlope)))
}

func decode() vector {
	v := atMost(number(1), greater(number(0), input(0)))
	hi, lo := wideLog(div(add(v, number(0.055)), number(1.055)))
	curved := blend(less(v, number(1)), plainExp(exactSum(wideProduct(hi, lo, loaded(number(2.4))))), v)
	return blend(less(number(srgb.ToeValue), v), curved, div(v, number(srgb.ToeSlope)))
}

func wrap() vector {
	x := loaded(input(0))
	x = sub(x, floor(x))
	return blend(less(x, cpu.parameter(0)), add(x, number(1)), x)
}

func fade() vector {
	x := mul(cpu.parameter(0), input(0))
	size := abs(x)
	return and(and(less(cpu.parameter(1), size), less(size, cpu.parameter(2))), x)
}

func findSpan() vector {
	x, offset := loaded(input(0)), output()
	for end := range 4 {
		offset = addInts(offset, and(lessEq(cpu.parameter(end), x), integer(uint64(unsafe.Sizeof(tint.Span{})))))
	}
	return offset
}

// blendSpan keeps every lane within its span's colours, whatever its place.
func blendSpan() (color [3]vector) {
	x, offset := loaded(input(0)), loaded(input(1))
	span := cpu.rows(0, offset, 2)
	position := mul(div(sub(x, span[0]), sub(span[1], span[0])), number(tint.SpanSteps))
	beyond := lessEq(span[1], x)
	position = blend(beyond, number(tint.SpanSteps), atLeast(number(0), position))
	step := atMost(number(tint.SpanSteps-1), floor(position))
	share := sub(position, step)
	offset = addInts(offset, toInteger(mul(step, number(float64(unsafe.Sizeof(tint.Color{}))))))
	ends := cpu.rows(int(unsafe.Offsetof(tint.Span{}.Colors)), offset, 6)
	for c := range color {
		color[c] = blend(beyond, ends[3+c], lerp(ends[c], ends[3+c], share))
	}
	return color
}
