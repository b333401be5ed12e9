package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const rounds = 300

func seeded(t *testing.T) *rand.Rand {
	if !hasVectors() {
		t.Skip("the portable kernels are the only ones here")
	}
	return rand.New(rand.NewPCG(1, 2))
}

func fill[T any](n int, value func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value()
	}
	return values
}

// share favours the dim end, and is often exactly 0 or 1.
func share(r *rand.Rand) float64 { return min(math.Pow(max(r.Float64()*1.2-0.1, 0), 6), 1) }

func shares(r *rand.Rand, n int) []float32 {
	return fill(n, func() float32 { return float32(share(r)) })
}

func hostile(r *rand.Rand) float64 {
	odd := []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), -0.5, 1.5, 5e-324,
		math.Nextafter(1, 0)}
	switch r.IntN(10) {
	case 0:
		return odd[r.IntN(len(odd))]
	case 1:
		return math.Float64frombits(r.Uint64())
	}
	return share(r)
}

func length(r *rand.Rand) int { return Lanes * (1 + r.IntN(MaxPixels/Lanes)) }

func TestDecodeMatchesPortable(t *testing.T) {
	r := seeded(t)
	table := NewTable(func(v float64) float64 { return math.Pow(v, 2.2) }, 15)
	for _, n := range append(fill(rounds, func() int { return r.IntN(100) }), 3*decodePiece+5) {
		src := fill(n, func() float64 { return hostile(r) })
		got, want := make([]float32, n+1), make([]float32, n+1)
		table.Decode(got, src)
		decodeGo(want, src, table)
		if !slices.Equal(got, want) {
			t.Fatalf("%v gave\n%v, not\n%v", src, got, want)
		}
	}
}

func TestBlendMatchesPortable(t *testing.T) {
	r := seeded(t)
	for range rounds {
		n, at := length(r), r.Float32()
		from, to, got, want := shares(r, n), shares(r, n), make([]float32, n), make([]float32, n)
		Blend(got, from, to, at)
		blendGo(want, from, to, at)
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestMixMatchesPortable(t *testing.T) {
	r := seeded(t)
	for round := range rounds {
		n := length(r)
		mixer := Mixer{Luminance: [3]float32{0.2, 0.7, 0.1}, Matrices: make([]Matrices, max(round%2*n/Lanes, 1))}
		for m := range mixer.Matrices {
			for entry := range 9 {
				copy(mixer.Matrices[m][entry][:], fill(Lanes, func() float32 { return r.Float32() - 0.2 }))
			}
		}
		planes := func() *RGB { return &RGB{shares(r, n), shares(r, n), shares(r, n)} }
		src, got, want := planes(), planes(), planes()
		mixer.Mix(got, src)
		mixGo(want, src, &mixer)
		if !slices.Equal(slices.Concat(got.R, got.G, got.B), slices.Concat(want.R, want.G, want.B)) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestExtractMatchesPortable(t *testing.T) {
	r := seeded(t)
	for range rounds {
		n, led := length(r), NewWhiteLED([3]float32{1, 0.1 + r.Float32(), 0.1 + r.Float32()})
		planes := func() *RGB { return &RGB{shares(r, n), shares(r, n), shares(r, n)} }
		src, got, want, gotWhite, wantWhite := planes(), planes(), planes(), shares(r, n), shares(r, n)
		led.Extract(gotWhite, got, src)
		extractGo(wantWhite, want, src, &led)
		if !slices.Equal(slices.Concat(got.R, got.G, got.B, gotWhite),
			slices.Concat(want.R, want.G, want.B, wantWhite)) {
			t.Fatalf("got %v and %v, want %v and %v", got, gotWhite, want, wantWhite)
		}
	}
}

func TestQuantizeMatchesPortable(t *testing.T) {
	r := seeded(t)
	for range rounds {
		n, skip := length(r), r.IntN(2)
		steps := 1<<(1+r.IntN(16-skip)) - 1 + skip
		got := Channel{
			Light:      fill(n, func() float32 { return float32(hostile(r)) }),
			Gain:       fill(n, func() float32 { return 1.5 * r.Float32() }),
			Steps:      float32(steps),
			Weight:     fill(n, func() uint16 { return uint16(r.IntN(FullWeight(steps) + 1)) }),
			Thresholds: fill(n, func() float32 { return (float32(r.IntN(64)) + 0.5) / 64 }),
			Levels:     make([]uint32, n),
			Scale:      float32(steps),
			Limit:      min(2*r.Float32(), 1),
			Skip:       uint32(skip),
		}
		want := got
		want.Levels = make([]uint32, n)
		got.Quantize()
		quantizeGo(&want)
		if !slices.Equal(got.Levels, want.Levels) || got.asked != want.asked || got.delivered != want.delivered {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestFullLightCannotOverflow(t *testing.T) {
	ones := slices.Repeat([]float32{1}, MaxPixels)
	for _, steps := range []int{1, 255, 1023, 1024, 1025, 4095, 65535} {
		weight := FullWeight(steps)
		c := Channel{
			Light: ones, Gain: ones, Weight: slices.Repeat([]uint16{uint16(weight)}, MaxPixels),
			Levels:     make([]uint32, MaxPixels),
			Thresholds: slices.Repeat([]float32{127.0 / 128}, MaxPixels), Scale: float32(steps), Steps: float32(steps),
			Limit: 1,
		}
		if _, got := c.Quantize(); got != float64(steps)*float64(weight)*MaxPixels {
			t.Errorf("%d steps of weight %d sum to %v", steps, weight, got)
		}
	}
}

func TestInterleave(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range rounds {
		n, channels := r.IntN(50), 1+r.IntN(4)
		planes := fill(channels, func() []uint32 { return fill(n, func() uint32 { return r.Uint32N(1 << 16) }) })
		got, want := make([]uint16, n*channels+1), make([]uint16, n*channels+1)
		Interleave(got[:n*channels], planes)
		for i := range n * channels {
			want[i] = uint16(planes[i%channels][i/channels])
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
