//go:build !purego

#include "textflag.h"

// A block is 32 rows of four values, and a row is one 128-bit vector. The width,
// in CX, is from 1 to 32. No kernel touches a byte past the packed block.

// MASK leaves the low CX bits set in AX.
#define MASK \
	MOVL  $-1, AX;   \
	BZHIL CX, AX, AX

DATA evens<>+0(SB)/8, $0x0000000200000000
DATA evens<>+8(SB)/8, $0x0000000600000004
DATA evens<>+16(SB)/8, $0
DATA evens<>+24(SB)/8, $0
GLOBL evens<>(SB), RODATA|NOPTR, $32

// func packAVX2(dst *byte, values *Block, width int)
//
// Each lane gathers bits in 64. Its low word is stored after every row, and the
// output moves on when that word is full, so nothing branches on the width.
TEXT ·packAVX2(SB), NOSPLIT, $0-24
	MOVQ         dst+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         width+16(FP), CX
	MASK
	VMOVQ        AX, X1
	VPBROADCASTQ X1, Y1          // the mask
	VMOVQ        CX, X2
	VPBROADCASTQ X2, Y2          // the width
	MOVL         $32, AX
	VMOVQ        AX, X3
	VPBROADCASTQ X3, Y3
	VMOVDQU      evens<>(SB), Y4
	VPXOR        Y5, Y5, Y5      // pending bits
	VPXOR        Y6, Y6, Y6      // how many
	XORL         BX, BX          // bits packed in a lane
	LEAQ         512(SI), R8

row:
	VPMOVZXDQ (SI), Y0
	VPAND     Y1, Y0, Y0
	VPSLLVQ   Y6, Y0, Y0
	VPOR      Y0, Y5, Y5
	VPERMD    Y5, Y4, Y0
	MOVL      BX, DX
	SHRL      $5, DX
	SHLL      $4, DX
	VMOVDQU   X0, (DI)(DX*1)
	VPADDQ    Y2, Y6, Y6
	VPAND     Y3, Y6, Y0     // 32 if the word is full
	VPSRLVQ   Y0, Y5, Y5
	VPANDN    Y6, Y3, Y6
	ADDL      CX, BX
	ADDQ      $16, SI
	CMPQ      SI, R8
	JB        row
	VZEROUPPER
	RET

// FOLD joins the eight rows of a and b pairwise into four rows of twice the width.
#define FOLD(a, b, out) \
	VSHUFI64X2 $0xdd, b, a, Z9;  \
	VSHUFI64X2 $0x88, b, a, out; \
	VPSLLVD    Z8, Z9, Z9;       \
	VPORD      Z9, out, out

#define FOLDED \
	VPADDD Z8, Z8, Z8; \
	ADDL   CX, CX;     \
	SHRL   $1, R8

// func packAVX512(dst *byte, values *Block, width int)
//
// Narrow rows are first joined in registers, which leaves the row loop of
// packAVX2 a half, a quarter or an eighth of its turns.
TEXT ·packAVX512(SB), NOSPLIT, $256-24
	MOVQ         dst+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         width+16(FP), CX
	MOVL         $512, R8         // bytes of rows
	CMPL         CX, $16
	JA           rows
	MASK
	VPBROADCASTD AX, Z9
	VPBROADCASTD CX, Z8
	VPANDD       (SI), Z9, Z0
	VPANDD       64(SI), Z9, Z1
	VPANDD       128(SI), Z9, Z2
	VPANDD       192(SI), Z9, Z3
	VPANDD       256(SI), Z9, Z4
	VPANDD       320(SI), Z9, Z5
	VPANDD       384(SI), Z9, Z6
	VPANDD       448(SI), Z9, Z7
	FOLD(Z0, Z1, Z0)
	FOLD(Z2, Z3, Z1)
	FOLD(Z4, Z5, Z2)
	FOLD(Z6, Z7, Z3)
	FOLDED
	CMPL         CX, $16
	JA           store
	FOLD(Z0, Z1, Z0)
	FOLD(Z2, Z3, Z1)
	FOLDED
	CMPL         CX, $16
	JA           store
	FOLD(Z0, Z1, Z0)
	FOLDED

store:
	MOVQ      SP, SI
	VMOVDQU64 Z0, (SI)
	VMOVDQU64 Z1, 64(SI)
	VMOVDQU64 Z2, 128(SI)
	VMOVDQU64 Z3, 192(SI)

rows:
	MASK
	VPBROADCASTQ AX, Y1
	VPBROADCASTQ CX, Y2
	MOVL         $32, AX
	VPBROADCASTQ AX, Y3
	VPXOR        Y5, Y5, Y5
	VPXOR        Y6, Y6, Y6
	XORL         BX, BX
	ADDQ         SI, R8

