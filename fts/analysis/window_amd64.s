//go:build !purego

#include "textflag.h"

// Both kernels are twins of findEdgesPortable. They keep:
//   SI  the text        BX  the stride's offset   CX  strides left
//   DI  the edges       R8  edges found           R9  1 while inside a word

// FETCH_AHEAD asks for the text two windows on from where this one was copied,
// R12. It is read once, so it should not push the vocabulary out of the cache.
#define FETCH_AHEAD PREFETCHNTA 2048(R12)(BX*1)

// CHANGES turns the mask of word bytes in AX into a mask of word edges, and
// counts them in DX.
#define CHANGES \
	LEAQ    (R9)(AX*2), DX; \
	MOVQ    AX, R9;         \
	SHRQ    $63, R9;        \
	XORQ    DX, AX;         \
	POPCNTQ AX, DX

#define SPLAT2(byte, x, y) \
	MOVL         $byte, AX; \
	VMOVD        AX, x;     \
	VPBROADCASTB x, y

// CLASSIFY lower-cases 32 bytes in place and leaves their word mask in out.
// AVX2 compares signed bytes, so each range is first moved to start at -128.
#define CLASSIFY(off, out) \
	VMOVDQU   off(SI)(BX*1), Y0; \
	VPOR      Y0, Y15, Y15;      \
	VPOR      Y0, Y10, Y1;       \
	VPADDB    Y1, Y11, Y1;       \
	VPCMPGTB  Y1, Y12, Y1;       \
	VPADDB    Y0, Y13, Y2;       \
	VPCMPGTB  Y2, Y14, Y2;       \
	VPAND     Y1, Y10, Y3;       \
	VPOR      Y3, Y0, Y0;        \
	VMOVDQU   Y0, off(SI)(BX*1); \
	VPOR      Y1, Y2, Y1;        \
	VPOR      Y1, Y0, Y1;        \
	VPMOVMSKB Y1, out

#define EDGE(off) \
	TZCNTQ AX, R11;      \
	BLSRQ  AX, AX;       \
	ADDL   BX, R11;      \
	MOVW   R11, off(R10)

// func findEdgesAVX2(text *byte, spans *token.Span, strides int, source *byte) (edges int, allASCII bool)
TEXT ·findEdgesAVX2(SB), NOSPLIT, $0-41
	MOVQ  text+0(FP), SI
	MOVQ  spans+8(FP), DI
	MOVQ  strides+16(FP), CX
	MOVQ  source+24(FP), R12
	SPLAT2(0x20, X10, Y10)
	SPLAT2(0x1f, X11, Y11) // 'a' to -128
	SPLAT2(0x9a, X12, Y12) // -128 + 26
	SPLAT2(0x50, X13, Y13) // '0' to -128
	SPLAT2(0x8a, X14, Y14) // -128 + 10
	VPXOR Y15, Y15, Y15    // all bytes, ORed
	XORL  BX, BX
	XORL  R8, R8
	XORL  R9, R9

stride:
	FETCH_AHEAD
	CLASSIFY(0, AX)
	CLASSIFY(32, DX)
	SHLQ $32, DX
	ORQ  DX, AX
	CHANGES
	LEAQ (DI)(R8*2), R10
	ADDQ DX, R8

	// Eight edges at a time, found or not, mispredict less than an exact loop.
eight:
	EDGE(0)
	EDGE(2)
	EDGE(4)
	EDGE(6)
	EDGE(8)
	EDGE(10)
	EDGE(12)
	EDGE(14)
	ADDQ $16, R10
	SUBQ $8, DX
	JG   eight

	ADDQ $64, BX
	DECQ CX
	JNZ  stride

	MOVQ      R8, edges+32(FP)
	VPMOVMSKB Y15, AX
	TESTL     AX, AX
	SETEQ     allASCII+40(FP)
	VZEROUPPER
	RET

DATA offsets<>+0(SB)/8, $0x0706050403020100
DATA offsets<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA offsets<>+16(SB)/8, $0x1716151413121110
DATA offsets<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA offsets<>+32(SB)/8, $0x2726252423222120
DATA offsets<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA offsets<>+48(SB)/8, $0x3736353433323130
DATA offsets<>+56(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL offsets<>(SB), RODATA|NOPTR, $64

#define SPLAT512(byte, z) \
	MOVL         $byte, AX; \
	VPBROADCASTB AX, z

// func findEdgesAVX512(text *byte, spans *token.Span, strides int, source *byte) (edges int, allASCII bool)
TEXT ·findEdgesAVX512(SB), NOSPLIT, $0-41
	MOVQ      text+0(FP), SI
	MOVQ      spans+8(FP), DI
	MOVQ      strides+16(FP), CX
	MOVQ      source+24(FP), R12
	VMOVDQU64 offsets<>(SB), Z9
	SPLAT512(0x20, Z10)
	SPLAT512(0x61, Z11) // 'a'
	SPLAT512(26, Z12)
	SPLAT512(0x30, Z13) // '0'
	SPLAT512(10, Z14)
	KXORQ     K4, K4, K4 // bytes outside ASCII, ORed
	XORL      BX, BX
	XORL      R8, R8
	XORL      R9, R9

stride:
	FETCH_AHEAD
	VMOVDQU64 (SI)(BX*1), Z0
	VPORQ     Z0, Z10, Z1
	VPSUBB    Z11, Z1, Z2
	VPCMPUB   $1, Z12, Z2, K1 // letters
	VPSUBB    Z13, Z0, Z2
	VPCMPUB   $1, Z14, Z2, K2 // digits
	VPMOVB2M  Z0, K3
	VMOVDQU8  Z1, K1, Z0
	VMOVDQU64 Z0, (SI)(BX*1)
	KORQ      K3, K4, K4
	KORQ      K1, K2, K1
	KORQ      K1, K3, K1
	KMOVQ     K1, AX
	CHANGES

	// Gather the edges' offsets, and widen them to 16 bits in two halves.
	KMOVQ         AX, K1
	VPCOMPRESSB.Z Z9, K1, Z0
	VPBROADCASTW  BX, Z3
	VEXTRACTI64X4 $1, Z0, Y1
	VPMOVZXBW     Y0, Z0
	VPMOVZXBW     Y1, Z1
	VPADDW        Z3, Z0, Z0
	VPADDW        Z3, Z1, Z1
	VMOVDQU64     Z0, (DI)(R8*2)
	VMOVDQU64     Z1, 64(DI)(R8*2)
	ADDQ          DX, R8

	ADDQ $64, BX
	DECQ CX
	JNZ  stride

	MOVQ     R8, edges+32(FP)
	KORTESTQ K4, K4
	SETEQ    allASCII+40(FP)
	VZEROUPPER
	RET
