//go:build !purego

package kernel

// Every arm64 has NEON.
func hasVectors() bool { return true }
