#include "textflag.h"

// func enter(code unsafe.Pointer, frame *uint64)
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ code+0(FP), AX
	MOVQ frame+8(FP), R15
	MOVQ (R15), R14
	JMP  AX
