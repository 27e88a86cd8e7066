//go:build !purego

#include "textflag.h"

// cutAVX2 is the twin of cutter.line. It moves a stride down by the gap, and then for each
// LF in it widens the gap and moves what follows again. It stops when less than two strides
// are left, or ends may not have room for the lines of one. It keeps:
//   SI  the text    BX  the stride's offset    DX  minus the gap    R8  the last offset for a stride
//   DI  the ends    R9  lines found            R10 the most lines before a stride

// func cutAVX2(text []byte, from, to int, ends []int32) (read, written, lines int)
TEXT ·cutAVX2(SB), NOSPLIT, $0-88
	MOVQ         text_base+0(FP), SI
	MOVQ         text_len+8(FP), R8
	SUBQ         $128, R8
	MOVQ         from+24(FP), BX
	MOVQ         to+32(FP), DX
	SUBQ         BX, DX
	MOVQ         ends_base+40(FP), DI
	MOVQ         ends_len+48(FP), R10
	SUBQ         $64, R10
	XORQ         R9, R9
	MOVL         $0x0a, AX
	VMOVD        AX, X2
	VPBROADCASTB X2, Y2

stride:
	VMOVDQU   (SI)(BX*1), Y0
	VMOVDQU   32(SI)(BX*1), Y1
	LEAQ      (BX)(DX*1), R12
	VMOVDQU   Y0, (SI)(R12*1)
	VMOVDQU   Y1, 32(SI)(R12*1)
	VPCMPEQB  Y0, Y2, Y0
	VPCMPEQB  Y1, Y2, Y1
	VPMOVMSKB Y0, AX
	VPMOVMSKB Y1, CX
	SHLQ      $32, CX
	ORQ       CX, AX
	JZ        next

line:
	TZCNTQ  AX, R11
	ADDQ    BX, R11
	XORL    CX, CX
	CMPB    -1(SI)(R11*1), $0x0d
	SETEQ   CX
	SUBQ    CX, DX
	LEAQ    (R11)(DX*1), R12
	DECQ    DX
	MOVL    R12, (DI)(R9*4)
	INCQ    R9
	VMOVDQU 1(SI)(R11*1), Y0
	VMOVDQU 33(SI)(R11*1), Y1
	VMOVDQU Y0, (SI)(R12*1)
	VMOVDQU Y1, 32(SI)(R12*1)
	BLSRQ   AX, AX
	JNZ     line

next:
	ADDQ $64, BX
	CMPQ BX, R8
	JGT  done
	CMPQ R9, R10
	JLE  stride

done:
	MOVQ BX, read+64(FP)
	ADDQ BX, DX
	MOVQ DX, written+72(FP)
	MOVQ R9, lines+80(FP)
	VZEROUPPER
	RET
