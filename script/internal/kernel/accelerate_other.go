//go:build !(amd64 || arm64) || purego

package kernel

// Fastest returns the best kernels for this CPU.
func Fastest() *Set { return Portable() }
