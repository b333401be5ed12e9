package portable

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

type function struct {
	lua  string
	f    func(x, y float64) float64
	ulps float64
}

func unary(f func(float64) float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return f(x) }
}

func functions() []function {
	return []function{
		{"math.sin(x)", unary(Sin), 3},
		{"math.cos(x)", unary(Cos), 3},
		{"math.tan(x)", unary(Tan), 5},
		{"math.asin(x)", unary(Asin), 3},
		{"math.acos(x)", func(x, _ float64) float64 { return Atan2(math.Sqrt((1-x)*(1+x)), x) }, 3},
		{"math.atan(x)", func(x, _ float64) float64 { return Atan2(x, 1) }, 2},
		{"math.atan2(x, y)", Atan2, 2},
		{"math.sinh(x)", unary(Sinh), 3},
		{"math.cosh(x)", unary(Cosh), 2},
		{"math.tanh(x)", unary(Tanh), 5},
		{"math.exp(x)", unary(Exp), 1},
		{"math.log(x)", unary(Log), 1},
		{"math.log10(x)", unary(Log10), 2},
		{"x ^ y", Pow, 2},
		{"x % y", Mod, 0},
	}
}

// arguments returns every pair of some special values, then pairs of every size.
func arguments(random int) [][2]float64 {
	special := []float64{math.NaN()}
	for _, v := range []float64{0, 5e-324, 1e-310, 1e-20, 0.5, 1, 2, 3, 4, 5, 10, math.Pi / 2, math.Pi, 709.7, 710.4,
		745, NearAngle, FarAngle, 1 << 53, 1e300, math.MaxFloat64, math.Inf(1)} {
		special = append(special, v, -v)
	}
	var pairs [][2]float64
	for _, x := range special {
		for _, y := range special {
			pairs = append(pairs, [2]float64{x, y})
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func() float64 {
		spread := []int{1, 3, 3, 10, 50, 1000}[rng.IntN(6)]
		return math.Ldexp(float64(int64(rng.Uint64())>>10), rng.IntN(2*spread+1)-spread-53)
	}
	for range random {
		pairs = append(pairs, [2]float64{draw(), draw()})
	}
	return pairs
}

// askC evaluates an expression with the C library, through lua5.1.
func askC(t *testing.T, expression string, pairs [][2]float64) []float64 {
	var input bytes.Buffer
	for _, p := range pairs {
		fmt.Fprintf(&input, "%x %x\n", p[0], p[1])
	}
	cmd := exec.Command(needs.Program(t, "lua5.1"), "-e", `for line in io.lines() do
		local x, y = line:match("(%S+) (%S+)"); x, y = tonumber(x), tonumber(y)
		io.write(string.format("%.17g\n", `+expression+`)) end`)
	cmd.Stdin = &input
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	var results []float64
	for _, field := range strings.Fields(strings.ReplaceAll(string(out), "-nan", "nan")) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, v)
	}
	return results
}

func ulpsApart(got, want float64) float64 {
	switch {
	case math.IsNaN(got) && math.IsNaN(want):
		return 0
	case math.IsNaN(got) || math.IsNaN(want) || math.Signbit(got) != math.Signbit(want):
		return math.Inf(1)
	}
	return math.Abs(float64(int64(math.Float64bits(got) - math.Float64bits(want))))
}

func TestAgreesWithC(t *testing.T) {
	pairs := arguments(20000)
	for _, fn := range functions() {
		t.Run(fn.lua, func(t *testing.T) {
			want, worst := askC(t, fn.lua, pairs), 0.0
			for i, p := range pairs {
				got := fn.f(p[0], p[1])
				worst = max(worst, ulpsApart(got, want[i]))
				if worst > fn.ulps {
					t.Fatalf("x = %v, y = %v: got %v, want %v", p[0], p[1], got, want[i])
				}
			}
			t.Logf("worst: %v ulp", worst)
		})
	}
}

func TestExactResults(t *testing.T) {
	check := func(what string, got, want float64) {
		t.Helper()
		if got != want {
			t.Errorf("%s = %v, want %v", what, got, want)
		}
	}
	for base := -40.0; base <= 40; base++ {
		for n, power := 0.0, 1.0; n < 60 && math.Abs(power) < 1<<53; n, power = n+1, power*base {
			check(fmt.Sprint(base, "^", n), Pow(base, n), power)
		}
		check(fmt.Sprint("cbrt of the cube of ", base), Cbrt(base*base*base), base)
	}
	for n := -1074; n < 1024; n++ {
		check(fmt.Sprint("2^", n), Pow(2, float64(n)), math.Ldexp(1, n))
	}
	for n := -22; n <= 22; n++ {
		check(fmt.Sprint("10^", n), Pow(10, float64(n)), math.Pow10(n))
		check(fmt.Sprint("log10 of 10^", n), Log10(math.Pow10(n)), float64(n))
	}
	for n := range 9 {
		sign := float64(1 - n%2*2)
		check(fmt.Sprint("cos of ", n, "π"), Cos(float64(n)*math.Pi), sign)
		check(fmt.Sprint("sin of ", n, ".5π"), Sin((float64(n)+0.5)*math.Pi), sign)
	}
	check("exp 0", Exp(0), 1)
	check("exp 1", Exp(1), math.E)
	check("log e", Log(math.E), 1)
	check("4 atan 1", 4*Atan2(1, 1), math.Pi)
	check("atan2 0, -1", Atan2(0, -1), math.Pi)
}

func TestCbrtIsAccurate(t *testing.T) {
	for _, p := range arguments(5000) {
		if got, want := Cbrt(p[0]), math.Cbrt(p[0]); ulpsApart(got, want) > 1 {
			t.Fatalf("Cbrt(%v) = %v, want %v", p[0], got, want)
		}
	}
}

func TestSineStaysWithinOne(t *testing.T) {
	for i := -50000; i < 50000; i++ {
		if x := float64(i) * 1e-12; Cos(x) > 1 || Sin(x-math.Pi/2) < -1 {
			t.Fatalf("out of range near %v", x)
		}
	}
}

// The digest was recorded on amd64. It must hold on every CPU and in every version.
func TestSameBitsEverywhere(t *testing.T) {
	const want = "8d0cfc526bdf93d954fb8439f1b6e8b9e7a7dcd0f78a0ae2cf255e366d9886f5"
	digest, pairs := sha256.New(), arguments(20000)
	for _, fn := range append(functions(), function{f: unary(Cbrt)}) {
		for _, p := range pairs {
			var raw uint64
			if v := fn.f(p[0], p[1]); !math.IsNaN(v) {
				raw = math.Float64bits(v)
			}
			digest.Write(binary.LittleEndian.AppendUint64(nil, raw))
		}
	}
	if got := fmt.Sprintf("%x", digest.Sum(nil)); got != want {
		t.Errorf("digest %s, want %s", got, want)
	}
}
