package search

import (
	"slices"
	"strings"
	"sync"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

// analyzer applies an analysis.Analyzer to the words of queries.
type analyzer struct {
	analysis.Analyzer
	tokenizers sync.Pool
	isBuiltin  bool
	// isKeyword reports whether a value of several words is one term, and
	// keepsSpaces whether any of its terms has a space.
	isKeyword, keepsSpaces func() bool
	// folding returns what fold applies, or nil where case is kept.
	folding func() func(string) string
	// unstemmed returns what findUnstemmed does.
	unstemmed func() *analyzer
}

func newAnalyzer(of analysis.Analyzer) *analyzer {
	a := &analyzer{Analyzer: of, isBuiltin: slices.Contains(analysis.Builtin(), of)}
	a.tokenizers.New = func() any { return newTokenizer(of) }
	hasSpace := func(token string) bool { return strings.Contains(token, " ") }
	a.isKeyword = sync.OnceValue(func() bool {
		tokens := a.tokens("harbour lights")
		return len(tokens) == 1 && hasSpace(tokens[0])
	})
	a.keepsSpaces = sync.OnceValue(func() bool { return slices.ContainsFunc(a.tokens("Harbour Lights"), hasSpace) })
	a.folding = sync.OnceValue(func() func(string) string { return findFolding(a) })
	a.unstemmed = sync.OnceValue(func() *analyzer { return findUnstemmed(a) })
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

// placedTokens gives the tokens of one value their positions, as the builder does.
func (a *analyzer) placedTokens(text string) []PlacedTerm {
	t := a.tokenizers.Get().(*tokenizer)
	t.placer.StartCell()
	t.Tokenize([]byte(text), &t.placer)
	t.placer.Flush()
	placed := t.placed
	t.placed = nil
	a.tokenizers.Put(t)
	return placed
}

// ignores takes a word that gave no tokens, and reports whether that is because
// it says nothing, like a stop word or a dash, and not because a cannot read it.
func (a *analyzer) ignores(word string) bool {
	t := a.tokenizers.Get().(*tokenizer)
	canRead := analysis.CanRead(t.Tokenizer, []byte(word))
	a.tokenizers.Put(t)
	return canRead
}

// areForms reports whether the tokens of a value are each the whole of it, and
// differ only in case, accents or punctuation.
func (a *analyzer) areForms(tokens []string, value string) bool {
	if len(tokens) < 2 || a.isBuiltin || !a.keepsSpaces() {
		return false
	}
	fold := func(text string) string { return strings.Join(folder.tokens(text), "") }
	whole := fold(value)
	return whole != "" && !slices.ContainsFunc(tokens, func(token string) bool { return fold(token) != whole })
}

type tokenizer struct {
	analysis.Tokenizer
	sink   token.Batcher
	tokens []string
	placer token.Placer
	placed []PlacedTerm
}

func newTokenizer(a analysis.Analyzer) *tokenizer {
	t := &tokenizer{Tokenizer: a.NewTokenizer()}
	t.sink.Consume = func(text []byte, spans []token.Span) {
		for _, s := range spans {
			t.tokens = append(t.tokens, string(text[s.Start:s.End]))
		}
	}
	t.placer.Consume = func(text []byte, spans []token.Span) {
		t.placed = slices.Grow(t.placed, len(spans))
		for i, position := range t.placer.Places(len(spans)) {
			t.placed = append(t.placed, PlacedTerm{string(text[spans[i].Start:spans[i].End]), position})
		}
	}
	return t
}
