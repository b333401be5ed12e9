package builtin

import (
	"math"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// An axis is a direction as the audience sees it.
type axis struct {
	column   []float64 // one of the layout's
	from, to float64   // the column's values at the two ends
	extent   float64   // the true length, as a share of the longest side
}

// A grid is a layout seen from the front, and divided into cells that hold about a pixel each.
type grid struct {
	layout *layout.Layout
	axes   [3]axis // right, down and away
	size   [3]int  // columns, rows and layers
	// regular is set where the pixels really lie on the cells.
	regular bool
	// cells returns the number of the pixel in each cell, or 0, row by row and layer by layer.
	cells      func() []int32
	neighbours func() [][][2]int32
	face       *faceCells // nil until a shape is drawn
}

func newGrid(l *layout.Layout) *grid {
	shape := l.Shape()
	longest := max(shape.Size.X, shape.Size.Y, shape.Size.Z)
	along := func(column []float64, extent float64) axis {
		if extent == 0 {
			return axis{column: column}
		}
		// A layout that keeps its aspect leaves a margin.
		return axis{column, slices.Min(column), slices.Max(column), extent / longest}
	}
	g := &grid{layout: l, axes: [3]axis{along(l.X, shape.Size.X), along(l.Y, shape.Size.Y), along(l.Z, shape.Size.Z)}}
	switch shape.Dimensions {
	case 1:
		g.axes[0], g.axes[1] = along(l.X, longest), along(l.Y, 0)
	case 3:
		g.axes[1], g.axes[2] = g.axes[2], g.axes[1]
		g.axes[1].from, g.axes[1].to = g.axes[1].to, g.axes[1].from
	}
	g.measure(shape)
	g.cells, g.neighbours = sync.OnceValue(g.fillCells), sync.OnceValue(g.findNeighbours)
	return g
}

func (g *grid) measure(shape layout.Shape) {
	lit := g.layout.Len() - len(g.layout.Dark)
	g.regular = shape.Columns > 0
	switch {
	case g.regular && shape.Dimensions == 1:
		g.size = [3]int{max(shape.Columns, shape.Rows), 1, 1}
	case shape.Dimensions == 1:
		g.size = [3]int{max(lit, 1), 1, 1}
	case g.regular && shape.Dimensions == 2:
		g.size = [3]int{shape.Columns, shape.Rows, 1}
	default:
		if layers := g.layers(); g.regular && layers > 0 {
			g.size = [3]int{shape.Columns, layers, shape.Rows}
			return
		}
		// Square cells, as many as there are pixels.
		g.regular = false
		aspect := g.axes[0].extent / g.axes[1].extent
		count := func(squared float64) int { return int(min(max(math.Round(math.Sqrt(squared)), 2), float64(lit+1))) }
		g.size = [3]int{count(float64(lit) * aspect), count(float64(lit) / aspect), 1}
	}
}

// layers counts the floors of a solid lattice. It is 0 if there are so many heights that they are no floors.
func (g *grid) layers() int {
	const cellsPerPixel = 16
	shape := g.layout.Shape()
	if shape.Dimensions != 3 || shape.Columns == 0 {
		return 0
	}
	heights := map[float64]bool{}
	for i, z := range g.layout.Z {
		if g.layout.Lit(i) {
			heights[z] = true
		}
		if len(heights) > g.layout.Len()*cellsPerPixel/(shape.Columns*shape.Rows) {
			return 0
		}
	}
	return len(heights)
}

func (g *grid) fillCells() []int32 {
	cells := make([]int32, g.size[0]*g.size[1]*g.size[2])
	var b op.Builder
	for i := g.layout.Len(); i > 0; i-- {
		if g.layout.Lit(i - 1) {
			cell := 0
			for n := 2; n >= 0; n-- {
				cell = cell*g.size[n] + int(g.cell(&b, n, op.Value(i))) - 1
			}
			cells[cell] = int32(i)
		}
	}
	return cells
}

// share returns how far along an axis pixel i lies, from 0 to 1.
func (g *grid) share(b *op.Builder, n int, i op.Value) op.Value {
	a := &g.axes[n]
	if a.from == a.to {
		return 0.5
	}
	return b.Abs(b.Div(b.Sub(b.At(a.column, b.Sub(i, 1)), op.Value(a.from)), op.Value(a.to-a.from)))
}

// cell returns the column, row or layer of pixel i, from 1.
func (g *grid) cell(b *op.Builder, n int, i op.Value) op.Value {
	return b.Floor(b.Add(b.Mul(g.share(b, n, i), op.Value(g.size[n]-1)), 1.5))
}

// pixelAt returns the number of the frontmost pixel in a column and row, or 0.
func (g *grid) pixelAt(column, row float64) float64 {
	if !(column >= 1 && column < float64(g.size[0]+1) && row >= 1 && row < float64(g.size[1]+1)) {
		return 0
	}
	cells := g.cells()
	for cell := (int(row)-1)*g.size[0] + int(column) - 1; cell < len(cells); cell += g.size[0] * g.size[1] {
		if cells[cell] != 0 {
			return float64(cells[cell])
		}
	}
	return 0
}

func (e *Env) layoutRows() []Row {
	g, i := e.grid, numbers("i")
	dimensions, aspect := g.layout.Shape().Dimensions, 1.0
	if dimensions > 1 {
		aspect = g.axes[0].extent / g.axes[1].extent
	}
	index := func(_ op.Callable, column, row, _, _, _ float64) (i, _, _, _ float64) {
		return g.pixelAt(column, row), 0, 0, 0
	}
	return []Row{
		pure("Layout", "layout.space", i, numbers("x", "y", "z"),
			"Where pixel i is in true proportion, so that circles are round: x points right, y up and z away. "+
				"The centre is 0, and the longest side runs from -1 to 1.",
			func(b *op.Builder, in []op.Value) op.Results {
				at := func(n int, scale float64) op.Value {
					offset := b.Mul(b.Sub(g.share(b, n, in[0]), 0.5), op.Value(scale*g.axes[n].extent))
					return b.Add(offset, 0) // adding 0 turns -0 into 0
				}
				return op.Return(at(0, 2), at(1, -2), at(2, 2))
			}),
		pure("Layout", "layout.reach", nil, numbers("x", "y", "z"),
			"How far `layout.space` reaches along each axis: 1 for the longest, and 0 where the layout is flat.",
			func(*op.Builder, []op.Value) op.Results {
				return op.Return(op.Value(g.axes[0].extent), op.Value(g.axes[1].extent), op.Value(g.axes[2].extent))
			}),
		pure("Layout", "layout.face", i, numbers("x", "y"),
			"Where pixel i is when seen from the front, from 0, 0 at the top left to 1, 1. Images and text take these.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(g.share(b, 0, in[0]), g.share(b, 1, in[0]))
			}),
		pure("Layout", "layout.height", i, numbers("height"),
			"0 at the bottom and 1 at the top. A strip counts as standing on its first pixel.",
			func(b *op.Builder, in []op.Value) op.Results {
				if dimensions == 1 {
					return op.Return(g.share(b, 0, in[0]))
				}
				return op.Return(b.Sub(1, g.share(b, 1, in[0])))
			}),
		pure("Layout", "layout.cell", i, numbers("column", "row"),
			"The column and row of pixel i, from 1, 1 at the top left, however the grid is wired.",
			func(b *op.Builder, in []op.Value) op.Results {
				return op.Return(g.cell(b, 0, in[0]), g.cell(b, 1, in[0]))
			}),
		pure("Layout", "layout.index", numbers("column", "row"), numbers("i"),
			"The pixel in that column and row, or 0 if there is none, which `pixels.set` ignores.",
			native(&op.Native{Results: 1, Stateless: true, Call: index})),
		constant("Layout", "layout.columns", float64(g.size[0]),
			"The number of columns. "+
				"For pixels that lie on no grid it is an estimate, with about one cell for each pixel."),
		constant("Layout", "layout.rows", float64(g.size[1]), "The number of rows."),
		{Func: op.Func{Name: "layout.is_grid"}, Topic: "Layout", Type: "boolean", Constant: lua.LBool(g.regular),
			Doc: "Whether the pixels really lie in those columns and rows."},
		constant("Layout", "layout.aspect", aspect, "Width over height, seen from the front; 1 for a strip."),
		constant("Layout", "layout.dimensions", float64(dimensions),
			"1 for pixels in a line, 2 for a flat layout and 3 for a solid one."),
	}
}
