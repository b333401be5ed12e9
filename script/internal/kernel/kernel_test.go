package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// bench holds the columns of one kernel.
type bench struct {
	Operands
	out *Column
	in  [MaxOperands]*Column
}

func newBench() *bench {
	b := &bench{out: new(Column)}
	b.Out = &b.out
	for i := range b.in {
		b.in[i] = new(Column)
		b.In[i] = &b.in[i]
	}
	return b
}

func awkward(rng *rand.Rand, rarely bool) float64 {
	special := []float64{
		0, math.Copysign(0, -1), 1, -1, 2, 3, 4, 0.5, 2.5, -3, 33, math.NaN(), math.Inf(1), math.Inf(-1), 5e-324,
		1e-308, math.MaxFloat64, -700, -800, 705, 0x1p24, 0x1p31, -0x1p31, 0x1p31 - 1, 0x1p32 + 1, 0x1p44, 0x1p51,
		math.Pi / 2, math.Float64frombits(op.BoxTag<<48 | 5),
		math.Float64frombits(0x7ff0000000000001), // a signalling NaN
	}
	switch kind := rng.IntN(8); {
	case rarely && rng.IntN(50) > 0 || kind < 3:
		return rng.NormFloat64() * 3
	case kind < 6:
		return special[rng.IntN(len(special))]
	case kind < 7:
		return math.Ldexp(rng.NormFloat64(), rng.IntN(110)-55)
	}
	return math.Float64frombits(rng.Uint64())
}

// fill gives each operand of t values of the kind that its operation takes.
func (b *bench) fill(rng *rand.Rand, t *Term, rarely bool) {
	for i, arg := range t.Args {
		b.fill(rng, arg, rarely)
		if arg.Kind != Varying && arg.Kind != Uniform {
			continue
		}
		for lane := range Lanes {
			v := awkward(rng, rarely)
			if t.Code == op.Select && i == 0 {
				v = math.Float64frombits(rng.Uint64())
			}
			b.in[arg.Slot][lane] = v
		}
	}
}

func laneOf(c *Column, lane int) float64 { return float64(c.Mask()[lane/64] >> (lane % 64) & 1) }

func (b *bench) want(t *Term, lane int) float64 {
	switch t.Kind {
	case Literal:
		return t.Value
	case Uniform:
		return b.in[t.Slot][0]
	case Varying:
		return b.in[t.Slot][lane]
	}
	var in [3]float64
	for i, arg := range t.Args {
		in[i] = b.want(arg, lane)
	}
	if t.Code == op.Select {
		in[0] = laneOf(b.in[t.Args[0].Slot], lane)
	}
	return op.Eval(t.Code, in[0], in[1], in[2])
}

func eachKernel(do func(name string, k Kernel)) {
	for name, set := range map[string]*Set{"portable": Portable(), "fastest": Fastest()} {
		for _, kernels := range set.Ending {
			for _, k := range kernels {
				do(name+"/"+k.Name, k)
			}
		}
	}
}

func TestKernelsAgreeWithEval(t *testing.T) {
	eachKernel(func(name string, k Kernel) {
		rng, b := rand.New(rand.NewPCG(3, 4)), newBench()
		code, rounds := k.Formula.Code, 12
		if code >= op.Pow && code <= op.Slot {
			rounds = 150
		}
		if testing.Short() {
			rounds = 3 + rounds/12
		}
		for round := range rounds {
			b.fill(rng, k.Formula, round%2 == 0)
			n := Lanes - round%3*rng.IntN(Lanes/2)
			var want Column
			for lane := range n {
				want[lane] = b.want(k.Formula, lane)
			}
			last := k.Formula.Args[len(k.Formula.Args)-1]
			b.out = new(Column)
			if round%4 < 2 && !k.Apart && last.Kind == Varying {
				b.out = b.in[last.Slot]
			}
			k.Run(n, &b.Operands)
			for lane := range n {
				got := b.out[lane]
				if code.GivesCond() {
					got = laneOf(b.out, lane)
				}
				movesBits := code == op.Select || code == op.Copy || code == op.Slot &&
					(k.Formula.operations() == 1 || math.Float64bits(want[lane])>>48 == op.SlotTag)
				if math.Float64bits(got) != math.Float64bits(want[lane]) &&
					(movesBits || !math.IsNaN(got) || !math.IsNaN(want[lane])) {
					t.Fatalf("%s, round %d, lane %d: got %v, want %v", name, round, lane, got, want[lane])
				}
			}
		}
	})
}

func TestGatherStopsOutsideTheTables(t *testing.T) {
	// Each table has the keys from first to first+6, and all but the first have another at one end.
	const first = op.SlotTag<<48 + 5
	tables := []Lookup{
		{Table: []float64{10, 11, 12, 13, 14, 15, 16}, First: first},
		{Table: []float64{19, 20, 21, 22, 23, 24, 25, 26}, First: first - 1},
		{Table: []float64{30, 31, 32, 33, 34, 35, 36, 37}, First: first},
	}
	outsiders := []uint64{first - 1, first + 7, 3, first + 1<<63, first + 1<<61}
	rng := rand.New(rand.NewPCG(5, 6))
	for _, set := range []*Set{Portable(), Fastest()} {
		for round := range 3000 {
			keys, lookups := make([]float64, rng.IntN(100)), slices.Clone(tables[:1+rng.IntN(MaxLookups)])
			indexes, outside := make([]uint64, len(keys)), min(rng.IntN(120), len(keys))
			for i := range keys {
				indexes[i] = indexes[max(i-1, 0)]
				if rng.IntN(1+round%9) == 0 {
					indexes[i] = rng.Uint64N(7)
				}
				keys[i] = math.Float64frombits(first + indexes[i])
			}
			if outside < len(keys) {
				keys[outside] = math.Float64frombits(outsiders[round%5])
			}
			rng.Shuffle(len(lookups), func(i, j int) { lookups[i], lookups[j] = lookups[j], lookups[i] })
			for i := range lookups {
				lookups[i].Dst = make([]float64, len(keys))
			}
			lookups[len(lookups)-1].Dst = keys
			if done := set.Gather(keys, lookups); done != outside {
				t.Fatalf("round %d: %d keys are done, want %d", round, done, outside)
			}
			for _, l := range lookups {
				for i, got := range l.Dst[:outside] {
					if want := l.Table[first+indexes[i]-l.First]; got != want {
						t.Fatalf("round %d, lane %d: got %v, want %v", round, i, got, want)
					}
				}
			}
		}
	}
}

// rampBench has ordinary numbers that change slowly, as those of neighbouring pixels do.
func rampBench() *bench {
	b := newBench()
	for i, c := range b.in {
		for lane := range c {
			c[lane] = float64(lane+i+1) / 37
		}
	}
	return b
}

func BenchmarkKernels(b *testing.B) {
	seen := map[string]bool{}
	eachKernel(func(name string, k Kernel) {
		if seen[name] {
			return
		}
		seen[name] = true
		b.Run(fmt.Sprint(name), func(b *testing.B) {
			columns := rampBench()
			for b.Loop() {
				k.Run(Lanes, &columns.Operands)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*Lanes), "ns/lane")
		})
	})
}
