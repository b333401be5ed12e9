package builtin

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func numberRows() []Row {
	return []Row{
		pure("Numbers", "step", numbers("edge", "x"), numbers("y"), "0 while x is below edge, and 1 from there on.",
			func(b *op.Builder, in []op.Value) op.Results { return op.Return(b.Select(b.Less(in[1], in[0]), 0, 1)) }),
		pure("Numbers", "remap",
			append(numbers("x", "from_low", "from_high"), optional("to_low", 0), optional("to_high", 1)), numbers("y"),
			"x, carried from one range to another. It is not clamped. An empty range gives to_low.",
			func(b *op.Builder, in []op.Value) op.Results {
				share := b.Select(b.Equal(in[1], in[2]), 0, b.Div(b.Sub(in[0], in[1]), b.Sub(in[2], in[1])))
				return op.Return(b.Mix(in[3], in[4], share))
			}),
		pure("Numbers", "bezier", numbers("share", "a", "b", "c", "d"), numbers("y"),
			"A cubic Bézier curve from a to d, pulled towards b and c. Call it once for each axis of a path.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(bezier(b, in[0], in[1], in[2], in[3], in[4]))
			}),
	}
}

func bezier(b *op.Builder, share, p0, p1, p2, p3 op.Value) op.Value {
	rest := b.Sub(1, share)
	early := b.Mul(b.Mul(rest, rest), b.Add(b.Mul(rest, p0), b.Mul(share, b.Mul(p1, 3))))
	late := b.Mul(b.Mul(share, share), b.Add(b.Mul(rest, b.Mul(p2, 3)), b.Mul(share, p3)))
	return b.Add(early, late)
}

func waveRows() []Row {
	x, y := numbers("x"), numbers("y")
	return []Row{
		pure("Waves", "triangle", x, y, "Rises in a straight line from 0 to 1 at x = 0.5, and falls back by x = 1.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(b.Sub(1, b.Abs(b.Sub(b.Mul(b.Fract(in[0]), 2), 1))))
			}),
		pure("Waves", "square", append(numbers("x"), optional("duty", 0.5)), y,
			"1 for the first part of each period, and 0 for the rest.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(b.Select(b.Less(saw(b, in[0]), in[1]), 1, 0))
			}),
		pure("Waves", "saw", x, y, "Rises from 0 towards 1, and drops back at each whole number.",
			func(b *op.Builder, in []op.Value) op.Results { return op.Return(saw(b, in[0])) }),
	}
}

// saw is the fraction of x, kept below 1 where rounding would reach it.
func saw(b *op.Builder, x op.Value) op.Value { return b.Min(b.Fract(x), 1-0x1p-53) }

func noiseRows() []Row {
	place := func(more ...op.Param) []op.Param {
		return append([]op.Param{{Name: "x"}, optional("y", 0), optional("z", 0)}, more...)
	}
	layers := place(optional("octaves", 3), optional("gain", 0.5))
	return []Row{
		pure("Noise", "noise", place(), numbers("n"),
			"Smooth gradient noise from 0 to 1, mostly between 0.2 and 0.8. Its hills are about 1 apart.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(noise.Gradient(b, in[0], in[1], in[2]))
			}),
		pure("Noise", "fbm", layers, numbers("n"),
			"Noise with finer detail, like cloud or smoke. Each of 1 to 8 octaves is twice as fine as the last, and "+
				"gain times as strong.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(noise.Fractal(b, in[0], in[1], in[2], in[3], in[4]))
			}),
		pure("Noise", "ridge", layers, numbers("n"),
			"Noise folded into thin bright veins, like lightning or light under water. Raise it to a power for "+
				"thinner ones.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(noise.Ridge(b, in[0], in[1], in[2], in[3], in[4]))
			}),
		pure("Noise", "hash", append(numbers("a"), optional("b", 0), optional("c", 0)), numbers("n"),
			"A number from 0 to below 1 that looks random, and is always the same for the same arguments. `hash(p.i, "+
				"math.floor(t))` gives each pixel a new one every second.",
			native(noise.HashNative)),
	}
}

func geometryRows() []Row {
	return []Row{
		pure("Geometry", "rotate", append(numbers("x", "y", "turns"), optional("center_x", 0), optional("center_y", 0)),
			numbers("x", "y"),
			"A point turned about a centre, from +x towards +y. For 3D, turn two axes at a time.",
			func(b *op.Builder, in []op.Value) op.Results {
				cos, sin := direction(b, in[2])
				x, y := b.Sub(in[0], in[3]), b.Sub(in[1], in[4])
				return op.Return(b.Add(b.Sub(b.Mul(x, cos), b.Mul(y, sin)), in[3]),
					b.Add(b.Add(b.Mul(x, sin), b.Mul(y, cos)), in[4]))
			}),
		pure("Geometry", "length", append(numbers("x", "y"), optional("z", 0)), numbers("d"),
			"The distance of a point from 0.",
			func(b *op.Builder, in []op.Value) op.Results { return op.Return(norm(b, in[0], in[1], in[2])) }),
		pure("Geometry", "distance", numbers("x1", "y1", "x2", "y2"), numbers("d"),
			"The distance between two points in a plane.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(norm(b, b.Sub(in[2], in[0]), b.Sub(in[3], in[1])))
			}),
		pure("Geometry", "distance3", numbers("x1", "y1", "z1", "x2", "y2", "z2"), numbers("d"),
			"The distance between two points in space.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(norm(b, b.Sub(in[3], in[0]), b.Sub(in[4], in[1]), b.Sub(in[5], in[2])))
			}),
		pure("Geometry", "polar", numbers("x", "y"), numbers("radius", "turns"),
			"A point's distance from 0, and its direction from +x towards +y, from 0 to below 1.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(norm(b, in[0], in[1]), saw(b, b.Div(b.Atan2(in[1], in[0]), 2*math.Pi)))
			}),
	}
}

// direction drops whole turns first, so that an angle that has grown for years is as exact as a small one.
func direction(b *op.Builder, turns op.Value) (cos, sin op.Value) {
	radians := b.Mul(b.Fract(turns), 2*math.Pi)
	return b.Cos(radians), b.Sin(radians)
}
