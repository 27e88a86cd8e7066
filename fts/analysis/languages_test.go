package analysis

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
)

// languagePieces meet every rule that looks at more than one character.
var languagePieces = strings.Split("l|d|qu|dell|o|n|t|h|A|É|e|a|u|aa|I|İ|ı|i|ä|å|ñ|ş|ș|ß|œ|ation|ler|"+
	"ё|ѐ|книг|ами|ال|و|أ|ة|ى|ك|ی|ها|می|٣|۳|கள்|௧|7|東|京|한|𐐀|"+
	"'|’|ʼ|´|-|,|\u00a0|\u200c|\u0301|\u0307|\u0654|\xe2|\xff", "|")

func placesOf(tokenizer Tokenizer, text string) (tokens []string, places []uint32) {
	var sink token.Placer
	sink.Consume = func(batch []byte, spans []token.Span) {
		places = append(places, sink.Places(len(spans))...)
		for _, s := range spans {
			tokens = append(tokens, string(batch[s.Start:s.End]))
		}
	}
	tokenizer.Tokenize([]byte(text), &sink)
	sink.Flush()
	return tokens, places
}

// Package internal/language pins the stems.
func TestTokensOfLanguagesArePinned(t *testing.T) {
	want := map[string]string{
		"arabic":     "5903cb40f3c77e1d03f537b2175a07d5",
		"danish":     "3df0e7be9d771823c5da8c4981906d01",
		"dutch":      "5e101bb5d58b8347b1ecfac8b3e8f610",
		"finnish":    "399ef7aed78c78944a9f9be3706d5346",
		"french":     "0fb482c58201f66a577e11dddd4feb21",
		"german":     "cce895dd274ae870ee0ca0bbe97b9016",
		"hungarian":  "4b372827af22baf57f81c215c1072e29",
		"irish":      "c4de9adca4b0480acc81c66bd22a7799",
		"italian":    "d5a693a767fc6271d429e84b335bfb94",
		"norwegian":  "c577e1d63cad789801ab54d681bc0e33",
		"persian":    "f0f416d56a25dd3bef154570ea063a57",
		"portuguese": "f230cd7fa77503d2d8c6604a7cf0558e",
		"romanian":   "6cca2263a03f8b87b851267aed77de8c",
		"russian":    "a01288c8e76edab02d901f064e7f5663",
		"spanish":    "bfae7037f52214fba4a439a3b695cb1f",
		"swedish":    "8b8bdebdc956a5196c8957ebedb2b278",
		"tamil":      "b424d68ff06a1107dd2fb28d22a01db8",
		"turkish":    "fb9306fcd12f96f33c30a0fa118ec50b",
	}
	for _, a := range languages() {
		rng := testutil.Rand(1)
		tokenizer := a.NewTokenizer()
		digest := sha256.New()
		for range 500 {
			tokens, places := placesOf(tokenizer, randomText(rng, append(slices.Clip(languagePieces), " ", " ", " "), 60))
			fmt.Fprintln(digest, tokens, places)
		}
		assert.Equal(t, want[a.Name()], fmt.Sprintf("%x", digest.Sum(nil)[:16]), a.Name())
	}
}

// Highlights rely on this. The long stretches take another path than the short ones.
func TestALanguageTokenizesEachStretchOnItsOwn(t *testing.T) {
	for _, a := range languages() {
		rng := testutil.Rand(1)
		tokens := tokensFunc(a.NewTokenizer())
		for _, between := range []string{" ", ";"} {
			var text strings.Builder
			var want []string
			for text.Len() < 3*rewriteBytes {
				stretch := randomText(rng, languagePieces, 8)
				text.WriteString(stretch + between)
				want = append(want, tokens(stretch)...)
			}
			require.Equal(t, want, tokens(text.String()), a.Name())
			placed, _ := placesOf(a.NewTokenizer(), text.String())
			require.Equal(t, want, placed, a.Name())
			require.True(t, utf8.ValidString(strings.Join(want, " ")), a.Name())
		}
	}
}

func TestEverySpellingOfTheUDHRGivesALanguageTheSameTokens(t *testing.T) {
	names := map[string]string{"arb": "arabic", "deu": "german", "fra": "french", "rus": "russian", "tam": "tamil", "tur": "turkish"}
	for _, tr := range udhr(t) {
		if names[tr.language] == "" {
			continue
		}
		a, err := ByName(names[tr.language])
		require.NoError(t, err)
		want := Tokens(a, tr.text)
		capitals := cases.Upper(language.Make(tr.language)).String(tr.text)
		for _, text := range []string{capitals, norm.NFD.String(capitals), norm.NFD.String(tr.text), norm.NFKC.String(tr.text)} {
			require.Equal(t, want, Tokens(a, text), a.Name())
		}
	}
}
