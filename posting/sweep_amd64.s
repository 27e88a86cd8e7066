//go:build !purego

#include "textflag.h"

// Kernels that make one pass over a block. Their twins are in kernels.go.

#define SPLAT(arg, x, y) \
	MOVL         arg, AX; \
	VMOVD        AX, x;   \
	VPBROADCASTD x, y

// Packing works within each half of a register. This puts its groups of four back in order.
DATA  packedOrder<>+0(SB)/8, $0x0703060205010400
GLOBL packedOrder<>(SB), RODATA|NOPTR, $8

#define AT_MOST8(off, y) \
	VPMAXUD  off(SI), Y1, y; \
	VPCMPEQD y, Y1, y

// AT_MOST32 sets a bit of out for each of 32 values that is no larger than Y1.
#define AT_MOST32(off, out) \
	AT_MOST8(off+0, Y2);  \
	AT_MOST8(off+32, Y3); \
	AT_MOST8(off+64, Y4); \
	AT_MOST8(off+96, Y5); \
	VPACKSSDW Y3, Y2, Y2; \
	VPACKSSDW Y5, Y4, Y4; \
	VPACKSSWB Y4, Y2, Y2; \
	VPERMD    Y2, Y0, Y2; \
	VPMOVMSKB Y2, out

#define ABOVE64_AVX2(off, out) \
	AT_MOST32(off+0, out);  \
	AT_MOST32(off+128, AX); \
	SHLQ $32, AX;           \
	ORQ  AX, out;           \
	NOTQ out

// func aboveAVX2(values *Block, limit uint32) (low, high uint64)
TEXT ·aboveAVX2(SB), NOSPLIT, $0-32
	MOVQ      values+0(FP), SI
	SPLAT(limit+8(FP), X1, Y1)
	VPMOVZXBD packedOrder<>(SB), Y0
	ABOVE64_AVX2(0, CX)
	ABOVE64_AVX2(256, DX)
	MOVQ      CX, low+16(FP)
	MOVQ      DX, high+24(FP)
	VZEROUPPER
	RET

#define ABOVE64_AVX512(off, out) \
	VPCMPUD  $1, off+0(SI), Z1, K1;   \
	VPCMPUD  $1, off+64(SI), Z1, K2;  \
	VPCMPUD  $1, off+128(SI), Z1, K3; \
	VPCMPUD  $1, off+192(SI), Z1, K4; \
	KUNPCKWD K1, K2, K1;              \
	KUNPCKWD K3, K4, K3;              \
	KUNPCKDQ K1, K3, K1;              \
	KMOVQ    K1, out

// func aboveAVX512(values *Block, limit uint32) (low, high uint64)
TEXT ·aboveAVX512(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), SI
	MOVL         limit+8(FP), AX
	VPBROADCASTD AX, Z1
	ABOVE64_AVX512(0, CX)
	ABOVE64_AVX512(256, DX)
	MOVQ         CX, low+16(FP)
	MOVQ         DX, high+24(FP)
	VZEROUPPER
	RET

// func largestAVX2(values *Block) uint32
TEXT ·largestAVX2(SB), NOSPLIT, $0-12
	MOVQ  values+0(FP), SI
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORL  BX, BX

sixteen:
	VPMAXUD      (SI)(BX*1), Y0, Y0
	VPMAXUD      32(SI)(BX*1), Y1, Y1
	ADDL         $64, BX
	CMPL         BX, $512
	JB           sixteen
	VPMAXUD      Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVD        X0, AX
	MOVL         AX, ret+8(FP)
	VZEROUPPER
	RET

#define ADD(off) \
	VPADDD  off(SI)(BX*1), Y1, Y0; \
	VMOVDQU Y0, off(DI)(BX*1)

// func addAVX2(dst, src *Block, n uint32)
TEXT ·addAVX2(SB), NOSPLIT, $0-20
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	SPLAT(n+16(FP), X1, Y1)
	XORL BX, BX

quarter:
	ADD(0)
	ADD(32)
	ADD(64)
	ADD(96)
	ADDL $128, BX
	CMPL BX, $512
	JB   quarter
	VZEROUPPER
	RET

// func deltasAVX2(gaps, docs *Block, prev, bias uint32)
TEXT ·deltasAVX2(SB), NOSPLIT, $0-24
	MOVQ     gaps+0(FP), DI
	MOVQ     docs+8(FP), SI
	SPLAT(prev+16(FP), X1, Y1)
	SPLAT(bias+20(FP), X2, Y2)
	VMOVDQU  (SI), Y0
	VINSERTI128 $1, X0, Y1, Y1
	VPALIGNR $12, Y1, Y0, Y1   // prev and the first seven
	XORL     BX, BX
	JMP      subtract

eight:
	VMOVDQU (SI)(BX*1), Y0
	VMOVDQU -4(SI)(BX*1), Y1

subtract:
	VPSUBD  Y1, Y0, Y0
	VPSUBD  Y2, Y0, Y0
	VMOVDQU Y0, (DI)(BX*1)
	ADDL    $32, BX
	CMPL    BX, $512
	JB      eight
	VZEROUPPER
	RET

// SUM adds up eight values, from the sum so far in Y2. Its VPERM2I128 carries the low half's
// sum into the high half.
#define SUM(off) \
	VPADDD     off(SI)(BX*1), Y3, Y0; \
	VPSLLDQ    $4, Y0, Y1;            \
	VPADDD     Y1, Y0, Y0;            \
	VPSLLDQ    $8, Y0, Y1;            \
	VPADDD     Y1, Y0, Y0;            \
	VPSHUFD    $0xff, Y0, Y1;         \
	VPERM2I128 $0x01, Y1, Y1, Y5;     \
	VPADDD     Y2, Y0, Y0;            \
	VPADDD     Y5, Y1, Y1;            \
	VPADDD     Y1, Y2, Y2;            \
	VPBLENDD   $0x0f, Y4, Y5, Y5;     \
	VPADDD     Y5, Y0, Y0;            \
	VMOVDQU    Y0, off(SI)(BX*1)

// func sumsAVX2(values *Block, prev, bias uint32)
TEXT ·sumsAVX2(SB), NOSPLIT, $0-16
	MOVQ values+0(FP), SI
	SPLAT(prev+8(FP), X2, Y2)
	SPLAT(bias+12(FP), X3, Y3)
	VPXOR Y4, Y4, Y4
	XORL  BX, BX

quarter:
	SUM(0)
	SUM(32)
	SUM(64)
	SUM(96)
	ADDL $128, BX
	CMPL BX, $512
	JB   quarter
	VZEROUPPER
	RET

// DESCENTS marks in Y2 where a value at off is no larger than the one before.
#define DESCENTS(off) \
	VMOVDQU  off-4(SI)(BX*1), Y0;    \
	VPMAXUD  off(SI)(BX*1), Y0, Y1;  \
	VPCMPEQD Y0, Y1, Y0;             \
	VPOR     Y0, Y2, Y2

// func ascendingAVX2(values *Block) bool
TEXT ·ascendingAVX2(SB), NOSPLIT, $0-9
	MOVQ  values+0(FP), SI
	VPXOR Y2, Y2, Y2
	XORL  BX, BX
	DESCENTS(4)

eight:
	DESCENTS(32)
	ADDL   $32, BX
	CMPL   BX, $480
	JB     eight
	VPTEST Y2, Y2
	SETEQ  ret+8(FP)
	VZEROUPPER
	RET
