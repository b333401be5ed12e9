//go:build (amd64 || arm64) && !purego

package kernel

//go:noescape
func decodeVector(dst []float32, src []float64, table *Table)

//go:noescape
func blendVector(dst, from, to []float32, share float32)

//go:noescape
func mixVector(dst, src *RGB, mixer *Mixer)

//go:noescape
func quantizeVector(channel *Channel)

//go:noescape
func interleave3Vector(dst []uint16, a, b, c []uint32)

//go:noescape
func interleave4Vector(dst []uint16, a, b, c, d []uint32)

//go:noescape
func extractVector(white []float32, rest, src *RGB, led *WhiteLED)
