//go:build !purego

#include "textflag.h"

// The assembler has no USHL, which shifts each 32-bit lane of Vn up by that of Vm, or down if that is negative.
#define USHL(m, n, d) WORD $(0x6EA04400 | (m<<16) | (n<<5) | d)

// func packGroupsNEON(dst []byte, levels []uint16, groups, groupBytes int, shifts *[2][8]int32)
TEXT ·packGroupsNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	ADD  R1, R0
	SUB  $32, R0
	MOVD levels_base+24(FP), R1
	MOVD groups+48(FP), R2
	MOVD groupBytes+56(FP), R3
	MOVD shifts+64(FP), R4
	VLD1 (R4), [V16.S4, V17.S4, V18.S4, V19.S4]
	MOVD $0x3FFF, R4
	VDUP R4, V20.H8
	MOVD $0x08090A0B0C0D0E0F, R4 // the table that reverses 16 bytes
	VMOV R4, V21.D[0]
	MOVD $0x0001020304050607, R4
	VMOV R4, V21.D[1]

group:
	// The low and high halves of eight words, from the levels of OUT0, OUT1 and OUT2.
	VLD3.P 48(R1), [V0.H8, V1.H8, V2.H8]
	VSLI   $10, V1.H8, V0.H8
	VUSHR  $6, V1.H8, V1.H8
	VSLI   $4, V2.H8, V1.H8
	VAND   V20.B16, V1.B16, V1.B16

	// The words in V2 and V3, and their farther neighbours in V4 and V5.
	VZIP1 V1.H8, V0.H8, V2.H8
	VZIP2 V1.H8, V0.H8, V3.H8
	VEXT  $4, V3.B16, V2.B16, V4.B16
	VEXT  $4, V3.B16, V3.B16, V5.B16

	// Close the gaps between them.
	USHL(16, 2, 2)
	USHL(17, 3, 3)
	USHL(18, 4, 4)
	USHL(19, 5, 5)
	VORR V4.B16, V2.B16, V2.B16
	VORR V5.B16, V3.B16, V3.B16

	// The farthest chip's top byte goes first.
	VTBL V21.B16, [V3.B16], V0.B16
	VTBL V21.B16, [V2.B16], V1.B16
	VST1 [V0.B16, V1.B16], (R0)
	SUB  R3, R0
	SUB  $1, R2
	CBNZ R2, group
	RET
