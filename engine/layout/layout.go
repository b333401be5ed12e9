// Package layout says where the pixels are.
//
// A [Layout] is made by [Strip], [Grid], [Cube], [Ring] or [Points], or read by [Open].
// Several are placed together by [Join].
//
// On a flat layout x points right and y points down, as in an image, whichever plane the pixels were given in.
// On a solid one z points up, and x and y are the floor plan. A layout has the same bits on every CPU.
package layout

import (
	"fmt"
	"math"
	"slices"
)

// MaxPixels is the most that a layout may hold.
const MaxPixels = 4 << 20

// A Point is a place, or a size along each axis.
type Point struct{ X, Y, Z float64 }

// A Layout is the pixels of an install in wire order. It is never changed once made, and shares memory with others.
type Layout struct {
	// X, Y and Z are the positions as shows see them, from 0 to 1. Pixel n (from 1) is at index n-1.
	// An axis with no extent is 0.5 throughout, but X runs along a line of pixels whichever way it points.
	X, Y, Z []float64
	// Radius is the true distance from the centre, 1 for the farthest pixel.
	Radius []float64
	// Angle is in turns about the centre, from 0 on the right towards +y, and below 1.
	Angle []float64
	// Dark lists, ascending, the indexes of spacer pixels, which keep their place on the wire and never light.
	Dark []int32

	given      func(i int) Point // in the source's own units and axes
	oriented   func(i int) Point // in those units, along the axes that shows see
	box        box               // around the oriented points
	shape      Shape
	rounding   float64 // the unit to which the coordinates of a grid were rounded, or 0
	keepAspect bool
	groups     []group
}

// A Shape describes a layout as a whole, along the axes that shows see.
type Shape struct {
	// Dimensions is 1 for pixels in a line, 2 for a flat layout and 3 for a solid one.
	Dimensions int
	// Size is the extent in the source's own units. Neighbours on a strip, grid or ring are 1 apart.
	Size Point
	// Aspect is the true length of one unit of X over that of one unit of Y: a circle is round where
	// (X*Aspect, Y) is. It is 1 for a line, and for a layout that keeps its aspect.
	Aspect float64
	// Columns and Rows count the cells of the lattice that the pixels lie on. Both are 0 if there is none.
	Columns, Rows int
}

// Len returns the number of pixels, dark ones included.
func (l *Layout) Len() int { return len(l.X) }

// Shape returns what text and images need in order to fit the layout.
func (l *Layout) Shape() Shape { return l.shape }

// Lit tells whether the pixel at index i is not a spacer.
func (l *Layout) Lit(i int) bool {
	_, dark := slices.BinarySearch(l.Dark, int32(i))
	return !dark
}

// Position returns the place of the pixel at index i in the source's own units and axes.
// A spacer that has no place is at NaN.
func (l *Layout) Position(i int) Point { return l.given(i) }

// View returns where to draw the pixel at index i, in true proportion: X points right, Y down and Z away from the
// viewer. The centre is at 0, as are spacers that have no place, and the longest side spans -0.5 to 0.5.
func (l *Layout) View(i int) Point {
	p, longest := l.oriented(i), l.shape.Size.largest()
	if !p.placed() || longest == 0 {
		return Point{}
	}
	p = p.minus(l.box.center()).over(longest)
	if l.shape.Dimensions == 3 {
		return Point{p.X, -p.Z, p.Y}
	}
	return p
}

// Sub returns the pixels at the given indexes as a layout of their own, rescaled to span 0 to 1.
func (l *Layout) Sub(indexes []int32) *Layout {
	indexes = slices.Clone(indexes)
	given, oriented := l.given, l.oriented
	sub := &Layout{keepAspect: l.keepAspect, given: func(i int) Point { return given(int(indexes[i])) }}
	sub.rounding = l.rounding
	for i, index := range indexes {
		if !l.Lit(int(index)) {
			sub.Dark = append(sub.Dark, int32(i))
		}
	}
	sub.groups = l.groupsWithin(indexes)
	sub.arrange(len(indexes), func(i int) Point { return oriented(int(indexes[i])) })
	return sub
}

// WithAspect returns the layout with all axes on one scale: the longest spans 0 to 1, and the others are centred.
func (l *Layout) WithAspect() *Layout {
	kept := *l
	kept.keepAspect = true
	kept.scaleAxes(l.Len())
	return &kept
}

// WithDark returns the layout with the pixels at the given indexes made spacers. No pixel moves.
func (l *Layout) WithDark(indexes []int32) *Layout {
	darker := *l
	darker.Dark = slices.Concat(l.Dark, indexes)
	slices.Sort(darker.Dark)
	darker.Dark = slices.Compact(darker.Dark)
	return &darker
}

// arrange fills in all that follows from the places of n pixels, given with z up.
func (l *Layout) arrange(n int, at func(int) Point) {
	l.oriented = flatten(n, at)
	l.box = boxAround(n, l.oriented)
	l.measure(n, l.box.center())
	l.shape.Columns, l.shape.Rows = l.lattice()
}

// measure fills the columns from l.oriented and l.box.
func (l *Layout) measure(n int, center Point) {
	size := l.box.size()
	l.shape.Size = size
	switch {
	case size.Z > 0:
		l.shape.Dimensions = 3
	case size.X > 0 && size.Y > 0:
		l.shape.Dimensions = 2
	default:
		l.shape.Dimensions = 1
	}
	l.scaleAxes(n)
	l.Radius, l.Angle = make([]float64, n), make([]float64, n)
	longest, farthest := size.largest(), 0.0
	if longest == 0 {
		return
	}
	for i := range n {
		if p := l.oriented(i); p.placed() {
			p = p.minus(center).over(longest).along(size)
			l.Radius[i], l.Angle[i] = p.length(), turns(p.X, p.Y)
			farthest = max(farthest, l.Radius[i])
		}
	}
	for i := range n {
		l.Radius[i] /= farthest
	}
}

func (l *Layout) scaleAxes(n int) {
	size := l.shape.Size
	var middle []float64 // shared by the axes that have no extent
	column := func(axis int) []float64 {
		extent, low := size.axis(axis), l.box.low.axis(axis)
		if extent == 0 {
			if middle == nil {
				middle = slices.Repeat([]float64{0.5}, n)
			}
			return middle
		}
		span := extent
		if l.keepAspect {
			span = size.largest()
		}
		margin := float64((span - extent) / 2)
		values := make([]float64, n)
		for i := range values {
			values[i] = 0.5
			if v := l.oriented(i).axis(axis); !math.IsNaN(v) {
				values[i] = min((v-low+margin)/span, 1)
			}
		}
		return values
	}
	l.X, l.Y, l.Z = column(0), column(1), column(2)
	l.shape.Aspect = 1
	if size.X == 0 {
		l.X = l.Y
	} else if size.Y > 0 && !l.keepAspect {
		l.shape.Aspect = size.X / size.Y
	}
}

func checkCount(what string, n int) error {
	if n < 1 || n > MaxPixels {
		return fmt.Errorf("%s has 1 to %d pixels, not %d", what, MaxPixels, n)
	}
	return nil
}
