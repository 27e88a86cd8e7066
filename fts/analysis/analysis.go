// Package analysis turns text into the tokens that are indexed and searched.
//
// An [Analyzer] is a named, versioned way to do that. It makes a [Tokenizer] for
// each goroutine, which hands the tokens of a text to a [Sink]. [Builtin] lists the
// analyzers of this package, and [Tokens] shows what any analyzer makes of a text.
//
// Inside, a scanner finds the words of a window of text with a vector kernel. Text
// outside ASCII is folded by a table first, and the few words that need more go to
// a splitter. All Unicode data comes from the frozen tables of internal/ucd.
// docs/analyzers.md has the rules.
package analysis

import (
	"fmt"
	"strings"

	"github.com/ftsblob/ftsblob/internal/token"
)

// MaxTokenBytes is the length at which the builder and search cut a token, at
// a character boundary.
const MaxTokenBytes = token.MaxBytes

// Analyzer is a way to split text into tokens. It is safe for concurrent use.
//
// A compact blob records the name and version of each column's analyzer, so
// that a query is analyzed as the text was. Whenever the tokens of any text
// change, the version must change too.
type Analyzer interface {
	// Name is what a blob records: up to 255 bytes, and not empty.
	Name() string
	// Version is from 0 to 2^31 - 1. That of each built-in analyzer is 1.
	Version() int
	// NewTokenizer returns a tokenizer for the use of one goroutine at a time.
	NewTokenizer() Tokenizer
}

// Tokenizer does the work of an Analyzer, and may keep buffers between calls.
type Tokenizer interface {
	// Tokenize adds the tokens of text to sink, in order. It must not change
	// or keep text, and must give the same tokens for the same text: the
	// builder may tokenize a document more than once.
	Tokenize(text []byte, sink Sink)
}

// Sink receives tokens. To filter the tokens of another analyzer, hand its
// tokenizer a Sink of your own.
type Sink interface {
	// Add takes one token, which it neither changes nor keeps. The builder
	// and search ignore an empty one.
	Add(token []byte)
}

// Tokens returns the tokens of text, as the builder would index them.
func Tokens(a Analyzer, text string) []string {
	var tokens []string
	sink := token.Batcher{Consume: func(batch []byte, spans []token.Span) {
		for _, s := range spans {
			tokens = append(tokens, string(batch[s.Start:s.End]))
		}
	}}
	a.NewTokenizer().Tokenize([]byte(text), &sink)
	sink.Flush()
	return tokens
}

// Builtin lists the analyzers of this package.
func Builtin() []Analyzer {
	general := []Analyzer{Unicode(), UnicodeWithAccents(), English(), ASCII(), Keyword(), Whitespace(), Standard()}
	return append(general, languages()...)
}

// ByName returns the built-in analyzer with the given name. That of a language has its
// English name, such as "german": docs/languages.md lists them.
func ByName(name string) (Analyzer, error) {
	var names []string
	for _, a := range Builtin() {
		if a.Name() == name {
			return a, nil
		}
		names = append(names, a.Name())
	}
	return nil, fmt.Errorf("unknown analyzer %q: the built-in ones are %s", name, strings.Join(names, ", "))
}
