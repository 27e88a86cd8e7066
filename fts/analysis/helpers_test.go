package analysis

import (
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

var unicodeAnalyzers = []unicodeAnalyzer{{dropAccents}, {keepAccents}}

// tokensFunc is Tokens for a tokenizer that is used again and again.
func tokensFunc(tokenizer Tokenizer) func(text string) []string {
	var tokens []string
	sink := &token.Batcher{Consume: func(batch []byte, spans []token.Span) {
		for _, s := range spans {
			tokens = append(tokens, string(batch[s.Start : s.End+token.Padding][:s.End-s.Start]))
		}
	}}
	return func(text string) []string {
		tokens = nil
		tokenizer.Tokenize([]byte(text), sink)
		sink.Flush()
		return tokens
	}
}

// substringsOf returns every substring of one to longest code points in text.
func substringsOf(text string, longest int) (substrings []string) {
	runes := []rune(text)
	for start := range runes {
		for end := start + 1; end <= min(start+longest, len(runes)); end++ {
			substrings = append(substrings, string(runes[start:end]))
		}
	}
	return substrings
}

// requireFound checks that a search for all the tokens of each query finds the
// document.
func requireFound(t *testing.T, tokens func(string) []string, document string, queries []string) {
	t.Helper()
	indexed := map[string]bool{}
	for _, term := range tokens(document) {
		indexed[term] = true
	}
	for _, query := range queries {
		terms := tokens(query)
		if len(terms) == 0 {
			require.Failf(t, "no tokens", "query %+q", query)
		}
		for _, term := range terms {
			if !indexed[term] {
				require.Failf(t, "not found", "token %+q of query %+q in %+q", term, query, document)
			}
		}
	}
}

func benchmark(b *testing.B, a Analyzer, text []byte) {
	tokenizer := a.NewTokenizer()
	sink := discard()
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		tokenizer.Tokenize(text, sink)
	}
}

// randomText strings together up to n of the pieces.
func randomText(rng *rand.Rand, pieces []string, n int) string {
	var text strings.Builder
	for range 1 + rng.IntN(n) {
		text.WriteString(pieces[rng.IntN(len(pieces))])
	}
	return text.String()
}

// assignedChars lists the code points that have something of their own in the
// tables.
var assignedChars = sync.OnceValue(func() (chars []string) {
	for r := range rune(unicode.MaxRune + 1) {
		if !isAtom(r) && utf8.ValidRune(r) && ucd.Assigned.Has(r) {
			chars = append(chars, string(r))
		}
	}
	return chars
})
