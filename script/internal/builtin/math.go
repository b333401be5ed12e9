package builtin

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const mathTopic = "Lua's math"

// mathRows are the pure part of Lua 5.1's math library.
func mathRows() []Row {
	type builder = op.Builder
	const degree = op.Value(float64(math.Pi)) / 180
	otherSide := func(b *builder, x op.Value) op.Value { return b.Sqrt(b.Mul(b.Sub(1, x), b.Add(1, x))) }
	return []Row{
		{Func: op.Func{Name: "math.pi"}, Topic: mathTopic, Doc: "Half a turn in radians.",
			Constant: lua.LNumber(math.Pi)},
		{Func: op.Func{Name: "math.huge"}, Topic: mathTopic, Doc: "Infinity.", Constant: lua.LNumber(math.Inf(1))},
		mathOfOne("abs", "x without its sign.", (*builder).Abs),
		mathOfOne("floor", "x rounded down.", (*builder).Floor),
		mathOfOne("ceil", "x rounded up.", (*builder).Ceil),
		mathOfMany("min", "The least of the numbers.", (*builder).Min),
		mathOfMany("max", "The greatest of the numbers.", (*builder).Max),
		mathOfOne("sqrt", "The square root.", (*builder).Sqrt),
		mathOfTwo("pow", "x ^ y.", numbers("x", "y"), (*builder).Pow),
		mathOfOne("exp", "e to the power x.", (*builder).Exp),
		mathOfOne("log", "The natural logarithm.", (*builder).Log),
		mathOfOne("log10", "The decimal logarithm.", nativeOfOne(portable.Log10)),
		mathOfOne("sin", "The sine of x radians.", (*builder).Sin),
		mathOfOne("cos", "The cosine of x radians.", (*builder).Cos),
		mathOfOne("tan", "The tangent of x radians.", func(b *builder, x op.Value) op.Value {
			return b.Div(b.Sin(x), b.Cos(x))
		}),
		mathOfOne("asin", "The arcsine in radians.", func(b *builder, x op.Value) op.Value {
			return b.Atan2(x, otherSide(b, x))
		}),
		mathOfOne("acos", "The arccosine in radians.", func(b *builder, x op.Value) op.Value {
			return b.Atan2(otherSide(b, x), x)
		}),
		mathOfOne("atan", "The arctangent in radians.", func(b *builder, x op.Value) op.Value { return b.Atan2(x, 1) }),
		mathOfTwo("atan2", "The angle of the point x, y in radians, from -π to π.", numbers("y", "x"),
			(*builder).Atan2),
		mathOfOne("sinh", "The hyperbolic sine.", nativeOfOne(portable.Sinh)),
		mathOfOne("cosh", "The hyperbolic cosine.", nativeOfOne(portable.Cosh)),
		mathOfOne("tanh", "The hyperbolic tangent.", nativeOfOne(portable.Tanh)),
		mathOfOne("deg", "Radians as degrees.", func(b *builder, x op.Value) op.Value { return b.Div(x, degree) }),
		mathOfOne("rad", "Degrees as radians.", func(b *builder, x op.Value) op.Value { return b.Mul(x, degree) }),
		mathNative("fmod", "The remainder of x / y, with the sign of x.", numbers("x", "y"), numbers("rest"), fmod),
		mathNative("mod", "The old name of math.fmod.", numbers("x", "y"), numbers("rest"), fmod),
		mathNative("modf", "The whole and fractional parts of x.", numbers("x"), numbers("whole", "fraction"), modf),
		mathNative("frexp", "m and e such that x is m * 2^e.", numbers("x"), numbers("m", "e"), frexp),
		mathNative("ldexp", "m * 2^e.", numbers("m", "e"), numbers("x"), ldexp),
	}
}

func mathRow(name, doc string, params []op.Param, body func(*op.Builder, []op.Value) op.Results) Row {
	return Row{Func: op.Func{Name: "math." + name, Params: params, Body: body}, Topic: mathTopic, Doc: doc,
		Results: numbers("result")}
}

func mathOfOne(name, doc string, f func(*op.Builder, op.Value) op.Value) Row {
	return mathRow(name, doc, numbers("x"), func(b *op.Builder, in []op.Value) op.Results {
		return op.Return(f(b, in[0]))
	})
}

func mathOfTwo(name, doc string, params []op.Param, f func(*op.Builder, op.Value, op.Value) op.Value) Row {
	return mathRow(name, doc, params, func(b *op.Builder, in []op.Value) op.Results {
		return op.Return(f(b, in[0], in[1]))
	})
}

func mathOfMany(name, doc string, f func(*op.Builder, op.Value, op.Value) op.Value) Row {
	row := mathRow(name, doc, numbers("x"), func(b *op.Builder, in []op.Value) op.Results {
		return op.Return(fold(b, in, f))
	})
	row.Variadic = true
	return row
}

// fold combines one or more values from left to right.
func fold(b *op.Builder, values []op.Value, f func(*op.Builder, op.Value, op.Value) op.Value) op.Value {
	result := values[0]
	for _, x := range values[1:] {
		result = f(b, result, x)
	}
	return result
}

func nativeOfOne(f func(float64) float64) func(*op.Builder, op.Value) op.Value {
	native := &op.Native{Results: 1, Stateless: true,
		Call: func(_ op.Callable, x, _, _, _, _ float64) (y, _, _, _ float64) { return f(x), 0, 0, 0 }}
	return func(b *op.Builder, x op.Value) op.Value { return b.Native(native, x).Values[0] }
}

func mathNative(name, doc string, params, results []op.Param, f func(x, y float64) (float64, float64)) Row {
	native := &op.Native{Results: len(results), Stateless: true,
		Call: func(_ op.Callable, x, y, _, _, _ float64) (first, second, _, _ float64) {
			first, second = f(x, y)
			return first, second, 0, 0
		}}
	row := mathRow(name, doc, params, func(b *op.Builder, in []op.Value) op.Results { return b.Native(native, in...) })
	row.Results = results
	return row
}

func fmod(x, y float64) (rest, _ float64) {
	// math.Mod finds the quotient bit by bit. While it is below 2^53, a fused multiply-add leaves the exact remainder.
	size, divisor := math.Abs(x), math.Abs(y)
	quotient := math.Floor(size / divisor)
	if !(quotient < 0x1p53 && divisor <= math.MaxFloat64) {
		return math.Mod(x, y), 0
	}
	rest = math.FMA(-quotient, divisor, size)
	if rest < 0 {
		rest = math.FMA(1-quotient, divisor, size)
	}
	return math.Copysign(rest, x), 0
}

func modf(x, _ float64) (whole, fraction float64) {
	whole = math.Trunc(x)
	if !math.IsInf(x, 0) {
		fraction = x - whole
	}
	return whole, math.Copysign(fraction, x)
}

func frexp(x, _ float64) (m, e float64) {
	m, exponent := math.Frexp(x)
	return m, float64(exponent)
}

func ldexp(m, e float64) (x, _ float64) {
	if math.IsNaN(e) {
		e = 0
	}
	return math.Ldexp(m, int(max(-5000, min(e, 5000)))), 0
}
