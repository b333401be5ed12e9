//go:build generate

package main

import "github.com/lumen-lights/lumen/script/internal/builtin/noise"

func noiseRoutines() []routine {
	return []routine{
		{name: "vectorLattice", doc: "noise.At", passes: []pass{{value: lattice, groups: 1, long: true}}},
		{name: "vectorHash", doc: "noise.Hash", passes: []pass{{value: hash, groups: 4, long: true}}},
		{name: "vectorDraw", doc: "noise.Draw", passes: []pass{{value: draw, groups: 4, long: true}}},
	}
}

// strided multiplies a whole number below 2^51 by a stride, into the upper half of its lane.
func strided(whole vector, stride uint32) vector {
	return mulHalves(shiftLeft(add(whole, number(roundShift)), 32), integer(uint64(stride)<<32))
}

// lattice follows noise.At. A corner's hash is kept in the upper half of its lane, so that its top bits come
// to lie in the top byte. That byte alone tells 2 from -2 and 0, so a byte shuffle looks up twice the gradient.
// The parameter has the octave times its stride in its upper half.
func lattice() vector {
	var hashes, halves [3][2]vector // by axis, for the near side of the cell and the far
	var fades, place [3]vector
	for axis, shift := range []float64{noise.ShiftX, noise.ShiftY, noise.ShiftZ} {
		place[axis] = add(input(axis), number(shift))
	}
	cpu.leave(notLess(add(add(abs(place[0]), abs(place[1])), abs(place[2])), number(0x1p50)))
	for axis, stride := range []uint32{noise.StrideX, noise.StrideY, noise.StrideZ} {
		cell := floor(place[axis])
		near, t := strided(cell, stride), sub(place[axis], cell)
		if axis == 2 {
			near = addInts(near, cpu.parameter(0))
		}
		for side, hash := range []vector{near, addInts(near, integer(uint64(stride)<<32))} {
			// The shift and exclusive or of a corner can be done for each axis by itself.
			hashes[axis][side] = xor(hash, shiftHalvesRight(hash, 15))
		}
		halves[axis][0] = cpu.spilled(mul(t, number(0.5)))
		halves[axis][1] = cpu.spilled(mul(sub(t, number(1)), number(0.5)))
		fades[axis] = cpu.spilled(mul(mul(mul(t, t), t), line(number(10), t, line(number(-15), t, number(6)))))
	}

	var components [3]vector
	for axis := range components {
		var bytes [2]uint64
		for i, gradient := range noise.Gradients() {
			bytes[i/8] |= map[float64]uint64{1: 0x40, -1: 0xc0}[gradient[axis]] << (i % 8 * 8)
		}
		components[axis] = loaded(cpu.constant(bytes[0], bytes[1]))
	}
	slope := func(sides ...int) vector {
		corner := xor(hashes[0][sides[0]], xor(hashes[1][sides[1]], hashes[2][sides[2]]))
		index := or(shiftHalvesRight(mulHalves(corner, integer(noise.Scatter<<32)), 4), integer(0x0080808080808080))
		term := func(axis int) vector { return mul(pickBytes(components[axis], index), halves[axis][sides[axis]]) }
		return add(add(term(0), term(1)), term(2))
	}
	along := func(axis int, side func(int) vector) vector { return lerp(side(0), side(1), fades[axis]) }
	return along(2, func(z int) vector {
		return along(1, func(y int) vector { return along(0, func(x int) vector { return slope(x, y, z) }) })
	})
}

// hash follows noise.Hash.
func hash() vector {
	var h vector
	for slot := range 3 {
		x := add(input(slot), number(0))                         // which makes -0 positive
		key := or(x, notLess(number(0), add(abs(x), number(1)))) // and all bits are set for NaN
		if h != nil {
			key = xor(h, key)
		}
		h = scramble(addInts(key, integer(noise.GoldenGamma)))
	}
	return fraction(h)
}

// draw follows noise.Draw for a whole position below 2^51. The parameter is the state after one number.
func draw() vector {
	return fraction(scramble(addInts(cpu.mulInts(toInteger(input(0)), noise.GoldenGamma), cpu.parameter(0))))
}

func scramble(h vector) vector {
	h = cpu.mulInts(xor(h, shiftRight(h, 30)), noise.FirstFactor)
	h = cpu.mulInts(xor(h, shiftRight(h, 27)), noise.SecondFactor)
	return xor(h, shiftRight(h, 31))
}

func fraction(h vector) vector {
	// The top 52 bits become the fraction of a number from 1 to 2. The next is worth 2^-53 in one from 2^-12 on.
	top := sub(or(shiftRight(h, 12), number(1)), number(1))
	return add(top, sub(or(and(h, integer(1<<11)), number(0x1p-12)), number(0x1p-12)))
}
