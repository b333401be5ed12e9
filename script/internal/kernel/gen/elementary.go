//go:build generate

package main

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// This file follows package portable operation by operation, and leaves the rare cases to it.

// elementary returns the passes of an elementary function, or nil for another operation.
func elementary(code op.Code, operand func(int) vector) []pass {
	long := func(groups, spare int, value func() vector) pass {
		return pass{value: value, groups: groups, long: true, spare: spare}
	}
	// A long chain of dependent instructions stalls the CPU, so a sine is done in two passes.
	sineSeries := long(2, 4, func() vector { return sinNearZero(loaded(output())) })
	switch code {
	case op.Sin:
		return []pass{long(2, 4, func() vector { return reduceAngle(operand(0), false) }), sineSeries}
	case op.Cos:
		return []pass{long(2, 4, func() vector { return reduceAngle(abs(operand(0)), true) }), sineSeries}
	case op.Exp:
		return []pass{long(2, 0, func() vector { return exp(loaded(operand(0)), nil) })}
	case op.Pow:
		return []pass{long(1, 0, func() vector { return pow(operand(0), operand(1)) })}
	case op.Atan2:
		return []pass{long(1, 0, func() vector { return atan2(operand(0), operand(1)) })}
	case op.Log:
		return []pass{long(1, 0, func() vector {
			x := loaded(operand(0))
			cpu.leave(abnormal(x))
			hi, _ := wideLog(x)
			return hi
		})}
	}
	return nil
}

// reduceAngle returns an angle near zero with the same sine.
func reduceAngle(x vector, cosine bool) vector {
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
	r := cpu.either(notLess(abs(x), number(portable.NearAngle)), func() vector {
		cpu.leave(notLess(abs(x), number(portable.FarAngle)))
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
	return atLeast(number(-1), atMost(number(1), y))
}

// The table of the elementary functions has the rows of the logarithm, and then those of the exponential.
const (
	logRowBits = 5
	expRowBits = 4
	expRows    = portable.TableSize << logRowBits
)

func tableOffset(index vector, rowBits int) vector {
	return shiftLeft(and(index, integer(portable.TableSize-1)), rowBits)
}

// exp returns e^(hi+lo). lo may be nil.
func exp(hi, lo vector) vector {
	// Far from its centre a bell curve underflows to zero, which is common enough to be done here.
	vanishes := less(hi, number(-760))
	cpu.leave(unless(vanishes, notLess(abs(hi), number(portable.PlainExp))))
	return unless(vanishes, plainExp(unless(vanishes, hi), lo))
}

// plainExp is exp within portable.PlainExp of 0.
func plainExp(hi, lo vector) vector {
	shifted := add(mul(hi, number(portable.TableSize/math.Ln2)), number(roundShift))
	n := sub(shifted, number(roundShift))
	r := sub(sub(hi, mul(n, number(portable.StepHi))), mul(n, number(portable.StepLo)))
	if lo != nil {
		r = add(r, lo)
	}
	row := cpu.rows(expRows, tableOffset(shifted, expRowBits), 2)
	power := addInts(row[0], shiftLeft(shiftRight(shifted, 7), 52))
	first, r2 := add(row[1], r), mul(r, r)
	series := line(line(number(1.0/2), number(1.0/6), r), line(number(1.0/24), number(1.0/120), r), r2)
	return line(power, line(first, series, r2), power)
}

// abnormal is set for all but positive, finite numbers of full precision.
func abnormal(x vector) vector {
	return or(less(x, number(0x1p-1022)), notLess(x, number(math.Inf(1))))
}

func highHalf(x vector) vector { return and(x, integer(^uint64(1<<27-1))) }

func exactSum(a, b vector) (hi, lo vector) {
	hi = add(a, b)
	return hi, add(sub(a, hi), b)
}

func wideLog(x vector) (hi, lo vector) {
	offset := subInts(x, integer(portable.LogStart))
	twos := sub(xor(shiftRight(offset, 52), number(0x1p52+0x800)), number(0x1p52+0x800)) // extends the sign
	z := subInts(x, and(offset, integer(0xfff<<52)))
	row := cpu.rows(0, tableOffset(shiftRight(offset, 45), logRowBits), 4)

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

func wideProduct(hi, lo, y vector) (productHi, productLo vector) {
	wh, yh := highHalf(hi), highHalf(y)
	return mul(wh, yh), add(mul(sub(y, yh), wh), mul(y, add(sub(hi, wh), lo)))
}

func pow(x, y vector) vector {
	x, y = loaded(x), loaded(y)
	// Dark pixels are raised to a power all the time.
	dark := and(same(x, integer(0)), less(number(0), y))
	cpu.leave(or(unless(dark, abnormal(x)), notLess(abs(y), number(math.Inf(1)))))
	base := blend(dark, number(1), x)

	hi, lo := wideLog(base)
	result := unless(dark, exp(exactSum(wideProduct(hi, lo, y))))

	is := func(power float64) vector { return equal(y, number(power)) }
	plain := or(or(or(is(2), is(3)), or(is(4), is(-1))), or(is(1), is(0.5)))
	return cpu.either(plain, func() vector {
		square := mul(x, x)
		v := blend(is(2), square, blend(is(3), mul(square, x), blend(is(4), mul(square, square), result)))
		return blend(is(-1), div(number(1), x), blend(is(1), x, blend(is(0.5), sqrt(x), v)))
	}, func() vector { return result })
}

func atan2(y, x vector) vector {
	x, y = loaded(x), loaded(y)
	small, large := abs(y), abs(x)
	sum := add(small, large)
	cpu.leave(or(notLess(sum, number(0x1p1020)), equal(sum, number(0))))
	steep := less(large, small)
	small, large = atMost(small, large), atLeast(small, large) // the lanes with a NaN have been left

	wide := less(mul(large, number(portable.TanEighth)), small)
	t := div(blend(wide, sub(small, large), small), blend(wide, sum, large))
	quarters := and(wide, number(0.25))
	quarters = blend(steep, sub(number(0.5), quarters), quarters)
	quarters = blend(negative(x), sub(number(1), quarters), quarters)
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
