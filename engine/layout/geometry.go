package layout

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

const (
	// maxCoordinate keeps sums and squares finite.
	maxCoordinate = 1e12
	// noise is the share of the longest side below which an extent is only rounding, as in cos(π/2).
	noise = 1e-9
	// thin is the share of its shorter side that a flat layout may be thick.
	thin = 0.005
	// fewestOnSlope is how many pixels it takes to tell a sloping plane from chance: any three lie on one.
	fewestOnSlope = 8
	// cellsPerPixel is the sparsest lattice that counts as one, and not as whole-numbered camera coordinates.
	cellsPerPixel = 16
)

func nowhere() Point { return Point{math.NaN(), math.NaN(), math.NaN()} }

func (p Point) placed() bool        { return !math.IsNaN(p.X) }
func (p Point) plus(q Point) Point  { return Point{p.X + q.X, p.Y + q.Y, p.Z + q.Z} }
func (p Point) minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y, p.Z - q.Z} }
func (p Point) times(k float64) Point {
	return Point{float64(p.X * k), float64(p.Y * k), float64(p.Z * k)}
}
func (p Point) over(k float64) Point {
	return Point{float64(p.X / k), float64(p.Y / k), float64(p.Z / k)}
}
func (p Point) dot(q Point) float64 { return float64(p.X*q.X) + float64(p.Y*q.Y) + float64(p.Z*q.Z) }
func (p Point) length() float64     { return math.Sqrt(p.dot(p)) }
func (p Point) unit() Point         { return p.over(p.length()) }
func (p Point) largest() float64    { return max(p.X, p.Y, p.Z) }
func (p Point) axis(n int) float64  { return [...]float64{p.X, p.Y, p.Z}[n] }

func (p Point) cross(q Point) Point {
	return Point{
		float64(p.Y*q.Z) - float64(p.Z*q.Y),
		float64(p.Z*q.X) - float64(p.X*q.Z),
		float64(p.X*q.Y) - float64(p.Y*q.X),
	}
}

// along drops the parts of p in which size has no extent.
func (p Point) along(size Point) Point {
	if size.X == 0 {
		p.X = 0
	}
	if size.Y == 0 {
		p.Y = 0
	}
	if size.Z == 0 {
		p.Z = 0
	}
	return p
}

// inRange is false for NaN.
func (p Point) inRange() bool {
	return math.Abs(p.X) <= maxCoordinate && math.Abs(p.Y) <= maxCoordinate && math.Abs(p.Z) <= maxCoordinate
}

// turns returns the direction of (x, y), from 0 up to but not including 1.
func turns(x, y float64) float64 {
	if y == 0 {
		if x < 0 {
			return 0.5
		}
		return 0
	}
	angle := portable.Atan2(y, x) / (2 * math.Pi)
	if angle < 0 {
		angle++
	}
	if angle >= 1 {
		return 0
	}
	return angle
}

// direction returns the cosine and sine of an angle in turns, exactly at the quarters.
func direction(angle float64) (cos, sin float64) {
	quarters := float64(angle * 4)
	whole := math.Floor(quarters)
	rest := float64((quarters - whole) * (math.Pi / 2))
	cos, sin = portable.Cos(rest), portable.Sin(rest)
	for range int(portable.Mod(whole, 4)) {
		cos, sin = 0-sin, cos
	}
	return cos, sin
}

type box struct{ low, high Point }

func boxAround(n int, at func(int) Point) box {
	var b box
	first := true
	for i := range n {
		p := at(i)
		if !p.placed() {
			continue
		}
		if first {
			b, first = box{p, p}, false
		}
		b.low = Point{min(b.low.X, p.X), min(b.low.Y, p.Y), min(b.low.Z, p.Z)}
		b.high = Point{max(b.high.X, p.X), max(b.high.Y, p.Y), max(b.high.Z, p.Z)}
	}
	return b
}

