package picture

import "github.com/lumen-lights/lumen/engine/layout"

// A Projection says where a layout's lights fall in an image, for code that paints them itself.
type Projection struct {
	Width, Height int
	Radius        float64 // of a lamp
	Lamps         []Lamp
}

// A Lamp is the place of the pixel at an index of the layout.
type Lamp struct {
	Index int
	X, Y  float32
}

// Project fits a layout into an image of at most width by height, seen as a Stage sees it.
func Project(l *layout.Layout, width, height int) Projection {
	const radius = 0.4 // as a share of the spacing; larger than a Stage's, whose lamps also glow
	v := newView(l, width, height, restingYaw)
	p := Projection{Width: v.width, Height: v.height, Radius: radius * v.spacing}
	if l.Shape().Dimensions == 3 {
		p.Radius = max(min(p.Radius, v.scale/60), 2)
	}
	v.each(restingYaw, func(i int, at spot) { p.Lamps = append(p.Lamps, Lamp{i, at.x, at.y}) })
	return p
}
