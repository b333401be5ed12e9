package kernel

import (
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// A Call is a call of an op.Native for a column of pixels.
type Call struct {
	Self op.Callable
	In   [op.NativeArgs]*Column
	// Varying has bit i set if In[i] is a column, and not a scalar.
	Varying uint8
	// Out is apart from In. The results that nobody needs may share a column.
	Out [op.MaxResults]*Column
}

// A NativeFunc works out the first n lanes of a call, as a Func does.
type NativeFunc func(n int, c Call)

// lane returns an argument's value in a lane.
func (c *Call) lane(arg, i int) float64 { return c.In[arg][i*int(c.Varying>>arg&1)] }

// goLattice spares noise.Lattice the indirect call for each lane. The octave is a scalar.
func goLattice(n int, c Call) {
	octave := uint32(c.In[3][0])
	for i := range c.Out[0][:n] {
		c.Out[0][i] = noise.At(c.lane(0, i), c.lane(1, i), c.lane(2, i), octave)
	}
}

// goDraw does the same for noise.DrawNative. The state is a scalar, and the position a column of whole numbers.
func goDraw(n int, c Call) {
	state, out := c.In[0][0], c.Out[0][:n]
	for i, position := range c.In[1][:n] {
		out[i] = noise.Draw(state, position)
	}
}
