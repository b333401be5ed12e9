//go:build generate

package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// This file follows package portable operation by operation, and leaves the rare cases to it.

const roundShift = op.RoundShift

// A long chain of dependent instructions stalls the CPU, so a sine is done in two passes.
var sineSeries = pass{2, true, 4, func(l *loop) vector { return sinNearZero(loaded(l.column(l.out))) }}

// elementary returns the passes of an elementary function, or nil for another operation.
func elementary(code op.Code) []pass {
	switch code {
	case op.Sin:
		return []pass{{2, true, 4, func(l *loop) vector { return l.reduceAngle(l.operand(0), false) }}, sineSeries}
	case op.Cos:
		return []pass{{2, true, 4, func(l *loop) vector { return l.reduceAngle(abs(l.operand(0)), true) }}, sineSeries}
	case op.Exp:
		return []pass{{2, true, 0, func(l *loop) vector { return l.exp(loaded(l.operand(0)), nil) }}}
	case op.Pow:
		return []pass{{1, true, 0, func(l *loop) vector { return l.pow(l.operand(0), l.operand(1)) }}}
	case op.Atan2:
		return []pass{{1, true, 0, func(l *loop) vector { return l.atan2(l.operand(0), l.operand(1)) }}}
	case op.Log:
		return []pass{{1, true, 0, func(l *loop) vector {
			l.leave(abnormal(l.operand(0)))
			hi, _ := wideLog(l.operand(0))
			return hi
		}}}
	}
	return nil
}

// reduceAngle returns an angle near zero with the same sine.
func (l *loop) reduceAngle(x vector, cosine bool) vector {
	x = loaded(x)
	shifted := mul(x, number(1/math.Pi))
	if cosine {
		shifted = add(shifted, number(0.5))
	}
	shifted = add(shifted, number(roundShift))
	n := sub(shifted, number(roundShift))
	if cosine {
		n = sub(n, number(0.5))
	}
	minus := func(from, count vector, part float64) vector { return sub(from, mul(count, number(part))) }
	r := l.either(compare(abs(x), notLess, number(portable.NearAngle)), func() vector {
		l.leave(compare(abs(x), notLess, number(portable.FarAngle)))
		high := sub(add(n, number(portable.SplitShift)), number(portable.SplitShift))
		low := sub(n, high)
		return minus(minus(minus(minus(x, high, portable.PiA), low, portable.PiA), high, portable.PiB), low,
			portable.PiB)
	}, func() vector {
		return minus(minus(x, n, portable.PiA), n, portable.PiB)
	})
	return xor(minus(r, n, portable.PiC), shiftLeft(shifted, 63))
}

func sinNearZero(r vector) vector {
	z := mul(r, r)
	z2 := mul(z, z)
	pair := func(a, b float64) vector { return line(number(a), number(b), z) }
	low := line(pair(portable.Sin5, portable.Sin7), pair(portable.Sin9, portable.Sin11), z2)
	high := line(pair(portable.Sin13, portable.Sin15), number(portable.Sin17), z2)
	tail := line(low, high, mul(z2, z2))
	y := mul(r, line(pair(1, portable.Sin3), tail, z2))
	return greater(number(-1), lesser(number(1), y))
}

var tables = map[string]operand.Mem{}

// rows fetches a row of two or four numbers for each lane, and returns the first few columns.
// Whole loads and shuffles are faster than the gather instruction.
func rows(name string, table [][]float64, index vector, columns int) []vector {
	if _, ok := tables[name]; !ok {
		tables[name] = build.GLOBL(name, attr.RODATA|attr.NOPTR)
		for i, row := range table {
			for j, x := range row {
				build.DATA(8*(i*len(row)+j), operand.U64(math.Float64bits(x)))
			}
		}
	}
	base := build.GP64()
	build.LEAQ(tables[name], base)
	out := make([]vector, columns+columns%2)
	for _, group := range shiftLeft(and(index, integer(portable.TableSize-1)), uint8(3+len(table[0])/2)) {
		offsets := build.AllocLocal(32)
		build.VMOVDQU(group, offsets)
		var row [4]operand.Mem
		for lane := range row {
			offset := build.GP64()
			build.MOVQ(offsets.Offset(8*lane), offset)
			row[lane] = operand.Mem{Base: base, Index: offset, Scale: 1}
		}
		for column := 0; column < columns; column += 2 {
			var halves [2]vector
			for i := range halves {
				both := build.YMM()
				build.VBROADCASTF128(row[i].Offset(8*column), both)
				build.VINSERTF128(operand.U8(1), row[i+2].Offset(8*column), both, both)
				halves[i] = vector{both}
			}
			out[column] = append(out[column], binary(build.VUNPCKLPD, halves[0], halves[1])...)
			if column+1 < columns {
				out[column+1] = append(out[column+1], binary(build.VUNPCKHPD, halves[0], halves[1])...)
			}
		}
	}
	return out
}

