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
	words   Tokenizer
	stems   stemCache
	sink    Sink
	placing PositionSink // the same, where it is one
}

func (e *englishTokenizer) Tokenize(text []byte, sink Sink) {
	e.sink = sink
	e.placing, _ = sink.(PositionSink)
	if e.placing == nil {
		e.words.Tokenize(text, e)
	} else {
		e.words.Tokenize(text, (*placingEnglish)(e))
	}
	e.sink, e.placing = nil, nil
}

func (*englishTokenizer) CanRead([]byte) bool { return true }

func (e *englishTokenizer) Add(token []byte) {
	if stem := e.stems.stem(token); len(stem) > 0 {
		e.sink.Add(stem)
	}
}

// placingEnglish is that sink where positions are kept. A stop word leaves a gap.
type placingEnglish englishTokenizer

func (e *placingEnglish) Add(token []byte) {
	if stem := e.stems.stem(token); len(stem) > 0 {
		e.placing.Add(stem)
	} else {
		e.placing.Skip(1)
	}
}

// AddSynonym gets only tokens of scripts without spaces, which have no stems.
func (e *placingEnglish) AddSynonym(token []byte) { e.placing.AddSynonym(token) }

func (e *placingEnglish) Skip(places int) { e.placing.Skip(places) }
