package font

import (
	"image"
	"slices"
)

// A Line is text that has been set.
type Line struct {
	Width, Height int // in dots
	// Missing lists the first few characters that the font lacks.
	Missing []rune

	bits   []byte // of a built-in font: a byte for each column, with bit 0 as the top row
	shades []byte // of any other: a byte for each dot, column by column
}

// Bytes returns the memory that the line takes.
func (l *Line) Bytes() int { return cap(l.bits) + cap(l.shades) }

// Ink returns how much of a dot within the line is covered, from 0 to 1.
func (l *Line) Ink(column, row int) float64 {
	if l.shades != nil {
		return float64(l.shades[column*l.Height+row]) / 255
	}
	return float64(l.bits[column] >> row & 1)
}

func (l *Line) lacks(r rune) {
	const most = 8
	if len(l.Missing) < most && !slices.Contains(l.Missing, r) {
		l.Missing = append(l.Missing, r)
	}
}

// paint adds a glyph whose origin is in column left. The line is wide enough for it already.
func (l *Line) paint(glyph *image.Alpha, left int, smooth bool) {
	l.shades = append(l.shades, make([]byte, l.Width*l.Height-len(l.shades))...)
	for x := max(glyph.Rect.Min.X, -left); x < glyph.Rect.Max.X; x++ {
		for y := range l.Height {
			dot, ink := &l.shades[(left+x)*l.Height+y], int(glyph.AlphaAt(x, y).A)
			if !smooth {
				ink = ink >> 7 * 255
			}
			*dot = byte(min(int(*dot)+ink, 255))
		}
	}
}
