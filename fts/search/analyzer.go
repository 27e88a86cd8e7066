package search

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

// analyzer applies an analysis.Analyzer to the words of queries.
type analyzer struct {
	analysis.Analyzer
	tokenizers sync.Pool
	// keepsSpaces reports whether a value of several words is one term.
	keepsSpaces func() bool
}

func newAnalyzer(of analysis.Analyzer) *analyzer {
	a := &analyzer{Analyzer: of}
	a.tokenizers.New = func() any { return newTokenizer(of) }
	a.keepsSpaces = sync.OnceValue(func() bool {
		tokens := a.tokens("harbour lights")
		return len(tokens) == 1 && strings.Contains(tokens[0], " ")
	})
	return a
}

// tokens is analysis.Tokens without the cost of a new tokenizer.
func (a *analyzer) tokens(text string) []string {
	t := a.tokenizers.Get().(*tokenizer)
	t.Tokenize([]byte(text), &t.sink)
	t.sink.Flush()
	tokens := t.tokens
	t.tokens = nil
	a.tokenizers.Put(t)
	return tokens
}

func (a *analyzer) isBuiltin() bool { return slices.Contains(analysis.Builtin(), a.Analyzer) }

// ignores takes a word that gave no tokens, and reports whether that is because
// it says nothing, like a stop word or a dash, and not because a cannot read it.
func (a *analyzer) ignores(word string) bool {
	return a.Analyzer != analysis.ASCII() || !strings.ContainsFunc(word, unicode.IsLetter)
}

type tokenizer struct {
	analysis.Tokenizer
	sink   token.Batcher
	tokens []string
}

func newTokenizer(a analysis.Analyzer) *tokenizer {
	t := &tokenizer{Tokenizer: a.NewTokenizer()}
	t.sink.Consume = func(text []byte, spans []token.Span) {
		for _, s := range spans {
			t.tokens = append(t.tokens, string(text[s.Start:s.End]))
		}
	}
	return t
}
