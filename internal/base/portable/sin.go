package portable

import (
	"math"
	"math/bits"
)

// Sin and Cos subtract a multiple of π, then share one polynomial with no branch, so that they vectorise.
// The constants are exported for code that does the same on whole columns.
const (
	// PiA + PiB + PiC is π. The first two have 29 bits, so their products with 24-bit numbers are exact.
	PiA = 0x1.921fb54p+1
	PiB = 0x1.10b461p-29
	PiC = 0x1.a62633145c06ep-57

	// NearAngle bounds the angles whose count of half turns has 24 bits.
	NearAngle = 0x1p24
	// FarAngle bounds those whose count can be split into two such parts, by adding and subtracting SplitShift.
	FarAngle   = 0x1p44
	SplitShift = 0x1.8p76

	// Sin3 to Sin17 are a Chebyshev fit of the sine from -π/2 to π/2, named by the power that they multiply.
	Sin3  = -0.16666666666666666
	Sin5  = 0.008333333333333316
	Sin7  = -0.00019841269841254614
	Sin9  = 2.7557319219066355e-06
	Sin11 = -2.505210760468342e-08
	Sin13 = 1.6058976515758235e-10
	Sin15 = -7.643944910988918e-13
	Sin17 = 2.7311288666722243e-15
)

// Sin returns the sine of x radians. It never leaves -1..1.
func Sin(x float64) float64 {
	if !(math.Abs(x) < FarAngle) {
		return hugeSin(x, 0)
	}
	shifted := float64(x*(1/math.Pi)) + roundShift
	return flipIfOdd(sinNearZero(lessHalfTurns(x, shifted-roundShift)), shifted)
}

// Cos returns the cosine of x radians. It never leaves -1..1.
func Cos(x float64) float64 {
	if !(math.Abs(x) < FarAngle) {
		return hugeSin(math.Abs(x), 1<<63)
	}
	x = math.Abs(x)
	shifted := float64(x*(1/math.Pi)) + 0.5 + roundShift
	return flipIfOdd(sinNearZero(lessHalfTurns(x, shifted-roundShift-0.5)), shifted)
}

// Tan returns the tangent of x radians.
func Tan(x float64) float64 { return Sin(x) / Cos(x) }

// lessHalfTurns returns x - nπ. Below NearAngle high is zero, and its terms can be left out.
func lessHalfTurns(x, n float64) float64 {
	high := n + SplitShift - SplitShift
	low := n - high
	return x - float64(high*PiA) - float64(low*PiA) - float64(high*PiB) - float64(low*PiB) - float64(n*PiC)
}

func sinNearZero(r float64) float64 {
	z := float64(r * r)
	z2 := float64(z * z)
	return withinOne(r * line(line(1, Sin3, z), sinTail(z, z2), z2))
}

// sinTail is written out so that it is small enough to be inlined.
func sinTail(z, z2 float64) float64 {
	return Sin5 + float64(Sin7*z) + float64((Sin9+float64(Sin11*z))*z2) +
		float64((Sin13+float64(Sin15*z)+float64(Sin17*z2))*float64(z2*z2))
}

func withinOne(y float64) float64 {
	if y*y > 1 {
		return math.Copysign(1, y)
	}
	return y
}

func flipIfOdd(y, shifted float64) float64 {
	return math.Float64frombits(math.Float64bits(y) ^ math.Float64bits(shifted)<<63)
}

// inversePi holds the bits of 1/π from the binary point on, after a word of zeros.
var inversePi = [...]uint64{
	0, 0x517cc1b727220a94, 0xfe13abe8fa9a6ee0, 0x6db14acc9e21c820, 0xff28b1d5ef5de2b0, 0xdb92371d2126e970,
	0x0324977504e8c90e, 0x7f0ef58e5894d39f, 0x74411afa975da242, 0x74ce38135a2fbf20, 0x9cc8eb1cc1a99cfa,
	0x4e422fc5defc941d, 0x8ffc4bffef02cc07, 0xf79788c5ad05368f, 0xb69b3f6793e584db, 0xa7a31fb34f2ff516,
	0xba93dd63f5f2f8bd, 0x9e839cfbc5294975, 0x35fdafd88fc6ae84,
}

// hugeSin returns sin(x + π*phase/2^64). It finds x/2π modulo 1 in 128-bit fixed point, as Payne and Hanek do.
func hugeSin(x float64, phase uint64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return math.NaN()
	}
	raw := math.Float64bits(x)
	mantissa := raw&(1<<52-1) | 1<<52
	first := int(raw>>52&0x7ff) - 1075 + 63 // earlier bits of 1/π add only whole turns
	word := func(i int) uint64 {
		at, shift := first/64+i, first%64
		return inversePi[at]<<shift | inversePi[at+1]>>(64-shift)
	}
	hi, lo := bits.Mul64(mantissa, word(1))
	hi += mantissa*word(0) + phase>>1

	odd := (hi + 1<<62) >> 63
	rest := float64(float64(int64(hi<<1)>>11)*0x1p-53) + float64(float64(int64(hi<<54>>1|lo>>11))*0x1p-116)
	y := sinNearZero(rest * math.Pi)
	return math.Float64frombits(math.Float64bits(y) ^ odd<<63 ^ raw&(1<<63))
}
