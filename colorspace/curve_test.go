package colorspace_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/colorspace"
)

type curveCase struct {
	curve *colorspace.Curve
	want  func(float64) float64
}

func curves() map[string]curveCase {
	gamma := func(g float64) curveCase {
		return curveCase{must(colorspace.Gamma(g)), func(v float64) float64 { return math.Pow(v, g) }}
	}
	return map[string]curveCase{
		"0.1": gamma(0.1), "1": gamma(1), "2.2": gamma(2.2), "2.8": gamma(2.8), "5": gamma(5),
		"srgb": {colorspace.SRGB(), func(v float64) float64 {
			r, _, _ := colorful.Color{R: v}.LinearRgb()
			return r
		}},
		"cie": {colorspace.CIE(), func(v float64) float64 {
			_, y, _ := colorful.LabToXyz(v, 0, 0)
			return y
		}},
	}
}

func decode(curve *colorspace.Curve, values ...float64) []float32 {
	light := make([]float32, len(values))
	curve.Decode(light, values)
	return light
}

func TestCurvesAreAsPreciseAsFloat32(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, 100_001)
	for i := range values {
		values[i] = math.Pow(r.Float64(), float64(1+i%4))
	}
	slices.Sort(values)
	for name, c := range curves() {
		light := decode(c.curve, values...)
		for i, v := range values {
			want := c.want(v)
			allowed := 1.6e-7*want + 3e-10
			// where two formulas join
			if math.Abs(v-map[string]float64{"srgb": 0.04045, "cie": 0.08}[name]) < 2.5e-4 && v > 0.01 {
				allowed = 4e-8
			}
			if math.Abs(float64(light[i])-want) > allowed {
				t.Fatalf("%s gives %v for %v, not %v", name, light[i], v, want)
			}
		}
		if !slices.IsSorted(light) {
			t.Errorf("%s falls somewhere", name)
		}
	}
}

func TestCurvesClamp(t *testing.T) {
	values := []float64{0, math.Copysign(0, -1), -1, math.Inf(-1), math.NaN(), 5e-324, 1, 1.5, math.Inf(1)}
	for name, c := range curves() {
		if got := decode(c.curve, values...); !slices.Equal(got, []float32{0, 0, 0, 0, 0, 0, 1, 1, 1}) {
			t.Errorf("%s gives %v for %v", name, got, values)
		}
	}
}

func TestSenselessGamma(t *testing.T) {
	for _, gamma := range []float64{0, -2.2, 22, math.NaN()} {
		if _, err := colorspace.Gamma(gamma); err == nil {
			t.Errorf("gamma %v is accepted", gamma)
		}
	}
}
