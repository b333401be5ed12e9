package noise

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// The constants of SplitMix64.
const (
	GoldenGamma  = 0x9e3779b97f4a7c15
	FirstFactor  = 0xbf58476d1ce4e5b9
	SecondFactor = 0x94d049bb133111eb
)

// HashNative is Hash as a built-in calls it.
var HashNative = &op.Native{Results: 1, Stateless: true,
	Call: func(_ op.Callable, a, b, c, _, _ float64) (n, _, _, _ float64) { return Hash(a, b, c), 0, 0, 0 }}

// Hash returns a number from 0 up to, but not including, 1 that looks random and depends on a, b and c alone.
func Hash(a, b, c float64) float64 {
	h := scramble(Key(a) + GoldenGamma)
	h = scramble((h ^ Key(b)) + GoldenGamma)
	return fraction(scramble((h ^ Key(c)) + GoldenGamma))
}

// Key returns the bits of v, with one spelling for both zeros and one for NaN, whose bits differ between CPUs.
func Key(v float64) uint64 {
	switch {
	case v == 0:
		return 0
	case math.IsNaN(v):
		return math.MaxUint64
	}
	return math.Float64bits(v)
}

// A Random is the state of a SplitMix64 generator. Any value is a good seed.
type Random uint64

// Uint64 returns the next 64 bits.
func (r *Random) Uint64() uint64 {
	*r += GoldenGamma
	return scramble(uint64(*r))
}

// Float returns the next number from 0 up to, but not including, 1.
func (r *Random) Float() float64 { return fraction(r.Uint64()) }

func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * FirstFactor
	z = (z ^ z>>27) * SecondFactor
	return z ^ z>>31
}

func fraction(bits uint64) float64 { return float64(float64(int64(bits>>11)) * 0x1p-53) }
