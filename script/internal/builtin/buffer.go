package builtin

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/kernel"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func (e *Env) bufferRows() []Row {
	const topic = "The pixel buffer"
	return []Row{
		impure(topic, "pixels.add", numbers("i", "r", "g", "b"), nil,
			"Adds a colour to pixel i. "+
				"A fractional i is shared between two pixels along the wire, so that slow things glide.",
			e.callAdd),
		impure(topic, "pixels.fill", numbers("r", "g", "b"), nil, "Gives every pixel one colour.", e.callFill),
		impure(topic, "pixels.fade", numbers("amount"), nil,
			"Takes a share, from 0 to 1, off every pixel. "+
				"`pixels.fade(3 * dt)` leaves the same trail at any frame rate.", e.callFade),
		impure(topic, "pixels.blur", []op.Param{optional("amount", 1)}, nil,
			"Lets each pixel bleed into its neighbours, by an amount from 0 to 1: "+
				"all round on a grid or cube, and along the wire elsewhere.", e.callBlur),
	}
}

// columns returns the buffer's red, green and blue for a pass over all of them.
func (e *Env) columns(state *lua.LState, passes int) [3][]float64 {
	const pixelsPerStep = 8
	buffer := e.host.Pixels()
	lua51.Of(state).Work(passes * buffer.Len() / pixelsPerStep)
	return [3][]float64{buffer.R, buffer.G, buffer.B}
}

func checkColor(state *lua.LState, first int) (c [3]float64) {
	for i := range c {
		c[i] = lua51.CheckNumber(state, first+i)
	}
	return c
}

// share keeps an amount within 0..1, and reads NaN as 0.
func share(amount float64) float64 {
	if amount > 0 {
		return min(amount, 1)
	}
	return 0
}

func (e *Env) callAdd(state *lua.LState) int {
	at, c := lua51.CheckNumber(state, 1), checkColor(state, 2)
	first := math.Floor(at)
	for n, column := range e.columns(state, 0) {
		for offset, weight := range [2]float64{1 - (at - first), at - first} {
			if i := first + float64(offset); weight > 0 && i >= 1 && i <= float64(len(column)) {
				column[int(i)-1] += float64(c[n] * weight)
			}
		}
	}
	return 0
}

func (e *Env) callFill(state *lua.LState) int {
	c := checkColor(state, 1)
	for n, column := range e.columns(state, 1) {
		for filled := copy(column, c[n:n+1]); filled < len(column); filled *= 2 {
			copy(column[filled:], column[:filled])
		}
	}
	return 0
}

// The sizes that tidy keeps lie between these.
const faintest, brightest = 1e-9, 1e300

// tidy makes NaN, infinity and what is too faint to see black. The first two would never fade away,
// and would spread in a blur; the last would end as denormal numbers, which are slow.
func tidy(v float64) float64 {
	// Sizes are compared as bits, which needs no branch. Lit and dark pixels come in no order that could be predicted.
	least, beyond := math.Float64bits(faintest)+1, math.Float64bits(brightest)
	bits := math.Float64bits(v)
	if bits<<1-least<<1 >= (beyond-least)<<1 {
		bits = 0
	}
	return math.Float64frombits(bits)
}

func (e *Env) callFade(state *lua.LState) int {
	keep := 1 - share(lua51.CheckNumber(state, 1))
	for _, column := range e.columns(state, 1) {
		rest := column[kernel.Fade(column, keep, faintest, brightest):]
		for i, v := range rest {
			rest[i] = tidy(v * keep)
		}
	}
	return 0
}

// callBlur moves colour between neighbours, one axis after another, so that none is lost at the edges.
func (e *Env) callBlur(state *lua.LState) int {
	flow := share(lua51.OptNumber(state, 1, 1)) / 4
	axes := e.grid.neighbours()
	for _, column := range e.columns(state, 2*len(axes)) {
		for _, pairs := range axes {
			for i, v := range column {
				column[i] = tidy(v)
			}
			e.scratch = append(e.scratch[:0], column...)
			for _, pair := range pairs {
				moved := float64((e.scratch[pair[0]] - e.scratch[pair[1]]) * flow)
				column[pair[0]] -= moved
				column[pair[1]] += moved
			}
		}
	}
	return 0
}

// findNeighbours lists for each axis the indexes of pixels that lie side by side.
func (g *grid) findNeighbours() (axes [][][2]int32) {
	var pairs [][2]int32
	if !g.regular {
		for i := 1; i < g.layout.Len(); i++ {
			if g.layout.Lit(i-1) && g.layout.Lit(i) {
				pairs = append(pairs, [2]int32{int32(i - 1), int32(i)})
			}
		}
		return append(axes, pairs)
	}
	cells, stride := g.cells(), 1
	for _, size := range g.size {
		for cell, i := range cells {
			if cell/stride%size < size-1 && i != 0 && cells[cell+stride] != 0 {
				pairs = append(pairs, [2]int32{i - 1, cells[cell+stride] - 1})
			}
		}
		if pairs != nil {
			axes = append(axes, pairs)
		}
		pairs, stride = nil, stride*size
	}
	return axes
}
