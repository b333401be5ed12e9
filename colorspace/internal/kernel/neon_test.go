package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/arm64"
)

func TestNEONUnderQemu(t *testing.T) { arm64.RunTests(t, "MatchesPortable|Overflow|Interleave") }

func TestNEONEncodings(t *testing.T) { arm64.CheckWords(t, "neon_arm64.s") }

func BenchmarkNEONModel(b *testing.B) {
	const n = MaxPixels
	r := rand.New(rand.NewPCG(1, 2))
	plane := func() []float32 { return fill(n, func() float32 { return 0.2 + 0.6*r.Float32() }) }
	src, dst, white := &RGB{plane(), plane(), plane()}, &RGB{plane(), plane(), plane()}, plane()
	values, table := fill(n, r.Float64), NewTable(func(v float64) float64 { return v * v }, 10)
	led := NewWhiteLED([3]float32{1, 0.8, 0.6})
	mixer := func(diagonal float32) *Mixer {
		var m Matrices
		for entry := range m {
			copy(m[entry][:], slices.Repeat([]float32{(1 - diagonal) / 2}, Lanes))
			if entry%4 == 0 {
				copy(m[entry][:], slices.Repeat([]float32{diagonal}, Lanes))
			}
		}
		return &Mixer{Matrices: []Matrices{m}, Luminance: [3]float32{0.2, 0.7, 0.1}}
	}
	within, beyond := mixer(0.9), mixer(2)
	c := &Channel{Light: plane(), Gain: plane(), Weight: make([]uint16, n), Thresholds: plane(),
		Levels: make([]uint32, n), Scale: 1023, Steps: 1023, Limit: 1}
	codes, levels := make([]uint16, 4*n), [][]uint32{c.Levels, c.Levels, c.Levels, c.Levels}
	pair := func(name string, inGo, inNEON func()) arm64.Pair {
		return arm64.Pair{Name: name, Go: inGo, NEON: inNEON}
	}
	arm64.Model(b, n, []arm64.Pair{
		pair("decode", func() { decodeGo(white, values, table) }, func() { table.Decode(white, values) }),
		pair("blend", func() { blendGo(white, src.R, src.G, 0.3) }, func() { Blend(white, src.R, src.G, 0.3) }),
		pair("mix, in gamut", func() { mixGo(dst, src, within) }, func() { within.Mix(dst, src) }),
		pair("mix, partly beyond", func() { mixGo(dst, src, beyond) }, func() { beyond.Mix(dst, src) }),
		pair("extract", func() { extractGo(white, dst, src, &led) }, func() { led.Extract(white, dst, src) }),
		pair("quantize", func() { quantizeGo(c) }, func() { quantize(c) }),
		pair("interleave 3", func() { interleave3Go(codes[:3*n], c.Levels, c.Levels, c.Levels) },
			func() { Interleave(codes[:3*n], levels[:3]) }),
		pair("interleave 4", func() { interleaveGo(codes, levels, 0) }, func() { Interleave(codes, levels) }),
	})
}
