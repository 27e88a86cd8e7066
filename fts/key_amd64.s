//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func fillKeysBMI2(v *vocabulary, keys *key, text *byte, spans *token.Span, n int, columnBits uint32)
//
// The twin of fillKeysPortable. It also prefetches, which Go cannot: the term
// that it guesses, or else the slot where the search will start.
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
	MOVQ $const_hashMultiplier, R13
	MOVQ vocabulary_shift(R8), R14

token:
	MOVWLZX (R9), AX
	MOVWLZX 2(R9), CX
	SUBL    AX, CX
	MOVL    $const_headBytes, BX
	CMPL    CX, BX
	CMOVLLT CX, BX
	ADDL    BX, BX
	ORL     columnBits+40(FP), CX
	MOVQ    (SI)(AX*1), DX
	MOVQ    8(SI)(AX*1), AX
	ANDQ    (R11)(BX*8), DX
	ANDQ    8(R11)(BX*8), AX
	MOVQ    DX, key_low(DI)
	MOVQ    AX, key_high(DI)
	MOVL    CX, key_shape(DI)

	XORQ  vocabulary_seeds(R8), DX
	XORQ  (vocabulary_seeds+8)(R8), AX
	MULXQ AX, AX, DX
	XORQ  DX, AX
	ADDQ  CX, AX
	IMULQ R13, AX
	SHRQ  $32, AX
	MOVL  AX, key_hash(DI)

	MOVQ       AX, BX
	ANDQ       R12, BX
	MOVQ       vocabulary_hot(R8), CX
	LEAQ       (CX)(BX*8), BX
	MOVL       (BX), CX
	SHRXL      R14, AX, DX
	SHLQ       $3, DX
	ADDQ       vocabulary_slots(R8), DX
	IMUL3Q     $term__size, CX, R15
	ADDQ       vocabulary_terms(R8), R15
	CMPL       AX, 4(BX)
	MOVL       $0, AX
	CMOVLEQ    CX, AX
	CMOVQEQ    R15, DX
	MOVL       AX, key_guess(DI)
	PREFETCHT0 (DX)

	ADDQ $key__size, DI
	ADDQ $4, R9
	CMPQ R9, R10
	JB   token
	RET
