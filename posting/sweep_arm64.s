//go:build !purego

#include "textflag.h"

// Kernels that make one pass over a block, sixteen values at a time. Their twins are
// in kernels.go.

// Go's assembler lacks these. They take the numbers of vector registers, in Go's order.
//
// CMHI_S4 sets each value of Vd to all ones where Vn > Vm, unsigned, and else to zero.
// UMAXV_S4 and UMINV_S4 leave the largest and the smallest value of Vn in Vd.
#define CMHI_S4(m, n, d) WORD $(0x6ea03400 | (m)<<16 | (n)<<5 | (d))
#define UMAXV_S4(n, d)   WORD $(0x6eb0a800 | (n)<<5 | (d))
#define UMINV_S4(n, d)   WORD $(0x6eb1a800 | (n)<<5 | (d))

// LOAD16 reads sixteen values at R1 into V0 to V3, and STORE16 writes V4 to V7 at R0.
// Each moves its pointer on.
#define LOAD16  VLD1.P 64(R1), [V0.S4, V1.S4, V2.S4, V3.S4]
#define STORE16 VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R0)

// A loop of eight turns, counted in R2, covers a block.
#define EIGHT_TURNS MOVD $8, R2
#define NEXT_TURN(label) \
	SUB  $1, R2; \
	CBNZ R2, label

// SPLAT fills a vector with an argument of 32 bits.
#define SPLAT(arg, v) \
	MOVWU arg, R3; \
	VDUP  R3, v.S4

// BEFORE16 puts in V4 to V7 the value before each of V0 to V3. V16 ends with the one
// before the first, and is made ready for the next sixteen.
#define BEFORE16 \
	VEXT $12, V0.B16, V16.B16, V4.B16; \
	VEXT $12, V1.B16, V0.B16, V5.B16;  \
	VEXT $12, V2.B16, V1.B16, V6.B16;  \
	VEXT $12, V3.B16, V2.B16, V7.B16;  \
	VMOV V3.B16, V16.B16

// ABOVE16 gives each of sixteen values a byte of out: its own bit of a mask if it is
// larger than V16, and else zero.
#define ABOVE16(out) \
	LOAD16;                        \
	CMHI_S4(16, 0, 0);             \
	CMHI_S4(16, 1, 1);             \
	CMHI_S4(16, 2, 2);             \
	CMHI_S4(16, 3, 3);             \
	VUZP1 V1.H8, V0.H8, V0.H8;     /* narrow the answers to 16 bits */ \
	VUZP1 V3.H8, V2.H8, V2.H8;     \
	VUZP1 V2.B16, V0.B16, V0.B16;  /* and to 8 */ \
	VAND  V17.B16, V0.B16, out.B16

// ABOVE64 does so for 64 values, and adds neighbors twice: a byte of out has four bits.
#define ABOVE64(out) \
	ABOVE16(V4);                  \
	ABOVE16(V5);                  \
	ABOVE16(V6);                  \
	ABOVE16(V7);                  \
	VADDP V5.B16, V4.B16, V4.B16; \
	VADDP V7.B16, V6.B16, V6.B16; \
	VADDP V6.B16, V4.B16, out.B16

// func aboveNEON(values *Block, limit uint32) (low, high uint64)
TEXT ·aboveNEON(SB), NOSPLIT, $0-32
	MOVD values+0(FP), R1
	SPLAT(limit+8(FP), V16)
	MOVD $0x8040201008040201, R3
	VDUP R3, V17.D2              // each byte's bit in a mask of eight
	ABOVE64(V18)
	ABOVE64(V19)

	// Adding neighbors once more makes the mask of all 128.
	VADDP V19.B16, V18.B16, V0.B16
	VMOV  V0.D[0], R3
	VMOV  V0.D[1], R4
	MOVD  R3, low+16(FP)
	MOVD  R4, high+24(FP)
	RET

// func largestNEON(values *Block) uint32
TEXT ·largestNEON(SB), NOSPLIT, $0-12
	MOVD  values+0(FP), R1
	VMOVI $0, V16.B16      // the largest of each lane
	EIGHT_TURNS

sixteen:
	LOAD16
	VUMAX V1.S4, V0.S4, V0.S4
	VUMAX V3.S4, V2.S4, V2.S4
	VUMAX V2.S4, V0.S4, V0.S4
	VUMAX V0.S4, V16.S4, V16.S4
	NEXT_TURN(sixteen)

	// The largest of the four lanes.
	UMAXV_S4(16, 16)
	VMOV V16.S[0], R3
	MOVW R3, ret+8(FP)
	RET