func (b box) center() Point { return b.low.plus(b.high).over(2) }

func (b box) size() Point {
	size := b.high.minus(b.low)
	floor := max(float64(size.largest()*noise), 1/maxCoordinate)
	significant := func(extent float64) float64 {
		if extent < floor {
			return 0
		}
		return extent
	}
	return Point{significant(size.X), significant(size.Y), significant(size.Z)}
}

// flatten lays points that share a plane into x and y, with the top at the lowest y. It leaves solids as they are.
func flatten(n int, at func(int) Point) func(int) Point {
	size := boxAround(n, at).size()
	var right, down Point
	switch {
	case size.Z <= thin*min(size.X, size.Y):
		right, down = Point{X: 1}, Point{Y: 1}
	case size.Y <= thin*min(size.X, size.Z):
		right, down = Point{X: 1}, Point{Z: -1}
	case size.X <= thin*min(size.Y, size.Z):
		right, down = Point{Y: 1}, Point{Z: -1}
	default:
		normal, flat := slope(n, at)
		if !flat {
			return at
		}
		right = Point{X: normal.Y, Y: -normal.X}.unit()
		down = normal.cross(right)
		if down.Z > 0 {
			down = down.times(-1)
		}
		if right.X < 0 || right.X == 0 && right.Y < 0 {
			right = right.times(-1)
		}
	}
	return func(i int) Point {
		p := at(i)
		if !p.placed() {
			return p
		}
		return Point{X: p.dot(right), Y: p.dot(down)}
	}
}

// slope returns the normal of the plane through three far-apart points, and whether all the others lie on it.
func slope(n int, at func(int) Point) (normal Point, flat bool) {
	placed := 0
	farthest := func(distance func(Point) float64) (far Point, most float64) {
		placed = 0
		for i := range n {
			if p := at(i); p.placed() {
				if d := distance(p); placed == 0 || d > most {
					far, most = p, d
				}
				placed++
			}
		}
		return far, most
	}
	center := boxAround(n, at).center()
	a, _ := farthest(func(p Point) float64 { return p.minus(center).length() })
	b, length := farthest(func(p Point) float64 { return p.minus(a).length() })
	edge := b.minus(a).over(length)
	c, width := farthest(func(p Point) float64 { return p.minus(a).cross(edge).length() })
	if placed < fewestOnSlope || width <= thin*length {
		return Point{}, false
	}
	normal = c.minus(a).cross(edge).unit()
	_, thickness := farthest(func(p Point) float64 { return math.Abs(p.minus(a).dot(normal)) })
	return normal, thickness <= thin*width && math.Abs(normal.X)+math.Abs(normal.Y) > noise
}

// lattice returns the numbers of evenly spaced columns and rows that the pixels lie on, or zeros.
func (l *Layout) lattice() (columns, rows int) {
	most := float64(l.Len()-len(l.Dark)) * cellsPerPixel
	across, down := l.steps(0, most), l.steps(1, most)
	if across*down == 0 || across*down > most {
		return 0, 0
	}
	return int(across), int(down)
}

// steps counts the lattice lines along an axis from the greatest common divisor of the positions. It is 0 above most.
func (l *Layout) steps(axis int, most float64) float64 {
	extent, low := l.shape.Size.axis(axis), l.box.low.axis(axis)
	if extent == 0 {
		return 1
	}
	if l.rounding > 0 {
		if lines := l.roundedSteps(axis); lines > 0 {
			return lines
		}
	}
	cells := 1.0
	for i := range l.Len() {
		share := (l.oriented(i).axis(axis) - low) / extent
		for base := cells; offLattice(float64(share * cells)); cells += base {
			if cells > most {
				return 0
			}
		}
	}
	return cells + 1
}

// offLattice allows for positions that were rounded when they were written. It is false for NaN.
func offLattice(cell float64) bool { return math.Abs(cell-math.Round(cell)) > 1e-3 }
