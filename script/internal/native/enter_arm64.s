#include "textflag.h"

// func enter(code unsafe.Pointer, frame *Frame) (stopped *Frame)
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-24
	MOVD code+0(FP), R0
	MOVD frame+8(FP), R26
	MOVD (R26), R25
	JMP  (R0)
