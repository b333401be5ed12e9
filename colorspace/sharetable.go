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

// A shareTable's index has a bucket for each value of a float32's exponent and first 8 bits, from 2^-24 to 1.
const (
	bucketShift = 23 - 8
	lastBucket  = 24 << 8
	firstBucket = 127<<8 - lastBucket
)

// A shareTable finds shares from 0 to 1 in an ascending table.
type shareTable struct {
	shares []float64
	index  [lastBucket + 2]uint16 // the ceiling of each bucket's start
}

func newShareTable(shares []float64) *shareTable {
	t := &shareTable{shares: shares}
	for bucket := 1; bucket < len(t.index); bucket++ {
		start := math.Float32frombits(uint32(firstBucket+bucket) << bucketShift)
		entry, _ := slices.BinarySearch(shares[:len(shares)-1], float64(start))
		t.index[bucket] = uint16(entry)
	}
	return t
}

// ceiling returns the first entry that is at least share, or the last.
func (t *shareTable) ceiling(share float32) int {
	bucket := min(max(int(math.Float32bits(share)>>bucketShift)-firstBucket, 0), lastBucket)
	lo, hi := int(t.index[bucket]), int(t.index[bucket+1])
	for lo < hi {
		if middle := (lo + hi) >> 1; t.shares[middle] < float64(share) {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// pick returns one of the two entries around share: the upper one if the threshold carries it there.
func (t *shareTable) pick(share, threshold float32) int {
	above := t.ceiling(share)
	if above > 0 && float64(share) < t.shares[above]-float64(float64(threshold)*(t.shares[above]-t.shares[above-1])) {
		return above - 1
	}
	return above
}
