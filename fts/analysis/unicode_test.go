package analysis

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"sync"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// examples give withAccents only where it differs.
var examples = []struct{ name, text, want, withAccents string }{
	{"scripts", "émile café 東京 Straße", "emile cafe 東 東京 京 strasse", "émile café 東 東京 京 strasse"},
	{"decomposed", "cafe\u0301 Vie\u0302\u0323t", "cafe viet", "café việt"},
	{"widths and ligatures", "Ｇｏ１２ ﬁne Ĳs", "go12 fine ijs", ""},
	{"sharp s", "STRASSE Straße STRAẞE", "strasse strasse strasse", ""},
	{"turkish i", "İstanbul I\u0307STANBUL ılık ILIK", "istanbul istanbul ilik ilik", ""},
	{"sigma", "ΟΔΌΣ οδός", "οδοσ οδοσ", "οδόσ οδόσ"},
	{"strokes", "Đà Łódź Søren cœur", "da lodz soren coeur", "đà łódź søren cœur"},
	{"cyrillic", "Йод и\u0306од ёж", "йод йод ёж", ""},
	{"arabic", "أَحْمَد كتـــاب ا\u0654ب", "أحمد كتاب أب", ""},
	{"hebrew", "שָׁלוֹם", "שלום", ""},
	{"indic", "हिन्दी। \u0958 क\u093c க\u0bc6\u0bbe", "हिन्दी क\u093c क\u093c க\u0bca", ""},
	{"invisible", "co\u00adop می\u200cرود a\u200db 1\ufe0f\u20e3", "coop میرود ab 1", ""},
	{"apostrophes", "l'eau l’eau пʼять Hawaiʻi", "l eau l eau п ять hawai i", ""},
	{"signs", "Java™ 1½ ①a m² H₂O 5€ ☺x", "java tm 1 1 2 1 a m2 h2o 5 x", ""},
	{"several words", "ﷺ", "صلى الله عليه وسلم", ""},
	{"stray marks", "\u0301a \u093e", "a", ""},
	{"invalid", "a\xffb\xc3 é\xe6\x9dc\xc0\xafd\xe0\x81\x81e\xed\xa0\x80f", "a b e c d e f", "a b é c d e f"},
	{"after Unicode 15.0", "a\ua7cbb\ue000c \U0002ebf0", "a b c \U0002ebf0", ""},
	{"neighbours", "第12条、Go言語", "第 12 条 go 言 言語 語", ""},
	{"zero-width space", "a\u200bb ก\u200bข", "a b ก กข ข", ""},
	{"variation selector", "葛\U000e0100城", "葛 葛城 城", ""},
	{"prolonged and repeated", "キー 人々", "キ キー ー 人 人々 々", ""},
	{"voiced kana", "ガ ｶﾞ", "カ カ\u3099 \u3099 カ カ\u3099 \u3099", ""},
	{"sara am", "ทำ", "ท ท\u0e4d \u0e4d \u0e4d\u0e32 \u0e32", ""},
	{"marks in one place", "ก\u0e48\u0e38ม", "ก ก\u0e38 \u0e38 ก\u0e48 \u0e48 \u0e38ม \u0e48ม ม", ""},
	{"hangul", "한국 \u1112\u1161\u11ab국", "한 한국 국 한 한국 국", ""},
	{"hangul letters", "ㅋㅠ", "\u110f \u110f\u1172 \u1172", ""},
}

func TestUnicodeExamples(t *testing.T) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			assert.Equal(t, strings.Fields(e.want), Tokens(Unicode(), e.text))
			if e.withAccents == "" {
				e.withAccents = e.want
			}
			assert.Equal(t, strings.Fields(e.withAccents), Tokens(UnicodeWithAccents(), e.text))
		})
	}
}

func TestLongWords(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("X", 5000):              strings.Repeat("x", 1024),
		strings.Repeat("И\u0306", 5000):        strings.Repeat("й", 512),
		strings.Repeat("\u00ad", 5000) + "é":   "e",
		"ж" + strings.Repeat("\u0301", 10_000): "ж" + strings.Repeat("\u0301", maxMarks),
	} {
		assert.Equal(t, []string{want, "y"}, Tokens(Unicode(), text+" y"))
	}
}

func TestUnicodeGivesTheTokensOfASCIIOnASCII(t *testing.T) {
	rng := testutil.Rand(1)
	for range 300 {
		text := make([]byte, rng.IntN(5000))
		fillWithWords(rng, text)
		for i := range text {
			text[i] %= utf8.RuneSelf
		}
		require.Equal(t, plainASCII(text), Tokens(Unicode(), string(text)))
		require.Equal(t, append([]string{"e"}, plainASCII(text)...), Tokens(Unicode(), "é "+string(text)))
	}
}

func TestEverySpellingOfACharacterGivesTheSameTokens(t *testing.T) {
	upper, title := cases.Upper(language.Und), cases.Title(language.Und)
	for _, a := range unicodeAnalyzers {
		tokens := tokensFunc(a.NewTokenizer())
		for _, c := range assignedChars() {
			r, _ := utf8.DecodeRuneInString(c)
			for _, other := range []string{
				norm.NFD.String(c), norm.NFKC.String(c), norm.NFKD.String(c),
				upper.String(c), title.String(c), string(unicode.SimpleFold(r)),
			} {
				if other != c && !strings.ContainsFunc(other, func(r rune) bool { return !ucd.Assigned.Has(r) }) {
					require.Equal(t, tokens(c), tokens(other), "%+q and %+q", c, other)
				}
			}
			for _, part := range a.accents.lookup(r).folded {
				require.Empty(t, a.accents.lookup(part).folded, "%U of %U folds further", part, r)
			}
		}
	}
}

// Blobs hold these tokens. If a digest changes, make the rules give the old tokens
// again: other tokens need a new analyzer version.
func TestTokensOfEveryCodePointArePinned(t *testing.T) {
	for a, want := range map[Analyzer]string{
		Unicode():            "19456041208c1f7cc71b9fd3021c3635",
		UnicodeWithAccents(): "d1aedea6226a415033bbabd2c6cc114a",
	} {
		t.Run(a.Name(), func(t *testing.T) {
			t.Parallel()
			digest := sha256.New()
			var text, listing []byte
			sink := &token.Batcher{Consume: func(batch []byte, spans []token.Span) {
				listing = listing[:0]
				for _, s := range spans {
					listing = append(append(listing, batch[s.Start:s.End]...), ' ')
				}
				digest.Write(listing)
			}}
			tokenizer := a.NewTokenizer()
			for r := range rune(unicode.MaxRune + 1) {
				// These neighbours tell every class of character from the others.
				for _, before := range []string{" ", "a", "\u0301ж", "\u0323ก", "\u0e48"} {
					text = utf8.AppendRune(append(text, before...), r)
				}
				if r%pageChars == pageChars-1 {
					tokenizer.Tokenize(text, sink)
					text = text[:0]
				}
			}
			sink.Flush()
			assert.Equal(t, want, fmt.Sprintf("%x", digest.Sum(nil)[:16]))
		})
	}
}

func TestTokenizersShareTheTablesSafely(t *testing.T) {
	text := strings.Join(assignedChars()[:2000], "")
	want := Tokens(Unicode(), text)
	for i := range charTables[dropAccents][:32] {
		charTables[dropAccents][i].Store(nil)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { assert.Equal(t, want, Tokens(Unicode(), text)) })
	}
	group.Wait()
}
