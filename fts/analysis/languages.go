package analysis

import (
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/fts/analysis/internal/language"
)

// languageAnalyzer joins the words of [UnicodeWithAccents] to the rules of a language.
type languageAnalyzer struct {
	number    uint8 // in language.All
	unstemmed bool
}

func languages() []Analyzer {
	all := make([]Analyzer, len(language.All))
	for number := range all {
		all[number] = languageAnalyzer{number: uint8(number)}
	}
	return all
}

func (a languageAnalyzer) Name() string { return language.All[a.number].Name }
func (languageAnalyzer) Version() int   { return 1 }

func (a languageAnalyzer) NewTokenizer() Tokenizer {
	l := &language.All[a.number]
	accents := keepAccents
	if l.HasDotlessI() {
		accents = keepDotless
	}
	return &languageTokenizer{
		language:  l,
		accents:   accents,
		unstemmed: a.unstemmed,
		words:     unicodeAnalyzer{accents}.NewTokenizer(),
		stemmer:   a.newStemmer(),
	}
}

func (a languageAnalyzer) newStemmer() *language.Stemmer {
	return language.NewStemmer(int(a.number), unaccent)
}

func unaccent(r rune) string {
	if c := dropAccents.lookup(r); c.traits&accentable != 0 {
		return c.folded
	}
	return ""
}

// Unstemmed is for the patterns of package search. It spells words as a does, and gives
// them the same places, but neither stems nor drops any.
func (a languageAnalyzer) Unstemmed() Analyzer {
	a.unstemmed = true
	return a
}

// Completions is for the prefixes of package search. See language.Stemmer.Completions.
func (a languageAnalyzer) Completions(prefix string) (otherStart string, terms []string) {
	return a.newStemmer().Completions(prefix)
}

// WithoutLooseEnding is for the same. See language.Stemmer.WithoutLooseEnding.
func (a languageAnalyzer) WithoutLooseEnding(word string) string {
	return a.newStemmer().WithoutLooseEnding(word)
}

// languageTokenizer is the sink of the tokenizer that it filters.
type languageTokenizer struct {
	language  *language.Language
	accents   accents
	unstemmed bool
	words     Tokenizer
	stemmer   *language.Stemmer
	rewritten []byte
	splitter  *splitter // nil until it is needed

	sink    Sink
	placing PositionSink // the same, where it is one
}

func (*languageTokenizer) CanRead([]byte) bool { return true }

// ShareWith implements token.Sharer.
func (t *languageTokenizer) ShareWith(other any) {
	if other, ok := other.(*languageTokenizer); ok {
		t.stemmer.Cache = other.stemmer.Cache
	}
}

func (t *languageTokenizer) Tokenize(text []byte, sink Sink) {
	t.sink = sink
	t.placing, _ = sink.(PositionSink)
	var filter Sink = t
	if t.placing != nil {
		filter = (*placingLanguage)(t)
	}
	if t.language.Rewrites() {
		t.tokenizeRewritten(text, filter)
	} else {
		t.words.Tokenize(text, filter)
	}
	t.sink, t.placing = nil, nil
}

// rewriteBytes is how much text is rewritten at once.
const rewriteBytes = 4 << 10

func (t *languageTokenizer) tokenizeRewritten(text []byte, sink Sink) {
	for start := 0; start < len(text); {
		end := min(start+rewriteBytes, len(text))
		for end > start && end < len(text) && text[end-1] > ' ' {
			end--
		}
		if end == start {
			start = t.streamRewritten(text, start, sink)
			continue
		}
		t.rewritten, start = t.language.Rewrite(t.rewritten[:0], text, start, end)
		t.words.Tokenize(t.rewritten, sink)
	}
}

// streamRewritten takes a long stretch with no white space, and returns its end. A splitter
// is slower, but can be given a word in pieces.
func (t *languageTokenizer) streamRewritten(text []byte, start int, sink Sink) int {
	if t.splitter == nil {
		t.splitter = newSplitter(t.accents)
	}
	for start < len(text) && text[start] > ' ' {
		end := start
		for end < min(start+rewriteBytes, len(text)) && text[end] > ' ' {
			_, size := utf8.DecodeRune(text[end:])
			end += size
		}
		t.rewritten, start = t.language.Rewrite(t.rewritten[:0], text, start, end)
		t.splitter.write(t.rewritten, sink)
	}
	t.splitter.Tokenize(nil, sink)
	return start
}

func (t *languageTokenizer) term(word []byte) []byte {
	if t.unstemmed {
		return t.stemmer.Fold(word)
	}
	return t.stemmer.Term(word)
}

func (t *languageTokenizer) Add(word []byte) {
	if term := t.term(word); len(term) > 0 {
		t.sink.Add(term)
	}
}

// placingLanguage is that sink where positions are kept. A word that is dropped leaves a gap.
type placingLanguage languageTokenizer

func (t *placingLanguage) Add(word []byte) {
	if term := (*languageTokenizer)(t).term(word); len(term) > 0 {
		t.placing.Add(term)
	} else if language.IsWord(word) {
		t.placing.Skip(1)
	}
}

// AddSynonym gets only tokens of scripts without spaces, which have no stems.
func (t *placingLanguage) AddSynonym(token []byte) { t.placing.AddSynonym(token) }

func (t *placingLanguage) Skip(places int) { t.placing.Skip(places) }
