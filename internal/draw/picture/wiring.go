package picture

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"
	"strconv"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/engine/layout"
)

const (
	wiringSize   = 1100
	mostWires    = 50_000 // more would only hide the lights
	mostLabels   = 600
	legendHeight = 2*lineHeight + gutter
)

// WriteWiring draws the path of the wire as a PNG, coloured from the first pixel to the last and numbered where
// there is room.
func WriteWiring(l *layout.Layout, path string) error {
	v := newView(l, wiringSize, wiringSize, restingYaw)
	page := newCanvas(max(v.width, 480), v.height+legendHeight)
	v.x0 += float64(page.Rect.Dx()-v.width) / 2
	colors := wireColors()
	colorOf := func(i int) colorful.Color { return colors[share(i, l.Len(), len(colors))] }
	radius := float32(min(max(v.spacing*0.16, 0.8), 6))

	var lit []int
	var spots []spot
	v.each(restingYaw, func(i int, at spot) { lit, spots = append(lit, i), append(spots, at) })
	if len(lit) == 0 {
		return fmt.Errorf("cannot draw %s: no pixel is lit", path)
	}
	for n := 1; n < len(lit) && len(lit) <= mostWires; n++ {
		page.wire(spots[n-1], spots[n], colorOf(lit[n]), lit[n] != lit[n-1]+1)
	}
	for n, at := range spots {
		page.disc(at, radius, colorOf(lit[n]), 1)
	}
	page.disc(spots[0], radius+5, colorful.Color{R: 1, G: 1, B: 1}, 1)
	page.disc(spots[0], radius+2, colorOf(lit[0]), 1)
	page.number(lit, spots, int(radius), v.spacing)

	for x := range 200 {
		at := spot{x: float32(gutter + 4 + x), y: float32(v.height + lineHeight/2)}
		page.disc(at, 4, colors[share(x, 200, len(colors))], 1)
	}
	page.text(fmt.Sprintf("pixel %d (ringed) to %d", lit[0]+1, lit[len(lit)-1]+1), 3*gutter+200, v.height)
	if len(l.Dark) > 0 {
		note := fmt.Sprintf("dashed wires pass over dark pixels (%d in all)", len(l.Dark))
		page.text(note, gutter, v.height+lineHeight)
	}
	return page.save(path)
}

// wireColors runs from green through blue and red to yellow.
func wireColors() []colorful.Color {
	colors := make([]colorful.Color, 256)
	for i := range colors {
		colors[i] = colorful.OkLch(0.75, 0.15, 150+300*float64(i)/float64(len(colors))).Clamped()
	}
	return colors
}

func (c canvas) disc(at spot, radius float32, color colorful.Color, opacity float64) {
	area := image.Rect(int(at.x-radius)-1, int(at.y-radius)-1, int(at.x+radius)+2, int(at.y+radius)+2).Intersect(c.Rect)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			distance := math.Hypot(float64(x)+0.5-float64(at.x), float64(y)+0.5-float64(at.y))
			cover, pix := opacity*min(max(float64(radius)+0.5-distance, 0), 1), c.Pix[c.PixOffset(x, y):]
			for channel, value := range [...]float64{color.R, color.G, color.B} {
				pix[channel] = uint8(float64(pix[channel])*(1-cover) + 255*value*cover + 0.5)
			}
		}
	}
}

func (c canvas) wire(from, to spot, color colorful.Color, dashed bool) {
	steps := int(math.Hypot(float64(to.x-from.x), float64(to.y-from.y))) + 1
	for step := range steps {
		if along := float32(step) / float32(steps); !dashed || step%10 < 4 {
			c.disc(spot{x: from.x + (to.x-from.x)*along, y: from.y + (to.y-from.y)*along}, 0.8, color, 0.45)
		}
	}
}

// number labels the ends of the wire first, and then round numbers, leaving out those that would overlap.
func (c canvas) number(lit []int, spots []spot, radius int, spacing float64) {
	var taken []image.Rectangle
	label := func(n int) {
		text := strconv.Itoa(lit[n] + 1)
		width := len(text) * letterWidth
		x, y := min(int(spots[n].x)+radius+1, c.Rect.Dx()-width), max(int(spots[n].y)-radius-lineHeight+2, 0)
		area := image.Rect(x, y+3, x+width, y+lineHeight-3)
		if !slices.ContainsFunc(taken, area.Inset(-2).Overlaps) {
			taken = append(taken, area)
			draw.Draw(c.RGBA, area, image.NewUniform(color.NRGBA{0x16, 0x16, 0x16, 0xc0}), image.Point{}, draw.Over)
			c.text(text, x, y)
		}
	}
	label(0)
	label(len(lit) - 1)
	every := 1
	if spacing < 3*letterWidth {
		every = 10
	}
	for len(lit)/every > mostLabels || every > 1 && len(lit)/every > mostLabels/6 {
		every *= 10
	}
	for n, i := range lit {
		if (i+1)%every == 0 {
			label(n)
		}
	}
}
