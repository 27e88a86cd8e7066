//go:build !purego

#include "textflag.h"

// The twin of findEdgesPortable. It keeps:
//   R0  the text        R2  strides left   R4  where the first edge went
//   R1  the next edge   R3  placesOfBits
//   V16 all bytes, ORed
//   V17 1 while inside a word
//   V18 the offset of the next eight bytes of text, in each of eight lanes
// and constants from V24 on.

// Go's assembler lacks these. They take the numbers of vector registers, in Go's order.
//
// CMHI_B16 sets each byte of Vd to all ones where Vn > Vm, unsigned, and else to zero.
// UMAXV_B16 leaves the largest byte of Vn in Vd.
#define CMHI_B16(m, n, d) WORD $(0x6e203400 | (m)<<16 | (n)<<5 | (d))
#define UMAXV_B16(n, d)   WORD $(0x6e30a800 | (n)<<5 | (d))

// CLASSIFY lower-cases the 16 bytes of text. Each byte of out gets its own bit of a
// mask if it is part of a word, and else zero.
#define CLASSIFY(text, out) \
	VORR   text.B16, V16.B16, V16.B16; \
	VORR   V24.B16, text.B16, V19.B16; /* in lower case, if a letter */ \
	VSUB   V25.B16, V19.B16, V20.B16;  \
	CMHI_B16(20, 26, 20);              /* the letters */ \
	VSUB   V27.B16, text.B16, V21.B16; \
	CMHI_B16(21, 28, 21);              /* the digits */ \
	VBIT   V20.B16, V19.B16, text.B16; /* only letters change */ \
	VORR   V20.B16, V21.B16, out.B16;  \
	VORR   text.B16, out.B16, out.B16; /* bytes outside ASCII bring their own top bit */ \
	VCMTST V29.B16, out.B16, out.B16;  \
	VAND   V30.B16, out.B16, out.B16

// EDGES stores eight edges for the byte at a bit of the mask in R5, and moves on by as
// many as are real, which the same byte of R6 tells. So nothing branches on the text.
#define EDGES(bit) \
	UBFX   $bit, R5, $8, R7;      \
	FMOVD  (R3)(R7<<3), F0;       /* their places among these eight bytes */ \
	VUADDW V0.B8, V18.H8, V0.H8;  /* and in the window */ \
	VST1   [V0.H8], (R1);         \
	UBFX   $bit, R6, $8, R7;      \
	ADD    R7<<1, R1;             \
	VADD   V31.H8, V18.H8, V18.H8

// func findEdgesNEON(text *byte, spans *token.Span, strides int, places *[256][8]byte) (edges int, allASCII bool)
TEXT ·findEdgesNEON(SB), NOSPLIT, $0-41
	MOVD  text+0(FP), R0
	MOVD  spans+8(FP), R1
	MOVD  strides+16(FP), R2
	MOVD  places+24(FP), R3
	MOVD  R1, R4
	VMOVI $0, V16.B16
	VMOVI $0, V17.B16
	VMOVI $0, V18.B16
	VMOVI $0x20, V24.B16          // the bit of lower case
	VMOVI $0x61, V25.B16          // 'a'
	VMOVI $26, V26.B16
	VMOVI $0x30, V27.B16          // '0'
	VMOVI $10, V28.B16
	VMOVI $0x80, V29.B16          // the top bit
	MOVD  $0x8040201008040201, R5
	VDUP  R5, V30.D2              // each byte's bit in a mask of eight
	MOVD  $8, R5
	VDUP  R5, V31.H8

stride:
	VLD1   (R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	CLASSIFY(V0, V4)
	CLASSIFY(V1, V5)
	CLASSIFY(V2, V6)
	CLASSIFY(V3, V7)
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)

	// Adding neighbors three times over makes one mask of the 64 bytes.
	VADDP V5.B16, V4.B16, V4.B16
	VADDP V7.B16, V6.B16, V6.B16
	VADDP V6.B16, V4.B16, V4.B16
	VADDP V4.B16, V4.B16, V4.B16

	// An edge is where a bit differs from the one before: mask ^ (mask<<1 | inWord).
	VSLI  $1, V4.D2, V17.D2
	VEOR  V17.B16, V4.B16, V5.B16
	VUSHR $63, V4.D2, V17.D2

	// List the edges, by the bytes of their mask and the number of bits in each.
	VCNT V5.B8, V6.B8
	VMOV V5.D[0], R5
	VMOV V6.D[0], R6
	EDGES(0)
	EDGES(8)
	EDGES(16)
	EDGES(24)
	EDGES(32)
	EDGES(40)
	EDGES(48)
	EDGES(56)

	SUB  $1, R2
	CBNZ R2, stride

	// An edge took two bytes.
	SUB  R4, R1
	LSR  $1, R1
	MOVD R1, edges+32(FP)

	// The text is ASCII if no byte had its top bit.
	UMAXV_B16(16, 16)
	VMOV V16.B[0], R5
	CMP  $0x80, R5
	CSET LO, R5
	MOVB R5, allASCII+40(FP)
	RET
