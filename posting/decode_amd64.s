//go:build !purego

#include "textflag.h"

// Kernels that only decode. Their twins are in decode.go.

#define SPLAT(from, x, y) \
	MOVL         from, AX; \
	VMOVD        AX, x;    \
	VPBROADCASTD x, y

// WINDOW loads, for each of the four lanes and in both halves, the 32 bits that the step at
// an offset from BX describes.
#define WINDOW(step) \
	MOVL           step+8(BX), AX;       \
	MOVL           step+24(BX), DX;      \
	VBROADCASTI128 (SI)(AX*1), Y0;       \
	VBROADCASTI128 (SI)(DX*1), Y1;       \
	VPSRLD         step+0(BX), Y0, Y0;   \
	VPSLLD         step+16(BX), Y1, Y1;  \
	VPOR           Y1, Y0, Y0

// ROWS stores the two rows of the window that start at the given bits.
#define ROWS(starts, out) \
	VPSRLVD starts, Y0, Y1; \
	VPAND   Y2, Y1, Y1;     \
	VMOVDQU Y1, out(DI)

// func unpackNarrowAVX2(values *Block, src *byte, width int, steps *unpackStep)
//
// The width is from 1 to 16, so 32 bits of a lane hold two rows. Up to 8, they hold four.
TEXT ·unpackNarrowAVX2(SB), NOSPLIT, $0-32
	MOVQ         values+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         width+16(FP), CX
	MOVQ         steps+24(FP), BX
	LEAQ         512(DI), R8
	VMOVD        CX, X4
	VPBROADCASTD X4, Y4
	VPCMPEQD     Y5, Y5, Y5
	VPSLLVD      Y4, Y5, Y2
	VPXOR        Y5, Y2, Y2        // the mask
	VPERM2I128   $0x08, Y4, Y4, Y3 // where the first two rows start
	CMPL         CX, $8
	JA           twos
	VPADDD       Y4, Y4, Y4
	VPADDD       Y3, Y4, Y4        // and the next two

fours:
	WINDOW(0)
	ROWS(Y3, 0)
	ROWS(Y4, 32)
	WINDOW(64)
	ROWS(Y3, 64)
	ROWS(Y4, 96)
	ADDQ $128, BX
	ADDQ $128, DI
	CMPQ DI, R8
	JB   fours
	VZEROUPPER
	RET

twos:
	WINDOW(0)
	ROWS(Y3, 0)
	WINDOW(32)
	ROWS(Y3, 32)
	ADDQ $64, BX
	ADDQ $64, DI
	CMPQ DI, R8
	JB   twos
	VZEROUPPER
	RET

// DEAL adds the high parts at R8 to the eight values that one byte at BX is about.
#define DEAL(i) \
	MOVBLZX   i(BX), AX;         \
	VPMOVZXBD (R9)(AX*8), Y1;    \
	VPERMD    (R8), Y1, Y0;      \
	VPSIGND   Y1, Y0, Y0;        \
	VPOR      (32*i)(DI), Y0, Y0; \
	VMOVDQU   Y0, (32*i)(DI);    \
	POPCNTL   AX, AX;            \
	LEAQ      (R8)(AX*4), R8

// func patchMappedAVX2(values *Block, where *[16]byte, highs *byte, loads, width, highWidth uint)
//
// It unpacks the high parts to the stack, and then deals them out to eight values a turn.
TEXT ·patchMappedAVX2(SB), 0, $544-48
	MOVQ values+0(FP), DI
	MOVQ where+8(FP), BX
	MOVQ highs+16(FP), SI
	MOVQ loads+24(FP), DX
	MOVQ highWidth+40(FP), CX

	// Eight high parts take whole bytes, so each eight lie alike.
	VPMOVZXBD ·placesOfBits+2040(SB), Y1 // 0 to 7
	SPLAT(CX, X2, Y2)
	VPMULLW   Y2, Y1, Y1                 // the bit where each starts
	VPSRLD    $3, Y1, Y3
	SPLAT($0x01010101, X4, Y4)
	VPMULLD   Y4, Y3, Y3
	SPLAT($0x03020100, X4, Y4)
	VPADDD    Y4, Y3, Y3                 // the four bytes that hold it
	SPLAT($7, X4, Y4)
	VPAND     Y4, Y1, Y1                 // its first bit in those
	VPCMPEQD  Y5, Y5, Y5
	VPSLLVD   Y2, Y5, Y2                 // the bits that are not its own
	VMOVQ     width+32(FP), X4
	MOVQ      SP, R8

