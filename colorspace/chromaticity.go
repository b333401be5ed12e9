package colorspace

import "fmt"

const (
	minKelvin = 1667
	maxKelvin = 25000
)

// A Chromaticity is a colour apart from its brightness: CIE 1931 x and y.
type Chromaticity struct {
	X, Y float64
}

// A Primary is one LED's light as a colour meter gives it: CIE xyY, with the luminance in any one unit.
type Primary struct {
	Chromaticity
	Luminance float64
}

// Kelvin returns the white of a colour temperature from 1667 to 25000. As is usual in lighting, that is a black
// body up to 4000 K, CIE daylight from 5000 K, and a blend between them.
func Kelvin(kelvin float64) (Chromaticity, error) {
	if !(kelvin >= minKelvin && kelvin <= maxKelvin) {
		return Chromaticity{},
			fmt.Errorf("a colour temperature must be from %d to %d K, not %v", minKelvin, maxKelvin, kelvin)
	}
	body, day := blackBody(kelvin), daylight(kelvin)
	share := min(max((kelvin-4000)/1000, 0), 1)
	return Chromaticity{body.X + float64(share*(day.X-body.X)), body.Y + float64(share*(day.Y-body.Y))}, nil
}

// blackBody is the fit of Kang, Moon, Hong, Lee, Cho and Kim (2002).
func blackBody(kelvin float64) Chromaticity {
	if kelvin > 4000 {
		x := cubic(1000/kelvin, -3.0258469, 2.1070379, 0.2226347, 0.240390)
		return Chromaticity{x, cubic(x, 3.0817580, -5.87338670, 3.75112997, -0.37001483)}
	}
	x := cubic(1000/kelvin, -0.2661239, -0.2343589, 0.8776956, 0.179910)
	if kelvin > 2222 {
		return Chromaticity{x, cubic(x, -0.9549476, -1.37418593, 2.09137015, -0.16748867)}
	}
	return Chromaticity{x, cubic(x, -1.1063814, -1.34811020, 2.18555832, -0.20219683)}
}

// daylight is the locus of the D illuminants in CIE 15.
func daylight(kelvin float64) Chromaticity {
	x := cubic(1000/kelvin, -4.6070, 2.9678, 0.09911, 0.244063)
	if kelvin > 7000 {
		x = cubic(1000/kelvin, -2.0064, 1.9018, 0.24748, 0.237040)
	}
	return Chromaticity{x, cubic(x, 0, -3, 2.87, -0.275)}
}

func cubic(x, c3, c2, c1, c0 float64) float64 {
	return float64(x*(float64(x*(float64(x*c3)+c2))+c1)) + c0
}

func d65() Chromaticity { return Chromaticity{0.3127, 0.3290} }

func srgbPrimaries() triangle { return triangle{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}} }

// A triangle is the colours of a red, a green and a blue light.
type triangle [3]Chromaticity

// mix returns the luminance that each corner must give for a colour of luminance 1. One is negative if the colour
// lies outside.
func (t triangle) mix(c Chromaticity) (luminances [3]float64) {
	whole := area(t[0], t[1], t[2])
	for i, corner := range t {
		luminances[i] = area(c, t[(i+1)%3], t[(i+2)%3]) / whole * corner.Y / c.Y
	}
	return luminances
}

// holds tells whether a colour lies inside, so that it takes some of each corner.
func (t triangle) holds(c Chromaticity) bool {
	shares := t.mix(c)
	return fits(shares[:], 3, func(share float64) bool { return share > 0 && share < 1 })
}

// area is twice the signed area between three colours.
func area(a, b, c Chromaticity) float64 {
	return float64((b.X-a.X)*(c.Y-a.Y)) - float64((c.X-a.X)*(b.Y-a.Y))
}

// fromSRGB returns the matrix from sRGB's primaries to the triangle's, with white as (1, 1, 1) in both.
func (t triangle) fromSRGB(white Chromaticity) (matrix [3][3]float64) {
	source, ofWhite := srgbPrimaries().mix(white), t.mix(white)
	for column, primary := range srgbPrimaries() {
		for row, luminance := range t.mix(primary) {
			matrix[row][column] = luminance * source[column] / ofWhite[row]
		}
	}
	return matrix
}
