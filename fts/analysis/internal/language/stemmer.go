package language

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
)

// maxStemmedBytes is 40 letters of Tamil, and more than any word in common use has.
const maxStemmedBytes = 120

// Stemmer turns the words of "unicode-accents" into terms, for one goroutine. What it
// returns is valid until the next call.
type Stemmer struct {
	// Cache may be shared with the goroutine's other stemmers.
	Cache *Cache

	language *Language
	number   byte
	unaccent func(rune) string
	env      snowballstem.Env

	unified, folded, result []byte
}

// NewStemmer returns one for All[number]. unaccent returns a Latin or Greek letter without
// its accents, and nothing if there is no change.
func NewStemmer(number int, unaccent func(rune) string) *Stemmer {
	l := &All[number]
	s := &Stemmer{Cache: new(Cache), language: l, number: byte(number), unaccent: unaccent}
	l.once.Do(s.makeTables)
	return s
}

func (s *Stemmer) makeTables() {
	l := s.language
	l.isElided = setOf(l.elided)
	l.isStopWord = setOf(l.stopWords)
	l.sameAs = pairsOf(l.same)
	l.looseAs = pairsOf(l.loose)
	for spelled := range strings.FieldsSeq(l.accented) {
		l.endings = append(l.endings, ending{string(s.loosen(nil, []byte(spelled))), spelled})
	}
	slices.SortStableFunc(l.endings, func(a, b ending) int { return cmp.Compare(len(b.folded), len(a.folded)) })
}

// IsWord is false for what Rewrite made of an apostrophe on its own, which takes no place.
func IsWord(word []byte) bool {
	for bytes.HasPrefix(word, []byte(apostrophe)) {
		word = word[len(apostrophe):]
	}
	return len(word) > 0
}

// Term returns the term of a word, or nothing if it is dropped.
func (s *Stemmer) Term(word []byte) []byte {
	if len(word) > maxCachedBytes || word[0] <= '9' && isNumber(word) {
		return s.term(word)
	}
	hash := hashOf(s.number, word)
	term, found := s.Cache.find(hash, s.number, word)
	if !found {
		term = s.term(word)
		s.Cache.add(hash, s.number, word, term)
	}
	return term
}

// Fold returns a word spelled as its term is, but neither stems nor drops it.
func (s *Stemmer) Fold(word []byte) []byte {
	word, _ = s.unify(word)
	return s.fold(word)
}

func (s *Stemmer) term(word []byte) []byte {
	if isNumber(word) {
		return word
	}
	word, isElided := s.unify(word)
	if isElided || s.language.isStopWord[string(word)] {
		return nil
	}
	word = s.fold(word)
	if len(word) > maxStemmedBytes || !mayHaveStem(word) {
		return word
	}
	s.result = s.loosen(s.result[:0], []byte(s.stem(string(word))))
	return s.result
}

// mayHaveStem is false for a word with a digit, since some stemmers would undouble 2000,
// and for one that starts with kana, an ideograph or any later character.
func mayHaveStem(word []byte) bool {
	const firstOfCJK = 0xe3
	return len(word) > 0 && word[0] < firstOfCJK && !slices.ContainsFunc(word, isDigit)
}

func isDigit[T byte | rune](c T) bool { return c >= '0' && c <= '9' }

func isNumber(word []byte) bool {
	return !slices.ContainsFunc(word, func(c byte) bool { return !isDigit(c) })
}

// isAccent finds the combining marks that are left on a letter, such as Russian stress,
// and Arabic madda and hamza.
func isAccent(r rune) bool { return r >= 0x300 && r <= 0x36f || r >= 0x653 && r <= 0x655 }

// unify returns a word as the stop list would have it.
func (s *Stemmer) unify(word []byte) (unified []byte, isElided bool) {
	word, isElided = s.language.cutApostrophe(word)
	s.unified = s.unified[:0]
	for len(word) > 0 {
		r, size := utf8.DecodeRune(word)
		word = word[size:]
		if r >= utf8.RuneSelf {
			r = cmp.Or(s.language.sameAs[r], r)
		}
		if !isAccent(r) {
			s.unified = utf8.AppendRune(s.unified, r)
		}
	}
	return s.unified, isElided
}

func (l *Language) cutApostrophe(word []byte) (_ []byte, isElided bool) {
	if l.elided == "" {
		return word, false
	}
	if !l.rewriter.dropsSuffix {
		word, found := bytes.CutSuffix(word, []byte(apostrophe))
		return word, found && l.isElided[string(word)]
	}
	// What comes first may be nothing, after an opening quote, or the O of O'Connor.
	for {
		first, rest, _ := bytes.Cut(word, []byte(apostrophe))
		if len(rest) == 0 || len(first) > 0 && !l.isElided[string(first)] {
			return first, false
		}
		word = rest
	}
}

func (s *Stemmer) fold(unified []byte) []byte {
	s.folded = s.loosen(s.folded[:0], unified)
	if s.language.respell != nil {
		return s.language.respell(s.folded)
	}
	return s.folded
}

// loosen appends a word without the accents and differences that readers may leave out.
func (s *Stemmer) loosen(dst, word []byte) []byte {
	for len(word) > 0 {
		r, size := utf8.DecodeRune(word)
		letter := word[:size]
		word = word[size:]
		if r < utf8.RuneSelf {
			dst = append(dst, byte(r))
		} else if loose, ok := s.language.looseAs[r]; ok {
			dst = utf8.AppendRune(dst, loose)
		} else if plain := s.unaccent(r); plain != "" && !strings.ContainsRune(s.language.own, r) {
			dst = append(dst, plain...)
		} else {
			dst = append(dst, letter...)
		}
	}
	return dst
}

// stem takes a folded word. What it returns is not empty, and may have accents again.
func (s *Stemmer) stem(word string) string {
	l := s.language
	if l.before != nil {
		word = l.before(word)
	}
	if l.stem == nil {
		return word
	}
	s.env.SetCurrent(l.withAccents(word))
	l.stem(&s.env)
	stem := cmp.Or(s.env.Current(), word)
	if l.after != nil {
		stem = l.after(stem)
	}
	return stem
}

func (l *Language) withAccents(word string) string {
	for _, e := range l.endings {
		if start, ok := strings.CutSuffix(word, e.folded); ok {
			return start + e.spelled
		}
	}
	return word
}