unpack:
	VBROADCASTI128 (SI), Y0
	VPSHUFB        Y3, Y0, Y0
	VPSRLVD        Y1, Y0, Y0
	VPANDN         Y0, Y2, Y0
	VPSUBD         Y5, Y0, Y0 // plus one
	VPSLLD         X4, Y0, Y0
	VMOVDQU        Y0, (R8)
	ADDQ           CX, SI
	ADDQ           $32, R8
	DECQ           DX
	JNZ            unpack

	LEAQ ·ranksOfBits(SB), R9
	MOVQ SP, R8
	LEAQ 16(BX), R10

deal:
	DEAL(0)
	DEAL(1)
	DEAL(2)
	DEAL(3)
	ADDQ $128, DI
	ADDQ $4, BX
	CMPQ BX, R10
	JB   deal
	VZEROUPPER
	RET

// LIST stores eight documents for one byte, of which the next overwrites those that are not set.
#define LIST(i) \
	MOVBLZX   i(SI), AX;      \
	VPMOVZXBD (R9)(AX*8), Y0; \
	VPADDD    Y1, Y0, Y0;     \
	VMOVDQU   Y0, (R8)(CX*4); \
	VPADDD    Y2, Y1, Y1;     \
	POPCNTL   AX, AX;         \
	ADDL      AX, CX

#define COPY(off) \
	VMOVDQU off(R8)(BX*1), Y0; \
	VMOVDQU Y0, off(DI)(BX*1)

// func listBitsAVX2(docs *Block, set *byte, size int, floor uint32) (ok bool)
//
// The documents need room past the last, so they go to the stack first.
TEXT ·listBitsAVX2(SB), 0, $640-33
	MOVQ docs+0(FP), DI
	MOVQ set+8(FP), SI
	MOVQ size+16(FP), DX
	SPLAT(floor+24(FP), X1, Y1)
	SPLAT($8, X2, Y2)
	LEAQ ·placesOfBits(SB), R9
	MOVQ SP, R8
	XORL CX, CX
	JMP  odd

one:
	LIST(0)
	INCQ SI
	DECQ DX

odd:
	TESTQ $3, DX
	JNZ   one

four:
	LIST(0)
	LIST(1)
	LIST(2)
	LIST(3)
	CMPL CX, $128
	JA   listed
	ADDQ $4, SI
	SUBQ $4, DX
	JNZ  four

listed:
	CMPL  CX, $128
	SETEQ ok+32(FP)
	XORL  BX, BX

copy:
	COPY(0)
	COPY(32)
	COPY(64)
	COPY(96)
	ADDL $128, BX
	CMPL BX, $512
	JB   copy
	VZEROUPPER
	RET

// func readGolombsBMI(values []uint32, src []byte, bit, order uint) (done int, end uint)
//
// A code's zeros are counted in what is left of the word of the code before, so that
// the count need not wait for a load.
TEXT ·readGolombsBMI(SB), NOSPLIT, $0-80
	MOVQ values_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), R13
	SUBQ $8, R13               // the last byte at which a word can be loaded
	MOVQ bit+48(FP), BX
	MOVQ order+56(FP), R8
	XORL R9, R9
	BTSQ R8, R9                // 1 << order
	XORL CX, CX
	XORL R10, R10              // what is left of the word before

code:
	CMPQ  CX, values_len+8(FP)
	JAE   stop
	MOVQ  BX, AX
	SHRQ  $3, AX
	CMPQ  AX, R13
	JGT   stop
	MOVL  BX, DX
	ANDL  $7, DX
	SHRXQ DX, (SI)(AX*1), R11
	TESTQ R10, R10
	JZ    dry

count:
	TZCNTQ R10, AX
	LEAQ   (AX)(R8*1), DX     // the number of low bits
	INCQ   AX
	LEAQ   (AX)(DX*1), R12    // the length of the code
	CMPQ   R12, $56
	JA     stop
	CMPQ   DX, $32
	JA     stop
	SHRXQ  R12, R11, R10
	ADDQ   R12, BX
	SHRXQ  AX, R11, R11
	BZHIQ  DX, R11, R11
	BTSQ   DX, R11
	SUBL   R9, R11
	MOVL   R11, (DI)(CX*4)
	INCQ   CX
	JMP    code

dry:
	MOVQ R11, R10
	JMP  count

stop:
	MOVQ CX, done+64(FP)
	MOVQ BX, end+72(FP)
	RET
