//go:build !amd64 && !arm64

package native

import "unsafe"

func enter(unsafe.Pointer, *uint64) { panic("native: no program can have been compiled") }
