package portable

import "math"

// Exp and Log look up the leading bits of their result in a table of TableSize rows, and add a short Taylor series.
const (
	TableSize = 128

	// Ln2Hi + Ln2Lo is ln 2, and StepHi + StepLo is ln 2 / TableSize. The high parts are multiples of 2^-42.
	Ln2Hi  = 0x1.62e42fefa38p-1
	Ln2Lo  = 0x1.ef35793c7673p-45
	StepHi = 0x1.62e42fef8p-8
	StepLo = 0x1.1cf79abc9e3b4p-43

	// LogStart is the bits of 0.6875. Log scales its argument to lie between that and twice that.
	LogStart = 0x3fe6 << 48
	// PlainExp bounds the arguments of Exp whose results are far from overflow and underflow.
	PlainExp = 600
)

// Exp returns e to the power x.
func Exp(x float64) float64 { return exp(wide{x, 0}) }

func exp(x wide) float64 {
	switch {
	case math.Abs(x.hi) < PlainExp:
		return scaledExp(x, 0)
	case x.hi > 720:
		return math.Inf(1)
	case x.hi < -760:
		return 0
	case x.hi > 0:
		return scaledExp(x, -512) * 0x1p512
	case x.hi < 0:
		return scaledExp(x, 512) * 0x1p-512
	}
	return math.NaN()
}

// scaledExp returns e^x * 2^scale.
func scaledExp(x wide, scale int64) float64 {
	shifted := float64(x.hi*(TableSize/math.Ln2)) + roundShift
	steps, n := math.Float64bits(shifted), shifted-roundShift
	r := x.hi - float64(n*StepHi) - float64(n*StepLo) + x.lo
	row := &expTable[steps%TableSize]
	power := math.Float64frombits(math.Float64bits(row.Power) + (steps/TableSize+uint64(scale))<<52)
	r2 := float64(r * r)
	series := line(line(1.0/2, 1.0/6, r), line(1.0/24, 1.0/120, r), r2)
	return line(power, line(row.Error+r, series, r2), power)
}

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x) // an infinity or NaN
	}
	return log(x).hi
}

// Log10 returns the decimal logarithm of x. It is exact for powers of ten.
func Log10(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x)
	}
	const log10eRest = 1.098319650216765e-17
	ln := log(x)
	product := ln.times(math.Log10E)
	return product.hi + line(product.lo, ln.hi, log10eRest)
}

// log is accurate to about 65 bits. x is positive and finite.
func log(x float64) wide {
	var twos float64
	if x < 0x1p-1022 {
		x, twos = x*0x1p52, -52
	}
	offset := math.Float64bits(x) - LogStart
	twos += float64(int32(int64(offset) >> 52))
	z := math.Float64frombits(math.Float64bits(x) - offset&(0xfff<<52))
	row := &logTable[offset>>45%TableSize]

	// The inverse has 8 bits, so r is exactly z*inverse - 1.
	zh := highHalf(z)
	r := line(line(-1, zh, row.Inverse), z-zh, row.Inverse)
	rh := highHalf(r)
	first := exactSum(line(row.Hi, twos, Ln2Hi), r)
	second := exactSum(first.hi, float64(float64(rh*rh)*-0.5))

	r2 := float64(r * r)
	fromFifth := line(line(1.0/5, -1.0/6, r), line(line(1.0/7, -1.0/8, r), 1.0/9, r2), r2)
	series := line(line(1.0/3, -1.0/4, r), fromFifth, r2)
	rest := line(row.Lo, twos, Ln2Lo) + first.lo + second.lo
	rest = line(rest, float64((r-rh)*(r+rh)), -0.5)
	return exactSum(second.hi, line(rest, series, float64(r*r2)))
}

// Pow returns x to the power y, exactly if a float64 can hold the result.
// The powers 2, 3, 4 and -1 are plain products and a quotient, which a caller may write out.
func Pow(x, y float64) float64 {
	switch {
	case y == 2:
		return float64(x * x)
	case y == 3:
		return float64(x * x * x)
	case y == 4:
		return float64((x * x) * (x * x))
	case y == -1:
		return 1 / x
	case y == 0 || x == 1:
		return 1
	case y == 1:
		return x
	case x == 0 || !(math.Abs(x) <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64):
		return math.Pow(x, y) // 0, 1, an infinity or NaN
	case y == 0.5:
		return math.Sqrt(x)
	case x > 0:
		return exp(log(x).times(y).normal())
	case y != math.Floor(y):
		return math.NaN()
	case Mod(y, 2) == 1:
		return -Pow(-x, y)
	}
	return Pow(-x, y)
}

// normal makes the low part smaller than the last place of the high one, unless that is beyond the range of Exp.
func (w wide) normal() wide {
	if math.Abs(w.hi) > 1000 {
		return w
	}
	return exactSum(w.hi, w.lo)
}

// Cbrt returns the cube root of x.
func Cbrt(x float64) float64 {
	if x == 0 || !(math.Abs(x) <= math.MaxFloat64) {
		return x
	}
	const thirdRest = 0x1p-54 / 3
	ln := log(math.Abs(x))
	third := ln.times(1.0 / 3)
	third.lo = line(third.lo, ln.hi, thirdRest)
	return math.Copysign(exp(third.normal()), x)
}

// Sinh returns the hyperbolic sine of x.
func Sinh(x float64) float64 {
	size := math.Abs(x)
	if size < 1 { // the difference of two exponentials would cancel
		z, sum := float64(x*x), 1.0
		for n := 20.0; n > 0; n -= 2 {
			sum = line(1, sum, z/(n*(n+1)))
		}
		return float64(x * sum)
	}
	return math.Copysign(halfExp(size)-halfExp(-size), x)
}

// Cosh returns the hyperbolic cosine of x.
func Cosh(x float64) float64 { return halfExp(x) + halfExp(-x) }

// halfExp returns e^x / 2, even where e^x overflows.
func halfExp(x float64) float64 {
	if x > PlainExp && x < 720 {
		return float64(scaledExp(wide{x, 0}, -512) * 0x1p511)
	}
	return float64(Exp(x) / 2)
}

// Tanh returns the hyperbolic tangent of x.
func Tanh(x float64) float64 {
	if math.Abs(x) < 0.75 {
		return Sinh(x) / Cosh(x)
	}
	return math.Copysign(1-2/(Exp(2*math.Abs(x))+1), x)
}
