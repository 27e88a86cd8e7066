//go:build !purego

#include "textflag.h"

// The bit for each high nibble of a byte. Those past ASCII have none, so are never known.
DATA nibbleBit<>+0(SB)/8, $0x8040201008040201
DATA nibbleBit<>+8(SB)/8, $0
GLOBL nibbleBit<>(SB), RODATA|NOPTR, $16

// FOLD makes room in each byte of Y0 for the marks of 16 more bytes.
#define FOLD(off) \
	VPADDB         Y0, Y0, Y0;  \
	VBROADCASTI128 off(AX), Y1; \
	VPOR           Y1, Y0, Y0

// func skipKnownAVX2(has *[256]byte, text *byte, n int) int
//
// Byte l of Y0 has bit h set if the byte with the nibbles h and l is known.
TEXT ·skipKnownAVX2(SB), NOSPLIT, $0-32
	MOVQ           has+0(FP), AX
	MOVQ           text+8(FP), SI
	MOVQ           n+16(FP), CX
	VBROADCASTI128 112(AX), Y0
	FOLD(96)
	FOLD(80)
	FOLD(64)
	FOLD(48)
	FOLD(32)
	FOLD(16)
	FOLD(0)
	VBROADCASTI128 nibbleBit<>(SB), Y1
	MOVL           $0x0f, AX
	VMOVD          AX, X2
	VPBROADCASTB   X2, Y2
	VPXOR          Y3, Y3, Y3
	XORL           DX, DX

vector:
	VMOVDQU   (SI)(DX*1), Y4
	VPSRLW    $4, Y4, Y5
	VPAND     Y2, Y5, Y5
	VPSHUFB   Y4, Y0, Y4
	VPSHUFB   Y5, Y1, Y5
	VPAND     Y4, Y5, Y4
	VPCMPEQB  Y3, Y4, Y4
	VPMOVMSKB Y4, AX
	TESTL     AX, AX
	JNZ       unknown
	ADDQ      $32, DX
	CMPQ      DX, CX
	JB        vector
	JMP       done

unknown:
	TZCNTL AX, AX
	ADDQ   AX, DX

done:
	MOVQ DX, ret+24(FP)
	VZEROUPPER
	RET

// CLIMB leaves in Y1 each byte of Y0, plus the rise of every step that it has reached.
// The steps are from R8 up to R9.
#define CLIMB \
	VMOVDQA      Y0, Y1;     \
	MOVQ         R8, AX;     \
step:                        \
	VPBROADCASTB (AX), Y2;   \
	VPBROADCASTB 1(AX), Y3;  \
	VPMAXUB      Y0, Y2, Y2; \
	VPCMPEQB     Y0, Y2, Y2; \
	VPAND        Y3, Y2, Y2; \
	VPADDB       Y2, Y1, Y1; \
	ADDQ         $2, AX;     \
	CMPQ         AX, R9;     \
	JB           step

// func packAVX2(out, text *byte, n int, steps *step, stepCount int, width uint)
//
// Neighbours are joined three times, which leaves eight symbols in each word.
TEXT ·packAVX2(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), DI
	MOVQ text+8(FP), SI
	MOVQ n+16(FP), DX
	MOVQ steps+24(FP), R8
	MOVQ stepCount+32(FP), R9
	MOVQ width+40(FP), CX
	LEAQ (R8)(R9*2), R9
	LEAQ (CX)(CX*2), BX

	MOVL         $0x100, AX
	SHLL         CX, AX
	INCL         AX
	VMOVD        AX, X8
	VPBROADCASTW X8, Y8       // 1 and 1<<width
	MOVL         $0x10000, AX
	SHLL         CX, AX
	SHLL         CX, AX
	INCL         AX
	VMOVD        AX, X9
	VPBROADCASTD X9, Y9       // 1 and 1<<2*width
	LEAQ         (BX)(CX*1), AX
	VMOVQ        AX, X10      // 4*width
	VPXOR        Y11, Y11, Y11

vector:
	VMOVDQU      (SI), Y0
	CLIMB
	VPMADDUBSW   Y1, Y8, Y1
	VPMADDWD     Y1, Y9, Y1
	VPSRLQ       $32, Y1, Y2
	VPSLLQ       X10, Y2, Y2
	VPBLENDD     $0xaa, Y11, Y1, Y1
	VPOR         Y2, Y1, Y1
	VEXTRACTI128 $1, Y1, X2
	VMOVQ        X1, (DI)
	VPEXTRQ      $1, X1, (DI)(CX*1)
	VMOVQ        X2, (DI)(CX*2)
	VPEXTRQ      $1, X2, (DI)(BX*1)
	LEAQ         (DI)(CX*4), DI
	ADDQ         $32, SI
	SUBQ         $32, DX
	JNZ          vector
	VZEROUPPER
	RET

// func unpackAVX2(text, packed *byte, n int, steps *step, stepCount int, width uint)
//
// Each word of eight symbols is halved three times. Only the last time clears the bits above them.
TEXT ·unpackAVX2(SB), NOSPLIT, $0-48
	MOVQ text+0(FP), DI
	MOVQ packed+8(FP), SI
	MOVQ n+16(FP), DX
	MOVQ steps+24(FP), R8
	MOVQ stepCount+32(FP), R9
	MOVQ width+40(FP), CX
	LEAQ (R8)(R9*2), R9
	LEAQ (CX)(CX*2), BX

	MOVL         $8, AX
	SUBL         CX, AX
	VMOVD        AX, X8    // 8 - width
	VPADDD       X8, X8, X9
	VPADDD       X9, X9, X10
	MOVL         $1, AX
	SHLL         CX, AX
	DECL         AX
	VMOVD        AX, X11
	VPBROADCASTW X11, Y11  // a symbol's bits in the even bytes
	VPSLLW       $8, Y11, Y12

vector:
	VMOVQ       (SI), X0
	VPINSRQ     $1, (SI)(CX*1), X0, X0
	VMOVQ       (SI)(CX*2), X1
	VPINSRQ     $1, (SI)(BX*1), X1, X1
	VINSERTI128 $1, X1, Y0, Y0
	VPSLLQ      X10, Y0, Y1
	VPBLENDD    $0xaa, Y1, Y0, Y0
	VPSLLD      X9, Y0, Y1
	VPBLENDW    $0xaa, Y1, Y0, Y0
	VPSLLW      X8, Y0, Y1
	VPAND       Y11, Y0, Y0
	VPAND       Y12, Y1, Y1
	VPOR        Y1, Y0, Y0
	CLIMB
	VMOVDQU     Y1, (DI)
	LEAQ        (SI)(CX*4), SI
	ADDQ        $32, DI
	SUBQ        $32, DX
	JNZ         vector
	VZEROUPPER
	RET
