//go:build !(amd64 || arm64) || purego

package kernel

// Fastest returns the best kernels for this CPU.
func Fastest() *Set { return Portable() }

// Fade has no kernel here, so it leaves all the values to the caller.
func Fade(_ []float64, _, _, _ float64) (done int) { return 0 }
