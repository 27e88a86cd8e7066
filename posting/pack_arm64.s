//go:build !purego

#include "textflag.h"

// A block is 32 rows of four values, and a row is one vector. So is a word: 32 packed
// bits of each lane. The width is from 1 to 32, and is also the number of words. No
// kernel touches a byte past the packed block. The twins are in kernels.go.

// Go's assembler lacks this. It takes the numbers of vector registers, in Go's order.
//
// USHL_S4 shifts each value of Vn left by that of Vm, or right if that is negative,
// into Vd. A shift by 32 or more leaves zero.
#define USHL_S4(m, n, d) WORD $(0x6ea04400 | (m)<<16 | (n)<<5 | (d))

// CONSTANTS fills V16 with the width in R2, V17 with a mask of so many bits, and V18 with 32.
#define CONSTANTS \
	VDUP R2, V16.S4; \
	MOVD $1, R3;     \
	LSL  R2, R3;     \
	SUB  $1, R3;     \
	VDUP R3, V17.S4; \
	MOVD $32, R3;    \
	VDUP R3, V18.S4

// func packNEON(dst *byte, values *Block, width int)
TEXT ·packNEON(SB), NOSPLIT, $0-24
	MOVD  dst+0(FP), R0
	MOVD  values+8(FP), R1
	MOVD  width+16(FP), R2
	CONSTANTS
	VMOVI $0, V2.B16       // the word being filled
	VMOVI $0, V3.B16       // the bits that it has
	MOVD  $32, R3          // the bits that it lacks
	MOVD  R2, R4           // words left

row:
	// Put a row above the bits that the word has.
	VLD1.P 16(R1), [V0.S4]
	VAND   V17.B16, V0.B16, V0.B16
	USHL_S4(3, 0, 1)
	VORR   V1.B16, V2.B16, V2.B16
	VADD   V16.S4, V3.S4, V3.S4
	SUBS   R2, R3
	BGT    row

	// The word is full. The next starts with the bits of the row that did not fit.
	VST1.P [V2.S4], 16(R0)
	VSUB   V18.S4, V3.S4, V3.S4
	VSUB   V16.S4, V3.S4, V1.S4 // minus the bits that did
	USHL_S4(1, 0, 2)
	ADD    $32, R3

	// The last row ends with the last word.
	SUB  $1, R4
	CBNZ R4, row
	RET

// func unpackNEON(values *Block, src *byte, width int)
TEXT ·unpackNEON(SB), NOSPLIT, $0-24
	MOVD   values+0(FP), R0
	MOVD   src+8(FP), R1
	MOVD   width+16(FP), R2
	CONSTANTS
	VLD1.P 16(R1), [V2.S4]  // the word being emptied
	VMOVI  $0, V3.B16       // minus the bits that it has given
	MOVD   $32, R3          // the bits that it still has
	MOVD   $32, R4          // rows left

row:
	// Bring the word's next bits down.
	USHL_S4(3, 2, 0)
	SUBS R2, R3
	BGE  whole

	// They are too few. Put the next word above them.
	VLD1.P 16(R1), [V2.S4]
	VADD   V18.S4, V3.S4, V3.S4
	USHL_S4(3, 2, 1)
	VORR   V1.B16, V0.B16, V0.B16
	ADD    $32, R3

whole:
	// Cut off the bits of later rows.
	VAND   V17.B16, V0.B16, V0.B16
	VST1.P [V0.S4], 16(R0)
	VSUB   V16.S4, V3.S4, V3.S4
	SUB    $1, R4
	CBNZ   R4, row
	RET
