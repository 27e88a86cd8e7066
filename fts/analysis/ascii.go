package analysis

import (
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/token"
)

// ASCII returns the analyzer "ascii", which is infino's ascii_lower. A token is
// a sequence of ASCII letters and digits, in lower case. One that is followed by
// a byte outside ASCII is dropped, so "café" gives nothing and "émile" gives "mile".
func ASCII() Analyzer { return ascii{} }

// lowerCaseBit is set in the lower-case letters of ASCII, and in its digits.
const lowerCaseBit = 0x20

type ascii struct{}

func (ascii) Name() string            { return "ascii" }
func (ascii) Version() int            { return 1 }
func (ascii) NewTokenizer() Tokenizer { return asciiTokenizer{newScanner(new(asciiWords))} }

type asciiTokenizer struct{ *scanner }

func (asciiTokenizer) CanRead(word []byte) bool { return isASCII(word) }

type asciiWords struct {
	// One byte past the limit is enough for the sink to see that it must cut.
	lower [token.MaxBytes + 1]byte
}

func (a *asciiWords) Tokenize(word []byte, sink Sink) {
	whole := len(word)
	for len(word) > 0 && word[0] >= utf8.RuneSelf {
		word = word[1:]
	}
	if !isASCII(word) {
		word = nil
	}
	if len(word) < whole {
		countDropped(sink)
	}
	if len(word) == 0 {
		Skip(sink, 1)
		return
	}
	lower := a.lower[:min(len(word), len(a.lower))]
	for i := range lower {
		lower[i] = word[i] | lowerCaseBit
	}
	sink.Add(lower)
}

func countDropped(sink Sink) {
	switch sink := sink.(type) {
	case *token.Batcher:
		sink.Dropped++
	case *token.Placer:
		sink.Dropped++
	}
}
