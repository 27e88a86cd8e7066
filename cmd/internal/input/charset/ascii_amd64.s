//go:build !purego

#include "textflag.h"

// asciiStridesAVX2 is the twin of asciiStridesPortable, with strides of 128 bytes.

// func asciiStridesAVX2(data []byte) int
TEXT ·asciiStridesAVX2(SB), NOSPLIT, $0-32
	MOVQ data_base+0(FP), SI
	MOVQ data_len+8(FP), CX
	ANDQ $-128, CX
	XORQ BX, BX

stride:
	CMPQ      BX, CX
	JEQ       done
	VMOVDQU   (SI)(BX*1), Y0
	VPOR      32(SI)(BX*1), Y0, Y0
	VPOR      64(SI)(BX*1), Y0, Y0
	VPOR      96(SI)(BX*1), Y0, Y0
	VPMOVMSKB Y0, AX
	TESTL     AX, AX
	JNZ       done
	ADDQ      $128, BX
	JMP       stride

done:
	MOVQ BX, ret+24(FP)
	VZEROUPPER
	RET
