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

// placesOfBits lists, for each byte, the places of its set bits.
var placesOfBits = func() (places [256][8]byte) {
	for b := range places {
		found := 0
		for place := range byte(8) {
			if b>>place&1 == 1 {
				places[b][found] = place
				found++
			}
		}
	}
	return places
}()

func findEdges(level cpu.Level, w *window, strides int, _ *byte) (edges int, allASCII bool) {
	if level == cpu.Portable {
		return findEdgesPortable(w, strides)
	}
	return findEdgesNEON(&w.text[0], &w.spans[0], strides, &placesOfBits)
}

//go:noescape
func findEdgesNEON(text *byte, spans *token.Span, strides int, places *[256][8]byte) (edges int, allASCII bool)
