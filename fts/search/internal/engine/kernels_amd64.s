//go:build !purego

#include "textflag.h"

// The twins of these kernels are in kernels.go.

// PIVOT puts the last document of a row, or else of the block, in a lane.
#define PIVOT(row, lane, x) \
	MOVL    $(8*row+7), AX;            \
	CMPL    AX, R11;                   \
	CMOVLHI R11, AX;                   \
	VPINSRD $lane, (R10)(AX*4), x, x

#define PIVOTS(row, x) \
	VPXOR x, x, x;        \
	PIVOT((row+0), 0, x); \
	PIVOT((row+1), 1, x); \
	PIVOT((row+2), 2, x); \
	PIVOT((row+3), 3, x)

// func intersectAVX2(inDocs, inBlock *uint32, docs []uint32, first int, block []uint32) (taken, found int)
//
// The block is sixteen rows of eight. A document is held against the ends of all rows, and
// then against the one row that may have it. Nothing branches on what is found.
TEXT ·intersectAVX2(SB), NOSPLIT, $0-88
	MOVQ inDocs+0(FP), R8
	MOVQ inBlock+8(FP), R9
	MOVQ docs_base+16(FP), SI
	MOVQ docs_len+24(FP), R13
	MOVQ first+40(FP), CX
	MOVQ block_base+48(FP), R10
	MOVQ block_len+56(FP), R11
	DECQ R11
	PIVOTS(0, X1)
	PIVOTS(4, X3)
	PIVOTS(8, X2)
	PIVOTS(12, X4)
	VINSERTI128 $1, X3, Y1, Y1
	VINSERTI128 $1, X4, Y2, Y2
	VPCMPEQD    Y3, Y3, Y3
	VPSLLD      $31, Y3, Y3       // flipping the sign makes a signed comparison unsigned
	VPXOR       Y3, Y1, Y1
	VPXOR       Y3, Y2, Y2
	MOVL        (R10)(R11*4), R12 // the block's last document
	SUBL        $7, R11           // where the last row starts
	XORL        DI, DI

document:
	CMPL         R12, (SI)(CX*4)
	JB           done
	VPBROADCASTD (SI)(CX*4), Y0
	VPXOR        Y3, Y0, Y4
	VPCMPGTD     Y1, Y4, Y5
	VPCMPGTD     Y2, Y4, Y4
	VPACKSSDW    Y4, Y5, Y4
	VPMOVMSKB    Y4, AX
	POPCNTL      AX, AX              // two for each row that ends below the document
	SHLL         $2, AX
	CMPL         AX, R11
	CMOVLHI      R11, AX
	VPCMPEQD     (R10)(AX*4), Y0, Y0
	VMOVMSKPS    Y0, DX
	TZCNTL       DX, BX
	ADDL         BX, AX
	MOVL         CX, (R8)(DI*4)
	MOVL         AX, (R9)(DI*4)
	NEGL         DX                  // carries if it was found
	ADCQ         $0, DI
	INCQ         CX
	CMPQ         CX, R13
	JB           document

done:
	SUBQ first+40(FP), CX
	MOVQ CX, taken+72(FP)
	MOVQ DI, found+80(FP)
	VZEROUPPER
	RET

// func scoreAllAVX2(scores []points, freqs, lengths *uint32, weight, k1, base, slope float64)
//
// It rounds where scorer.score does, and so gives the same bits. Integers become floats, and
// floats integers, as the low bits of 2^52. The last four may overlap those before.
TEXT ·scoreAllAVX2(SB), NOSPLIT, $0-72
	MOVQ         scores_base+0(FP), DI
	MOVQ         scores_len+8(FP), DX
	MOVQ         freqs+24(FP), SI
	MOVQ         lengths+32(FP), BX
	VBROADCASTSD weight+40(FP), Y2
	VBROADCASTSD k1+48(FP), Y3
	VBROADCASTSD base+56(FP), Y4
	VBROADCASTSD slope+64(FP), Y5
	MOVQ         $0x4330000000000000, AX // 2^52
	VMOVQ        AX, X6
	VBROADCASTSD X6, Y6
	MOVQ         $0x3ff0000000000000, AX // 1
	VMOVQ        AX, X7
	VBROADCASTSD X7, Y7
	SUBQ         $4, DX
	XORL         CX, CX

