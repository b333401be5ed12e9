// Package noise makes gradient noise and hashes. Its results have the same bits on every CPU, and do not
// depend on a show's seed, so that two machines that play the same show agree.
package noise

import "math"

// MaxOctaves is the most layers that Fractal and Ridge add up.
const MaxOctaves = 8

// contrast stretches the noise so that it uses all of 0..1; about one sample in 2,000 then needs clipping.
const contrast = 0.6

// Gradient returns smooth noise in 0..1 with features about one unit wide. It is 0.5 where a coordinate is not finite.
func Gradient(x, y, z float64) float64 {
	return unit(lattice(x, y, z, 0))
}

// Fractal adds octaves of noise, each twice as fine as the last and gain times as strong.
func Fractal(x, y, z, octaves, gain float64) float64 {
	gain = limit(gain, 0, 1)
	sum, power, weight := 0.0, 0.0, 1.0
	for octave := range uint32(limit(octaves, 1, MaxOctaves)) {
		sum += float64(weight * lattice(x, y, z, octave))
		power += float64(weight * weight)
		x, y, z, weight = x+x, y+y, z+z, weight*gain
	}
	// Unrelated layers add by power. Dividing by the sum of the weights would turn many octaves grey.
	return unit(sum / math.Sqrt(power))
}

// Ridge is like Fractal, but folds each octave into thin bright lines.
func Ridge(x, y, z, octaves, gain float64) float64 {
	gain = limit(gain, 0, 1)
	sum, total, weight := 0.0, 0.0, 1.0
	for octave := range uint32(limit(octaves, 1, MaxOctaves)) {
		crest := 1 - limit(math.Abs(lattice(x, y, z, octave))*(2*contrast), 0, 1)
		sum += float64(weight * crest * crest)
		total += weight
		x, y, z, weight = x+x, y+y, z+z, weight*gain
	}
	return sum / total
}

func unit(n float64) float64 { return limit(0.5+float64(n*contrast), 0, 1) }

// limit reads NaN as low.
func limit(v, low, high float64) float64 {
	if v > high {
		return high
	}
	if v > low {
		return v
	}
	return low
}

// Large odd numbers that spread the lattice's coordinates over 32 bits.
const (
	strideX      = 0x8da6b343
	strideY      = 0xd8163841
	strideZ      = 0xcb1ab31f
	strideOctave = 0x9e3779b9
)

// lattice is Perlin's improved noise, about -1..1, with a hash in place of his permutation table:
// it repeats after 2^32 units and not after 256.
func lattice(x, y, z float64, octave uint32) float64 {
	// Gradient noise is zero at its lattice points. The shift keeps them off whole numbers, which shows are full of.
	x, y, z = x+0.37, y+0.61, z+0.23
	const reach = 1 << 62
	if !(math.Abs(x)+math.Abs(y)+math.Abs(z) < reach) {
		return 0
	}
	fx, fy, fz := math.Floor(x), math.Floor(y), math.Floor(z)
	x0, y0, z0 := uint32(int64(fx))*strideX, uint32(int64(fy))*strideY, uint32(int64(fz))*strideZ+octave*strideOctave
	x1, y1, z1 := x0+strideX, y0+strideY, z0+strideZ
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

func slope(corner uint32, x, y, z float64) float64 {
	g := &gradients[(corner^corner>>15)*0x2c1b3c6d>>28]
	return float64(g[0]*x) + float64(g[1]*y) + float64(g[2]*z)
}

func fade(t float64) float64 { return t * t * t * (float64(t*(float64(t*6)-15)) + 10) }

func lerp(a, b, t float64) float64 { return a + float64((b-a)*t) }
