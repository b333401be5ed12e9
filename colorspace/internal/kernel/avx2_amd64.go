//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

//go:generate go run -tags generate ./gen -out avx2_amd64.s

func hasAVX2() bool { return cpu.X86.HasAVX2 }

//go:noescape
func decodeAVX2(dst []float32, src []float64, table *Table)

//go:noescape
func blendAVX2(dst, from, to []float32, share float32)

//go:noescape
func mixAVX2(dst, src *RGB, mixer *Mixer)

//go:noescape
func quantizeAVX2(channel *Channel)

//go:noescape
func interleave3AVX2(dst []uint16, a, b, c []uint32)

//go:noescape
func interleave4AVX2(dst []uint16, a, b, c, d []uint32)

//go:noescape
func extractAVX2(white []float32, rest, src *RGB, led *WhiteLED)
