package colorspace

import (
	"math/bits"

	"github.com/lumen-lights/lumen/colorspace/internal/kernel"
)

const (
	// A pattern that repeats at steadyHz is not seen to flicker. One at lowestHz can be, close up and near black,
	// which is a fair price for a period of up to wantedPeriod and for no more.
	steadyHz, lowestHz = 60, 30
	wantedPeriod       = 8
	maxPeriod          = 64
	// A pattern with a shorter period shares this many thresholds out among neighbouring pixels.
	minThresholds = 16
)

// A pattern holds the thresholds of an ordered dither: a row for each update of its period, with a value for each
// of kernel.MaxPixels pixels. Each row is there twice over, so that a block may start anywhere in it.
type pattern [][2 * kernel.MaxPixels]float32

// rounding returns the pattern that picks the nearest level.
func rounding() pattern {
	p := make(pattern, 1)
	for i := range p[0] {
		p[0][i] = 0.5
	}
	return p
}

// ditherPeriod returns the most updates that a pattern can span and still repeat at minFlicker, or 0 for the default.
func ditherPeriod(refresh int, minFlicker float64) int {
	if minFlicker == 0 {
		return max(ditherPeriod(refresh, steadyHz), min(ditherPeriod(refresh, lowestHz), wantedPeriod))
	}
	period := 1
	for period < maxPeriod && float64(refresh)/float64(2*period) >= minFlicker {
		period *= 2
	}
	return period
}

// dithering returns a pattern whose period is a power of two. It takes the thresholds in bit-reversed order, which
// gives each level the fastest rhythm that it can have: a half blinks at every other update.
func dithering(period int) pattern {
	thresholds := max(period, minThresholds)
	unused := 8 - bits.Len(uint(thresholds-1))
	p := make(pattern, period)
	for tick := range p {
		for i := range p[tick] {
			// The next pixel is always an odd number of updates ahead. The skew breaks up stripes on a grid.
			pixel := i % kernel.MaxPixels
			phase := pixel + 2*(pixel>>4+pixel>>7)
			slot := (tick+phase)&(period-1) | phase&(thresholds-period)
			p[tick][i] = (float32(bits.Reverse8(uint8(slot))>>unused) + 0.5) / float32(thresholds)
		}
	}
	return p
}

// from returns the thresholds of an update, starting at a pixel.
func (p pattern) from(tick int64, pixel int) []float32 {
	return p[tick&int64(len(p)-1)][pixel%kernel.MaxPixels:]
}
