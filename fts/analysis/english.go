package analysis

// English returns the analyzer "english": the tokens of [Unicode], without
// stop words, and reduced to their stems by the Snowball English stemmer.
func English() Analyzer { return english{} }

type english struct{}

func (english) Name() string { return "english" }
func (english) Version() int { return 1 }

func (english) NewTokenizer() Tokenizer {
	return &englishTokenizer{words: Unicode().NewTokenizer()}
}

// englishTokenizer is the sink of the tokenizer that it filters.
type englishTokenizer struct {
	words Tokenizer
	stems stemCache
	sink  Sink
}

func (e *englishTokenizer) Tokenize(text []byte, sink Sink) {
	e.sink = sink
	e.words.Tokenize(text, e)
	e.sink = nil
}

func (*englishTokenizer) CanRead([]byte) bool { return true }

func (e *englishTokenizer) Add(token []byte) {
	if stem := e.stems.stem(token); len(stem) > 0 {
		e.sink.Add(stem)
	}
}
