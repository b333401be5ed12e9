// Package tint converts colours and blends them into palettes. Colours are sRGB, gamma-encoded, from 0 to 1.
// It has its own Oklab, since go-colorful's goes through math.Pow and fused multiply-adds,
// whose bits differ between CPUs.
package tint

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/lucasb-eyer/go-colorful"
	"golang.org/x/image/colornames"

	"github.com/lumen-lights/lumen/internal/base/portable"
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

// FromOklab converts by Björn Ottosson's matrices. What sRGB cannot show is clipped, channel by channel.
func FromOklab(lightness, a, b float64) Color {
	l := cube(lightness + float64(0.3963377774*a) + float64(0.2158037573*b))
	m := cube(lightness - float64(0.1055613458*a) - float64(0.0638541728*b))
	s := cube(lightness - float64(0.0894841775*a) - float64(1.2914855480*b))
	return Color{
		encode(dot(4.0767416621, l, -3.3077115913, m, 0.2309699292, s)),
		encode(dot(-1.2684380046, l, 2.6097574011, m, -0.3413193965, s)),
		encode(dot(-0.0041960863, l, -0.7034186147, m, 1.7076147010, s)),
	}
}

// Oklab is the reverse of FromOklab.
func (c Color) Oklab() (lightness, a, b float64) {
	red, green, blue := decode(c[0]), decode(c[1]), decode(c[2])
	l := portable.Cbrt(dot(0.4122214708, red, 0.5363325363, green, 0.0514459929, blue))
	m := portable.Cbrt(dot(0.2119034982, red, 0.6806995451, green, 0.1073969566, blue))
	s := portable.Cbrt(dot(0.0883024619, red, 0.2817188376, green, 0.6299787005, blue))
	return dot(0.2104542553, l, 0.7936177850, m, -0.0040720468, s),
		dot(1.9779984951, l, -2.4285922050, m, 0.4505937099, s),
		dot(0.0259040371, l, 0.7827717662, m, -0.8086757660, s)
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
	return Color{encode(r / strongest), encode(g / strongest), encode(b / strongest)}
}

func dot(a, x, b, y, c, z float64) float64 { return float64(a*x) + float64(b*y) + float64(c*z) }

func cube(v float64) float64 { return v * v * v }

const curveSteps = 2048

// curve is the power part of the sRGB curve against the square root of light. That is so nearly straight that
// reading between its entries is right to a millionth.
var curve = sync.OnceValue(func() *[curveSteps + 1]float64 {
	var table [curveSteps + 1]float64
	for i := range table {
		table[i] = float64(1.055*portable.Pow(float64(i)/curveSteps, 2/2.4)) - 0.055
	}
	return &table
})

// encode and decode are the sRGB transfer curve. Both clip to 0..1 and read NaN as 0.
func encode(light float64) float64 {
	switch {
	case light >= 1:
		return 1
	case light > 0.0031308:
		position := float64(math.Sqrt(light) * curveSteps)
		step, table := min(int(position), curveSteps-1), curve()
		return lerp(table[step], table[step+1], position-float64(step))
	case light > 0:
		return float64(12.92 * light)
	}
	return 0
}

func decode(v float64) float64 {
	switch {
	case v >= 1:
		return 1
	case v > 0.04045:
		return portable.Pow((v+0.055)/1.055, 2.4)
	case v > 0:
		return v / 12.92
	}
	return 0
}
