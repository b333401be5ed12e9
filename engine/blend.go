package engine

import "github.com/lumen-lights/lumen/internal/base/portable"

// Blend tells how a layer's light meets the light below it.
type Blend string

// The blend modes. All work on linear light, and results are limited to 0..1.
const (
	Normal     Blend = "normal" // also the zero value
	Add        Blend = "add"
	Screen     Blend = "screen"
	Multiply   Blend = "multiply"
	Overlay    Blend = "overlay"
	Lighten    Blend = "lighten"
	Darken     Blend = "darken"
	Subtract   Blend = "subtract"
	Difference Blend = "difference"
)

// Blends returns all the blend modes.
func Blends() []Blend {
	return []Blend{Normal, Add, Screen, Multiply, Overlay, Lighten, Darken, Subtract, Difference}
}

// formula returns nil for an unknown mode. Each product is converted, so that no CPU fuses it with a sum.
func (b Blend) formula() func(below, above float32) float32 {
	switch b {
	case Normal, "":
		return func(_, above float32) float32 { return above }
	case Add:
		return func(below, above float32) float32 { return below + above }
	case Screen:
		return screen
	case Multiply:
		return func(below, above float32) float32 { return below * above }
	case Overlay:
		return func(below, above float32) float32 {
			if below <= 0.5 {
				return (below + below) * above
			}
			return screen(below+below-1, above)
		}
	case Lighten:
		return func(below, above float32) float32 { return max(below, above) }
	case Darken:
		return func(below, above float32) float32 { return min(below, above) }
	case Subtract:
		return func(below, above float32) float32 { return below - above }
	case Difference:
		return func(below, above float32) float32 { return max(below-above, above-below) }
	}
	return nil
}

func screen(below, above float32) float32 { return below + float32(above*(1-below)) }

// mix is exact at both ends.
func mix(from, to, share float32) float32 {
	return portable.Unit(float32(from*(1-share)) + float32(to*share))
}
