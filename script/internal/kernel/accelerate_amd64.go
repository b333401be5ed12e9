//go:build !purego

package kernel

import (
	"math/bits"

	"golang.org/x/sys/cpu"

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
			run = finishInGo(run, formula)
		}
		kernels[i].Run = run
	}
	return newSet(kernels, func(dst, keys, table []float64, first uint64) int {
		done := avxGather(dst[:len(keys)], keys, table, first)
		if done < len(keys) {
			done += gather(dst[done:], keys[done:], table, first)
		}
		return done
	})
}

// finishInGo works out the rare lanes, such as the logarithm of zero, that an elementary function's assembly leaves.
func finishInGo(run Func, formula *Term) Func {
	return func(n int, o *Operands) {
		o.redo = Mask{}
		run(n, o)
		for w, word := range o.redo {
			for ; word != 0; word &= word - 1 {
				lane := w*64 + bits.TrailingZeros64(word)
				var in [2]float64
				for i, arg := range formula.Args {
					if in[i] = (*o.In[i])[0]; arg.Kind == Varying {
						in[i] = (*o.In[i])[lane]
					}
				}
				(*o.Out)[lane] = op.Eval(formula.Code, in[0], in[1], 0)
			}
		}
	}
}
