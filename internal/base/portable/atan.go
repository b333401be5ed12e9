package portable

import "math"

// TanEighth is tan(π/8), the widest argument of the polynomial.
const TanEighth = math.Sqrt2 - 1

// PiRest is what the float64 nearest π falls short by.
const PiRest = 1.2246467991473532e-16

// Atan3 to Atan23 are a Chebyshev fit of the arctangent up to TanEighth, named by the power that they multiply.
const (
	Atan3  = -0.3333333333333333
	Atan5  = 0.19999999999995505
	Atan7  = -0.1428571428466294
	Atan9  = 0.1111111101496664
	Atan11 = -0.09090904566354399
	Atan13 = 0.07692182917461161
	Atan15 = -0.06664507597561675
	Atan17 = 0.05858115476299884
	Atan19 = -0.050852748016420944
	Atan21 = 0.03922660551087136
	Atan23 = -0.01917070039374299
)

// Atan2 returns the angle of the point x, y in radians, from -π to π.
func Atan2(y, x float64) float64 {
	small, large := math.Abs(y), math.Abs(x)
	steep := small > large
	if steep {
		small, large = large, small
	}
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case math.IsInf(small, 1):
		small, large = 1, 1
	case large == 0 || math.IsInf(large, 1):
		small, large = 0, 1
	case large > 0x1p1020:
		small, large = float64(small/4), float64(large/4)
	}

	// The angle is quarters*π + atan(t).
	var quarters float64
	if small > TanEighth*large {
		small, large, quarters = small-large, small+large, 0.25
	}
	t := small / large
	if steep {
		t, quarters = -t, 0.5-quarters
	}
	if math.Signbit(x) {
		t, quarters = -t, 1-quarters
	}
	return math.Copysign(line(line(atanNearZero(t), quarters, PiRest), quarters, math.Pi), y)
}

func atanNearZero(t float64) float64 {
	z := float64(t * t)
	z2 := float64(z * z)
	even := line(Atan3, line(Atan7, line(Atan11, line(Atan15, line(Atan19, Atan23, z2), z2), z2), z2), z2)
	odd := line(Atan5, line(Atan9, line(Atan13, line(Atan17, Atan21, z2), z2), z2), z2)
	return line(t, line(even, odd, z), float64(t*z))
}

// Asin returns the arcsine of x in radians.
func Asin(x float64) float64 { return Atan2(x, math.Sqrt((1-x)*(1+x))) }
