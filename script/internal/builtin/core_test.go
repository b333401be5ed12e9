package builtin

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lucasb-eyer/go-colorful"

	"github.com/lumen-lights/lumen/script/internal/op"
)

func runCoreRow(name string, in ...op.Value) []op.Value {
	rows := coreRows()
	row := &rows[slices.IndexFunc(rows, func(r Row) bool { return r.Name == name })]
	results, _ := new(op.Builder).Run(&row.Func, in)
	return results.Values[:results.N]
}

func TestHSVAgreesWithColorful(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		h, s, v, turns := rng.Float64(), rng.Float64(), rng.Float64(), float64(rng.IntN(9)-4)
		got, want := runCoreRow("hsv", op.Value(h+turns), op.Value(s), op.Value(v)), colorful.Hsv(h*360, s, v)
		if math.Abs(float64(got[0])-want.R)+math.Abs(float64(got[1])-want.G)+math.Abs(float64(got[2])-want.B) > 1e-12 {
			t.Fatalf("hsv(%v, %v, %v) = %v, want %v", h+turns, s, v, got, want)
		}
	}
}

func TestCoreFunctionsHitTheirEndsExactly(t *testing.T) {
	type values = []op.Value
	for _, c := range []struct {
		name     string
		in, want values
	}{
		{"hsv", values{0, 1, 1}, values{1, 0, 0}},
		{"hsv", values{-1e-20, 1, 1}, values{1, 0, 0}},
		{"hsv", values{op.Value(math.NaN()), 1, 1}, values{1, 0, 0}},
		{"hsv", values{op.Value(math.Inf(1)), 1, 1}, values{1, 0, 0}},
		{"hsv", values{1.0 / 3, 1, 1}, values{0, 1, 0}},
		{"hsv", values{0.5, 2, 0.5}, values{0, 0.5, 0.5}},
		{"hsv", values{0.3, 0, 0.7}, values{0.7, 0.7, 0.7}},
		{"wave", values{0}, values{0.5}},
		{"wave", values{0.25}, values{1}},
		{"wave", values{-0.25}, values{0}},
		{"clamp", values{op.Value(math.NaN()), 2, 3}, values{2}},
		{"clamp", values{9, 2, 3}, values{3}},
		{"mix", values{2, 4, 1.5}, values{5}},
		{"smoothstep", values{1, 3, 1.5}, values{0.15625}},
		{"smoothstep", values{3, 1, 0}, values{1}},
		{"fract", values{-0.25}, values{0.75}},
	} {
		if got := runCoreRow(c.name, c.in...); !slices.Equal(got, c.want) {
			t.Errorf("%s%v = %v, want %v", c.name, c.in, got, c.want)
		}
	}
}

func TestWaveIsSmoothAfterYears(t *testing.T) {
	const years = 30 * 365 * 86400
	for i := range 600 {
		x := float64(i) / 512
		late, early := runCoreRow("wave", op.Value(years+x))[0], runCoreRow("wave", op.Value(x))[0]
		if math.Abs(float64(late-early)) > 1e-6 {
			t.Fatalf("wave(%v) is %v after 30 years, and %v at first", x, late, early)
		}
	}
}

func TestFmodIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	special := []float64{0, math.Copysign(0, -1), 0.1, -0.3, 1, 5e-324, math.MaxFloat64, math.Inf(1), math.NaN()}
	draw := func() float64 {
		if rng.IntN(3) == 0 {
			return special[rng.IntN(len(special))]
		}
		return math.Ldexp(math.Round(rng.NormFloat64()*50)/10, rng.IntN(60)-30)
	}
	for range 20_000 {
		x, y := draw(), draw()
		got, _ := fmod(x, y)
		want := math.Mod(x, y)
		if math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Fatalf("fmod(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
}
