//go:build !purego

package kernel

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// Fastest returns the best kernels for this CPU.
func Fastest() *Set {
	if !cpu.X86.HasAVX2 {
		return Portable()
	}
	kernels := portableKernels()
	for i, run := range avx2Kernels() {
		if formula := kernels[i].Formula; isElementary(formula.Code) {
			run = finishInGo(run, func(o *Operands, lane int) float64 { return evalLane(formula, o, lane) })
		}
		kernels[i].Run = run
	}
	set := newSet(kernels)
	set.Fill = avxFill
	set.Lattice = finishInGo(avxLattice, func(o *Operands, i int) float64 {
		return noise.At((*o.In[0])[i], (*o.In[1])[i], (*o.In[2])[i], uint32((*o.In[3])[0]))
	})
	set.Gather = func(dst, keys, table []float64, first uint64) int {
		done := avxGather(dst[:len(keys)], keys, table, first)
		if done < len(keys) {
			done += gather(dst[done:], keys[done:], table, first)
		}
		return done
	}
	return set
}

// finishInGo works out the rare lanes, such as the logarithm of zero, that some assembly leaves.
func finishInGo(run Func, one func(o *Operands, lane int) float64) Func {
	return func(n int, o *Operands) {
		o.redo = Mask{}
		run(n, o)
		for w, word := range &o.redo {
			for ; word != 0; word &= word - 1 {
				lane := w*64 + bits.TrailingZeros64(word)
				(*o.Out)[lane] = one(o, lane)
			}
		}
	}
}

func evalLane(formula *Term, o *Operands, lane int) float64 {
	var in [2]float64
	for i, arg := range formula.Args {
		in[i] = (*o.In[i])[0]
		if arg.Kind == Varying {
			in[i] = (*o.In[i])[lane]
		}
	}
	return op.Eval(formula.Code, in[0], in[1], 0)
}
