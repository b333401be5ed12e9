package layout

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Strip returns n pixels in a row, from left to right.
func Strip(n int) (*Layout, error) {
	if err := checkCount("a strip", n); err != nil {
		return nil, err
	}
	l := lattice(n, 1, 1, func(i int) Point { return Point{X: float64(i)} })
	if n == 1 {
		l.X = []float64{0}
	}
	return l, nil
}

// Wiring is the path of the wire through a grid. The zero value starts at the top left and runs along each row from
// left to right.
type Wiring struct {
	// Serpentine turns back at the end of each line. Set wrongly, every second line of a picture is mirrored.
	Serpentine bool
	// Vertical runs along columns, not rows.
	Vertical bool
	// FromRight and FromBottom give the corner of the first pixel.
	FromRight, FromBottom bool
}

// Grid returns a rectangle of pixels.
func Grid(columns, rows int, wiring Wiring) (*Layout, error) { return Cube(columns, rows, 1, wiring) }

// Cube returns level grids stacked from the bottom up, each wired like the first.
func Cube(columns, rows, layers int, wiring Wiring) (*Layout, error) {
	if min(columns, rows, layers) < 1 {
		return nil, errors.New("each side of a grid has at least 1 pixel")
	}
	if n := float64(columns) * float64(rows) * float64(layers); n > MaxPixels {
		return nil, fmt.Errorf("a grid has at most %d pixels, not %.0f", MaxPixels, n)
	}
	run := columns
	if wiring.Vertical {
		run = rows
	}
	return lattice(columns, rows, layers, func(i int) Point {
		z, cell := i/(columns*rows), i%(columns*rows)
		x, y := cell%run, cell/run
		if wiring.Serpentine && y%2 == 1 {
			x = run - 1 - x
		}
		if wiring.Vertical {
			x, y = y, x
		}
		if wiring.FromRight {
			x = columns - 1 - x
		}
		if wiring.FromBottom {
			y = rows - 1 - y
		}
		return Point{float64(x), float64(y), float64(z)}
	}), nil
}

// lattice stores no positions, and skips the search for a plane, since both are known.
func lattice(columns, rows, layers int, at func(int) Point) *Layout {
	l, n := &Layout{given: at, oriented: at}, columns*rows*layers
	if layers > 1 {
		l.arrange(n, at)
		return l
	}
	l.box.high = Point{X: float64(columns - 1), Y: float64(rows - 1)}
	l.measure(n, l.box.center())
	l.shape.Columns, l.shape.Rows = columns, rows
	return l
}

// Ring returns n pixels on a circle about 0. The first is start turns clockwise from the right, and the others
// follow clockwise unless told otherwise.
func Ring(n int, start float64, counterclockwise bool) (*Layout, error) {
	if err := checkCount("a ring", n); err != nil {
		return nil, err
	}
	if !(Point{X: start}).inRange() {
		return nil, fmt.Errorf("a ring cannot start at %v turns", start)
	}
	radius := float64(n) / (2 * math.Pi)
	points, angles := make([]Point, n), make([]float64, n)
	for i := range points {
		step := float64(i) / float64(n)
		if counterclockwise {
			step = -step
		}
		angles[i] = start + step - math.Floor(start+step)
		if angles[i] >= 1 {
			angles[i] = 0
		}
		cos, sin := direction(angles[i])
		points[i] = Point{X: cos, Y: sin}.times(radius)
	}
	at := func(i int) Point { return points[i] }
	l := &Layout{given: at, oriented: at, box: boxAround(n, at)}
	l.measure(n, Point{})
	l.Radius, l.Angle = slices.Repeat([]float64{1}, n), angles // exact, which measuring is not
	return l, nil
}

// Points returns pixels at the given places. If they are not flat, z points up. A point whose X is NaN is a spacer.
func Points(points []Point) (*Layout, error) {
	return fromPoints(slices.Clone(points), func(p Point) Point { return p })
}

// fromPoints keeps points. The function upright turns one so that z points up.
func fromPoints(points []Point, upright func(Point) Point) (*Layout, error) {
	if err := checkCount("a layout", len(points)); err != nil {
		return nil, err
	}
	l := &Layout{given: func(i int) Point { return points[i] }}
	for i, p := range points {
		if !p.placed() {
			points[i] = nowhere()
			l.Dark = append(l.Dark, int32(i))
		} else if !p.inRange() {
			return nil, fmt.Errorf("pixel %d is at %v, but coordinates are within ±%g; use larger units",
				i+1, p, maxCoordinate)
		}
	}
	if len(l.Dark) == len(points) {
		return nil, errors.New("every pixel is a spacer; a layout needs one that lights")
	}
	l.arrange(len(points), func(i int) Point { return upright(points[i]) })
	return l, nil
}

