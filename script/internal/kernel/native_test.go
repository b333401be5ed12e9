package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/op"
)

var natives = map[string]*op.Native{
	"noise": noise.Lattice, "hash": noise.HashNative,
	"oklab": tint.FromOklabNative, "to_oklab": tint.ToOklabNative, "palette": tint.PaletteNative,
}

type testPalette struct {
	*op.Func
	*tint.Palette
}

// randomPalette has its stops on sixteenths, so that some coincide and lanes fall right on them.
func randomPalette(rng *rand.Rand, count int) op.Callable {
	stops, sixteenths := make([]tint.Stop, count), 0
	for i := range stops {
		sixteenths = min(sixteenths+rng.IntN(2+32/count), 16)
		stops[i] = tint.Stop{At: float64(sixteenths) / 16, Color: tint.Unpack(rng.Uint32())}
	}
	return &testPalette{Palette: tint.NewPalette(stops, rng.IntN(2) == 0)}
}

// newCall returns a call of three columns from 0 to 1.
func newCall(rng *rand.Rand) Call {
	c := Call{Self: randomPalette(rng, 6), Varying: 7}
	for i := range c.In {
		c.In[i] = new(Column)
	}
	for i := range c.Out {
		c.Out[i] = new(Column)
	}
	for _, column := range c.In[:3] {
		for lane := range column {
			column[lane] = rng.Float64()
		}
	}
	return c
}

// laneByLane is what the machine does for a native that has no kernel.
func laneByLane(native *op.Native) NativeFunc {
	return func(n int, c Call) {
		for i := range n {
			x, y, z := c.lane(0, i), c.lane(1, i), c.lane(2, i)
			c.Out[0][i], c.Out[1][i], c.Out[2][i], _ = native.Call(c.Self, x, y, z, c.In[3][0], 0)
		}
	}
}

func nativeKernel(set *Set, native *op.Native) NativeFunc {
	if run := set.Natives[native]; run != nil {
		return run
	}
	return laneByLane(native)
}

func awkwardCall(rng *rand.Rand, round int) Call {
	c := newCall(rng)
	c.Self, c.In[3][0] = randomPalette(rng, 1+round%19), float64(round%noise.MaxOctaves)
	if round%3 == 0 {
		c.Varying = 1 + 2*uint8(rng.IntN(4))
	}
	for _, column := range c.In[:3] {
		for lane := range column {
			switch rng.IntN(8) {
			case 0, 1:
				column[lane] = awkward(rng, round%2 == 0)
			case 2:
				column[lane] = float64(rng.IntN(20)-1) / 16
			case 3:
				column[lane] *= []float64{-1e-20, 0.05, -0.3, 1e-310}[rng.IntN(4)]
			}
		}
	}
	return c
}

func TestNativeKernelsAgreeWithTheirNatives(t *testing.T) {
	rounds := 100
	if testing.Short() {
		rounds = 20
	}
	for _, set := range []*Set{Portable(), Fastest()} {
		for name, native := range natives {
			rng, want := rand.New(rand.NewPCG(7, 8)), newCall(rand.New(rand.NewPCG(0, 0))).Out
			for round := 0; round < rounds && set.Natives[native] != nil; round++ {
				c, n := awkwardCall(rng, round), Lanes-round%3*rng.IntN(Lanes/2)
				set.Natives[native](n, c)
				got := c.Out
				c.Out = want
				laneByLane(native)(n, c)
				for i := range n * native.Results {
					if got, want := got[i/n][i%n], want[i/n][i%n]; math.Float64bits(got) != math.Float64bits(want) {
						t.Fatalf("%s(%v, %v, %v), round %d: result %d is %v, want %v",
							name, c.lane(0, i%n), c.lane(1, i%n), c.lane(2, i%n), round, i/n, got, want)
					}
				}
			}
		}
	}
}

func TestDrawAgreesWithTheSequence(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, set := range []*Set{Portable(), Fastest()} {
		c, seed := newCall(rng), noise.Random(rng.Uint64())
		c.Varying, c.In[0][0] = 2, math.Float64frombits(uint64(seed))
		for lane := range Lanes {
			c.In[1][lane] = float64(rng.Uint64N(1 << (lane % 50)))
		}
		set.Natives[noise.DrawNative](Lanes, c)
		for lane, position := range c.In[1] {
			state := seed.After(uint64(position))
			if got, want := c.Out[0][lane], state.Float(); got != want {
				t.Fatalf("number %v is %v, want %v", position, got, want)
			}
		}
	}
}

func TestFadeAgreesWithGo(t *testing.T) {
	const least, beyond = 1e-9, 1e300
	awkward := []float64{
		0, least, math.Nextafter(least, 1), beyond, math.Nextafter(beyond, 1), 5e-324, 0.3, math.Inf(1), math.NaN(),
	}
	rng := rand.New(rand.NewPCG(11, 12))
	for _, keep := range []float64{0, 0.9, 1} {
		before := make([]float64, 2*Lanes+7)
		for i := range before {
			before[i] = math.Copysign(awkward[rng.IntN(len(awkward))], rng.NormFloat64())
		}
		after := slices.Clone(before)
		done := Fade(after, keep, least, beyond)
		for i, want := range before {
			if size := math.Abs(want * keep); i < done && size > least && size < beyond {
				want *= keep
			} else if i < done {
				want = 0
			}
			if math.Float64bits(after[i]) != math.Float64bits(want) {
				t.Fatalf("value %d of %v times %v is %v, want %v", i, before[i], keep, after[i], want)
			}
		}
	}
}

func TestNativeKernelsAllocateNothing(t *testing.T) {
	c := awkwardCall(rand.New(rand.NewPCG(1, 2)), 3)
	for name, native := range natives {
		run := nativeKernel(Fastest(), native)
		if allocations := testing.AllocsPerRun(3, func() { run(Lanes, c) }); allocations > 0 {
			t.Errorf("%s allocates %v times", name, allocations)
		}
	}
}

func BenchmarkNatives(b *testing.B) {
	for name, native := range natives {
		for setName, set := range map[string]*Set{"portable": Portable(), "fastest": Fastest()} {
			b.Run(name+"/"+setName, func(b *testing.B) {
				c, run, best := newCall(rand.New(rand.NewPCG(1, 2))), nativeKernel(set, native), math.Inf(1)
				for b.Loop() {
					start := b.Elapsed()
					run(Lanes, c)
					best = min(best, float64(b.Elapsed()-start))
				}
				b.ReportMetric(best/Lanes, "best-ns/lane")
			})
		}
	}
}
