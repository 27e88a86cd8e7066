package analysis

// Keyword returns the analyzer "keyword": the whole value, unchanged, is one
// term.
func Keyword() Analyzer { return keyword{} }

type keyword struct{}

func (keyword) Name() string            { return "keyword" }
func (keyword) Version() int            { return 1 }
func (keyword) NewTokenizer() Tokenizer { return keyword{} }

func (keyword) Tokenize(text []byte, sink Sink) {
	if len(text) > 0 {
		sink.Add(text)
	}
}
