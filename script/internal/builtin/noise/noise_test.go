package noise

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lumen-lights/lumen/script/internal/op"
)

func gradient(x, y, z float64) float64 {
	return float64(Gradient(&op.Builder{}, op.Value(x), op.Value(y), op.Value(z)))
}

func fractal(x, y, z, octaves, gain float64) float64 {
	return float64(Fractal(&op.Builder{}, op.Value(x), op.Value(y), op.Value(z), op.Value(octaves), op.Value(gain)))
}

func ridge(x, y, z, octaves, gain float64) float64 {
	return float64(Ridge(&op.Builder{}, op.Value(x), op.Value(y), op.Value(z), op.Value(octaves), op.Value(gain)))
}

func fields() map[string]func(x, y, z float64) float64 {
	return map[string]func(x, y, z float64) float64{
		"gradient": gradient,
		"fractal":  func(x, y, z float64) float64 { return fractal(x, y, z, 4, 0.5) },
		"ridge":    func(x, y, z float64) float64 { return ridge(x, y, z, 4, 0.5) },
	}
}

func TestNoiseIsSmoothAndLivelyAnywhere(t *testing.T) {
	// The last two origins straddle the places where 32-bit lattice coordinates overflow.
	for _, origin := range []float64{0, -50, 1e9, 1<<31 - 1, 1<<32 - 1} {
		for name, field := range fields() {
			const step = 0.001
			low, high := 1.0, 0.0
			last := field(origin, 0, origin)
			for i := 1; i < 40_000; i++ {
				v := field(origin+float64(i)*step, 0, origin)
				if math.Abs(v-last) > 12*step {
					t.Fatalf("%s jumps from %v to %v, %d steps after %v", name, last, v, i, origin)
				}
				low, high, last = min(low, v), max(high, v), v
			}
			if low < 0 || high > 1 || high-low < 0.5 {
				t.Errorf("%s near %v spans %v to %v", name, origin, low, high)
			}
		}
	}
}

func TestGradientIsCentredAndSeldomClipped(t *testing.T) {
	const n = 200_000
	r := rand.New(rand.NewPCG(1, 2))
	sum, squares, clipped := 0.0, 0.0, 0
	for range n {
		v := gradient(r.Float64()*500, r.Float64()*500, r.Float64()*500)
		sum, squares = sum+v, squares+(v-0.5)*(v-0.5)
		if v == 0 || v == 1 {
			clipped++
		}
	}
	mean, deviation := sum/n, math.Sqrt(squares/n)
	if math.Abs(mean-0.5) > 0.005 || deviation < 0.15 || deviation > 0.18 || clipped > n/1000 {
		t.Errorf("mean %v, deviation %v, %d of %d clipped", mean, deviation, clipped, n)
	}
}

func TestWholeNumbersAreNotFlat(t *testing.T) {
	seen := map[float64]bool{}
	for i := range 100 {
		seen[gradient(float64(i), 0, 0)] = true
	}
	if len(seen) < 90 {
		t.Errorf("100 whole numbers give %d different values", len(seen))
	}
}

func TestOneOctaveIsPlainNoise(t *testing.T) {
	if got, want := fractal(1.3, 2.4, 3.5, 1, 0.5), gradient(1.3, 2.4, 3.5); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWildArgumentsStayInRange(t *testing.T) {
	wild := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -1 << 63, 1 << 61, 0, 3}
	for _, a := range wild {
		for _, b := range wild {
			for _, v := range []float64{gradient(a, b, 1), fractal(a, 1, 1, b, a), ridge(1, 1, b, a, b),
				Hash(a, b, a)} {
				if !(v >= 0 && v <= 1) {
					t.Errorf("%v and %v give %v", a, b, v)
				}
			}
		}
	}
}

// Neighbouring pixels, and one pixel in neighbouring moments, must be unrelated, or sparkle would crawl.
func TestHashPairsAreUniform(t *testing.T) {
	const bins, side = 16, 256
	for name, neighbour := range map[string]func(a, b float64) float64{
		"next pixel":  func(a, b float64) float64 { return Hash(a+1, b, 0) },
		"next moment": func(a, b float64) float64 { return Hash(a, b+1, 0) },
		"third":       func(a, b float64) float64 { return Hash(a, b, 1) },
	} {
		var counts [bins * bins]float64
		for i := range side * side {
			a, b := float64(i/side), float64(i%side)
			counts[int(Hash(a, b, 0)*bins)*bins+int(neighbour(a, b)*bins)]++
		}
		chi, expected := 0.0, float64(side*side)/(bins*bins)
		for _, count := range counts {
			chi += (count - expected) * (count - expected) / expected
		}
		if chi > 330.5 { // the 99.9th percentile at 255 degrees of freedom
			t.Errorf("%s: chi-squared is %.0f", name, chi)
		}
	}
}

func TestHashIgnoresTheSpellingOfZeroAndNaN(t *testing.T) {
	if Hash(math.Copysign(0, -1), math.NaN(), 0) != Hash(0, math.Float64frombits(0xfff8000000000000), 0) {
		t.Error("the hashes differ")
	}
}

// The values are those of the reference splitmix64.c for the seed 1234567.
func TestRandomIsSplitMix64(t *testing.T) {
	r := Random(1234567)
	for _, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431} {
		if got := r.Uint64(); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
}

func BenchmarkGradient(b *testing.B) {
	x := 0.0
	for b.Loop() {
		x += 0.013
		gradient(x, x*0.7, 3)
	}
}
