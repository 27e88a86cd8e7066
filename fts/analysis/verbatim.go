package analysis

import (
	"bytes"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

// The analyzers of this file change no byte of a term.

// Keyword returns the analyzer "keyword": the whole value, unchanged, is one
// term.
func Keyword() Analyzer { return keyword{} }

type keyword struct{}

func (keyword) Name() string            { return "keyword" }
func (keyword) Version() int            { return 1 }
func (keyword) NewTokenizer() Tokenizer { return keyword{} }

func (keyword) Tokenize(text []byte, sink Sink) {
	if len(text) > 0 {
		sink.Add(text)
	}
}

// Whitespace returns the analyzer "whitespace": each piece of the text between
// white space is a term, unchanged. It suits terms that another program has made.
func Whitespace() Analyzer { return whitespace{} }

type whitespace struct{}

func (whitespace) Name() string            { return "whitespace" }
func (whitespace) Version() int            { return 1 }
func (whitespace) NewTokenizer() Tokenizer { return whitespace{} }

func (whitespace) Tokenize(text []byte, sink Sink) {
	for piece := range bytes.FieldsFuncSeq(text, ucd.IsSpace) {
		sink.Add(piece)
	}
}
