package wordbreak

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

func segments(text string) (all []string) {
	for text != "" {
		size, _ := segment([]byte(text))
		all = append(all, text[:size])
		text = text[size:]
	}
	return all
}

func TestEveryLineOfWordBreakTest(t *testing.T) {
	for text, want := range testutil.WordBreakTest(t) {
		assert.Equal(t, want, segments(text), "%+q", text)
	}
}

// breaksBefore is the annex's rules one by one, with no regard for speed.
func breaksBefore(text []rune, at int) bool {
	is := func(i int, sets ...ucd.Set) bool { return i >= 0 && i < len(text) && ucd.In(text[i], sets...) }
	var (
		newlines = []ucd.Set{ucd.WordCR, ucd.WordLF, ucd.WordNewline}
		ignored  = []ucd.Set{ucd.WordExtend, ucd.WordFormat, ucd.WordZWJ}
		letters  = []ucd.Set{ucd.WordALetter, ucd.WordHebrewLetter}
		inWords  = []ucd.Set{ucd.WordMidLetter, ucd.WordMidNumLet, ucd.WordSingleQuote}
		inDigits = []ucd.Set{ucd.WordMidNum, ucd.WordMidNumLet, ucd.WordSingleQuote}
		parts    = []ucd.Set{ucd.WordALetter, ucd.WordHebrewLetter, ucd.WordNumeric, ucd.WordKatakana, ucd.WordExtendNumLet}
	)
	step := func(i, by int) int {
		for i += by; is(i, ignored...); {
			i += by
		}
		return i
	}
	before := step(at, -1)
	further, beyond := step(before, -1), step(at, 1)
	isBridged := func(sides []ucd.Set, middle ...ucd.Set) bool {
		return is(before, sides...) && is(at, middle...) && is(beyond, sides...) ||
			is(further, sides...) && is(before, middle...) && is(at, sides...)
	}
	halves := 0
	for i := before; is(i, ucd.WordRegionalIndicator); i = step(i, -1) {
		halves++
	}
	switch {
	case is(at-1, ucd.WordCR) && is(at, ucd.WordLF):
		return false
	case is(at-1, newlines...), is(at, newlines...):
		return true
	case is(at-1, ucd.WordZWJ) && is(at, ucd.ExtendedPictographic),
		is(at-1, ucd.WordWSegSpace) && is(at, ucd.WordWSegSpace),
		is(at, ignored...),
		is(before, parts[:3]...) && is(at, parts[:3]...),
		isBridged(letters, inWords...),
		is(before, ucd.WordHebrewLetter) && is(at, ucd.WordSingleQuote),
		isBridged([]ucd.Set{ucd.WordHebrewLetter}, ucd.WordDoubleQuote),
		isBridged([]ucd.Set{ucd.WordNumeric}, inDigits...),
		is(before, ucd.WordKatakana) && is(at, ucd.WordKatakana),
		is(before, parts...) && is(at, ucd.WordExtendNumLet),
		is(before, ucd.WordExtendNumLet) && is(at, parts...),
		halves%2 == 1 && is(at, ucd.WordRegionalIndicator):
		return false
	}
	return true
}

// Unicode's own lines are short, and leave out letters that are also emoji.
func TestSegmentsFollowTheRulesOneByOne(t *testing.T) {
	chars := []rune("\r\n\u0085  \u0301\u00ad\u200d\u200daא1ア_🇩🇩:,.'\"❤Ⓜ🏽東-")
	rng := testutil.Rand(1)
	for range 30_000 {
		some := make([]rune, 2+rng.IntN(5))
		for i := range some {
			some[i] = chars[rng.IntN(len(chars))]
		}
		text := make([]rune, 1+rng.IntN(12))
		for i := range text {
			text[i] = some[rng.IntN(len(some))]
		}
		var want []string
		for at, r := range text {
			if at == 0 || breaksBefore(text, at) {
				want = append(want, "")
			}
			want[len(want)-1] += string(r)
		}
		require.Equal(t, want, segments(string(text)), "%+q", string(text))
	}
}
