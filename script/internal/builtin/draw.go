package builtin

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func (e *Env) drawRows() []Row {
	// shape describes a function of up to four coordinates, and then a colour.
	shape := func(name string, coordinates []string, doc string, draw func(p pen, at [4]float64)) Row {
		params := numbers(slices.Concat(coordinates, []string{"r", "g", "b"})...)
		return impure("The pixel buffer", name, params, nil, doc, func(state *lua.LState) int {
			const far = 1 << 30
			var at [4]float64
			visible := true
			for i := range coordinates {
				at[i] = math.Floor(lua51.CheckNumber(state, i+1))
				visible = visible && math.Abs(at[i]) <= far // and not NaN
			}
			color := checkColor(state, len(coordinates)+1)
			p := pen{lua51.Of(state), e.grid.faceCells(), e.host.Pixels(), color}
			if visible {
				draw(p, at)
			}
			return 0
		})
	}
	twoCells, round := []string{"column1", "row1", "column2", "row2"}, []string{"column", "row", "radius"}
	return added(
		shape("pixels.set_at", []string{"column", "row"}, "Colours the cell in that column and row.",
			func(p pen, at [4]float64) { p.plot(at[0], at[1]) }),
		shape("pixels.line", twoCells, "Draws a line one cell wide, with both its ends.",
			func(p pen, at [4]float64) { p.line(at[0], at[1], at[2], at[3]) }),
		shape("pixels.box", twoCells, "Fills the rectangle that has those two cells at its corners.",
			func(p pen, at [4]float64) { p.box(at[0], at[1], at[2], at[3]) }),
		shape("pixels.circle", round, "Draws the outline of a circle. A radius of 0 is one cell.",
			func(p pen, at [4]float64) { p.circle(at[0], at[1], at[2]) }),
		shape("pixels.disc", round, "Fills that circle, outline included.",
			func(p pen, at [4]float64) { p.disc(at[0], at[1], at[2]) }),
	)
}

// Plot is pixels.set_at, for native code.
func (e *Env) Plot(vm *lua51.VM, column, row float64, color [3]float64) {
	pen{vm, e.grid.faceCells(), e.host.Pixels(), color}.plot(math.Floor(column), math.Floor(row))
}

// faceCells lists all the pixels that are seen in each column and row: on a map or a cube there may be several.
type faceCells struct {
	columns, rows int
	starts        []int32 // cell n has pixels[starts[n]:starts[n+1]], counting row by row
	pixels        []int32
}

func (g *grid) faceCells() *faceCells {
	if g.face != nil {
		return g.face
	}
	var b op.Builder
	cellOf := func(i int) int {
		return (int(g.cell(&b, 1, op.Value(i+1)))-1)*g.size[0] + int(g.cell(&b, 0, op.Value(i+1))) - 1
	}
	count := g.size[0] * g.size[1]
	f := &faceCells{columns: g.size[0], rows: g.size[1], starts: make([]int32, count+1)}
	for i := range g.layout.Len() {
		if g.layout.Lit(i) {
			f.starts[cellOf(i)]++
		}
	}
	for cell := range count {
		f.starts[cell+1] += f.starts[cell]
	}
	// Each start is now the cell's end, and moves back as the cell is filled.
	f.pixels = make([]int32, f.starts[count])
	for i := range g.layout.Len() {
		if g.layout.Lit(i) {
			cell := cellOf(i)
			f.starts[cell]--
			f.pixels[f.starts[cell]] = int32(i)
		}
	}
	g.face = f
	return f
}

// A pen draws in one colour. Coordinates are whole numbers from 1, and only the cells in sight cost any time.
type pen struct {
	vm *lua51.VM
	*faceCells
	buffer *engine.Buffer
	color  [3]float64
}

func (p pen) plot(column, row float64) { p.span(column, column, row) }

func (p pen) span(from, to, row float64) {
	const pixelsPerStep = 4
	from, to = max(from, 1), min(to, float64(p.columns))
	var pixels []int32
	if from <= to && row >= 1 && row <= float64(p.rows) {
		above := (int(row) - 1) * p.columns
		pixels = p.pixels[p.starts[above+int(from)-1]:p.starts[above+int(to)]]
	}
	p.vm.Work(1 + len(pixels)/pixelsPerStep)
	for _, i := range pixels {
		p.buffer.R[i], p.buffer.G[i], p.buffer.B[i], p.buffer.A[i] = p.color[0], p.color[1], p.color[2], 1
	}
}

// inSight returns the part of a range that lies between 1 and size.
func inSight(a, b float64, size int) (first, last float64) {
	return max(min(a, b), 1), min(max(a, b), float64(size))
}

func (p pen) box(column1, row1, column2, row2 float64) {
	for row, last := inSight(row1, row2, p.rows); row <= last; row++ {
		p.span(min(column1, column2), max(column1, column2), row)
	}
}

// line takes the nearest cell at each step along its longer side, so it is the same when drawn from either end.
func (p pen) line(column1, row1, column2, row2 float64) {
	wide, high := column2-column1, row2-row1
	switch {
	case high == 0:
		p.box(column1, row1, column2, row2)
	case math.Abs(wide) >= math.Abs(high):
		for column, last := inSight(column1, column2, p.columns); column <= last; column++ {
			p.plot(column, row1+math.Floor((column-column1)*high/wide+0.5))
		}
	default:
		for row, last := inSight(row1, row2, p.rows); row <= last; row++ {
			p.plot(column1+math.Floor((row-row1)*wide/high+0.5), row)
		}
	}
}

// halfChord returns how many cells from its centre a circle lies, at an offset along the other axis.
func halfChord(radius, offset float64) float64 {
	return math.Round(math.Sqrt(float64(radius*radius) - float64(offset*offset)))
}

// circle steps by columns along the top and bottom, and by rows along the sides.
func (p pen) circle(centerColumn, centerRow, radius float64) {
	if radius < 0 {
		return
	}
	for column, last := inSight(centerColumn-radius, centerColumn+radius, p.columns); column <= last; column++ {
		if half := halfChord(radius, column-centerColumn); half >= math.Abs(column-centerColumn) {
			p.plot(column, centerRow-half)
			p.plot(column, centerRow+half)
		}
	}
	for row, last := inSight(centerRow-radius, centerRow+radius, p.rows); row <= last; row++ {
		if half := halfChord(radius, row-centerRow); half >= math.Abs(row-centerRow) {
			p.plot(centerColumn-half, row)
			p.plot(centerColumn+half, row)
		}
	}
	p.vm.Work(int(min(4*radius, float64(p.columns+p.rows))))
}

func (p pen) disc(centerColumn, centerRow, radius float64) {
	p.circle(centerColumn, centerRow, radius)
	for row, last := inSight(centerRow-radius, centerRow+radius, p.rows); radius >= 0 && row <= last; row++ {
		offset := row - centerRow
		half := math.Floor(math.Sqrt(float64(radius*radius) - float64(offset*offset)))
		p.span(centerColumn-half, centerColumn+half, row)
	}
}
