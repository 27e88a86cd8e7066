package analysis

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// SelectiveTokenizer is a Tokenizer that says why a word gives no tokens. A search
// for all words excuses a stop word, but one that a column cannot read must match
// in another.
type SelectiveTokenizer interface {
	Tokenizer
	// CanRead is asked about a word that has a letter or a digit, and gave no
	// tokens. It is true for a stop word, and false for a word that is not of the
	// kind that the tokenizer indexes. It must not change or keep word.
	CanRead(word []byte) bool
}

// CanRead reports whether t reads a word, if only to drop it as a stop word. A
// word with no letter or digit has nothing to read, and is always readable.
//
// A tokenizer that is no [SelectiveTokenizer] is tried on the word, and on made-up
// words that look like it. A stop word is an exception among those. If none gives
// a token, t cannot read words of that kind.
func CanRead(t Tokenizer, word []byte) bool {
	if !strings.ContainsFunc(string(word), isLetterOrDigit) {
		return true
	}
	if selective, ok := t.(SelectiveTokenizer); ok {
		return selective.CanRead(word)
	}
	givesTokens := func(text []byte) bool {
		var sink tokenDetector
		t.Tokenize(text, &sink)
		return sink.found
	}
	return givesTokens(word) || slices.ContainsFunc(lookalikes([]rune(string(word))), givesTokens)
}

type tokenDetector struct{ found bool }

func (d *tokenDetector) Add(token []byte) { d.found = d.found || len(token) > 0 }

// lookalikes keep the scripts, digits and punctuation of a word. Some are longer,
// so that a word that is dropped for being short counts as a stop word. None is
// shorter, so that one that is dropped for being long does not.
func lookalikes(word []rune) [][]byte {
	const padding = 6
	shifted := make([]rune, len(word))
	for i, r := range word {
		shifted[i] = neighbour(r)
	}
	return [][]byte{lengthen(word, 1), lengthen(word, padding), lengthen(shifted, 0), lengthen(shifted, padding)}
}

// neighbour returns another letter or digit of r's kind, or else r.
func neighbour(r rune) rune {
	for _, other := range []rune{r + 1, r - 1} {
		if isLetterOrDigit(r) && utf8.ValidRune(other) && isLetterOrDigit(other) {
			return other
		}
	}
	return r
}

// lengthen makes each run of letters and digits longer, by starting it again.
func lengthen(word []rune, by int) (text []byte) {
	start := 0
	for i, r := range word {
		text = utf8.AppendRune(text, r)
		switch {
		case !isLetterOrDigit(r):
			start = i + 1
		case i+1 == len(word) || !isLetterOrDigit(word[i+1]):
			run := word[start : i+1]
			for added := range by {
				text = utf8.AppendRune(text, run[added%len(run)])
			}
		}
	}
	return text
}

// isLetterOrDigit reports whether r alone gives a token under Unicode.
func isLetterOrDigit(r rune) bool {
	c := dropAccents.lookup(r)
	if c.folded != "" {
		return strings.ContainsFunc(c.folded, isLetterOrDigit)
	}
	return c.class == letter || c.class == unspaced
}
