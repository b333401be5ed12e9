//go:build (amd64 || arm64) && !purego

package kernel

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// The functions of this file call the assembly directly, so that their spare columns can stay on the stack.

func vectorNatives() map[*op.Native]NativeFunc {
	return map[*op.Native]NativeFunc{
		noise.Lattice: lattice, noise.HashNative: hash, noise.DrawNative: draw,
		tint.FromOklabNative: fromOklab, tint.ToOklabNative: toOklab, tint.PaletteNative: palette,
	}
}

// three is as many columns as these functions take and give.
type three [3]*Column

func (t *three) operands() Operands { return Operands{In: [MaxOperands]**Column{&t[0], &t[1], &t[2]}} }

// columns returns the first three arguments. It spreads a scalar over the first n lanes of a spare column.
func (c *Call) columns(n int, spare *[3]Column) (in three) {
	for i := range in {
		in[i] = c.In[i]
		if c.Varying>>i&1 == 0 {
			scalar, column := in[i], &spare[i]
			vectorCopyS0(n, &Operands{Out: &column, In: [MaxOperands]**Column{&scalar}})
			in[i] = column
		}
	}
	return in
}

// finish works out the lanes that assembly has left.
func (c *Call) finish(native *op.Native, left *Mask) {
	left.each(func(i int) {
		var out [op.MaxResults]float64
		out[0], out[1], out[2], _ = native.Call(nil, c.lane(0, i), c.lane(1, i), c.lane(2, i), c.lane(3, i), 0)
		for result, v := range out[:native.Results] {
			c.Out[result][i] = v
		}
	})
}

func lattice(n int, c Call) {
	var spare [3]Column
	in, out := c.columns(n, &spare), c.Out[0]
	o := in.operands()
	o.Out, o.parameters[0] = &out, math.Float64frombits(uint64(uint32(c.In[3][0])*noise.StrideOctave)<<32)
	vectorLattice(n, &o)
	c.finish(noise.Lattice, &o.redo)
}

func hash(n int, c Call) {
	var spare [3]Column
	in, out := c.columns(n, &spare), c.Out[0]
	o := in.operands()
	o.Out = &out
	vectorHash(n, &o)
}

// draw takes what goDraw does.
func draw(n int, c Call) {
	positions, out := c.In[1], c.Out[0]
	o := Operands{Out: &out, In: [MaxOperands]**Column{&positions}}
	o.parameters[0] = math.Float64frombits(uint64(noise.Random(math.Float64bits(c.In[0][0])).After(1)))
	vectorDraw(n, &o)
}

func fromOklab(n int, c Call) {
	var spare, room [3]Column
	lab, cones := c.columns(n, &spare), three{&room[0], &room[1], &room[2]}
	o := lab.operands()
	for i, row := range &tint.OklabToRoots {
		o.Out = &cones[i]
		copy(o.parameters[:], row[:])
		vectorDotCube(n, &o)
	}
	o = cones.operands()
	o.table = &srgb.Curve()[0]
	for i, row := range &tint.ConesToLight {
		o.Out = &c.Out[i]
		copy(o.parameters[:], row[:])
		vectorDotEncode(n, &o)
	}
}

func toOklab(n int, c Call) {
	var spare, room [3]Column
	rgb, light := c.columns(n, &spare), three{&room[0], &room[1], &room[2]}
	table := &elementaryTable.log[0].Inverse
	for i := range rgb {
		vectorDecode(n, &Operands{Out: &light[i], In: [MaxOperands]**Column{&rgb[i]}, table: table})
	}
	o, roots := light.operands(), three{&spare[0], &spare[1], &spare[2]}
	o.table = table
	for i, row := range &tint.LightToCones {
		o.Out = &roots[i]
		copy(o.parameters[:], row[:])
		vectorDotCbrt(n, &o)
	}
	left := o.redo
	o = roots.operands()
	for i, row := range &tint.RootsToOklab {
		o.Out = &c.Out[i]
		copy(o.parameters[:], row[:])
		vectorDot(n, &o)
	}
	c.finish(tint.ToOklabNative, &left)
}

// palette takes a column. It finds each lane's span by counting the ends that it has reached.
func palette(n int, c Call) {
	var wrapped, spanOffsets Column
	spans, wrap := tint.PaletteOf(c.Self).Spans()
	x, offsets := c.In[0], &spanOffsets
	o := Operands{In: [MaxOperands]**Column{0: &x, 1: &offsets, 4: &c.Out[1], 5: &c.Out[2]}, table: &spans[0].From}
	if wrap {
		out := &wrapped
		o.Out, o.parameters[0] = &out, spans[0].From
		vectorWrap(n, &o)
		x = out
	}
	o.Out = &offsets
	for first, last := 0, len(spans)-1; first < last; first += len(o.parameters) {
		for i := range o.parameters {
			o.parameters[i] = math.NaN() // which is never reached
			if first+i < last {
				o.parameters[i] = spans[first+i].To
			}
		}
		vectorFindSpan(n, &o)
	}
	o.Out = &c.Out[0]
	vectorBlend(n, &o)
}