row:
	VPMOVZXDQ (SI), Y0
	VPAND     Y1, Y0, Y0
	VPSLLVQ   Y6, Y0, Y0
	VPOR      Y0, Y5, Y5
	VPMOVQD   Y5, X0
	MOVL      BX, DX
	SHRL      $5, DX
	SHLL      $4, DX
	VMOVDQU   X0, (DI)(DX*1)
	VPADDQ    Y2, Y6, Y6
	VPAND     Y3, Y6, Y0
	VPSRLVQ   Y0, Y5, Y5
	VPANDN    Y6, Y3, Y6
	ADDL      CX, BX
	ADDQ      $16, SI
	CMPQ      SI, R8
	JB        row
	VZEROUPPER
	RET

// The row and the lane of each of sixteen values.
DATA rowOf<>+0(SB)/8, $0x0101010100000000
DATA rowOf<>+8(SB)/8, $0x0303030302020202
GLOBL rowOf<>(SB), RODATA|NOPTR, $16
DATA laneOf<>+0(SB)/8, $0x0302010003020100
DATA laneOf<>+8(SB)/8, $0x0302010003020100
GLOBL laneOf<>(SB), RODATA|NOPTR, $16

// WORDS finds the words that hold the first and the last bit of the row at bit
// BX, as offsets in units of eight bytes, and moves BX on by a row.
#define WORDS(first, last) \
	MOVL BX, first;     \
	ADDL CX, BX;        \
	LEAL -1(BX), last;  \
	SHRL $5, first;     \
	SHRL $5, last;      \
	ADDL first, first;  \
	ADDL last, last

// func unpackAVX2(values *Block, src *byte, width int)
//
// Two rows a turn. A row that lies in one word reads it twice, and the second
// copy is shifted clear of the mask.
TEXT ·unpackAVX2(SB), NOSPLIT, $0-24
	MOVQ         values+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         width+16(FP), CX
	MASK
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2           // the mask
	VMOVD        CX, X3
	VPBROADCASTD X3, Y3
	VPMOVZXBD    rowOf<>(SB), Y4
	VPMULLD      Y3, Y4, Y4       // the bit where each row starts
	VPADDD       Y3, Y3, Y3
	MOVL         $32, AX
	VMOVD        AX, X5
	VPBROADCASTD X5, Y5
	VPCMPEQD     Y6, Y6, Y6
	VPSRLD       $27, Y6, Y6      // 31
	XORL         BX, BX
	LEAQ         512(DI), R12

rows:
	WORDS(R8, R9)
	WORDS(R10, R11)
	VMOVDQU     (SI)(R8*8), X0
	VMOVDQU     (SI)(R9*8), X1
	VINSERTI128 $1, (SI)(R10*8), Y0, Y0
	VINSERTI128 $1, (SI)(R11*8), Y1, Y1
	VPAND       Y6, Y4, Y7
	VPSRLVD     Y7, Y0, Y0
	VPSUBD      Y7, Y5, Y7
	VPSLLVD     Y7, Y1, Y1
	VPOR        Y1, Y0, Y0
	VPAND       Y2, Y0, Y0
	VMOVDQU     Y0, (DI)
	VPADDD      Y3, Y4, Y4
	ADDQ        $32, DI
	CMPQ        DI, R12
	JB          rows
	VZEROUPPER
	RET

// func unpackAVX512(values *Block, src *byte, width int)
//
// Four rows a turn. Their first bits lie in four words in a row, and so do their
// last bits; each four are loaded under a mask that ends with the block.
TEXT ·unpackAVX512(SB), NOSPLIT, $0-24
	MOVQ         values+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         width+16(FP), CX
	MASK
	VPBROADCASTD AX, Z2           // the mask
	VPBROADCASTD CX, Z3
	VPMOVZXBD    rowOf<>(SB), Z4
	VPMULLD      Z3, Z4, Z4       // the bit where each row starts, from the first row
	VPMOVZXBD    laneOf<>(SB), Z5
	MOVL         $3, AX
	VPBROADCASTD AX, Z6
	MOVL         $-1, R9
	XORL         BX, BX           // the bit where the first row starts
	LEAQ         512(DI), R12

rows:
	MOVL         BX, R8
	SHRL         $5, R8
	MOVL         CX, DX
	SUBL         R8, DX
	SHLL         $2, DX            // 32-bit values left in the block
	BZHIL        DX, R9, AX
	KMOVW        AX, K1
	SHRL         $4, AX
	KMOVW        AX, K2
	SHLL         $4, R8
	VMOVDQU32.Z  (SI)(R8*1), K1, Z0
	VMOVDQU32.Z  16(SI)(R8*1), K2, Z1
	MOVL         BX, AX
	ANDL         $31, AX
	VPBROADCASTD AX, Z7
	VPADDD       Z4, Z7, Z7
	VPSRLD       $3, Z7, Z8
	VPTERNLOGD   $0xb8, Z5, Z6, Z8 // 4 x word + lane
	VPERMD       Z0, Z8, Z0
	VPERMD       Z1, Z8, Z1
	VPSHRDVD     Z7, Z1, Z0
	VPANDD       Z2, Z0, Z0
	VMOVDQU32    Z0, (DI)
	LEAL         (BX)(CX*4), BX
	ADDQ         $64, DI
	CMPQ         DI, R12
	JB           rows
	VZEROUPPER
	RET
