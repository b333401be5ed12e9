package font

import (
	"cmp"
	"image"
	"slices"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// This is not x/image/vector, which rounds its floats differently from one CPU to another.

const (
	subdots   = 256 // the unit of a point, in each dot
	scanlines = 16  // through each row of dots
	pieces    = 8   // into which a curve is cut
)

type point struct{ x, y int64 }

type edge struct{ from, to point }

// flatten turns an outline into straight edges, and closes each of its contours.
func flatten(segments sfnt.Segments, place func(fixed.Point26_6) point) (edges []edge) {
	var start, pen point
	lineTo := func(p point) {
		edges = append(edges, edge{pen, p})
		pen = p
	}
	for _, segment := range segments {
		curve := [4]point{pen, place(segment.Args[0]), place(segment.Args[1]), place(segment.Args[2])}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			if len(edges) > 0 {
				lineTo(start)
			}
			start, pen = curve[1], curve[1]
		case sfnt.SegmentOpLineTo:
			lineTo(curve[1])
		default:
			degree := 2
			if segment.Op == sfnt.SegmentOpCubeTo {
				degree = 3
			}
			for piece := range int64(pieces) {
				lineTo(along(curve, degree, piece+1))
			}
		}
	}
	if len(edges) > 0 {
		lineTo(start)
	}
	return edges
}

// along returns the point at the end of a piece of a Bézier curve, by de Casteljau's rule.
func along(curve [4]point, degree int, piece int64) point {
	for ; degree > 0; degree-- {
		for i := range degree {
			curve[i].x += (curve[i+1].x - curve[i].x) * piece / pieces
			curve[i].y += (curve[i+1].y - curve[i].y) * piece / pieces
		}
	}
	return curve[0]
}

// A crossing is where an edge meets a scanline.
type crossing struct {
	x         int64
	direction int
}

// fill returns how much of each dot an outline covers, by the non-zero rule, in the rows from 0 to height.
func fill(edges []edge, height int) (dots *image.Alpha, effort int) {
	reach := int64(4*height+4) * subdots // no real glyph is as wide
	var left, right int64
	for _, e := range edges {
		left, right = max(min(left, e.to.x), -reach), min(max(right, e.to.x), reach)
	}
	dots = image.NewAlpha(image.Rect(int(left>>8), 0, int((right+subdots-1)>>8), height))
	origin, covered := int64(dots.Rect.Min.X)*subdots, make([]int64, dots.Stride)
	var crossings []crossing
	for row := range height {
		clear(covered)
		for line := range int64(scanlines) {
			crossings = cross(crossings[:0], edges, int64(row)*subdots+(2*line+1)*subdots/(2*scanlines))
			winding := 0
			for i, c := range crossings {
				if winding != 0 {
					cover(covered, max(crossings[i-1].x, left)-origin, min(c.x, right)-origin)
				}
				winding += c.direction
			}
			effort += 1 + len(edges)/32 + len(crossings) + len(covered)/16
		}
		for x, area := range covered {
			dots.Pix[row*dots.Stride+x] = byte((area*255 + subdots*scanlines/2) / (subdots * scanlines))
		}
	}
	return dots, effort
}

// cross appends the crossings of the scanline at y, from left to right.
func cross(crossings []crossing, edges []edge, y int64) []crossing {
	for _, e := range edges {
		top, bottom, direction := e.from, e.to, 1
		if top.y > bottom.y {
			top, bottom, direction = bottom, top, -1
		}
		if top.y <= y && y < bottom.y {
			crossings = append(crossings, crossing{top.x + (bottom.x-top.x)*(y-top.y)/(bottom.y-top.y), direction})
		}
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
	return crossings
}

// cover adds a stretch of a scanline to the dots that it runs through.
func cover(covered []int64, from, to int64) {
	for from < to {
		dot := from / subdots
		end := min(to, (dot+1)*subdots)
		covered[dot] += end - from
		from = end
	}
}
