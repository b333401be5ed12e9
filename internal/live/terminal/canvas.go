package terminal

import (
	"fmt"
	"math"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/srgb"
)

const (
	empty      = -1
	largestDot = 4 // dots across one pixel
)

// A canvas says which pixel each dot shows. A character is two square dots, one above the other.
type canvas struct {
	width, height int
	pixels        []int32
}

func blank(width, height int) canvas {
	c := canvas{width: width, height: height + height%2}
	for range c.width * c.height {
		c.pixels = append(c.pixels, empty)
	}
	return c
}

func (c canvas) fill(x, y, width, height, pixel int) {
	for row := y; row < y+height; row++ {
		for column := x; column < x+width; column++ {
			c.pixels[row*c.width+column] = int32(pixel)
		}
	}
}

// newCanvas fits a layout into a number of dots.
func newCanvas(l *layout.Layout, width, height int) canvas {
	if l.Shape().Dimensions == 1 {
		return wrapped(l.Len(), width, height)
	}
	return projected(l, width, height)
}

// wrapped draws a line of pixels like a line of text.
func wrapped(pixels, width, height int) canvas {
	const rowHeight, rowPitch = 2, 4
	size := min(max(width/pixels, 1), largestDot)
	perRow := min(width/size, pixels)
	rows := min((pixels+perRow-1)/perRow, max((height+rowPitch-rowHeight)/rowPitch, 1))
	shown := min(pixels, rows*perRow)
	c := blank(perRow*size, (rows-1)*rowPitch+rowHeight)
	for i := range shown {
		c.fill(i%perRow*size, i/perRow*rowPitch, size, rowHeight, int(int64(i)*int64(pixels)/int64(shown)))
	}
	return c
}

// projected draws the layout from the front. The pixels of a small grid become squares of one size.
func projected(l *layout.Layout, width, height int) canvas {
	var halfWidth, halfHeight float64
	for i := range l.Len() {
		halfWidth, halfHeight = max(halfWidth, math.Abs(l.View(i).X)), max(halfHeight, math.Abs(l.View(i).Y))
	}
	fitting := min(float64(width-1)/(2*halfWidth), float64(height-1)/(2*halfHeight))
	size, scale := 1, min(fitting, 4*math.Sqrt(float64(l.Len())))
	shape := l.Shape()
	if shape.Dimensions == 2 && shape.Columns > 1 && shape.Columns <= width && shape.Rows <= height {
		square := min(width/shape.Columns, height/shape.Rows, largestDot)
		exact := float64(square*(shape.Columns-1)) / (2 * halfWidth)
		if 2*halfHeight*exact < float64(height-square)+0.5 {
			size, scale = square, exact
		}
	}
	dots := func(distance float64) int { return int(math.Round(distance * scale)) }
	c := blank(dots(2*halfWidth)+size, dots(2*halfHeight)+size)
	for i := range l.Len() {
		if at := l.View(i); l.Lit(i) {
			c.fill(dots(at.X+halfWidth), dots(at.Y+halfHeight), size, size, i)
		}
	}
	return c
}

// appendTo appends the picture as lines of half blocks in 24-bit colour.
func (c canvas) appendTo(text []byte, light *colorspace.Light) []byte {
	color := func(plane int, pixel int32) {
		r, g, b := srgb.Byte(light.R[pixel]), srgb.Byte(light.G[pixel]), srgb.Byte(light.B[pixel])
		text = fmt.Appendf(text, "\x1b[%d;2;%d;%d;%dm", plane, r, g, b)
	}
	const foreground, background = 38, 48
	for y := 0; y < c.height; y += 2 {
		lastTop, lastBottom, glyph := int32(empty), int32(empty), " "
		for x := range c.width {
			top, bottom := c.pixels[y*c.width+x], c.pixels[(y+1)*c.width+x]
			switch {
			case top == lastTop && bottom == lastBottom:
			case top == empty && bottom == empty:
				text, glyph = append(text, reset...), " "
			case top == empty:
				text, glyph = append(text, reset...), "▄"
				color(foreground, bottom)
			case bottom == empty:
				text, glyph = append(text, reset...), "▀"
				color(foreground, top)
			default:
				glyph = "▀"
				color(foreground, top)
				color(background, bottom)
			}
			text, lastTop, lastBottom = append(text, glyph...), top, bottom
		}
		text = append(text, reset+eraseLine+"\n"...)
	}
	return text
}
