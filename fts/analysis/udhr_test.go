package analysis

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

type translation struct{ language, text string }

func udhr(t testing.TB) (all []translation) {
	paths, err := filepath.Glob(filepath.Join(testutil.External(t, "udhr"), "*.txt"))
	require.NoError(t, err)
	require.Len(t, paths, 16)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		all = append(all, translation{filepath.Base(path)[:3], string(text)})
	}
	return all
}

// queriesFrom returns the words of a paragraph or, for a language without
// spaces, its substrings of up to four code points.
func queriesFrom(paragraph, lang string) (queries []string) {
	if !slices.Contains([]string{"cmn", "jpn", "kor", "tha", "khm"}, lang) {
		return strings.FieldsFunc(paragraph, func(r rune) bool {
			return !unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.Cf)
		})
	}
	for stretch := range strings.FieldsFuncSeq(paragraph, func(r rune) bool {
		return r <= unicode.MaxASCII || !unicode.In(r, unicode.L, unicode.M)
	}) {
		queries = append(queries, substringsOf(stretch, 4)...)
	}
	return queries
}

func TestAWordOrRunFindsItsParagraphOfTheUDHR(t *testing.T) {
	for _, tr := range udhr(t) {
		t.Run(tr.language, func(t *testing.T) {
			for _, a := range unicodeAnalyzers {
				tokens := tokensFunc(a.NewTokenizer())
				for paragraph := range strings.Lines(tr.text) {
					requireFound(t, tokens, paragraph, queriesFrom(paragraph, tr.language))
				}
			}
		})
	}
}

func TestEverySpellingOfTheUDHRGivesTheSameTokens(t *testing.T) {
	for _, tr := range udhr(t) {
		t.Run(tr.language, func(t *testing.T) {
			for _, a := range unicodeAnalyzers {
				want := Tokens(a, tr.text)
				require.Equal(t, want, tokensFunc(newSplitter(a.accents))(tr.text))
				for _, form := range []norm.Form{norm.NFC, norm.NFD, norm.NFKC, norm.NFKD} {
					require.Equal(t, want, Tokens(a, form.String(tr.text)))
				}
			}
			capitals := cases.Upper(language.Make(tr.language)).String(tr.text)
			require.Equal(t, Tokens(Unicode(), tr.text), Tokens(Unicode(), capitals))
		})
	}
}

func BenchmarkUDHR(b *testing.B) {
	for _, tr := range udhr(b) {
		text := bytes.Repeat([]byte(tr.text), 1<<20/len(tr.text))
		b.Run("unicode/"+tr.language, func(b *testing.B) { benchmark(b, Unicode(), text) })
		b.Run("standard/"+tr.language, func(b *testing.B) { benchmark(b, Standard(), text) })
		if tr.language == "eng" {
			b.Run("english/eng", func(b *testing.B) { benchmark(b, English(), text) })
		}
	}
}
