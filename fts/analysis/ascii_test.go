package analysis

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
)

// plainASCII is the analyzer as infino's format describes it.
func plainASCII(text []byte) []string {
	alnum := func(c byte) bool {
		return c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
	}
	var tokens []string
	for i := 0; i < len(text); i++ {
		if !alnum(text[i]) {
			continue
		}
		start := i
		high := false
		for ; i < len(text) && (alnum(text[i]) || text[i] >= 0x80); i++ {
			high = high || text[i] >= 0x80
		}
		if !high {
			tokens = append(tokens, strings.ToLower(string(text[start:min(i, start+MaxTokenBytes)])))
		}
	}
	return tokens
}

// asciiAt is the ascii analyzer on the kernel of one level.
type asciiAt struct {
	ascii
	level cpu.Level
}

func (a asciiAt) NewTokenizer() Tokenizer { return &scanner{level: a.level, slow: new(asciiWords)} }

func tokensInPlace(tokenizer Tokenizer, text []byte) (tokens []string) {
	sink := token.Batcher{Consume: func(batch []byte, spans []token.Span) {
		for _, s := range spans {
			tokens = append(tokens, string(batch[s.Start : s.End+token.Padding][:s.End-s.Start]))
		}
	}}
	tokenizer.Tokenize(text, &sink)
	sink.Flush()
	return tokens
}

func fillWithWords(rng *rand.Rand, text []byte) {
	const letters = "azAZ09mQ5"
	noise := []int{2, 6, 40, 1500}[rng.IntN(4)]
	limit := []int{128, 256}[rng.IntN(2)]
	for i := range text {
		text[i] = letters[rng.IntN(len(letters))]
		if rng.IntN(noise) == 0 {
			text[i] = byte(rng.IntN(limit))
		}
	}
}

func TestEveryScannerMatchesAPlainLoop(t *testing.T) {
	page := testutil.AtPageEdge[byte](t, 4200)
	for _, level := range cpu.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			rng := testutil.Rand(1)
			tokenizer := asciiAt{level: level}.NewTokenizer()
			for size := range page {
				text := page[len(page)-size:]
				fillWithWords(rng, text)
				require.Equal(t, plainASCII(text), tokensInPlace(tokenizer, text), "%q", text)
			}
			densest := bytes.Repeat([]byte("a "), 2000)
			require.Equal(t, plainASCII(densest), tokensInPlace(tokenizer, densest))
		})
	}
}

func TestASCII(t *testing.T) {
	assert.Equal(t, []string{"mile", "out", "42"}, Tokens(ASCII(), "émile café 東京 Straße OUT_42"))

	sink := token.Batcher{Consume: func([]byte, []token.Span) {}}
	ASCII().NewTokenizer().Tokenize([]byte("émile café 東京 plain"), &sink)
	assert.EqualValues(t, 3, sink.Dropped)
}

func TestLongTokensAreCutAtACharacterBoundary(t *testing.T) {
	assert.Equal(t, []string{strings.Repeat("x", 1024), "y"}, Tokens(ASCII(), strings.Repeat("X", 5000)+" y"))
	assert.Equal(t, []string{strings.Repeat("東", 341)}, Tokens(Keyword(), strings.Repeat("東", 400)))
	assert.Equal(t, []string{strings.Repeat("\x80", 1024)}, Tokens(Keyword(), strings.Repeat("\x80", 2000)))
}

func TestKeyword(t *testing.T) {
	assert.Equal(t, []string{" New York! "}, Tokens(Keyword(), " New York! "))
	assert.Empty(t, Tokens(Keyword(), ""))
}

func TestByName(t *testing.T) {
	for _, want := range Builtin() {
		got, err := ByName(want.Name())
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	_, err := ByName("klingon")
	assert.ErrorContains(t, err, `unknown analyzer "klingon"`)
}

func BenchmarkScan(b *testing.B) {
	rng := testutil.Rand(1)
	var text []byte
	for len(text) < 1<<20 {
		text = append(append(text, "Harbourlights"[:1+rng.IntN(10)]...), ' ')
	}
	for _, level := range cpu.Levels() {
		b.Run(level.String(), func(b *testing.B) { benchmark(b, asciiAt{level: level}, text) })
	}
	for _, a := range []Analyzer{Unicode(), English()} {
		b.Run(a.Name(), func(b *testing.B) { benchmark(b, a, text) })
	}
}