four:
	CMPQ      CX, DX
	CMOVQHI   DX, CX
	VPMOVZXDQ (SI)(CX*4), Y0
	VPMOVZXDQ (BX)(CX*4), Y1
	VPOR      Y6, Y0, Y0
	VPOR      Y6, Y1, Y1
	VSUBPD    Y6, Y0, Y0
	VSUBPD    Y6, Y1, Y1
	VMULPD    Y5, Y1, Y1
	VADDPD    Y4, Y1, Y1
	VMULPD    Y3, Y1, Y1
	VADDPD    Y0, Y1, Y1
	VDIVPD    Y1, Y0, Y0
	VMULPD    Y2, Y0, Y0
	VROUNDPD  $3, Y0, Y0     // toward zero
	VMAXPD    Y7, Y0, Y0
	VADDPD    Y6, Y0, Y0
	VPXOR     Y6, Y0, Y0
	VMOVDQU   Y0, (DI)(CX*8)
	CMPQ      CX, DX
	LEAQ      4(CX), CX
	JB        four
	VZEROUPPER
	RET

// func keepAboveAVX2(docs *uint32, scores *points, n int, toBeat points) (kept int)
TEXT ·keepAboveAVX2(SB), NOSPLIT, $0-40
	MOVQ         docs+0(FP), DI
	MOVQ         scores+8(FP), SI
	MOVQ         n+16(FP), DX
	VPBROADCASTQ toBeat+24(FP), Y3
	LEAQ         ·keptLanes(SB), R8
	XORL         BX, BX
	XORL         CX, CX

four:
	VMOVDQU   (SI)(CX*8), Y0
	VMOVDQU   (DI)(CX*4), X1
	VPCMPGTQ  Y3, Y0, Y2
	VMOVMSKPD Y2, AX
	POPCNTL   AX, R9
	SHLL      $6, AX
	VPERMILPS (R8)(AX*1), X1, X1
	VMOVDQU   32(R8)(AX*1), Y2
	VPERMD    Y0, Y2, Y0
	VMOVDQU   X1, (DI)(BX*4)
	VMOVDQU   Y0, (SI)(BX*8)
	ADDQ      R9, BX
	ADDQ      $4, CX
	CMPQ      CX, DX
	JB        four
	MOVQ      BX, kept+32(FP)
	VZEROUPPER
	RET

// func copyFrequentAVX2(keptDocs, keptFreqs, docs, freqs *uint32, n int, futile uint32) (kept int)
TEXT ·copyFrequentAVX2(SB), NOSPLIT, $0-56
	MOVQ         keptDocs+0(FP), DI
	MOVQ         keptFreqs+8(FP), R9
	MOVQ         docs+16(FP), SI
	MOVQ         freqs+24(FP), R10
	MOVQ         n+32(FP), DX
	MOVL         futile+40(FP), AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3
	LEAQ         ·otherLanes(SB), R8
	XORL         BX, BX
	XORL         CX, CX

eight:
	VMOVDQU   (R10)(CX*4), Y0
	VPMAXUD   Y3, Y0, Y2
	VPCMPEQD  Y3, Y2, Y2
	VMOVMSKPS Y2, AX           // the futile ones
	VPMOVZXBD (R8)(AX*8), Y2
	VPERMD    Y0, Y2, Y0
	VPERMD    (SI)(CX*4), Y2, Y1
	VMOVDQU   Y0, (R9)(BX*4)
	VMOVDQU   Y1, (DI)(BX*4)
	XORL      $0xff, AX
	POPCNTL   AX, AX
	ADDQ      AX, BX
	ADDQ      $8, CX
	CMPQ      CX, DX
	JB        eight
	MOVQ      BX, kept+48(FP)
	VZEROUPPER
	RET
