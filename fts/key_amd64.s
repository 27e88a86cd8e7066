//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func fillKeysBMI2(v *vocabulary, keys *key, text *byte, spans *token.Span, n int, columnBits uint32)
//
// The twin of fillKeysPortable. It also prefetches, which Go cannot. Two short
// loops beat one long chain of dependent steps, of which few overlap.
TEXT ·fillKeysBMI2(SB), NOSPLIT, $0-44
	MOVQ v+0(FP), R8
	MOVQ keys+8(FP), DI
	MOVQ text+16(FP), SI
	MOVQ spans+24(FP), R9
	MOVQ n+32(FP), R10
	LEAQ (R9)(R10*4), R10
	LEAQ ·headMasks(SB), R11
	MOVQ (vocabulary_hot+8)(R8), R12
	DECQ R12
	MOVQ vocabulary_hot(R8), R13
	MOVL columnBits+40(FP), R14
	MOVL $const_headBytes, R15

hash:
	MOVWLZX (R9), AX
	MOVWLZX 2(R9), BX
	SUBL    AX, BX
	LEAL    (BX)(R14*1), CX
	CMPL    BX, R15
	CMOVLGT R15, BX
	ADDL    BX, BX
	MOVQ    (SI)(AX*1), DX
	MOVQ    8(SI)(AX*1), AX
	ANDQ    (R11)(BX*8), DX
	ANDQ    8(R11)(BX*8), AX
	MOVQ    DX, key_low(DI)
	MOVQ    AX, key_high(DI)
	MOVL    CX, key_shape(DI)

	XORQ       vocabulary_seeds(R8), DX
	XORQ       (vocabulary_seeds+8)(R8), AX
	ADDQ       CX, AX
	MULXQ      AX, AX, DX
	XORL       DX, AX
	MOVL       AX, key_hash(DI)
	ANDL       R12, AX
	PREFETCHT0 (R13)(AX*8)

	ADDQ $key__size, DI
	ADDQ $4, R9
	CMPQ R9, R10
	JB   hash

	MOVQ DI, R10
	MOVQ keys+8(FP), DI
	MOVQ vocabulary_terms(R8), SI
	MOVQ vocabulary_slots(R8), R9
	MOVQ vocabulary_shift(R8), R14

guess:
	MOVL       key_hash(DI), AX
	MOVL       AX, BX
	ANDL       R12, BX
	CMPL       AX, 4(R13)(BX*8)
	JNE        cold
	MOVL       (R13)(BX*8), CX
	MOVL       CX, key_guess(DI)
	SHLQ       $5, CX            // the size of a term
	PREFETCHT0 (SI)(CX*1)
	ADDQ       $key__size, DI
	CMPQ       DI, R10
	JB         guess
	RET

cold:
	MOVL       $0, key_guess(DI)
	SHRXL      R14, AX, AX
	PREFETCHT0 (R9)(AX*8)
	ADDQ       $key__size, DI
	CMPQ       DI, R10
	JB         guess
	RET
