package studio

import (
	"maps"
	"math"
	"slices"

	"github.com/lumen-lights/lumen/engine/layout"
)

// maxShown is the most lights that a client is sent. A screen has little room for more.
const maxShown = 1 << 16

// A view is what clients are told of a layout. It is never changed once made.
type view struct {
	Pixels int       `json:"pixels"`
	Lit    int       `json:"lit"`    // pixels that are not spacers
	Shown  []int32   `json:"shown"`  // the pixels that are drawn, from 1, ascending
	Points []float32 `json:"points"` // x, y and z of each of those

	layout *layout.Layout
}

func newView(l *layout.Layout) *view {
	lit := make([]int32, 0, l.Len()-len(l.Dark))
	for i := range l.Len() {
		if l.Lit(i) {
			lit = append(lit, int32(i))
		}
	}
	v := &view{Pixels: l.Len(), Lit: len(lit), Shown: []int32{}, Points: []float32{}, layout: l}
	for _, i := range downsample(l, lit, maxShown) {
		p := l.View(int(i))
		v.Shown = append(v.Shown, i+1)
		v.Points = append(v.Points, float32(p.X), float32(p.Y), float32(p.Z))
	}
	return v
}

// downsample keeps one pixel in each cube of space, with the smallest cubes that leave at most limit. Every n-th
// pixel of the wire would instead turn a grid into stripes, and could miss a small fixture altogether.
func downsample(l *layout.Layout, indexes []int32, limit int) []int32 {
	const growth = 1.1
	if len(indexes) <= limit {
		return indexes
	}
	first, second := l.View(int(indexes[0])), l.View(int(indexes[1]))
	pitch := max(math.Abs(first.X-second.X), math.Abs(first.Y-second.Y), math.Abs(first.Z-second.Z))
	for side := 1 / float64(limit); ; side *= growth {
		cubes := lattice{origin: first, side: side}
		if pitch > 0 && pitch < side { // whole pixels to a cube, so that a grid stays a grid
			side = math.Ceil(side/pitch) * pitch
			cubes = lattice{origin: first, side: side, margin: pitch / 2}
		}
		kept, seen := cubes.pick(l, indexes, limit)
		if kept != nil {
			return kept
		}
		if seen == limit+1 && 2*side < pitch { // no cube had two yet
			side *= 2
		}
	}
}

// A lattice divides space into cubes, one of which has its corner a margin before the origin.
type lattice struct {
	origin       layout.Point
	side, margin float64
}

// pick returns the pixel nearest the corner of each cube, or nil once it has seen more than limit cubes.
// It also returns how many pixels it has looked at.
func (c lattice) pick(l *layout.Layout, indexes []int32, limit int) (kept []int32, seen int) {
	along := func(offset float64) int32 { return int32(math.Floor((offset + c.margin) / c.side)) }
	rank := func(p layout.Point) float64 { return p.X + p.Y + p.Z }
	best := make(map[[3]int32]int32, limit)
	for n, i := range indexes {
		p := l.View(int(i))
		cube := [3]int32{along(p.X - c.origin.X), along(p.Y - c.origin.Y), along(p.Z - c.origin.Z)}
		if rival, taken := best[cube]; !taken || rank(p) < rank(l.View(int(rival))) {
			best[cube] = i
		}
		if len(best) > limit {
			return nil, n + 1
		}
	}
	return slices.Sorted(maps.Values(best)), len(indexes)
}
