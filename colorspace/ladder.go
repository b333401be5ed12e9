package colorspace

import (
	"math"
	"slices"
)

// evenSteps tells whether each level above 0 has the duty (level+skip)/steps, so that the kernels can take the chip.
func evenSteps(duty []float64) (steps, skip int, even bool) {
	for skip := range 2 {
		steps, level := len(duty)-1+skip, 1
		for level < len(duty) && math.Abs(duty[level]-float64(level+skip)/float64(steps)) < 1e-15 {
			level++
		}
		if level == len(duty) && steps <= math.MaxUint16 {
			return steps, skip, true
		}
	}
	return 0, 0, false
}

// A ladder's index has a bucket for each value of a float32's exponent and first 8 bits, from 2^-24 to 1.
const (
	bucketShift = 23 - 8
	lastBucket  = 24 << 8
	firstBucket = 127<<8 - lastBucket
)

// A ladder finds shares from 0 to 1 in an ascending table.
type ladder struct {
	rungs []float64
	index [lastBucket + 2]uint16 // the ceiling of each bucket's start
}

func newLadder(rungs []float64) *ladder {
	l := &ladder{rungs: rungs}
	for bucket := 1; bucket < len(l.index); bucket++ {
		start := math.Float32frombits(uint32(firstBucket+bucket) << bucketShift)
		rung, _ := slices.BinarySearch(rungs[:len(rungs)-1], float64(start))
		l.index[bucket] = uint16(rung)
	}
	return l
}

// ceiling returns the first rung that is at least share, or the last.
func (l *ladder) ceiling(share float32) int {
	bucket := min(max(int(math.Float32bits(share)>>bucketShift)-firstBucket, 0), lastBucket)
	lo, hi := int(l.index[bucket]), int(l.index[bucket+1])
	for lo < hi {
		if middle := (lo + hi) >> 1; l.rungs[middle] < float64(share) {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// pick returns one of the two rungs around share: the upper one if the threshold carries it there.
func (l *ladder) pick(share, threshold float32) int {
	above := l.ceiling(share)
	if above > 0 && float64(share) < l.rungs[above]-float64(float64(threshold)*(l.rungs[above]-l.rungs[above-1])) {
		return above - 1
	}
	return above
}
