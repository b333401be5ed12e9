//go:build !amd64 || purego

package kernel

func hasAVX2() bool { return false }

// These let dispatch.go compile, and are never reached.

func decodeAVX2([]float32, []float64, *Table)                {}
func blendAVX2(_, _, _ []float32, _ float32)                 {}
func mixAVX2(_, _ *RGB, _ *Mixer)                            {}
func quantizeAVX2(*Channel)                                  {}
func interleave3AVX2([]uint16, []uint32, []uint32, []uint32) {}
func interleave4AVX2(_ []uint16, _, _, _, _ []uint32)        {}
func extractAVX2(_ []float32, _, _ *RGB, _ *WhiteLED)        {}
