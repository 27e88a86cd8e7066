// Package language holds the rules of the analyzers that are named after a language,
// English excepted. docs/languages.md tells them as a user sees them.
//
// A word goes through these steps:
//
//  1. [Language.Rewrite] keeps what the tokenizer "unicode-accents" would lose, such as
//     an apostrophe or the difference between I and İ.
//  2. That tokenizer, which is the caller's, finds the word and folds its case.
//  3. A [Stemmer] unifies its letters, drops it if it is a stop word, takes off the accents
//     that readers may leave out, and stems it. A [Cache] remembers the result.
//
// Blobs hold these terms, so any change to a rule needs a new version of its analyzer.
package language

import (
	"strings"
	"sync"

	"github.com/blevesearch/snowballstem"
)

// Language is the rules of one analyzer. Its lists are words with white space between them.
type Language struct {
	// Name is the language's English name, in lower case.
	Name string

	rewriter *rewriter
	// elided are dropped where an apostrophe follows.
	elided string
	// same lists pairs of letters. The first is only another way to write the second, and is
	// replaced before the stop words are sought. loose is replaced after that.
	same, loose string
	// own are the letters that keep their accents, since readers take them for other letters.
	own string
	// respell makes any other change of spelling, in place.
	respell   func(word []byte) []byte
	stopWords string

	// accented are endings that the stemmer knows only with their accents. A word gets them
	// back, however it was typed, so that it has one stem with accents and without. The
	// longest counts, so an ending without accents makes an exception.
	accented string
	// before and after make up for what the stemmer lacks.
	before, after func(word string) string
	stem          func(*snowballstem.Env) bool
	// suffixes are the stemmer's own tables of what it takes off.
	suffixes []*[]*snowballstem.Among
	// moreSuffixes are other endings that change a word.
	moreSuffixes string
	// looseEndings are the stop words that a half-space joins to the end of a word.
	looseEndings string

	once sync.Once
	tables
}

// HasDotlessI reports whether the tokenizer must keep ı apart from i.
func (l *Language) HasDotlessI() bool { return strings.ContainsRune(l.own, 'ı') }

// tables are made from the lists when a language is first used.
type tables struct {
	isElided, isStopWord map[string]bool
	sameAs, looseAs      map[rune]rune
	endings              []ending // those of accented
}

// ending is the end of a word as it is folded, and as the stemmer knows it.
type ending struct{ folded, spelled string }

func setOf(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

func pairsOf(list string) map[rune]rune {
	pairs := map[rune]rune{}
	for pair := range strings.FieldsSeq(list) {
		letters := []rune(pair)
		pairs[letters[0]] = letters[1]
	}
	return pairs
}
