//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Fastest returns the best kernels for this CPU.
func Fastest() *Set {
	if !cpu.X86.HasAVX2 {
		return Portable()
	}
	set := vectorSet()
	set.Fill = avxFill
	set.Gather = func(dst, keys, table []float64, first uint64) int {
		done := avxGather(dst[:len(keys)], keys, table, first)
		if done < len(keys) {
			done += gather(dst[done:], keys[done:], table, first)
		}
		return done
	}
	return set
}

//go:noescape
func avxGather(dst, keys, table []float64, first uint64) (done int)

//go:noescape
func avxFill(dst []float64, v float64)
