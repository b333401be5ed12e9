//go:build !purego

package kernel

// Fastest returns the best kernels for this CPU. Every arm64 has NEON. It cannot gather, so Go does that.
func Fastest() *Set { return vectorSet() }

// Fade multiplies values by keep, and makes 0 of each product whose size is not between least and beyond. It returns
// how many it has done, and leaves the rest to the caller.
func Fade(values []float64, keep, least, beyond float64) (done int) {
	return fadeColumns(values, keep, least, beyond)
}
