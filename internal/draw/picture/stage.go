// Package picture draws light: as glowing lamps, as a timeline and as an animation. It also draws a layout's wiring,
// and the difference between two recordings. Pictures are for people: unlike frames, their bits may vary by CPU.
package picture

import (
	"image"
	"math"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/srgb"
)

const (
	lampRadius = 0.3   // as a share of the spacing
	crowded    = 5     // the spacing, in image pixels, below which lamps merge into a surface
	unlit      = 0.007 // the light of a lamp that is off, so that the shape still shows
	nearGlow   = 0.42
	farGlow    = 0.13
	hotCenter  = 0.22 // how far the middle of a bright lamp burns towards white
)

type rgb [3]float32

// A Stage draws a layout as lamps that glow in the dark. It is for one goroutine.
type Stage struct {
	view                 *view
	yaw                  float64
	lamps, glow, scratch []rgb     // linear light, row by row
	coverage             []float32 // by lamps
}

// NewStage returns a stage in the layout's proportions, at most width by height.
func NewStage(l *layout.Layout, width, height int) *Stage {
	return newStage(newView(l, width, height, restingYaw))
}

func newStage(v *view) *Stage {
	n := v.width * v.height
	return &Stage{
		view: v, yaw: restingYaw,
		lamps: make([]rgb, n), glow: make([]rgb, n), scratch: make([]rgb, n), coverage: make([]float32, n),
	}
}

// Draw returns a new picture of the light.
func (s *Stage) Draw(light *colorspace.Light) *image.RGBA {
	clear(s.lamps)
	clear(s.coverage)
	s.drawLamps(light)
	copy(s.glow, s.lamps)
	near := max(int(s.view.spacing*0.3), 2)
	strength := float32(1)
	if s.view.spacing < crowded && s.view.layout.Shape().Dimensions == 2 {
		strength = 0.2 // a surface would wash itself out
	}
	s.addGlow(near, nearGlow*strength)
	s.addGlow(max(2*near, s.view.width/60), farGlow*strength)

	img := image.NewRGBA(image.Rect(0, 0, s.view.width, s.view.height))
	for i, lamp := range s.lamps {
		base := unlit * min(s.coverage[i], 1)
		put(img.Pix[4*i:], rgb{lamp[0] + base, lamp[1] + base, lamp[2] + base})
	}
	return img
}

func (s *Stage) drawLamps(light *colorspace.Light) {
	shape, spacing := s.view.layout.Shape(), float32(s.view.spacing)
	// The lights of a tree lie far closer along their strings than they would if they filled it evenly.
	smallestSolid := max(float32(s.view.scale/math.Sqrt(float64(light.Len()))/6), 1)
	surface := spacing < crowded && shape.Dimensions < 3
	s.view.each(s.yaw, func(i int, at spot) {
		color := rgb{light.R[i], light.G[i], light.B[i]}
		switch {
		case !surface && shape.Dimensions == 3:
			s.drawLamp(at, max(min(spacing*lampRadius, float32(s.view.scale)/60), smallestSolid)*at.size, color)
		case !surface:
			s.drawLamp(at, spacing*lampRadius, color)
		case shape.Size.Y == 0:
			s.drawPatch(at, max(spacing, 1), crowded, color)
		default:
			s.drawPatch(at, max(spacing, 1), max(spacing, 1), color)
		}
	})
	if !surface {
		return
	}
	for i, covered := range s.coverage {
		if covered > 1 {
			s.lamps[i] = rgb{s.lamps[i][0] / covered, s.lamps[i][1] / covered, s.lamps[i][2] / covered}
		}
	}
}

// around visits the image pixels near a spot, with their offsets from it.
func (s *Stage) around(at spot, reachX, reachY float32, visit func(i int, dx, dy float32)) {
	for y := max(int(at.y-reachY), 0); y <= min(int(at.y+reachY), s.view.height-1); y++ {
		for x := max(int(at.x-reachX), 0); x <= min(int(at.x+reachX), s.view.width-1); x++ {
			visit(y*s.view.width+x, float32(x)+0.5-at.x, float32(y)+0.5-at.y)
		}
	}
}

// drawLamp lets the brighter win where lamps overlap, so that a dark one hides nothing.
func (s *Stage) drawLamp(at spot, radius float32, color rgb) {
	peak, edge := max(color[0], color[1], color[2]), max(radius*0.35, 1)
	s.around(at, radius+edge, radius+edge, func(i int, dx, dy float32) {
		distance := float32(math.Sqrt(float64(dx*dx + dy*dy)))
		cover := min(max((radius-distance)/edge+0.5, 0), 1)
		center := max(1-distance/radius, 0)
		heat := hotCenter * peak * center * center
		for c, value := range color {
			s.lamps[i][c] = max(s.lamps[i][c], cover*cover*(value+heat*(peak-value)))
		}
		s.coverage[i] = max(s.coverage[i], cover)
	})
}

// drawPatch adds a tent of light. Neighbouring tents sum to an even surface, with no moiré.
func (s *Stage) drawPatch(at spot, reachX, reachY float32, color rgb) {
	s.around(at, reachX, reachY, func(i int, dx, dy float32) {
		weight := 2 * max(1-max(dx, -dx)/reachX, 0) * max(1-max(dy, -dy)/reachY, 0)
		for c, value := range color {
			s.lamps[i][c] += weight * value
		}
		s.coverage[i] += weight
	})
}

// addGlow blurs the glow further, and screens it over the lamps.
func (s *Stage) addGlow(radius int, strength float32) {
	for range 2 {
		blurAndTranspose(s.scratch, s.glow, s.view.width, radius)
		blurAndTranspose(s.glow, s.scratch, s.view.height, radius)
	}
	for i := range s.lamps {
		lamp := &s.lamps[i]
		room := strength * (1 - min(s.coverage[i], 1)*0.8)
		for c, glow := range s.glow[i] {
			lamp[c] += glow * room * (1 - lamp[c])
		}
	}
}

// blurAndTranspose writes the box blur of each row of src as a column of dst.
func blurAndTranspose(dst, src []rgb, width, radius int) {
	height, share := len(src)/width, 1/float32(2*radius+1)
	for y := range height {
		row := src[y*width:][:width]
		var r, g, b float32
		for x := -radius; x < width; x++ {
			if x+radius < width {
				r, g, b = r+row[x+radius][0], g+row[x+radius][1], b+row[x+radius][2]
			}
			if x >= 0 {
				dst[x*height+y] = rgb{r * share, g * share, b * share}
			}
			if x >= radius {
				r, g, b = r-row[x-radius][0], g-row[x-radius][1], b-row[x-radius][2]
			}
		}
	}
}

// put writes an opaque RGBA pixel.
func put(pix []uint8, light rgb) {
	pix[0], pix[1], pix[2], pix[3] = srgb.Byte(light[0]), srgb.Byte(light[1]), srgb.Byte(light[2]), 0xff
}
