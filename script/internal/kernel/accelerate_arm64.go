//go:build !purego

package kernel

// Fastest returns the best kernels for this CPU. Every arm64 has NEON. It cannot gather, so Go does that.
func Fastest() *Set { return vectorSet() }
