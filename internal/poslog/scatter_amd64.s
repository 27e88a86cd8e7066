//go:build !purego

#include "textflag.h"

// func scatter(positions, terms, slots []uint32, first uint32)
//
// The twin of scatterPortable. It also prefetches the cache line that a term will
// write to next, which Go cannot.
TEXT ·scatter(SB), NOSPLIT, $0-76
	MOVQ  positions_base+0(FP), DI
	MOVQ  terms_base+24(FP), SI
	MOVQ  terms_len+32(FP), CX
	MOVQ  slots_base+48(FP), R8
	MOVL  first+72(FP), DX
	TESTQ CX, CX
	JZ    done
	XORL  R10, R10

place:
	MOVL       (SI)(R10*4), BX
	MOVL       (R8)(BX*4), AX
	MOVL       AX, (SI)(R10*4)
	PREFETCHT0 32(DI)(AX*4)
	INCL       AX
	MOVL       AX, (R8)(BX*4)
	INCQ       R10
	CMPQ       R10, CX
	JB         place

store:
	MOVL (SI), AX
	MOVL DX, (DI)(AX*4)
	INCL DX
	ADDQ $4, SI
	DECQ CX
	JNZ  store

done:
	RET
