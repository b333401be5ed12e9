//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

// Fastest returns the best kernels for this CPU.
func Fastest() *Set {
	if !cpu.X86.HasAVX2 {
		return Portable()
	}
	set := vectorSet()
	set.Fill = avxFill
	set.Gather = avxGather
	return set
}

// Fade multiplies values by keep, and makes 0 of each product whose size is not between least and beyond. It returns
// how many it has done, and leaves the rest to the caller.
func Fade(values []float64, keep, least, beyond float64) (done int) {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return fadeColumns(values, keep, least, beyond)
}

// avxGather gives assembly the range of keys that all the tables have, and leaves the rest to Go.
func avxGather(keys []float64, lookups []Lookup) (done int) {
	first, end := uint64(0), uint64(math.MaxUint64)
	for i := range lookups {
		l := &lookups[i]
		_ = l.Dst[:len(keys)]
		first, end = max(first, l.First), min(end, l.First+uint64(len(l.Table)))
	}
	switch size := max(first, end) - first; len(lookups) {
	case 1:
		done = avxGather1(keys, &lookups[0], first, size)
	case 2:
		done = avxGather2(keys, &lookups[0], first, size)
	case 3:
		done = avxGather3(keys, &lookups[0], first, size)
	}
	if done == len(keys) {
		return done
	}
	return gatherFrom(done, keys, lookups)
}

//go:noescape
func avxGather1(keys []float64, lookups *Lookup, first, size uint64) (done int)

//go:noescape
func avxGather2(keys []float64, lookups *Lookup, first, size uint64) (done int)

//go:noescape
func avxGather3(keys []float64, lookups *Lookup, first, size uint64) (done int)

//go:noescape
func avxFill(dst []float64, v float64)
