//go:build !purego

#include "textflag.h"

DATA laneNumbers<>+0(SB)/8, $0x0706050403020100
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $8

// LARGEST leaves the largest of eight lanes in the first.
#define LARGEST(y, x) \
	VEXTRACTI128 $1, y, X0;    \
	VPMAXUD      X0, x, x;     \
	VPSHUFD      $0x4e, x, X0; \
	VPMAXUD      X0, x, x;     \
	VPSHUFD      $0xb1, x, X0; \
	VPMAXUD      X0, x, x

// func sumPicksAVX2(dst, gaps *Padded, first uint32, freqs *uint32, ends, places []uint32, lifts *uint32) (done, written int, highest, widest uint32)
//
// It adds up eight gaps a turn, so that for most postings nothing branches on the frequency.
TEXT ·sumPicksAVX2(SB), NOSPLIT, $0-112
	MOVQ      dst+0(FP), DI
	MOVQ      gaps+8(FP), SI
	MOVQ      freqs+24(FP), R8
	MOVQ      ends_base+32(FP), R9
	MOVQ      places_base+56(FP), R10
	MOVQ      lifts+80(FP), R11
	VPMOVZXBD laneNumbers<>(SB), Y4
	VPXOR     Y5, Y5, Y5              // the highest position
	VPXOR     Y6, Y6, Y6              // the widest gap
	XORL      CX, CX                  // picks done
	XORL      BX, BX                  // positions written

pick:
	MOVL         (R10)(CX*4), AX
	CMPQ         AX, ends_len+40(FP)
	JAE          stop
	MOVL         (R8)(AX*4), DX      // the frequency
	MOVL         (R9)(AX*4), AX
	SUBL         DX, AX
	SUBL         first+16(FP), AX    // its first gap
	LEAQ         (AX)(DX*1), R12
	CMPQ         R12, $128
	JA           stop
	LEAQ         (BX)(DX*1), R13
	CMPQ         R13, $128
	JA           stop
	VPBROADCASTD (R11)(CX*4), Y3
	VPXOR        Y2, Y2, Y2          // the position so far

eight:
	VMOVD        DX, X0
	VPBROADCASTD X0, Y0
	VPCMPGTD     Y4, Y0, Y0
	VPAND        (SI)(AX*4), Y0, Y0
	VPMAXUD      Y0, Y6, Y6
	VPSLLDQ      $4, Y0, Y1
	VPADDD       Y1, Y0, Y0
	VPSLLDQ      $8, Y0, Y1
	VPADDD       Y1, Y0, Y0
	VPSHUFD      $0xff, Y0, Y1
	VPERM2I128   $0x08, Y1, Y1, Y1  // carry the low half's sum into the high half
	VPADDD       Y2, Y0, Y0
	VPADDD       Y1, Y0, Y0
	VPMAXUD      Y0, Y5, Y5
	VPADDD       Y3, Y0, Y1
	VMOVDQU      Y1, (DI)(BX*4)
	SUBL         $8, DX
	JG           more
	MOVQ         R13, BX
	INCQ         CX
	CMPQ         CX, places_len+64(FP)
	JB           pick

stop:
	MOVQ  CX, done+88(FP)
	MOVQ  BX, written+96(FP)
	LARGEST(Y5, X5)
	LARGEST(Y6, X6)
	VMOVD X5, AX
	MOVL  AX, highest+104(FP)
	VMOVD X6, AX
	MOVL  AX, widest+108(FP)
	VZEROUPPER
	RET

more:
	VPSHUFD $0xff, Y0, Y2
	VPERMQ  $0xff, Y2, Y2
	ADDQ    $8, AX
	ADDQ    $8, BX
	JMP     eight
