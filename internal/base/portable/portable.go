// Package portable has elementary functions that give the same bits on every CPU, which those of package math do not.
//
// They use only operations that IEEE 754 defines exactly, and every product that feeds a sum is converted with
// float64(...), which stops the compiler from fusing the two. They follow C in their special cases and stay within
// a few units in the last place. The sign and payload of a NaN are not defined.
//
// Golden files record these bits: no result may change.
package portable

import "math"

// roundShift rounds a number below 2^51 to the nearest integer when added to it, and leaves that integer in the
// lowest bits of the sum.
const roundShift = 0x1.8p52

// Mod is the % of Lua 5.1. The result has the sign of b, and rounding can make it equal b.
func Mod(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

// line returns a + b*x, rounded twice.
func line(a, b, x float64) float64 { return a + float64(b*x) }

// highHalf keeps 26 bits of x, so that the product of two such numbers is exact.
func highHalf(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1)) }

// wide is the sum hi + lo, for results that need more than 53 bits.
type wide struct{ hi, lo float64 }

// exactSum adds b to a, which is zero or the larger in magnitude.
func exactSum(a, b float64) wide {
	sum := a + b
	return wide{sum, a - sum + b}
}

// times is accurate to about 75 bits. The low part of its result may reach 2^-24 of the high one.
func (w wide) times(y float64) wide {
	wh, yh := highHalf(w.hi), highHalf(y)
	return wide{float64(wh * yh), float64((y-yh)*wh) + float64(y*(w.hi-wh+w.lo))}
}
