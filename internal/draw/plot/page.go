// Package plot draws line charts as PNG, for the calibration report and the manual.
package plot

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

// LineHeight is the room that a line of text needs.
const LineHeight = 22

// An Ink is an opaque colour, 0xRRGGBB.
type Ink uint32

// The inks stay apart for the common kinds of colour blindness.
const (
	Paper  Ink = 0xffffff
	Text   Ink = 0x202020
	Grey   Ink = 0x9a9a9a
	Orange Ink = 0xd55e00
	Blue   Ink = 0x0072b2
	Green  Ink = 0x009e73
	rule   Ink = 0xe4e4e4
)

// RGBA makes an Ink a color.Color.
func (i Ink) RGBA() (r, g, b, a uint32) {
	return color.RGBA{R: uint8(i >> 16), G: uint8(i >> 8), B: uint8(i), A: 0xff}.RGBA()
}

// An Anchor says which part of a text is at its position.
type Anchor int

// Each anchor is half a width further along.
const (
	Left Anchor = iota
	Middle
	Right
)

// A Page is a picture being drawn.
type Page struct {
	*image.RGBA
	face font.Face
}

// NewPage returns a blank page.
func NewPage(width, height int) (*Page, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 14, DPI: 72})
	if err != nil {
		return nil, err
	}
	p := &Page{image.NewRGBA(image.Rect(0, 0, width, height)), face}
	p.Fill(p.Rect, Paper)
	return p, nil
}

// Fill paints a rectangle.
func (p *Page) Fill(area image.Rectangle, c color.Color) {
	draw.Draw(p.RGBA, area, image.NewUniform(c), image.Point{}, draw.Src)
}

// Write puts a line of text with its middle at height y, and returns its width.
func (p *Page) Write(text string, x, y int, anchor Anchor) int {
	const middleToBaseline = 5
	width := font.MeasureString(p.face, text).Ceil()
	start := fixed.P(x-width*int(anchor)/2, y+middleToBaseline)
	pen := font.Drawer{Dst: p.RGBA, Src: image.NewUniform(Text), Face: p.face, Dot: start}
	pen.DrawString(text)
	return width
}

// Save writes the page as a PNG file.
func (p *Page) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return png.Encode(w, p.RGBA) })
}
