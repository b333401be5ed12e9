//go:build !(amd64 || arm64) || purego

package kernel

func hasVectors() bool { return false }

// These let dispatch.go compile, and are never reached.

func decodeVector([]float32, []float64, *Table)                {}
func blendVector(_, _, _ []float32, _ float32)                 {}
func mixVector(_, _ *RGB, _ *Mixer)                            {}
func quantizeVector(*Channel)                                  {}
func interleave3Vector([]uint16, []uint32, []uint32, []uint32) {}
func interleave4Vector(_ []uint16, _, _, _, _ []uint32)        {}
func extractVector(_ []float32, _, _ *RGB, _ *WhiteLED)        {}
