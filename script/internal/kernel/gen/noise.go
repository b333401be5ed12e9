//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
)

// writeLattice follows noise.At. A corner's hash is kept in the upper half of its lane, so that its top bits come
// to lie in the top byte. That byte alone tells 2 from -2 and 0, so a byte shuffle looks up twice the gradient.
func writeLattice() {
	build.TEXT("avxLattice", attr.NOSPLIT, "func(n int, o *struct{})")
	l := newLoop(&shape{root: &term{name: "Lattice"}, operands: []string{"x", "y", "z", "k"},
		scalar: map[string]bool{"k": true}})
	octave := spill(strided(l.scalars["k"], noise.StrideOctave))
	l.writePass(pass{groups: 1, long: true, value: func(l *loop) vector { return l.lattice(octave) }})
	build.VZEROUPPER()
	build.RET()
}

// spill moves v to the stack. avo does not do that when it runs out of registers.
func spill(v vector) vector {
	local := build.AllocLocal(32)
	build.VMOVUPD(v[0], local)
	return vector{local}
}

// strided multiplies a whole number below 2^51 by a stride, into the upper half of its lane.
func strided(whole vector, stride uint32) vector {
	return shiftLeft(commuting(build.VPMULUDQ, add(whole, number(roundShift)), integer(uint64(stride))), 32)
}

func (l *loop) lattice(octave vector) vector {
	var hashes, halves [3][2]vector // by axis, for the near side of the cell and the far
	var fades [3]vector
	var size vector
	for axis, name := range []string{"x", "y", "z"} {
		x := add(l.column(l.columns[name]), number([]float64{noise.ShiftX, noise.ShiftY, noise.ShiftZ}[axis]))
		stride, cell := []uint32{noise.StrideX, noise.StrideY, noise.StrideZ}[axis], round(x, roundDown)
		near := strided(cell, stride)
		switch axis {
		case 0:
			size = abs(x)
		case 1:
			size = add(size, abs(x))
		case 2:
			l.leave(compare(add(size, abs(x)), notLess, number(0x1p50)))
			near = addInts(near, octave)
		}
		t := sub(x, cell)
		for side, hash := range []vector{near, addInts(near, integer(uint64(stride)<<32))} {
			// The shift and exclusive or of a corner can be done for each axis by itself.
			hashes[axis][side] = xor(hash, immediate(build.VPSRLD, hash, 15))
		}
		halves[axis] = [2]vector{spill(mul(t, number(0.5))), spill(mul(sub(t, number(1)), number(0.5)))}
		fades[axis] = spill(mul(mul(mul(t, t), t), line(number(10), t, line(number(-15), t, number(6)))))
	}

	var components [3]vector
	for axis := range components {
		var bytes [2]uint64
		for i, gradient := range noise.Gradients() {
			bytes[i/8] |= map[float64]uint64{1: 0x40, -1: 0xc0}[gradient[axis]] << (i % 8 * 8)
		}
		components[axis] = loaded(words([4]uint64{bytes[0], bytes[1], bytes[0], bytes[1]}))
	}
	slope := func(sides ...int) vector {
		corner := xor(hashes[0][sides[0]], xor(hashes[1][sides[1]], hashes[2][sides[2]]))
		index := or(immediate(build.VPSRLD, commuting(build.VPMULLD, corner, integer(noise.Scatter<<32)), 4),
			integer(0x0080808080808080))
		term := func(axis int) vector {
			return mul(binary(build.VPSHUFB, components[axis], index), halves[axis][sides[axis]])
		}
		return add(add(term(0), term(1)), term(2))
	}
	lerp := func(axis int, side func(int) vector) vector {
		near := side(0)
		return line(near, sub(side(1), near), fades[axis])
	}
	return lerp(2, func(z int) vector {
		return lerp(1, func(y int) vector { return lerp(0, func(x int) vector { return slope(x, y, z) }) })
	})
}
