//go:build !purego

#include "textflag.h"

#define MARK(doc) \
	MOVL  doc, AX;     \
	SUBL  R8, AX;      \
	SHLXL AX, R9, DX;  \
	SHRL  $5, AX;      \
	ORL   DX, (DI)(AX*4)

// func markBMI(marks *uint64, first uint32, docs *uint32, quarter int)
//
// Neighbours share a word, and would wait for each other. So four far apart go at once.
TEXT ·markBMI(SB), NOSPLIT, $0-32
	MOVQ marks+0(FP), DI
	MOVL first+8(FP), R8
	MOVQ docs+16(FP), SI
	MOVQ quarter+24(FP), CX
	LEAQ (CX)(CX*2), BX
	LEAQ (SI)(CX*4), R10
	MOVL $1, R9

four:
	MARK((SI))
	MARK((SI)(CX*4))
	MARK((SI)(CX*8))
	MARK((SI)(BX*4))
	ADDQ $4, SI
	CMPQ SI, R10
	JB   four
	RET

// The number of bits in each nibble.
DATA nibbleBits<>+0(SB)/8, $0x0302020102010100
DATA nibbleBits<>+8(SB)/8, $0x0403030203020201
GLOBL nibbleBits<>(SB), RODATA|NOPTR, $16

// COUNT leaves the number of bits of each of 32 bytes.
#define COUNT(off, out) \
	VMOVDQU off(SI), Y0; \
	VPSRLW  $4, Y0, Y1;  \
	VPAND   Y5, Y0, Y0;  \
	VPAND   Y5, Y1, Y1;  \
	VPSHUFB Y0, Y4, Y0;  \
	VPSHUFB Y1, Y4, Y1;  \
	VPADDB  Y1, Y0, out

// func countAVX2(marks *uint64, n int) int
TEXT ·countAVX2(SB), NOSPLIT, $0-24
	MOVQ           marks+0(FP), SI
	MOVQ           n+8(FP), CX
	VBROADCASTI128 nibbleBits<>(SB), Y4
	MOVL           $0x0f, AX
	VMOVD          AX, X5
	VPBROADCASTB   X5, Y5
	VPXOR          Y6, Y6, Y6
	VPXOR          Y7, Y7, Y7

eight:
	COUNT(0, Y2)
	COUNT(32, Y3)
	VPADDB       Y3, Y2, Y2
	VPSADBW      Y6, Y2, Y2
	VPADDQ       Y2, Y7, Y7
	ADDQ         $64, SI
	SUBQ         $8, CX
	JNZ          eight
	VEXTRACTI128 $1, Y7, X0
	VPADDQ       X0, X7, X7
	VPSRLDQ      $8, X7, X0
	VPADDQ       X0, X7, X7
	VMOVQ        X7, ret+16(FP)
	VZEROUPPER
	RET

#define KEEP(off) \
	VMOVDQU off(SI), Y0;     \
	VPAND   off(DI), Y0, Y0; \
	VMOVDQU Y0, off(DI);     \
	VMOVDQU Y1, off(SI)

// func keepCommonAVX2(marks, others *uint64, n int)
TEXT ·keepCommonAVX2(SB), NOSPLIT, $0-24
	MOVQ  marks+0(FP), DI
	MOVQ  others+8(FP), SI
	MOVQ  n+16(FP), CX
	VPXOR Y1, Y1, Y1

eight:
	KEEP(0)
	KEEP(32)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JNZ  eight
	VZEROUPPER
	RET
