//go:build generate

package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive,staticcheck // instructions read best unqualified
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// each emits a loop over a slice, with i at the first element of each step.
func each(name string, slice gotypes.Component, body func(i reg.Register)) {
	i, n := GP64(), Load(slice.Len(), GP64())
	XORQ(i, i)
	JMP(operand.LabelRef(name + "Test"))
	Label(name)
	body(i)
	ADDQ(operand.U8(lanes), i)
	Label(name + "Test")
	CMPQ(i, n)
	JLT(operand.LabelRef(name))
}

// prefetch asks for memory a page ahead, where the processor's own prefetcher stops.
func prefetch(from operand.Mem) { PREFETCHT0(from.Offset(4096)) }

func finish() {
	VZEROUPPER()
	RET()
}

func base(slice gotypes.Component) reg.Register { return Load(slice.Base(), GP64()) }

func at(base, index reg.Register, size uint8) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: size}
}

func address(value gotypes.Component) operand.Mem {
	resolved, err := value.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func load(from operand.Mem) reg.VecVirtual {
	v := YMM()
	VMOVUPS(from, v)
	return v
}

func broadcast(value gotypes.Component) reg.VecVirtual {
	v := YMM()
	VBROADCASTSS(address(value), v)
	return v
}

func words(bits uint32) reg.VecVirtual {
	scalar, v := GP32(), YMM()
	MOVL(operand.U32(bits), scalar)
	VMOVD(scalar, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// apply emits "a instruction b" into a new register. Avo declares some instructions as variadic and some not.
func apply[F func(...operand.Op) | func(_, _, _ operand.Op)](instruction F, a, b operand.Op) reg.VecVirtual {
	result := YMM()
	switch emit := any(instruction).(type) {
	case func(...operand.Op):
		emit(b, a, result)
	case func(_, _, _ operand.Op):
		emit(b, a, result)
	}
	return result
}

func add(a, b operand.Op) reg.VecVirtual { return apply(VADDPS, a, b) }
func sub(a, b operand.Op) reg.VecVirtual { return apply(VSUBPS, a, b) }
func mul(a, b operand.Op) reg.VecVirtual { return apply(VMULPS, a, b) }