// A Part is one piece of a joined layout.
type Part struct {
	// Layout is nil for a part that is only spacers.
	Layout *Layout
	// Spacers is the number of dark pixels on the wire after the part.
	Spacers int
	// Name, if not empty, makes the part a group, and renames each of its own groups to "Name.group".
	Name string
	// Scale multiplies the part's units. Zero means 1.
	Scale float64
	// Rotate turns the part about its own origin, by degrees about x, then y, then z. Z is clockwise on a flat layout.
	Rotate Point
	// At is where the part's own origin goes. If it is nil, the part lies to the right of the one before.
	At *Point
}

// Join returns parts as one layout, wired in the order given.
func Join(parts ...Part) (*Layout, error) {
	total := 0
	for _, part := range parts {
		if part.Spacers < 0 || part.Spacers > MaxPixels || !part.Rotate.inRange() {
			return nil, fmt.Errorf("a part cannot have %d spacers and the rotation %v", part.Spacers, part.Rotate)
		}
		total += part.Spacers
		if part.Layout != nil {
			total += part.Layout.Len()
		}
		if total > MaxPixels {
			return nil, fmt.Errorf("the parts have more than the limit of %d pixels", MaxPixels)
		}
	}
	points := make([]Point, 0, total)
	var dark []int32
	var groups []group
	var previous *box
	rounding := 0.0
	for _, part := range parts {
		if first := len(points); part.Layout != nil {
			points, previous = part.place(points, previous)
			rounding = max(rounding, part.Layout.rounding*math.Abs(cmp.Or(part.Scale, 1)))
			dark = append(dark, shifted(part.Layout.Dark, first)...)
			groups = append(groups, part.groups(first)...)
		}
		for range part.Spacers {
			points = append(points, nowhere())
		}
	}
	l, err := fromPoints(points, func(p Point) Point { return p })
	if err != nil {
		return nil, err
	}
	if rounding > 0 {
		l.rounding = rounding
		l.shape.Columns, l.shape.Rows = l.lattice()
	}
	l.groups = merged(groups)
	if err := checkGroups(l.groups); err != nil {
		return nil, err
	}
	return l.WithDark(dark), nil
}

// place appends the part's points, and returns the box around them.
func (part Part) place(points []Point, previous *box) ([]Point, *box) {
	scale := cmp.Or(part.Scale, 1)
	rotate, first := rotation(part.Rotate), len(points)
	for i := range part.Layout.Len() {
		points = append(points, rotate(part.Layout.oriented(i).times(scale)))
	}
	own := points[first:]
	around := boxAround(len(own), func(i int) Point { return own[i] })
	var offset Point
	if part.At != nil {
		offset = *part.At
	} else if previous != nil {
		offset = Point{previous.high.X + math.Abs(scale), previous.low.Y, previous.low.Z}.minus(around.low)
	}
	for i := range own {
		own[i] = own[i].plus(offset)
	}
	return points, &box{around.low.plus(offset), around.high.plus(offset)}
}

func (part Part) groups(first int) []group {
	var groups []group
	prefix := ""
	if part.Name != "" {
		prefix = part.Name + "."
		groups = append(groups, group{part.Name, appendRange(nil, first, first+part.Layout.Len()-1)})
	}
	for _, own := range part.Layout.groups {
		groups = append(groups, group{prefix + own.name, shifted(own.indexes, first)})
	}
	return groups
}

func rotation(degrees Point) func(Point) Point {
	about := func(degrees float64) func(a, b float64) (float64, float64) {
		cos, sin := direction(degrees / 360)
		return func(a, b float64) (float64, float64) {
			return float64(a*cos) - float64(b*sin), float64(a*sin) + float64(b*cos)
		}
	}
	aboutX, aboutY, aboutZ := about(degrees.X), about(degrees.Y), about(degrees.Z)
	return func(p Point) Point {
		p.Y, p.Z = aboutX(p.Y, p.Z)
		p.Z, p.X = aboutY(p.Z, p.X)
		p.X, p.Y = aboutZ(p.X, p.Y)
		return p
	}
}

func shifted(indexes []int32, by int) []int32 {
	moved := make([]int32, len(indexes))
	for i, index := range indexes {
		moved[i] = index + int32(by)
	}
	return moved
}
