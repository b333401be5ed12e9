package layout

import (
	"maps"
	"math"
	"slices"
)

const (
	maxDecimals = 6
	// mostRoundedLines bounds the search, among pixels that are on no grid at all.
	mostRoundedLines = 1 << 16
	// fewestRoundedLines along one axis tell a rounded grid from chance.
	fewestRoundedLines = 4
)

// findRoundedGrid recognises a grid whose coordinates were rounded when they were written: 30 pixels a metre lie at
// 0, 0.03, 0.07 and 0.10, which is exactly a grid of one centimetre with most cells empty. No pixel moves.
func (l *Layout) findRoundedGrid(points []Point) {
	lit, exact := l.Len()-len(l.Dark), l.shape
	if exact.Columns*exact.Rows > 0 && exact.Columns*exact.Rows <= lit {
		return
	}
	l.rounding = lastDecimal(points)
	// Whole numbers close together are likelier to count cells than to be rounded.
	leastPitch := 1.5 * l.rounding
	if l.rounding == 1 {
		leastPitch = 2.5
	}
	spaced := func(extent float64, lines int) bool { return extent >= leastPitch*float64(lines-1) }
	columns, rows := l.lattice()
	halfFull := columns*rows <= 2*lit
	if halfFull && max(columns, rows) >= fewestRoundedLines && spaced(exact.Size.X, columns) &&
		spaced(exact.Size.Y, rows) {
		l.shape.Columns, l.shape.Rows = columns, rows
	} else {
		l.rounding = 0
	}
}

// lastDecimal returns the unit of the last digit that any coordinate has, such as 0.01, or 0 if there are many.
func lastDecimal(points []Point) float64 {
	scale, decimals := 1.0, 0
	for _, p := range points {
		for axis := range 3 {
			for offLattice(float64(p.axis(axis) * scale)) {
				if decimals == maxDecimals {
					return 0
				}
				scale, decimals = 10*scale, decimals+1
			}
		}
	}
	return 1 / scale
}

// roundedSteps counts the evenly spaced lines along an axis that every pixel is within the rounding of, or returns 0.
func (l *Layout) roundedSteps(axis int) float64 {
	lines := l.distinct(axis)
	if len(lines) < 2 {
		return 0
	}
	// Each position is off by up to half the rounding, so each distance by up to all of it.
	tolerance := float64(1.001 * l.rounding)
	gaps := make([]float64, len(lines)-1)
	for i := range gaps {
		gaps[i] = lines[i+1] - lines[i]
	}
	single, sum, count := slices.Min(gaps)+tolerance, 0.0, 0.0
	for _, gap := range gaps {
		if gap <= single {
			sum, count = sum+gap, count+1
		}
	}
	cells := make([]float64, len(lines))
	for i, gap := range gaps {
		cells[i+1] = cells[i] + max(math.Round(gap/(sum/count)), 1)
	}
	last := len(lines) - 1
	pitch := (lines[last] - lines[0]) / cells[last]
	for i, line := range lines {
		if off := math.Abs(line - lines[0] - float64(cells[i]*pitch)); off > tolerance || off >= pitch/2 {
			return 0
		}
	}
	return cells[last] + 1
}

// distinct returns the positions along an axis, ascending and each once, or nil if there are too many for a grid.
func (l *Layout) distinct(axis int) []float64 {
	seen := map[float64]bool{}
	for i := range l.Len() {
		if p := l.oriented(i); p.placed() {
			seen[p.axis(axis)] = true
		}
		if len(seen) > mostRoundedLines {
			return nil
		}
	}
	return slices.Sorted(maps.Keys(seen))
}
