// Package noise makes gradient noise and hashes. Its results have the same bits on every CPU, and do not
// depend on a show's seed, so that two machines that play the same show agree.
package noise

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// MaxOctaves is the most layers that Fractal and Ridge add up.
const MaxOctaves = 8

// contrast stretches the noise so that it uses all of 0..1; about one sample in 2,000 then needs clipping.
const contrast = 0.6

// Lattice is At as a built-in calls it, with a constant octave. Compiled code has a kernel for it.
var Lattice = &op.Native{Results: 1, Stateless: true,
	Call: func(_ op.Callable, x, y, z, octave, _ float64) (n, _, _, _ float64) {
		return At(x, y, z, uint32(octave)), 0, 0, 0
	}}

// Gradient returns smooth noise in 0..1 with features about one unit wide. It is 0.5 where a coordinate is not finite.
func Gradient(b *op.Builder, x, y, z op.Value) op.Value {
	return unit(b, b.Native(Lattice, x, y, z, 0).Values[0])
}

// Fractal adds octaves of noise, each twice as fine as the last and gain times as strong.
func Fractal(b *op.Builder, x, y, z, octaves, gain op.Value) op.Value {
	sum, power := layers(b, x, y, z, octaves, gain, func(n, weight op.Value) (op.Value, op.Value) {
		return b.Mul(weight, n), b.Mul(weight, weight)
	})
	// Unrelated layers add by power. Dividing by the sum of the weights would turn many octaves grey.
	return unit(b, b.Div(sum, b.Sqrt(power)))
}

// Ridge is like Fractal, but folds each octave into thin bright lines.
func Ridge(b *op.Builder, x, y, z, octaves, gain op.Value) op.Value {
	return b.Div(layers(b, x, y, z, octaves, gain, func(n, weight op.Value) (op.Value, op.Value) {
		crest := b.Sub(1, b.Min(b.Mul(b.Abs(n), 2*contrast), 1))
		return b.Mul(b.Mul(weight, crest), crest), weight
	}))
}

// An octaveShare returns what an octave adds to the sum, and to the total that the sum is divided by.
type octaveShare func(n, weight op.Value) (sum, total op.Value)

// layers adds up the share of each octave.
func layers(b *op.Builder, x, y, z, octaves, gain op.Value, share octaveShare) (sum, total op.Value) {
	octaves, gain = b.Clamp(octaves, 1, MaxOctaves), b.Clamp(gain, 0, 1)
	count, known := b.Known(octaves)
	sum, total = share(b.Native(Lattice, x, y, z, 0).Values[0], 1)
	weight := gain
	for octave := 1; octave < MaxOctaves && (!known || float64(octave+1) <= count); octave++ {
		scale, wanted := op.Value(int(1)<<octave), b.LessEq(op.Value(octave+1), octaves)
		n := b.Native(Lattice, b.Mul(x, scale), b.Mul(y, scale), b.Mul(z, scale), op.Value(octave)).Values[0]
		more, extra := share(n, weight)
		sum, total = b.Select(wanted, b.Add(sum, more), sum), b.Select(wanted, b.Add(total, extra), total)
		weight = b.Mul(weight, gain)
	}
	return sum, total
}

func unit(b *op.Builder, n op.Value) op.Value { return b.Clamp(b.Add(0.5, b.Mul(n, contrast)), 0, 1) }

// Large odd numbers that spread the lattice's coordinates over 32 bits.
const (
	StrideX      = 0x8da6b343
	StrideY      = 0xd8163841
	StrideZ      = 0xcb1ab31f
	StrideOctave = 0x9e3779b9
	Scatter      = 0x2c1b3c6d
)

// Gradient noise is zero at its lattice points. These keep them off whole numbers, which shows are full of.
const (
	ShiftX = 0.37
	ShiftY = 0.61
	ShiftZ = 0.23
)

// At is Perlin's improved noise, about -1..1, with a hash in place of his permutation table:
// it repeats after 2^32 units and not after 256.
func At(x, y, z float64, octave uint32) float64 {
	x, y, z = x+ShiftX, y+ShiftY, z+ShiftZ
	const reach = 1 << 62
	if !(math.Abs(x)+math.Abs(y)+math.Abs(z) < reach) {
		return 0
	}
	fx, fy, fz := math.Floor(x), math.Floor(y), math.Floor(z)
	x0, y0, z0 := uint32(int64(fx))*StrideX, uint32(int64(fy))*StrideY, uint32(int64(fz))*StrideZ+octave*StrideOctave
	x1, y1, z1 := x0+StrideX, y0+StrideY, z0+StrideZ
	x, y, z = x-fx, y-fy, z-fz
	u, v := fade(x), fade(y)
	near := lerp(
		lerp(slope(x0^y0^z0, x, y, z), slope(x1^y0^z0, x-1, y, z), u),
		lerp(slope(x0^y1^z0, x, y-1, z), slope(x1^y1^z0, x-1, y-1, z), u), v)
	far := lerp(
		lerp(slope(x0^y0^z1, x, y, z-1), slope(x1^y0^z1, x-1, y, z-1), u),
		lerp(slope(x0^y1^z1, x, y-1, z-1), slope(x1^y1^z1, x-1, y-1, z-1), u), v)
	return lerp(near, far, fade(z))
}

// gradients point to the twelve edges of a cube, with four repeated to make a power of two. Never written.
var gradients = [16][4]float64{
	{1, 1, 0}, {-1, 1, 0}, {1, -1, 0}, {-1, -1, 0}, {1, 0, 1}, {-1, 0, 1}, {1, 0, -1}, {-1, 0, -1},
	{0, 1, 1}, {0, -1, 1}, {0, 1, -1}, {0, -1, -1}, {1, 1, 0}, {-1, 1, 0}, {0, -1, 1}, {0, -1, -1},
}

// Gradients returns a copy of the gradients.
func Gradients() [16][4]float64 { return gradients }

func slope(corner uint32, x, y, z float64) float64 {
	g := &gradients[(corner^corner>>15)*Scatter>>28]
	return float64(g[0]*x) + float64(g[1]*y) + float64(g[2]*z)
}

func fade(t float64) float64 { return t * t * t * (float64(t*(float64(t*6)-15)) + 10) }

func lerp(a, b, t float64) float64 { return a + float64((b-a)*t) }
