//go:build !purego

package analysis

import (
	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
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