// exp returns e^(hi+lo). lo may be nil.
func (l *loop) exp(hi, lo vector) vector {
	// Far from its centre a bell curve underflows to zero, which is common enough to be done here.
	vanishes := compare(hi, less, number(-760))
	l.leave(unless(vanishes, compare(abs(hi), notLess, number(portable.PlainExp))))
	hi = unless(vanishes, hi)

	shifted := add(mul(hi, number(portable.TableSize/math.Ln2)), number(roundShift))
	n := sub(shifted, number(roundShift))
	r := sub(sub(hi, mul(n, number(portable.StepHi))), mul(n, number(portable.StepLo)))
	if lo != nil {
		r = add(r, lo)
	}
	source, _ := portable.Tables()
	var table [][]float64
	for _, row := range source {
		table = append(table, []float64{row.Power, row.Error})
	}
	row := rows("expTable", table, shifted, 2)
	power := addInts(row[0], shiftLeft(shiftRight(shifted, 7), 52))
	first, r2 := add(row[1], r), mul(r, r)
	series := line(line(number(1.0/2), number(1.0/6), r), line(number(1.0/24), number(1.0/120), r), r2)
	return unless(vanishes, line(power, line(first, series, r2), power))
}

// abnormal is set for all but positive, finite numbers of full precision.
func abnormal(x vector) vector {
	return or(compare(x, less, number(0x1p-1022)), compare(x, notLess, number(math.Inf(1))))
}

func highHalf(x vector) vector { return and(x, integer(^uint64(1<<27-1))) }

func exactSum(a, b vector) (hi, lo vector) {
	hi = add(a, b)
	return hi, add(sub(a, hi), b)
}

func wideLog(x vector) (hi, lo vector) {
	_, source := portable.Tables()
	var table [][]float64
	for _, row := range source {
		table = append(table, []float64{row.Inverse, row.Hi, row.Lo, 0})
	}
	offset := subInts(x, integer(portable.LogStart))
	twos := sub(xor(shiftRight(offset, 52), number(0x1p52+0x800)), number(0x1p52+0x800)) // extends the sign
	z := subInts(x, and(offset, integer(0xfff<<52)))
	row := rows("logTable", table, shiftRight(offset, 45), 3)

	zh := highHalf(z)
	r := line(line(number(-1), zh, row[0]), sub(z, zh), row[0])
	rh := highHalf(r)
	firstHi, firstLo := exactSum(line(row[1], twos, number(portable.Ln2Hi)), r)
	secondHi, secondLo := exactSum(firstHi, mul(mul(rh, rh), number(-0.5)))
	rest := add(add(line(row[2], twos, number(portable.Ln2Lo)), firstLo), secondLo)
	rest = line(rest, mul(sub(r, rh), add(r, rh)), number(-0.5))

	r2 := mul(r, r)
	pair := func(a, b float64) vector { return line(number(a), number(b), r) }
	series := line(pair(1.0/3, -1.0/4), line(pair(1.0/5, -1.0/6), line(pair(1.0/7, -1.0/8), number(1.0/9), r2), r2), r2)
	return exactSum(secondHi, line(rest, series, mul(r, r2)))
}

func (l *loop) pow(x, y vector) vector {
	x, y = loaded(x), loaded(y)
	// Dark pixels are raised to a power all the time.
	dark := and(commuting(build.VPCMPEQQ, x, integer(0)), compare(number(0), less, y))
	l.leave(or(unless(dark, abnormal(x)), compare(abs(y), notLess, number(math.Inf(1)))))
	base := blend(dark, number(1), x)

	hi, lo := wideLog(base)
	wh, yh := highHalf(hi), highHalf(y)
	hi, lo = exactSum(mul(wh, yh), add(mul(sub(y, yh), wh), mul(y, add(sub(hi, wh), lo))))
	result := unless(dark, l.exp(hi, lo))

	is := func(power float64) vector { return compare(y, equal, number(power)) }
	plain := or(or(or(is(2), is(3)), or(is(4), is(-1))), or(is(1), is(0.5)))
	return l.either(plain, func() vector {
		square := mul(x, x)
		v := blend(is(2), square, blend(is(3), mul(square, x), blend(is(4), mul(square, square), result)))
		root := each(func(i int, dst operand.Op) { build.VSQRTPD(x[i], dst) }, x)
		return blend(is(-1), div(number(1), x), blend(is(1), x, blend(is(0.5), root, v)))
	}, func() vector { return result })
}

func (l *loop) atan2(y, x vector) vector {
	x, y = loaded(x), loaded(y)
	small, large := abs(y), abs(x)
	sum := add(small, large)
	l.leave(or(compare(sum, notLess, number(0x1p1020)), compare(sum, equal, number(0))))
	steep := compare(large, less, small)
	small, large = lesser(small, large), greater(small, large)

	wide := compare(mul(large, number(portable.TanEighth)), less, small)
	t := div(blend(wide, sub(small, large), small), blend(wide, sum, large))
	quarters := and(wide, number(0.25))
	quarters = blend(steep, sub(number(0.5), quarters), quarters)
	quarters = blend(x, sub(number(1), quarters), quarters)
	t = xor(t, and(xor(steep, x), sign()))

	z := mul(t, t)
	z2 := mul(z, z)
	horner := func(coefficients ...float64) vector {
		sum := number(coefficients[0])
		for _, c := range coefficients[1:] {
			sum = line(number(c), sum, z2)
		}
		return sum
	}
	even := horner(portable.Atan23, portable.Atan19, portable.Atan15, portable.Atan11, portable.Atan7, portable.Atan3)
	odd := horner(portable.Atan21, portable.Atan17, portable.Atan13, portable.Atan9, portable.Atan5)
	angle := line(line(line(t, line(even, odd, z), mul(t, z)), quarters, number(portable.PiRest)), quarters,
		number(math.Pi))
	return or(abs(angle), and(y, sign()))
}
