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

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

var standardExamples = map[string]string{
	"I CAN'T, can’t 'quote' e-mail":       "i can't can’t quote e mail",
	"3.14 10.2.3.4 1,000; v2.x a.1 1:2":   "3.14 10.2.3.4 1,000 v2 x a 1 1 2",
	"me@Example.com. a:b a,b a..b U.S.A.": "me example.com a:b a b a b u.s.a",
	"snake_case __init__ ___ a_.b a._b":   "snake_case __init__ a_ b a _b",
	"CAFÉ Straße İZ ΟΔΟΣ Ⱥ Ｇｏ":            "café straße iz οδοσ ⱥ ｇｏ",
	"東京タワーです 한국어 ที่นี่":                  "東 京 タワー で す 한국어 ที่ นี่",
	`צה"ל ג' a"b`:                         `צה"ל ג' a b`,
	"a👍🏽👍 👨‍👩‍👧 🇵🇱🇩🇪 #️⃣ 1️⃣ # * ©":       "a 👍🏽 👍 👨‍👩‍👧 🇵🇱 🇩🇪 #️⃣ 1️⃣ ©",
	"x  🏽 -\u200d❤ \u0301 m² ½":           "x 🏽 ❤ m",
	"a\xffb c.\xe6\x9dd \xff🏽 e\x00f":     "a b c d 🏽 e f",
}

func TestStandard(t *testing.T) {
	for text, want := range standardExamples {
		assert.Equal(t, strings.Fields(want), Tokens(Standard(), text))
	}
}

// The segments are Unicode's, so this shows that the quick paths break where the rules do.
func TestStandardOnEveryLineOfWordBreakTest(t *testing.T) {
	isIndexed := func(r rune) bool {
		return ucd.In(r, ucd.Letter, ucd.Number, ucd.ExtendedPictographic, ucd.EmojiModifier, ucd.WordRegionalIndicator)
	}
	tokens := tokensFunc(Standard().NewTokenizer())
	for text, segments := range testutil.WordBreakTest(t) {
		var want []string
		for _, s := range segments {
			start := strings.IndexFunc(s, isIndexed)
			if start >= 0 && s[0] == '_' {
				start = 0
			}
			if start >= 0 {
				want = append(want, strings.ToLower(s[start:]))
			}
		}
		assert.Equal(t, want, tokens(text), "%+q", text)
		assert.Equal(t, want, tokens(text+strings.Repeat("\n", maxFewBytes)), "%+q in a kernel", text)
	}
}

func TestEveryEmojiIsOneToken(t *testing.T) {
	tokens := tokensFunc(Standard().NewTokenizer())
	for _, line := range testutil.UnicodeData(t, "emoji/emoji-test.txt") {
		codes, _, _ := strings.Cut(line, ";")
		var emoji string
		for code := range strings.FieldsSeq(codes) {
			var r rune
			_, err := fmt.Sscanf(code, "%x", &r)
			require.NoError(t, err)
			emoji += string(r)
		}
		require.Equal(t, []string{"a", strings.ToLower(emoji), "b"}, tokens("a "+emoji+" b"))
	}
}

// byRules is standard without its quick paths.
type byRules struct{ standardTokenizer }

func (r *byRules) Tokenize(text []byte, sink Sink) { r.addByRules(text, sink) }

func checkStandard(t *testing.T, text string) {
	want := tokensFunc(new(byRules))(text)
	for _, level := range cpu.Levels() {
		require.Equal(t, want, tokensFunc(&standardTokenizer{level: level})(text), "%v %+q", level, text)
	}
	for _, term := range want {
		require.True(t, utf8.ValidString(term) && !strings.Contains(term, " "), "%+q", term)
	}
}

var standardPieces = strings.Split(`a|Bc|7|42|_|__|.|.|,|:|;|'|"| | |-|#|*|`+"\r\n|\x00|"+strings.Repeat("x", 300)+
	"|É|ж|א|ア|東|ก|٣|’|\u202f|\u0301|\u00ad|\u200d|\ufe0f\u20e3|❤|Ⓜ|🏽|🇩|\u3000|\xff|\xe6\x9d", "|")

func TestTheQuickPathsOfStandardFollowTheRules(t *testing.T) {
	asciiPieces := slices.Index(standardPieces, "É")
	rng := testutil.Rand(1)
	for range 3000 {
		pieces := make([]string, 2+rng.IntN(20))
		for i := range pieces {
			pieces[i] = standardPieces[rng.IntN(asciiPieces)]
		}
		for range rng.IntN(4) {
			pieces = append(pieces, standardPieces[rng.IntN(len(standardPieces))])
		}
		checkStandard(t, randomText(rng, pieces, 1<<rng.IntN(12)))
	}
}

func FuzzStandard(f *testing.F) {
	for text := range standardExamples {
		f.Add(text, uint16(0))
		f.Add(text, uint16(windowBytes-5))
	}
	f.Fuzz(func(t *testing.T, text string, indent uint16) {
		checkStandard(t, strings.Repeat(" ", int(indent%windowBytes))+text)
	})
}

// At this size, work that grows with the square of a text would not end.
func TestStandardCutsLongTokens(t *testing.T) {
	const times = 300_000
	for piece, lower := range map[string]string{"A": "a", "a.": "a.", "1_": "1_", "Ⱥ": "ⱥ", "ア": "ア", "❤\u200d": "❤\u200d"} {
		want := append(Tokens(Keyword(), strings.Repeat(lower, times)), "end")
		assert.Equal(t, want, Tokens(Standard(), strings.Repeat(piece, times)+" end"))
	}
	for _, piece := range []string{"_", "\u0301", ".", " ", ".\u0301", "\xff"} {
		assert.Equal(t, []string{"a", "b"}, Tokens(Standard(), "a,"+strings.Repeat(piece, times)+"-b"))
	}
	assert.Len(t, Tokens(Standard(), strings.Repeat("🇩", times)), times/2)
}

func TestTokensOfStandardArePinned(t *testing.T) {
	tokens := tokensFunc(Standard().NewTokenizer())
	digest := sha256.New()
	var text []byte
	for r := range rune(utf8.MaxRune + 1) {
		if !ucd.In(r, ucd.Assigned, ucd.ExtendedPictographic) && r%64 != 0 {
			continue
		}
		// The neighbours tell each class from the others.
		text = text[:0]
		for _, beside := range []string{"", "a", "1", "א", "ア", "\u200d"} {
			text = append(text, beside+string(r)+beside+string(r)+"\n"...)
		}
		fmt.Fprintln(digest, tokens(string(text)))
	}
	rng := testutil.Rand(1)
	for range 20_000 {
		fmt.Fprintln(digest, tokens(randomText(rng, standardPieces, 12)))
	}
	assert.Equal(t, "58670c87750d06f4adbb8bca69652c21", fmt.Sprintf("%x", digest.Sum(nil)[:16]))
}
