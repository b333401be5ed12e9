#include "textflag.h"

// func enter(code unsafe.Pointer, frame *Frame) (stopped *Frame)
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ code+0(FP), AX
	MOVQ frame+8(FP), R15
	MOVQ (R15), R14
	JMP  AX
