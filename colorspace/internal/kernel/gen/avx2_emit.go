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

func avx2Primitive(p primitive, operands ...value) value {
	const lessThan = 1
	a, b, result := operands[0], operands[len(operands)-1], YMM()
	switch p {
	case doLess:
		VCMPPS(operand.U8(lessThan), b, a, result)
	case doSignBit:
		VPSRLD(operand.U8(31), a, result)
	case doTruncate:
		VCVTTPS2DQ(a, result)
	case doToFloat:
		VCVTDQ2PS(a, result)
	default:
		map[primitive]func(...operand.Op){
			doAdd: VADDPS, doSub: VSUBPS, doMul: VMULPS, doDiv: VDIVPS, doLesser: VMINPS, doAtMost: VMINPS,
			doGreater: VMAXPS, doAtLeast: VMAXPS, doAnd: VANDPS, doOr: VORPS, doUnless: VANDNPS, doAddInts: VPADDD,
			doSubInts: VPSUBD, doSubDownToZero: VPSUBUSW, doMulInts: VPMULLD, doMaxInts: VPMAXUD,
		}[p](b, a, result)
	}
	return result
}
