//go:build !amd64 && !arm64

package native

import "unsafe"

func enter(unsafe.Pointer, *Frame) *Frame { panic("native: no program can have been compiled") }
