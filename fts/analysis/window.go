package analysis

import (
	"math/bits"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
)

const (
	// windowBytes is the token limit, so no word inside a window needs cutting.
	windowBytes = token.MaxBytes
	// strideBytes is what a kernel classifies at once, into one 64-bit mask.
	strideBytes = 64
	// maxFewBytes is the most that are quicker one by one. A kernel would wait
	// longer for its stride to be stored.
	maxFewBytes = 20
)

// window is the scanner's own copy of a piece of text. Kernels work on it in
// whole strides, and so never touch the edge of the caller's memory.
type window struct {
	text [windowBytes + strideBytes]byte
	// Kernels store a whole stride's worth of edges whatever they found.
	spans [(windowBytes + 2*strideBytes) / 2]token.Span
}

// scan copies the start of text into the window in lower case and returns its
// words.
func (w *window) scan(level cpu.Level, text []byte) (spans []token.Span, allASCII bool) {
	if len(text) <= maxFewBytes {
		return w.scanFew(text)
	}
	n := copy(w.text[:windowBytes], text)
	*(*[strideBytes]byte)(w.text[n:]) = [strideBytes]byte{} // ends the last word
	edges, allASCII := findEdges(level, w, n/strideBytes+1, &text[0])
	return w.spans[:edges/2], allASCII
}

func (w *window) scanFew(text []byte) (spans []token.Span, allASCII bool) {
	spans = w.spans[:0]
	lower := w.text[:len(text)]
	var all byte
	start := 0
	for i, c := range text {
		c = wordByte[c]
		lower[i] = c
		all |= c
		if c != 0 {
			continue
		}
		if i > start {
			spans = append(spans, token.Span{Start: uint16(start), End: uint16(i)})
		}
		start = i + 1
	}
	if len(text) > start {
		spans = append(spans, token.Span{Start: uint16(start), End: uint16(len(text))})
	}
	return spans, all < utf8.RuneSelf
}

// emit adds words of the window to sink.
func (w *window) emit(spans []token.Span, sink Sink) {
	// Fewer tokens are cheaper to copy than to hand over as a batch.
	const minBatch = 4
	if len(spans) >= minBatch {
		switch sink := sink.(type) {
		case *token.Batcher:
			sink.AddBatch(w.text[:], spans)
			return
		case *token.Placer:
			sink.AddBatch(w.text[:], spans)
			return
		}
	}
	for _, span := range spans {
		sink.Add(w.text[span.Start:span.End])
	}
}

// wordByte maps a byte that can be part of a word to its lower case, and any
// other to zero.
var wordByte = func() (table [256]byte) {
	for c := range 256 {
		switch {
		case c >= 'A' && c <= 'Z':
			table[c] = byte(c) | lowerCaseBit
		case c >= 'a' && c <= 'z', c >= '0' && c <= '9', c >= utf8.RuneSelf:
			table[c] = byte(c)
		}
	}
	return table
}()

// findEdgesPortable lower-cases the words in the first strides of the window,
// and records where each starts and ends.
func findEdgesPortable(w *window, strides int) (edges int, allASCII bool) {
	var all byte
	var inWord uint64
	for base := 0; base < strides*strideBytes; base += strideBytes {
		stride := (*[strideBytes]byte)(w.text[base:])
		var mask uint64
		for i, c := range stride {
			c = wordByte[c]
			stride[i] = c
			all |= c
			isWordByte := (uint64(c) + 0xff) >> 8 // 1 unless c is zero, with no branch
			mask |= isWordByte << i
		}
		for changes := mask ^ (mask<<1 | inWord); changes != 0; changes &= changes - 1 {
			at := uint16(base + bits.TrailingZeros64(changes))
			span := &w.spans[edges/2]
			span.Start, span.End = span.End, at // two edges shift into place
			edges++
		}
		inWord = mask >> 63
	}
	return edges, all < utf8.RuneSelf
}
