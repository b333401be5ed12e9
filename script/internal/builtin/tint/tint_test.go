package tint

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lucasb-eyer/go-colorful"
)

func outside(c Color) colorful.Color { return colorful.Color{R: c[0], G: c[1], B: c[2]} }

func at(p *Palette, x float64) Color {
	r, g, b := p.At(x)
	return Color{r, g, b}
}

func randomColor(r *rand.Rand) Color {
	pick := func() float64 { return min(max(r.Float64()*1.4-0.2, 0), 1) } // often on the edge of the gamut
	return Color{pick(), pick(), pick()}
}

func oklabDistance(a, b colorful.Color) float64 {
	l0, a0, b0 := a.OkLab()
	l1, a1, b1 := b.OkLab()
	return math.Hypot(l0-l1, math.Hypot(a0-a1, b0-b1))
}

func TestOklabAgreesWithColorfulAndReverses(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		c := randomColor(r)
		l, a, b := c.Oklab()
		wantL, wantA, wantB := outside(c).OkLab()
		if max(math.Abs(l-wantL), math.Abs(a-wantA), math.Abs(b-wantB)) > 3e-4 {
			t.Fatalf("%v is %v %v %v, want %v %v %v", c, l, a, b, wantL, wantA, wantB)
		}
		if back := FromOklab(l, a, b); outside(back).DistanceRgb(outside(c)) > 1e-5 {
			t.Fatalf("%v comes back as %v", c, back)
		}
	}
}

func TestPalettesBlendLikeColorful(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		from, to := randomColor(r), randomColor(r)
		p := NewPalette([]Stop{{0, from}, {1, to}}, false)
		for range 20 {
			x := r.Float64()
			want := outside(from).BlendOkLab(outside(to), x).Clamped()
			if d := oklabDistance(outside(at(p, x)), want); d > 0.01 { // 0.02 is just noticeable
				t.Fatalf("%v of the way from %v to %v is %v, want %v", x, from, to, at(p, x), want)
			}
		}
	}
}

func TestStopsEdgesAndEnds(t *testing.T) {
	red, green, blue := Color{1, 0, 0}, Color{0, 1, 0}, Color{0, 0, 1}
	flag := NewPalette([]Stop{{0.1, red}, {0.5, red}, {0.5, green}, {0.9, blue}}, false)
	edges := NewPalette([]Stop{{0, red}, {0, green}, {1, green}, {1, blue}}, false)
	ring := NewPalette([]Stop{{0.25, red}, {0.5, green}}, true)
	plain := NewPalette([]Stop{{0, blue}}, false)
	for i, c := range []struct {
		p    *Palette
		x    float64
		want Color
	}{
		{flag, -1, red}, {flag, 0.4999, red}, {flag, 0.5, green}, {flag, 0.9, blue}, {flag, math.Inf(1), blue},
		{flag, math.NaN(), red},
		{edges, -0.1, red}, {edges, 0, green}, {edges, 0.99, green}, {edges, 1, blue},
		{ring, 1e9 + 0.5, green}, {ring, -0.75, red}, {ring, math.Inf(-1), red}, {ring, -1e-20, at(ring, 0)},
		{ring, 0.125, at(NewPalette([]Stop{{0.5, green}, {1.25, red}}, false), 1.125)},
		{plain, 0.7, blue},
	} {
		if got := at(c.p, c.x); got != c.want {
			t.Errorf("case %d: at %v got %v, want %v", i, c.x, got, c.want)
		}
	}
}

// The CIE 1960 u and v at each reciprocal megakelvin are from Robertson's table, as in Bruce Lindbloom's
// XYZtoCorColorTemp.c. Below 2,000 K the locus leaves sRGB's gamut.
func TestKelvinLiesOnThePlanckianLocus(t *testing.T) {
	for mired, want := range map[float64][2]float64{
		70: {0.18611, 0.28342}, 100: {0.19032, 0.29326}, 150: {0.19962, 0.30921}, 200: {0.21142, 0.32312},
		250: {0.22511, 0.33439}, 300: {0.24010, 0.34308}, 350: {0.25591, 0.34951}, 400: {0.27218, 0.35407},
		500: {0.30505, 0.35907},
	} {
		c := Kelvin(1e6 / mired)
		x, y, z := outside(c).Xyz()
		u, v := 4*x/(x+15*y+3*z), 6*y/(x+15*y+3*z)
		if math.Hypot(u-want[0], v-want[1]) > 0.0002 || max(c[0], c[1], c[2]) != 1 {
			t.Errorf("%.0f K is %v, at %.5f %.5f, want %v", 1e6/mired, c, u, v, want)
		}
	}
	if Kelvin(math.NaN()) != Kelvin(1000) || Kelvin(math.Inf(1)) != Kelvin(15000) {
		t.Error("temperatures beyond the fit are not held at its ends")
	}
}

func TestParse(t *testing.T) {
	for _, text := range []string{"#ff8800", "#F80", " FF8800 ", "f80"} {
		if got, err := Parse(text); err != nil || got != (Color{1, 136.0 / 255, 0}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	if got, _ := Parse("Teal"); got != (Color{0, 128.0 / 255, 128.0 / 255}) {
		t.Errorf("teal is %v", got)
	}
	for text, want := range map[string]string{
		"": "not a colour", "#ff88": "not a colour", "#gg0000": "not a colour", "ornage": `did you mean "orange"`,
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}
