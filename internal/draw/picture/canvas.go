package picture

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

// The measures of a page, in image pixels.
const (
	letterWidth = 7
	lineHeight  = 18
	gutter      = 8
)

// A canvas is a dark page with light text.
type canvas struct{ *image.RGBA }

func newCanvas(width, height int) canvas {
	c := canvas{image.NewRGBA(image.Rect(0, 0, width, height))}
	draw.Draw(c, c.Rect, image.NewUniform(color.Gray{Y: 0x16}), image.Point{}, draw.Src)
	return c
}

func (c canvas) paste(img *image.RGBA, x, y int) {
	draw.Draw(c.RGBA, img.Rect.Add(image.Pt(x, y)), img, image.Point{}, draw.Src)
}

// text writes ASCII in the line whose top left is at x, y.
func (c canvas) text(text string, x, y int) {
	pen := font.Drawer{
		Dst: c.RGBA, Src: image.NewUniform(color.Gray{Y: 0xd0}), Face: basicfont.Face7x13, Dot: fixed.P(x, y+13),
	}
	pen.DrawString(text)
}

func (c canvas) save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return png.Encode(w, c.RGBA) })
}
