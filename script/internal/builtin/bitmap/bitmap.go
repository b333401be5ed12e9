// Package bitmap reads PNG, JPEG and GIF pictures and samples them by position. Decoding uses integers only,
// so a picture has the same bits on every CPU.
package bitmap

import (
	"math"
	"slices"
)

// A Picture is a still or an animation. It is never changed once read.
type Picture struct {
	Width, Height int
	// Decoded is the number of dots that had to be unpacked, before any shrinking.
	Decoded int
	// frames hold red, green, blue and alpha, premultiplied. The dot at (x, y) starts at (y*Width+x)*4.
	frames [][]uint8
	// ends holds the time at which each frame ends, in seconds. It is empty for a still.
	ends []float64
}

// Bytes returns the memory that the picture takes.
func (p *Picture) Bytes() int { return len(p.frames) * (p.Width*p.Height*4 + 32) }

// Duration returns the seconds after which an animation repeats, or 0 for a still.
func (p *Picture) Duration() float64 {
	if len(p.ends) == 0 {
		return 0
	}
	return p.ends[len(p.ends)-1]
}

// A Sampler reads colours from a picture.
type Sampler struct {
	*Picture
	Wrap   bool // tile the plane
	Smooth bool // blend neighbouring dots
}

// At returns the colour at (x, y), from the top left, t seconds into the animation.
// 0 and 1 are the centres of the outermost dots, so that a picture maps one to one onto a grid of its size;
// beyond them it is transparent. A tiled picture repeats every 1 instead.
func (s Sampler) At(x, y, t float64) (r, g, b, a float64) {
	return s.In(s.frameAt(t), x, y)
}

// In is At for a frame that is kept elsewhere, and has the picture's size and layout.
func (s Sampler) In(frame []uint8, x, y float64) (r, g, b, a float64) {
	columns, rows := s.taps(x, s.Width), s.taps(y, s.Height)
	for _, row := range rows {
		for _, column := range columns {
			weight := float64(row.weight * column.weight)
			dot := frame[(row.index*s.Width+column.index)*4:][:4]
			r += float64(weight * float64(dot[0]))
			g += float64(weight * float64(dot[1]))
			b += float64(weight * float64(dot[2]))
			a += float64(weight * float64(dot[3]))
		}
	}
	if a == 0 {
		return 0, 0, 0, 0
	}
	return r / a, g / a, b / a, min(a/255, 1)
}

// A tap is a dot along one axis, and its share of a sample.
type tap struct {
	index  int
	weight float64
}

func (s Sampler) taps(v float64, size int) (taps [2]tap) {
	if s.Wrap {
		v = float64((v - math.Floor(v)) * float64(size))
	} else {
		v = float64(v * float64(max(size-1, 1)))
		if size == 1 && v > 0 {
			v = max(v-1, 0) // a single row covers all of 0..1
		}
	}
	if !(v > -1 && v <= float64(size)) {
		return taps
	}
	// Snapping keeps the rounding error of a position from mixing in a trace of the next dot.
	if nearest := math.Floor(v + 0.5); !s.Smooth || math.Abs(v-nearest) < 1e-9 {
		v = nearest
	}
	first := math.Floor(v)
	for i, weight := range [2]float64{1 - (v - first), v - first} {
		index := int(first) + i
		if s.Wrap {
			index %= size
		}
		if index >= 0 && index < size {
			taps[i] = tap{index, weight}
		}
	}
	return taps
}

func (p *Picture) frameAt(t float64) []uint8 {
	if len(p.ends) == 0 {
		return p.frames[0]
	}
	// A frame that starts on a tick must not be missed by a rounding error.
	const slack = 1e-6
	loops := (t + slack) / p.Duration()
	i, _ := slices.BinarySearch(p.ends, (loops-math.Floor(loops))*p.Duration()) // NaN sorts first
	return p.frames[min(i, len(p.frames)-1)]
}
