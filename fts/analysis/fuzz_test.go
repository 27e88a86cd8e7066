package analysis

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

func FuzzAnalyzers(f *testing.F) {
	for _, e := range examples {
		f.Add(e.text)
	}
	f.Add(strings.Repeat("Ab", 700))
	f.Add(strings.Repeat("Дом é ", 150))
	f.Add(strings.Join(awkward, ""))
	f.Add(strings.Join(awkwardUnspaced, ""))
	f.Add(inventedWords(10))
	f.Fuzz(func(t *testing.T, text string) {
		for _, a := range Builtin() {
			checkContract(t, a, text)
		}
		for _, level := range cpu.Levels() {
			require.Equal(t, plainASCII([]byte(text)), Tokens(asciiAt{level: level}, text))
		}
		require.Equal(t, plainEnglish(text), Tokens(English(), text))
		for _, a := range unicodeAnalyzers {
			checkUnicode(t, a, text)
		}
	})
}

// checkContract checks what the Tokenizer interface asks of everyone.
func checkContract(t *testing.T, a Analyzer, text string) {
	tokenizer := a.NewTokenizer()
	input := []byte(text)
	first := tokensInPlace(tokenizer, input)
	require.Equal(t, text, string(input), "%s changed its input", a.Name())
	require.Equal(t, first, tokensInPlace(tokenizer, input), "%s kept state", a.Name())
}

func checkUnicode(t *testing.T, a unicodeAnalyzer, text string) {
	tokens := tokensFunc(a.NewTokenizer())
	got := tokens(text)
	require.Equal(t, tokensFunc(newSplitter(a.accents))(text), got)
	require.Equal(t, slices.Concat(got, got), tokens(text+"\xff"+text))
	if isASCII([]byte(text)) {
		require.Equal(t, plainASCII([]byte(text)), got)
	}
	for _, term := range got {
		require.True(t, utf8.ValidString(term), "%+q", term)
		if !strings.ContainsFunc(term, isJamo) {
			require.Contains(t, tokens(term), term, "a term must find itself")
		}
	}
	if !strings.ContainsFunc(text, isJamo) {
		endsSequence := func(r rune) bool { return !consistsOf(a.accents.fold(r), unspaced, unspaced) }
		var queries []string
		for sequence := range strings.FieldsFuncSeq(text, endsSequence) {
			queries = append(queries, substringsOf(sequence, 3)...)
		}
		requireFound(t, tokens, text, queries)
	}
	if utf8.ValidString(text) && !hasUnorderableMarks(text) {
		require.Equal(t, got, tokens(norm.NFD.String(text)))
	}
}

func isJamo(r rune) bool { return r >= 0x1100 && r <= 0x11ff }

// hasUnorderableMarks finds the rows of marks whose order can change the
// tokens, as docs/analyzers.md lists them.
func hasUnorderableMarks(text string) bool {
	const iotaSubscript = '\u0345'
	var row []rune
	for _, r := range text {
		for _, part := range norm.NFKD.String(string(r)) {
			switch {
			case !ucd.Assigned.Has(part):
				return true
			case ucd.CombiningOf(part).Attaches():
				row = append(row, part)
			case classOf(part) != ignored:
				row = row[:0]
			}
			if len(row) > maxMarks || len(row) > 1 && (slices.Contains(row, iotaSubscript) ||
				(classOf(row[0]) == unspaced) != (classOf(row[len(row)-1]) == unspaced)) {
				return true
			}
		}
	}
	return false
}
