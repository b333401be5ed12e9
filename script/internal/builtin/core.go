package builtin

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// coreRows are the functions that nearly every show uses.
func coreRows() []Row {
	return []Row{{
		Func: op.Func{Name: "hsv", Params: append(numbers("hue"), optional("saturation", 1), optional("value", 1)),
			Body: func(b *op.Builder, in []op.Value) op.Results { return hsv(b, in[0], in[1], in[2]) }},
		Topic: "Colour", Results: numbers("r", "g", "b"),
		Doc: "A colour from the wheel. The hue is in turns and wraps: 0 is red, 1/3 green and 2/3 blue.",
	}, {
		Func: op.Func{Name: "wave", Params: numbers("x"), Body: func(b *op.Builder, in []op.Value) op.Results {
			return op.Return(b.Add(b.Mul(b.Sin(b.Mul(in[0], 2*math.Pi)), 0.5), 0.5))
		}},
		Topic: "Waves", Results: numbers("y"),
		Doc: "A sine wave between 0 and 1 with a period of 1. It starts at 0.5 and peaks at x = 0.25.",
	}, {
		Func: op.Func{Name: "clamp", Params: append(numbers("x"), optional("low", 0), optional("high", 1)),
			Body: func(b *op.Builder, in []op.Value) op.Results { return op.Return(b.Clamp(in[0], in[1], in[2])) }},
		Topic: "Numbers", Results: numbers("y"),
		Doc: "x, kept between low and high.",
	}, {
		Func: op.Func{Name: "mix", Params: numbers("a", "b", "share"),
			Body: func(b *op.Builder, in []op.Value) op.Results { return op.Return(b.Mix(in[0], in[1], in[2])) }},
		Topic: "Numbers", Results: numbers("y"),
		Doc: "a when share is 0, b when it is 1, and a straight line through them elsewhere.",
	}, {
		Func: op.Func{Name: "smoothstep", Params: numbers("from", "to", "x"),
			Body: func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(smoothstep(b, in[0], in[1], in[2]))
			}},
		Topic: "Numbers", Results: numbers("y"),
		Doc: "0 until x reaches from, 1 once it has passed to, and a soft ramp between. from may be the greater.",
	}, {
		Func: op.Func{Name: "fract", Params: numbers("x"),
			Body: func(b *op.Builder, in []op.Value) op.Results { return op.Return(b.Fract(in[0])) }},
		Topic: "Numbers", Results: numbers("y"),
		Doc: "How far x is above the whole number below it: the same as x % 1.",
	}}
}

// hsv takes from each channel a share of the chroma that depends on the hue's distance from that channel's own.
func hsv(b *op.Builder, hue, saturation, value op.Value) op.Results {
	sixths := b.Max(0, b.Mul(b.Fract(hue), 6)) // a hue that is not finite would otherwise flash white
	chroma := b.Mul(value, b.Clamp(saturation, 0, 1))
	distance := func(from op.Value) op.Value { return b.Abs(b.Sub(sixths, from)) }
	channel := func(loss op.Value) op.Value { return b.Sub(value, b.Mul(b.Clamp(loss, 0, 1), chroma)) }
	return op.Return(channel(b.Sub(2, distance(3))), channel(b.Sub(distance(2), 1)), channel(b.Sub(distance(4), 1)))
}

func smoothstep(b *op.Builder, from, to, x op.Value) op.Value {
	u := b.Clamp(b.Div(b.Sub(x, from), b.Sub(to, from)), 0, 1)
	return b.Mul(b.Mul(u, u), b.Sub(3, b.Mul(u, 2)))
}
