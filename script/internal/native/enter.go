//go:build amd64 || arm64

package native

import "unsafe"

// enter jumps to code, which stores the result and returns to enter's caller.
//
//go:noescape
func enter(code unsafe.Pointer, frame *Frame) (stopped *Frame)
