package analysis

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
)

// scanner splits text into words: sequences of ASCII letters, digits and bytes
// outside ASCII. A word that is all ASCII becomes a token in lower case. The
// others, and those that outgrow a window, go one by one to a slower tokenizer,
// with their ASCII letters in either case.
type scanner struct {
	level cpu.Level
	slow  Tokenizer
	// wholeWindows hands slow all the words of a window that is not all ASCII,
	// in one call.
	wholeWindows bool
	window       window
}

func newScanner(slow Tokenizer) *scanner {
	return &scanner{level: cpu.Best, slow: slow}
}

func (s *scanner) Tokenize(text []byte, sink Sink) {
	for len(text) > 0 {
		spans, allASCII := s.window.scan(s.level, text)
		done := min(len(text), windowBytes)
		if n := len(spans); n > 0 && done < len(text) && int(spans[n-1].End) == done {
			// The last word may go on, so it starts the next window.
			done = int(spans[n-1].Start)
			spans = spans[:n-1]
		}
		switch {
		case done == 0:
			done = wordLength(text)
			s.slow.Tokenize(text[:done], sink)
		case allASCII:
			s.window.emit(spans, sink)
		case s.wholeWindows:
			s.slow.Tokenize(text[:done], sink)
		default:
			s.emitMixed(spans, sink)
		}
		text = text[done:]
	}
}

// emitMixed keeps the ASCII stretches between other words on the fast path.
func (s *scanner) emitMixed(spans []token.Span, sink Sink) {
	stretch := 0
	for i, span := range spans {
		if word := s.window.text[span.Start:span.End]; !isASCII(word) {
			s.window.emit(spans[stretch:i], sink)
			s.slow.Tokenize(word, sink)
			stretch = i + 1
		}
	}
	s.window.emit(spans[stretch:], sink)
}

func wordLength(text []byte) int {
	for i, c := range text {
		if wordByte[c] == 0 {
			return i
		}
	}
	return len(text)
}

// highBits are set in those of eight bytes that are outside ASCII.
const highBits = 0x8080808080808080

func isASCII(text []byte) bool {
	for ; len(text) >= 8; text = text[8:] {
		if binary.LittleEndian.Uint64(text)&highBits != 0 {
			return false
		}
	}
	var all byte
	for _, c := range text {
		all |= c
	}
	return all < utf8.RuneSelf
}
