package colorspace

import (
	"math"
	"slices"
)

// A ladder is a chip's Duty table.
type ladder struct {
	duty []float64
	// If steps is not 0, each level above 0 has the duty (level+skip)/steps, and the kernels can take the chip.
	steps, skip int
}

func newLadder(duty []float64) ladder {
	for skip := range 2 {
		if steps := len(duty) - 1 + skip; steps <= math.MaxUint16 && isEven(duty, steps, skip) {
			return ladder{duty, steps, skip}
		}
	}
	return ladder{duty: duty}
}

func isEven(duty []float64, steps, skip int) bool {
	for level := 1; level < len(duty); level++ {
		if math.Abs(duty[level]-float64(level+skip)/float64(steps)) > 1e-15 {
			return false
		}
	}
	return true
}

// pick returns one of the two levels around a duty: the upper one if the threshold carries it there.
func (l *ladder) pick(duty float64, threshold float32) int {
	above := ceiling(l.duty, duty)
	if above > 0 && duty < l.duty[above]-float64(float64(threshold)*(l.duty[above]-l.duty[above-1])) {
		return above - 1
	}
	return above
}

// ceiling returns the index of the first entry that is at least share (0 to 1), or of the last.
func ceiling(table []float64, share float64) int {
	// Most tables are even, and need no search.
	last := len(table) - 1
	if guess := int(share * float64(last)); guess < last && table[guess] < share && share <= table[guess+1] {
		return guess + 1
	}
	index, _ := slices.BinarySearch(table[:last], share)
	return index
}
