package noise

import (
	"math"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// DrawNative is Draw as compiled code calls it.
var DrawNative = &op.Native{Results: 1, Stateless: true,
	Call: func(_ op.Callable, state, position, _, _, _ float64) (n, _, _, _ float64) {
		return Draw(state, position), 0, 0, 0
	}}

// Draw returns the number at a position, from 0, in the sequence of the Random that has the bits of state.
func Draw(state, position float64) float64 {
	return fraction(scramble(math.Float64bits(state) + (uint64(int64(position))+1)*GoldenGamma))
}

// After returns the state that r has after so many numbers.
func (r Random) After(draws uint64) Random { return r + Random(draws*GoldenGamma) }
