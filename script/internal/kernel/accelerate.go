//go:build (amd64 || arm64) && !purego

package kernel

import (
	"maps"
	"math/bits"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/op"
)

// vectorSet returns the kernels that are generated for both AVX2 and NEON.
func vectorSet() *Set {
	kernels := portableKernels()
	for i, run := range vectorKernels() {
		if formula := kernels[i].Formula; isElementary(formula.Code) {
			run = finishInGo(run, formula)
		}
		kernels[i].Run = run
	}
	set := newSet(kernels)
	maps.Copy(set.Natives, vectorNatives())
	return set
}

// fadeColumns is Fade for a CPU that has the kernels.
func fadeColumns(values []float64, keep, least, beyond float64) (done int) {
	for ; done+Lanes <= len(values); done += Lanes {
		column := (*Column)(values[done:])
		o := Operands{Out: &column, In: [MaxOperands]**Column{&column}, parameters: [4]float64{keep, least, beyond}}
		vectorFade(Lanes, &o)
	}
	return done
}

// elementaryTable is what the assembly of the logarithm and the exponential looks up. It is never written.
var elementaryTable = func() (table struct {
	log [portable.TableSize]portable.LogRow
	exp [portable.TableSize]portable.ExpRow
}) {
	table.exp, table.log = portable.Tables()
	return table
}()

// finishInGo works out the rare lanes, such as the logarithm of zero, that the assembly of a formula leaves.
func finishInGo(run Func, formula *Term) Func {
	return func(n int, o *Operands) {
		o.redo, o.table = Mask{}, &elementaryTable.log[0].Inverse
		run(n, o)
		o.redo.each(func(lane int) { (*o.Out)[lane] = evalLane(formula, o, lane) })
	}
}

// each calls do with every lane for which m holds.
func (m *Mask) each(do func(lane int)) {
	for w, word := range m {
		for ; word != 0; word &= word - 1 {
			do(w*64 + bits.TrailingZeros64(word))
		}
	}
}

func evalLane(t *Term, o *Operands, lane int) float64 {
	switch t.Kind {
	case Uniform:
		return (*o.In[t.Slot])[0]
	case Varying:
		return (*o.In[t.Slot])[lane]
	}
	var in [2]float64
	for i, arg := range t.Args {
		in[i] = evalLane(arg, o, lane)
	}
	return op.Eval(t.Code, in[0], in[1], 0)
}
