package flash

import (
	"math"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
)

const (
	finestSteps = 16      // positions of a field along its own width
	mostCells   = 1 << 20 // in a view, unless it has more pixels than that
)

// fields counts pixels in all the fields of view of a layout. Only pixels that can light count, and all count alike.
type fields struct{ views []view }

// A view is the layout as it is seen along one axis, divided into cells.
type view struct {
	stride  int
	cellOf  []int32 // by pixel; 0 for one that does not count
	counts  []int32 // by cell. Row 0 and column 0 are a margin, which makes the running sums simple.
	windows []window
}

// A window is one field of view.
type window struct {
	rows, columns span
	pixels        int32
}

// A span is a range of rows or columns. It excludes its start and includes its end.
type span struct{ after, last int32 }

func newFields(cfg *config.Config) *fields {
	counted := litPixels(cfg)
	shape := cfg.Layout.Shape()
	perField := 0.0 // everything is in one place, unless there is a field
	if cfg.Flashes.Field > 0 {
		perField = max(shape.Size.X, shape.Size.Y, shape.Size.Z) / cfg.Flashes.Field
	}
	var x, y, z []float64 // in widths of a field
	for _, pixel := range counted {
		at := cfg.Layout.View(int(pixel))
		x, y, z = append(x, at.X*perField), append(y, at.Y*perField), append(z, at.Z*perField)
	}
	n, f := cfg.Layout.Len(), &fields{}
	if len(counted) == 0 {
		return f
	}
	f.views = append(f.views, newView(n, counted, x, y))
	if shape.Dimensions == 3 && perField > 0 {
		f.views = append(f.views, newView(n, counted, z, y), newView(n, counted, x, z))
	}
	return f
}

// litPixels returns the indexes of the pixels that are on an output and are not spacers.
func litPixels(cfg *config.Config) []int32 {
	var pixels []int32
	for _, out := range cfg.Outputs {
		pixels = append(pixels, out.Indexes...)
	}
	slices.Sort(pixels)
	return slices.DeleteFunc(slices.Compact(pixels), func(pixel int32) bool { return !cfg.Layout.Lit(int(pixel)) })
}

// newView centres a field on each cell that has a pixel.
func newView(pixels int, counted []int32, across, down []float64) view {
	var columns, rows axis
	for steps := finestSteps; steps >= 1; steps /= 2 {
		columns, rows = newAxis(across, steps), newAxis(down, steps)
		if int64(len(columns.fields))*int64(len(rows.fields)) <= int64(max(mostCells, pixels)) {
			break
		}
	}
	v := view{stride: len(columns.fields) + 1, cellOf: make([]int32, pixels)}
	v.counts = make([]int32, v.stride*(len(rows.fields)+1))
	known := map[window]bool{}
	for i, pixel := range counted {
		row, column := rows.cellOf[i], columns.cellOf[i]
		v.cellOf[pixel] = int32((row+1)*v.stride + column + 1)
		v.counts[v.cellOf[pixel]]++
		if w := (window{rows: rows.fields[row], columns: columns.fields[column]}); !known[w] {
			known[w], v.windows = true, append(v.windows, w)
		}
	}
	v.sum()
	for i, w := range v.windows {
		v.windows[i].pixels = v.within(w)
	}
	return v
}

// An axis has only those rows, or columns, that hold a pixel.
type axis struct {
	cellOf []int  // for each of the places that it was made from
	fields []span // by cell: the field around it, moved inward at the layout's edge
}

func newAxis(places []float64, steps int) axis {
	const nudge = 1e-6 // keeps a pixel that lies on a boundary from being rounded to either side
	lowest := slices.Min(places)
	stepOf := make([]int, len(places))
	for i, place := range places {
		stepOf[i] = int(math.Floor(float64((place-lowest)*float64(steps)) + nudge))
	}
	used := slices.Compact(slices.Sorted(slices.Values(stepOf)))
	cellAt := func(step int) int {
		cell, _ := slices.BinarySearch(used, step)
		return cell
	}
	var a axis
	for _, step := range stepOf {
		a.cellOf = append(a.cellOf, cellAt(step))
	}
	for _, step := range used {
		first := max(min(step-steps/2, used[len(used)-1]+1-steps), 0)
		a.fields = append(a.fields, span{int32(cellAt(first)), int32(cellAt(first + steps))})
	}
	return a
}

// sum replaces each cell's count by that of all cells up to its row and column.
func (v *view) sum() {
	v.counts[0] = 0
	for start := v.stride; start < len(v.counts); start += v.stride {
		var inRow int32
		for cell := start + 1; cell < start+v.stride; cell++ {
			inRow += v.counts[cell]
			v.counts[cell] = v.counts[cell-v.stride] + inRow
		}
	}
}

func (v *view) within(w window) int32 {
	above, last := v.counts[int(w.rows.after)*v.stride:], v.counts[int(w.rows.last)*v.stride:]
	return last[w.columns.last] - last[w.columns.after] - above[w.columns.last] + above[w.columns.after]
}

func (f *fields) clear() {
	for i := range f.views {
		clear(f.views[i].counts)
	}
}

func (f *fields) add(pixel int32) {
	for i := range f.views {
		v := &f.views[i]
		v.counts[v.cellOf[pixel]]++
	}
}

// highestShare returns the highest share of a field that has been added. The counts must then be cleared.
func (f *fields) highestShare() (highest float64) {
	for i := range f.views {
		v := &f.views[i]
		v.sum()
		for _, w := range v.windows {
			highest = max(highest, float64(v.within(w))/float64(w.pixels))
		}
	}
	return highest
}
