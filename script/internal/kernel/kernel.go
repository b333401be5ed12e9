// Package kernel applies primitive operations to whole columns of pixels.
//
// Each kernel exists in portable Go, in AVX2 and in NEON, with the same bits as [op.Eval] but for those of a NaN.
// All are generated from the formulas in gen/formulas.go. The build tag purego leaves the assembly out.
package kernel

//go:generate go run -tags generate ./gen -out avx2_amd64.s

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/op"
)

const (
	// Lanes is the number of pixels in a column. Eight columns fit in the first-level cache of a Raspberry Pi.
	Lanes = 512
	// Stride is the most lanes that a kernel does at once. It may go on to the next multiple of that.
	Stride = 32
	// FillStride is how many lanes Fill does at once.
	FillStride = 16
	// MaxOperands is the most that a kernel reads.
	MaxOperands = 6
)

// A Column holds a value for each lane. A scalar uses only its first element, and a Mask its first few.
type Column [Lanes]float64

// A Mask holds a condition: that of lane i is bit i%64 of word i/64.
type Mask [Lanes / 64]uint64

// Mask returns the condition that is kept in c.
func (c *Column) Mask() *Mask { return (*Mask)(unsafe.Pointer(c)) }

func (c *Column) integers() *[Lanes]uint64 { return (*[Lanes]uint64)(unsafe.Pointer(c)) }

// Operands tells a kernel where to find its columns. The second pointer lets a caller exchange columns without copying.
type Operands struct {
	Out **Column
	In  [MaxOperands]**Column

	redo       Mask       // the lanes that assembly left to Go
	table      *float64   // the start of what assembly looks up
	parameters [4]float64 // the scalars of the routines in native.go
}

// A Func works out the first n lanes. n is at least 1.
type Func func(n int, o *Operands)

// A Kernel is a formula and the code for it.
type Kernel struct {
	Name    string
	Formula *Term
	Run     Func
	// Apart is set if the result must not be written over an operand.
	Apart bool
}

// TermKind tells what a Term matches.
type TermKind uint8

// The kinds of term.
const (
	Operation TermKind = iota // Code applied to Args
	Varying                   // the column or mask In[Slot]
	Uniform                   // the scalar In[Slot]
	Literal                   // the constant Value
)

// A Term is part of a formula.
type Term struct {
	Kind  TermKind
	Code  op.Code
	Args  []*Term
	Slot  int
	Value float64
}

func apply(code op.Code, args ...*Term) *Term { return &Term{Code: code, Args: args} }
func varying(slot int) *Term                  { return &Term{Kind: Varying, Slot: slot} }
func uniform(slot int) *Term                  { return &Term{Kind: Uniform, Slot: slot} }
func literal(v float64) *Term                 { return &Term{Kind: Literal, Value: v} }

func (t *Term) operations() (n int) {
	for _, arg := range t.Args {
		n += arg.operations()
	}
	if t.Kind == Operation {
		n++
	}
	return n
}

// A Set is the kernels for one kind of CPU.
type Set struct {
	// Ending lists the kernels by their last operation, the longest formula first.
	Ending [op.Codes][]Kernel
	Gather Gather
	// Fill sets all of dst, whose length is a multiple of FillStride and not 0.
	Fill func(dst []float64, v float64)
	// Natives has the kernels of some natives, for a call whose Self is the same in all lanes.
	Natives map[*op.Native]NativeFunc
}

// Portable returns the kernels that are written in Go.
func Portable() *Set { return newSet(portableKernels()) }

// isElementary tells the operations whose kernels come back to the rare lanes that their main loop cannot do.
func isElementary(code op.Code) bool {
	return slices.Contains([]op.Code{op.Sin, op.Cos, op.Exp, op.Log, op.Pow, op.Atan2}, code)
}

func newSet(kernels []Kernel) *Set {
	slices.SortStableFunc(kernels, func(a, b Kernel) int {
		return cmp.Compare(b.Formula.operations(), a.Formula.operations())
	})
	set := &Set{Gather: gather, Fill: fill}
	set.Natives = map[*op.Native]NativeFunc{noise.Lattice: goLattice, noise.DrawNative: goDraw}
	for _, k := range kernels {
		k.Apart = isElementary(k.Formula.Code)
		set.Ending[k.Formula.Code] = append(set.Ending[k.Formula.Code], k)
	}
	return set
}
