package analysis

// Unicode returns the analyzer "unicode", the default. A token is a sequence of
// letters, digits and their marks in any script, in compatibility form, without
// case, and without the accents of Latin and Greek letters. Scripts that put no
// spaces between words give each character and each pair of neighbours. On
// ASCII text the tokens are those of [ASCII].
//
// docs/analyzers.md has the exact rules.
func Unicode() Analyzer { return unicodeAnalyzer{dropAccents} }

// UnicodeWithAccents returns the analyzer "unicode-accents". It is [Unicode],
// except that Latin and Greek letters keep their accents.
func UnicodeWithAccents() Analyzer { return unicodeAnalyzer{keepAccents} }

type unicodeAnalyzer struct{ accents accents }

func (u unicodeAnalyzer) Name() string {
	if u.accents == keepAccents {
		return "unicode-accents"
	}
	return "unicode"
}

func (unicodeAnalyzer) Version() int { return 1 }

func (u unicodeAnalyzer) NewTokenizer() Tokenizer {
	s := newScanner(&plainTokenizer{accents: u.accents, splitter: newSplitter(u.accents)})
	s.wholeWindows = true
	return s
}
