//go:build amd64 || arm64

package native

import "unsafe"

// enter jumps to code, which returns to enter's caller.
//
//go:noescape
func enter(code unsafe.Pointer, frame *uint64)
