package op

import "math"

// RoundShift rounds a number below 2^51 to a whole one when added to it, and leaves that in the lowest bits of the sum.
const RoundShift = 0x1.8p52

// ToBit returns the 32 bits that the bit operations see in x. As in LuaJIT, x is rounded to the nearest whole number,
// a half to the even one, and wraps around. Infinities and NaN give 0.
func ToBit(x float64) uint32 {
	if math.IsNaN(x) {
		return 0
	}
	return uint32(math.Float64bits(x + RoundShift))
}

// FromBit reads the result of a bit operation as a signed number.
func FromBit(bits uint32) float64 { return float64(int32(bits)) }
