//go:build !purego

package analysis

import (
	"unsafe"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
)

// The build fails here if what the assembly assumes has changed. It takes strides of
// 64 bytes, and writes the spans as a row of 2-byte edges: start, end, start, end.
var (
	_ [64]byte = [strideBytes]byte{}
	_ [4]byte  = [unsafe.Sizeof(token.Span{})]byte{}
	_ [0]byte  = [unsafe.Offsetof(token.Span{}.Start)]byte{}
	_ [2]byte  = [unsafe.Offsetof(token.Span{}.End)]byte{}
)

func findEdges(level cpu.Level, w *window, strides int, source *byte) (edges int, allASCII bool) {
	switch level {
	case cpu.AVX512:
		return findEdgesAVX512(&w.text[0], &w.spans[0], strides, source)
	case cpu.AVX2:
		return findEdgesAVX2(&w.text[0], &w.spans[0], strides, source)
	default:
		return findEdgesPortable(w, strides)
	}
}

//go:noescape
func findEdgesAVX2(text *byte, spans *token.Span, strides int, source *byte) (edges int, allASCII bool)

//go:noescape
func findEdgesAVX512(text *byte, spans *token.Span, strides int, source *byte) (edges int, allASCII bool)