// func addNEON(dst, src *Block, n uint32)
TEXT ·addNEON(SB), NOSPLIT, $0-20
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	SPLAT(n+16(FP), V16)
	EIGHT_TURNS

sixteen:
	LOAD16
	VADD V16.S4, V0.S4, V4.S4
	VADD V16.S4, V1.S4, V5.S4
	VADD V16.S4, V2.S4, V6.S4
	VADD V16.S4, V3.S4, V7.S4
	STORE16
	NEXT_TURN(sixteen)
	RET

// GAPS turns the values before four documents into their gaps, less the bias in V17.
#define GAPS(docs, before) \
	VSUB before.S4, docs.S4, before.S4; \
	VSUB V17.S4, before.S4, before.S4

// func deltasNEON(gaps, docs *Block, prev, bias uint32)
TEXT ·deltasNEON(SB), NOSPLIT, $0-24
	MOVD gaps+0(FP), R0
	MOVD docs+8(FP), R1
	SPLAT(prev+16(FP), V16)
	SPLAT(bias+20(FP), V17)
	EIGHT_TURNS

sixteen:
	LOAD16
	BEFORE16
	GAPS(V0, V4)
	GAPS(V1, V5)
	GAPS(V2, V6)
	GAPS(V3, V7)
	STORE16
	NEXT_TURN(sixteen)
	RET

// SUM makes four sums from four gaps and the bias in V17. A sum is the one four
// places back plus the four gaps since, so it waits for only one addition. The last
// three arguments are what the SUM before made of the first three.
#define SUM(gaps, pairs, sums, lastGaps, lastPairs, lastSums) \
	VADD V17.S4, gaps.S4, gaps.S4;              /* the bias */ \
	VEXT $12, gaps.B16, lastGaps.B16, V16.B16;  \
	VADD V16.S4, gaps.S4, pairs.S4;             /* each gap and the one before */ \
	VEXT $8, pairs.B16, lastPairs.B16, V16.B16; \
	VADD V16.S4, pairs.S4, V16.S4;              /* and the two before those */ \
	VADD V16.S4, lastSums.S4, sums.S4

// func sumsNEON(values *Block, prev, bias uint32)
TEXT ·sumsNEON(SB), NOSPLIT, $0-16
	MOVD values+0(FP), R0
	MOVD R0, R1
	SPLAT(bias+12(FP), V17)

	// Before the block, every sum is prev and every gap is zero.
	SPLAT(prev+8(FP), V7)
	VMOVI $0, V18.B16
	VMOVI $0, V21.B16
	EIGHT_TURNS

sixteen:
	LOAD16
	SUM(V0, V20, V4, V18, V21, V7)
	SUM(V1, V21, V5, V0, V20, V4)
	SUM(V2, V20, V6, V1, V21, V5)
	SUM(V3, V21, V7, V2, V20, V6)
	VMOV V3.B16, V18.B16           // the next load overwrites V3
	STORE16
	NEXT_TURN(sixteen)
	RET

// func ascendingNEON(values *Block) bool
TEXT ·ascendingNEON(SB), NOSPLIT, $0-9
	MOVD  values+0(FP), R1
	VMOVI $0xff, V17.B16    // all ones in a lane whose values have all risen
	MOVD  $0xffffffff, R3
	FMOVD R3, F18           // all ones for the first value, which has none before it
	EIGHT_TURNS

sixteen:
	// Compare each value with the one before.
	LOAD16
	BEFORE16
	CMHI_S4(4, 0, 4)
	CMHI_S4(5, 1, 5)
	CMHI_S4(6, 2, 6)
	CMHI_S4(7, 3, 7)

	// Let the first of the block pass, whatever V16 held.
	VORR  V18.B16, V4.B16, V4.B16
	VMOVI $0, V18.B16

	// Gather the answers.
	VAND V5.B16, V4.B16, V4.B16
	VAND V7.B16, V6.B16, V6.B16
	VAND V6.B16, V4.B16, V4.B16
	VAND V4.B16, V17.B16, V17.B16
	NEXT_TURN(sixteen)

	// All four lanes must have risen.
	UMINV_S4(17, 17)
	VMOV V17.S[0], R3
	AND  $1, R3
	MOVB R3, ret+8(FP)
	RET
