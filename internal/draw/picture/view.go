package picture

import (
	"math"
	"slices"

	"github.com/lumen-lights/lumen/engine/layout"
)

// A solid layout is seen from a little above and to one side. The angles are in radians.
const (
	restingYaw  = 0.45
	pitch       = 0.3
	widestSway  = 0.4
	eyeDistance = 3 // in lengths of the longest side
)

// A view maps a layout onto an image.
type view struct {
	layout        *layout.Layout
	width, height int
	scale         float64 // image pixels in the longest side
	x0, y0        float64 // where the layout's centre falls
	spacing       float64 // between neighbouring lights, in image pixels
}

// A spot is where a light falls, and how large it is against one at the centre's depth.
type spot struct{ x, y, size float32 }

// newView fits the layout, at each of the yaws, into an image of at most width by height.
func newView(l *layout.Layout, width, height int, yaws ...float64) *view {
	v := &view{layout: l, scale: 1}
	left, top, right, bottom := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, yaw := range yaws {
		v.each(yaw, func(_ int, s spot) {
			left, right = min(left, float64(s.x)), max(right, float64(s.x))
			top, bottom = min(top, float64(s.y)), max(bottom, float64(s.y))
		})
	}
	if left > right {
		left, top, right, bottom = 0, 0, 0, 0
	}
	spacing := Spacing(l)
	margin := max(1.1*spacing, 0.05)
	across, down := right-left+2*margin, bottom-top+2*margin
	v.scale = min(float64(width)/across, float64(height)/down)
	v.width, v.height = max(int(math.Round(across*v.scale)), 1), max(int(math.Round(down*v.scale)), 1)
	v.x0, v.y0, v.spacing = (margin-left)*v.scale, (margin-top)*v.scale, spacing*v.scale
	return v
}

// each visits the lit pixels in wire order.
func (v *view) each(yaw float64, visit func(i int, s spot)) {
	sinYaw, cosYaw := math.Sincos(yaw)
	sinPitch, cosPitch := math.Sincos(pitch)
	solid := v.layout.Shape().Dimensions == 3
	for i := range v.layout.Len() {
		if !v.layout.Lit(i) {
			continue
		}
		p, size := v.layout.View(i), 1.0
		if solid {
			p.X, p.Z = p.X*cosYaw-p.Z*sinYaw, p.X*sinYaw+p.Z*cosYaw
			p.Y, p.Z = p.Y*cosPitch-p.Z*sinPitch, p.Y*sinPitch+p.Z*cosPitch
			size = eyeDistance / (eyeDistance + p.Z)
		}
		visit(i, spot{float32(v.x0 + p.X*size*v.scale), float32(v.y0 + p.Y*size*v.scale), float32(size)})
	}
}

// Spacing returns the usual distance from a light to its nearest neighbour, in the units of [layout.Layout.View].
func Spacing(l *layout.Layout) float64 {
	const alone = 0.25
	var samples []layout.Point
	count := min(l.Len(), max(20_000_000/l.Len(), 9), 199)
	for n := range count {
		if i := int(int64(2*n+1) * int64(l.Len()) / int64(2*count)); l.Lit(i) {
			samples = append(samples, l.View(i))
		}
	}
	if len(samples) == 0 {
		return alone
	}
	nearest := slices.Repeat([]float64{alone * alone}, len(samples))
	for i := range l.Len() {
		if !l.Lit(i) {
			continue
		}
		p := l.View(i)
		for n, q := range samples {
			if d := (p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y) + (p.Z-q.Z)*(p.Z-q.Z); d < nearest[n] && d > 1e-16 {
				nearest[n] = d
			}
		}
	}
	slices.Sort(nearest)
	return math.Sqrt(nearest[len(nearest)/2])
}
