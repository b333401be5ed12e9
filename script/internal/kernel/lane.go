package kernel

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// The generated Go kernels are made of these, which the Go compiler inlines.

func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func bit(cond bool) uint64 {
	if cond {
		return 1
	}
	return 0
}

// choose works on integers, which need no jump: the mask may be noise.
func choose(bit, yes, no uint64) uint64 {
	if bit != 0 {
		return yes
	}
	return no
}

func loadWord(a float64) uint32  { return uint32(math.Float64bits(a)) }
func storeWord(w uint32) float64 { return math.Float64frombits(uint64(w)) }
func toWord(a float64) uint32    { return loadWord(greater(-0x1p51, a) + 0x1.8p52) }

func fold(a float64) uint32 {
	bits := math.Float64bits(greater(-math.MaxFloat64, a) + 0)
	return uint32(bits>>32)*op.FoldFactor + uint32(bits)
}
