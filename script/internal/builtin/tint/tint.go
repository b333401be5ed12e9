// Package tint converts colours and blends them into palettes. Colours are sRGB, gamma-encoded, from 0 to 1.
// It has its own Oklab, since go-colorful's goes through math.Pow and fused multiply-adds,
// whose bits differ between CPUs.
package tint

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lucasb-eyer/go-colorful"
	"golang.org/x/image/colornames"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/base/suggest"
)

// A Color is red, green and blue.
type Color [3]float64

// RGB returns the channels.
func (c *Color) RGB() (r, g, b float64) { return c[0], c[1], c[2] }

// Parse reads "#ff8800", "#f80", either without the "#", or a CSS name such as "orange".
func Parse(text string) (Color, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if c, ok := colornames.Map[name]; ok {
		return fromBytes(c.R, c.G, c.B), nil
	}
	c, err := colorful.Hex("#" + strings.TrimPrefix(name, "#"))
	if err != nil {
		hint := suggest.Hint(name, slices.Collect(maps.Keys(colornames.Map)))
		return Color{}, fmt.Errorf(`%.40q is not a colour such as "#ff8800" or "orange"%s`, text, hint)
	}
	return fromBytes(c.RGB255()), nil
}

// Unpack reads 0xRRGGBB.
func Unpack(rgb uint32) Color { return fromBytes(uint8(rgb>>16), uint8(rgb>>8), uint8(rgb)) }

func fromBytes(r, g, b uint8) Color {
	return Color{float64(r) / 255, float64(g) / 255, float64(b) / 255}
}

// A Matrix is a linear map of three numbers, row by row.
type Matrix [3][3]float64

func (m *Matrix) apply(x, y, z float64) (_, _, _ float64) {
	return dot(m[0][0], x, m[0][1], y, m[0][2], z), dot(m[1][0], x, m[1][1], y, m[1][2], z),
		dot(m[2][0], x, m[2][1], y, m[2][2], z)
}

// These are Björn Ottosson's matrices between linear light, the responses of the eye's cones, their cube roots,
// and Oklab. They are never written.
var (
	OklabToRoots = Matrix{
		{1, 0.3963377774, 0.2158037573},
		{1, -0.1055613458, -0.0638541728},
		{1, -0.0894841775, -1.2914855480},
	}
	ConesToLight = Matrix{
		{4.0767416621, -3.3077115913, 0.2309699292},
		{-1.2684380046, 2.6097574011, -0.3413193965},
		{-0.0041960863, -0.7034186147, 1.7076147010},
	}
	LightToCones = Matrix{
		{0.4122214708, 0.5363325363, 0.0514459929},
		{0.2119034982, 0.6806995451, 0.1073969566},
		{0.0883024619, 0.2817188376, 0.6299787005},
	}
	RootsToOklab = Matrix{
		{0.2104542553, 0.7936177850, -0.0040720468},
		{1.9779984951, -2.4285922050, 0.4505937099},
		{0.0259040371, 0.7827717662, -0.8086757660},
	}
)

// FromOklab converts a colour. What sRGB cannot show is clipped, channel by channel.
func FromOklab(lightness, a, b float64) Color {
	l, m, s := OklabToRoots.apply(lightness, a, b)
	red, green, blue := ConesToLight.apply(cube(l), cube(m), cube(s))
	return Color{srgb.Encode(red), srgb.Encode(green), srgb.Encode(blue)}
}

// Oklab is the reverse of FromOklab.
func (c Color) Oklab() (lightness, a, b float64) {
	l, m, s := LightToCones.apply(srgb.Decode(c[0]), srgb.Decode(c[1]), srgb.Decode(c[2]))
	return RootsToOklab.apply(portable.Cbrt(l), portable.Cbrt(m), portable.Cbrt(s))
}

// Kelvin returns the colour of a black body, with its strongest channel at 1.
// It follows Krystek's 1985 fit of the Planckian locus, and stays at the ends of that: 1,000 and 15,000 K.
func Kelvin(k float64) Color {
	if !(k > 1000) {
		k = 1000
	}
	k = min(k, 15000)
	u := dot(0.860117757, 1, 1.54118254e-4, k, 1.28641212e-7, k*k) / dot(1, 1, 8.42420235e-4, k, 7.08145163e-7, k*k)
	v := dot(0.317398726, 1, 4.22806245e-5, k, 4.20481691e-8, k*k) / dot(1, 1, -2.89741816e-5, k, 1.61456053e-7, k*k)
	x, y, z := 3*u, 2*v, dot(4, 1, -1, u, -10, v) // CIE XYZ, but for a common factor
	r := dot(3.2404542, x, -1.5371385, y, -0.4985314, z)
	g := dot(-0.9692660, x, 1.8760108, y, 0.0415560, z)
	b := dot(0.0556434, x, -0.2040259, y, 1.0572252, z)
	strongest := max(r, g, b)
	return Color{srgb.Encode(r / strongest), srgb.Encode(g / strongest), srgb.Encode(b / strongest)}
}

func dot(a, x, b, y, c, z float64) float64 { return float64(a*x) + float64(b*y) + float64(c*z) }

func cube(v float64) float64 { return v * v * v }
