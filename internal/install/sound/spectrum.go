package sound

import (
	"math"
	"math/bits"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

// windowSeconds is a compromise: a longer window would tell low notes apart better, and show a hit later.
const windowSeconds = 1024.0 / 48_000

// A spectrum holds the latest samples, and finds their power by frequency.
type spectrum struct {
	recent   []float64 // a ring, whose oldest sample is at next
	next     int
	window   []float64
	cos, sin []float64 // of the angles 2πk/size
	re, im   []float64 // the even and the odd samples, as one complex signal of half the size
	binHz    float64
	power    []float64 // by bin; the sum is the mean square of the samples
}

func newSpectrum(rate float64) *spectrum {
	length := int(math.Round(windowSeconds*rate)) &^ 1
	size := 1 << bits.Len(uint(length-1))
	floats := func(n int) []float64 { return make([]float64, n) }
	s := &spectrum{
		recent: floats(length), window: floats(length), binHz: rate / float64(size),
		cos: floats(size / 2), sin: floats(size / 2), re: floats(size / 2), im: floats(size / 2),
		power: floats(size / 2),
	}
	const meanSquareOfHann = 0.375
	scale := math.Sqrt(2 / (meanSquareOfHann * float64(length) * float64(size)))
	for i := range s.window {
		sin := portable.Sin(math.Pi * (float64(i) + 0.5) / float64(length))
		s.window[i] = sin * sin * scale
	}
	for k := range s.cos {
		angle := 2 * math.Pi * float64(k) / float64(size)
		s.cos[k], s.sin[k] = portable.Cos(angle), portable.Sin(angle)
	}
	return s
}

func (s *spectrum) add(sample float64) {
	s.recent[s.next] = sample
	s.next++
	if s.next == len(s.recent) {
		s.next = 0
	}
}

// update works out power.
func (s *spectrum) update() {
	half := len(s.re)
	clear(s.re)
	clear(s.im)
	shift := 32 - bits.TrailingZeros(uint(half))
	for i, at := 0, s.next; i < len(s.window); i++ {
		part := s.re
		if i%2 == 1 {
			part = s.im
		}
		part[bits.Reverse32(uint32(i/2))>>shift] = s.recent[at] * s.window[i]
		at++
		if at == len(s.recent) {
			at = 0
		}
	}
	s.transform()
	for k := 1; k < half; k++ { // untangle the transforms of the even and the odd samples, and join them
		evenRe, evenIm := s.re[k]+s.re[half-k], s.im[k]-s.im[half-k]
		oddRe, oddIm := turn(s.im[k]+s.im[half-k], s.re[half-k]-s.re[k], s.cos[k], s.sin[k])
		re, im := evenRe+oddRe, evenIm+oddIm
		s.power[k] = (float64(re*re) + float64(im*im)) / 4
	}
}

// transform is a radix-2 FFT of re and im, which are in bit-reversed order.
func (s *spectrum) transform() {
	re, im := s.re, s.im[:len(s.re)]
	for span := 1; span < len(re); span *= 2 {
		for k := range span {
			cos, sin := s.cos[k*len(re)/span], s.sin[k*len(re)/span]
			for a := k; a < len(re); a += 2 * span {
				b := a + span
				turnedRe, turnedIm := turn(re[b], im[b], cos, sin)
				re[a], re[b] = re[a]+turnedRe, re[a]-turnedRe
				im[a], im[b] = im[a]+turnedIm, im[a]-turnedIm
			}
		}
	}
}

// turn rotates a complex number clockwise.
func turn(re, im, cos, sin float64) (float64, float64) {
	return float64(re*cos) + float64(im*sin), float64(im*cos) - float64(re*sin)
}

// between returns the power from one frequency to another. A bin that lies across an edge is shared.
func (s *spectrum) between(lowHz, highHz float64) (power float64) {
	low, high := lowHz/s.binHz+0.5, min(highHz/s.binHz+0.5, float64(len(s.power)))
	if low >= high {
		return 0
	}
	first, last := int(low), min(int(high), len(s.power)-1)
	if first == last {
		return float64(s.power[first] * (high - low))
	}
	for _, whole := range s.power[first+1 : last] {
		power += whole
	}
	return power + float64(s.power[first]*(float64(first+1)-low)) + float64(s.power[last]*(high-float64(last)))
}
