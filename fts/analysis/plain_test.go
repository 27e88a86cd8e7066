package analysis

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// awkward holds characters whose fate depends on their neighbours.
var awkward = slices.Concat(
	strings.Split("aEiI1 .éİıßȺæᾳαΣийжاأनड\u0958கெொಕೆೊཀ\u0f73™½ﬁ’«\u00a0東ｶがก한ㄱ😀\U00010041\U00011099", ""),
	strings.Split("\u0301\u0306\u0307\u0323\u0338\u0344\u0345\u064e\u0654\u093c\u093e\u094d\u0bbe\u0cc2\u0cd5", ""),
	strings.Split("\u0f71\u0e38\u0e48\u3099\u1161\u11ab\u00ad\u200b\u200d\U000110ba", ""),
	[]string{"\xff", "\xc3", "\xe0\x80", "\x80", "some plain words"},
)

func TestTheQuickPathMatchesTheSplitter(t *testing.T) {
	for _, a := range unicodeAnalyzers {
		quick, slow := tokensFunc(a.NewTokenizer()), tokensFunc(newSplitter(a.accents))
		check := func(text string) {
			if want, got := slow(text), quick(text); !slices.Equal(want, got) {
				require.Equal(t, want, got, "%s of %+q", a.Name(), text)
			}
		}
		rng := testutil.Rand(1)
		for range 30_000 {
			check(randomText(rng, awkward, 8))
		}
		for range 100 {
			check(randomText(rng, awkward, 2000))
		}
		// What merges or moves is mostly close by, in the same script.
		chars := assignedChars()
		for i, c := range chars[:len(chars)-64] {
			check(randomText(rng, chars[i:i+64], 6) + c + randomText(rng, awkward, 2))
			check(norm.NFD.String(c) + " ж" + c + "\u0301")
		}
	}
}

func TestAWordIsWhatXTextMakesOfIt(t *testing.T) {
	pieces := strings.Split("aEßΣάиЙاनड\u0958கெொಕೆೊཀ\u0f73ﬁＡ\U00010041\U00011099\U000110ba"+
		"\u0301\u0306\u0323\u0338\u0344\u0654\u093c\u093e\u094d\u0bbe\u0cc2\u0cd5\u0f71", "")
	withAccents, without := tokensFunc(UnicodeWithAccents().NewTokenizer()), tokensFunc(Unicode().NewTokenizer())
	rng := testutil.Rand(1)
	for range 20_000 {
		text := "ж" + randomText(rng, pieces, 10)
		folded := cases.Fold().String(norm.NFKD.String(text))
		require.Equal(t, []string{norm.NFC.String(folded)}, withAccents(text), "%+q", text)

		var base rune
		bare := strings.Map(func(r rune) rune {
			if !unicode.IsMark(r) {
				base = r
			} else if unicode.In(base, unicode.Latin, unicode.Greek) {
				return -1
			}
			return r
		}, folded)
		require.Equal(t, []string{norm.NFC.String(bare)}, without(text), "%+q", text)
	}
}
