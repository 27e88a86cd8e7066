package language

import (
	"slices"
	"strings"
)

// Completions takes the start of a word, as Fold gives it. It returns how the terms of such
// words may start instead, as "bád" does for "mbád", or else nothing. It also returns the
// terms that they may have which are shorter or different, as "educ" is for "educati".
func (s *Stemmer) Completions(prefix string) (otherStart string, terms []string) {
	if len(prefix) > maxStemmedBytes || !mayHaveStem([]byte(prefix)) {
		return "", nil
	}
	termOf := func(word string) string { return string(s.loosen(nil, []byte(s.stem(word)))) }
	try := func(word string) {
		term := termOf(word)
		// A very short term is more likely that of another word.
		isLikely := word == prefix || isLongEnough(term)
		if isLikely && !strings.HasPrefix(term, prefix) && !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
	}
	try(prefix)
	for _, suffix := range s.suffixes() {
		for typed := range suffix {
			if strings.HasSuffix(prefix, suffix[:typed]) {
				try(prefix + suffix[typed:])
			}
		}
	}

	// No stemmer takes off this ending, so what changes is the start.
	const filler = "ددد"
	start, ok := strings.CutSuffix(termOf(prefix+filler), filler)
	// Of two letters, the first is more likely the word's own.
	if ok && start != prefix && isLongEnough(prefix) {
		otherStart = start
	}
	return otherStart, terms
}

// WithoutLooseEnding takes a word that is cut short. If what follows its last half-space may
// become an ending, which is never indexed, it returns what is before that.
func (s *Stemmer) WithoutLooseEnding(word string) string {
	at := strings.LastIndex(word, nonJoiner)
	if at <= 0 {
		return word
	}
	typed, _ := s.unify([]byte(word[at+len(nonJoiner):]))
	for ending := range strings.FieldsSeq(s.language.looseEndings) {
		if strings.HasPrefix(ending, string(typed)) {
			return word[:at]
		}
	}
	return word
}

// suffixes returns the endings that the stemmer takes off, folded.
func (s *Stemmer) suffixes() []string {
	l := s.language
	suffixes := strings.Fields(l.moreSuffixes + " " + l.accented)
	for _, table := range l.suffixes {
		for _, entry := range *table {
			suffixes = append(suffixes, entry.Str)
		}
	}
	// The stemmers write a nasal vowel with ~ after it, and i and u as consonants in capitals.
	plain := strings.NewReplacer("~", "", "I", "i", "U", "u", "Y", "y")
	for i, suffix := range suffixes {
		suffixes[i] = string(s.loosen(nil, []byte(plain.Replace(suffix))))
	}
	return suffixes
}
