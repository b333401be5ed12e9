package kernel

import "github.com/lumen-lights/lumen/script/internal/builtin/noise"

// lattice is noise.Lattice for three columns and a scalar octave.
func lattice(n int, o *Operands) {
	out, x, y, z, octave := (*o.Out)[:n], *o.In[0], *o.In[1], *o.In[2], uint32((*o.In[3])[0])
	for i := range out {
		out[i] = noise.At(x[i], y[i], z[i], octave)
	}
}
