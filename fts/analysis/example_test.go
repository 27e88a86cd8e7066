package analysis_test

import (
	"bytes"
	"fmt"

	"github.com/ftsblob/ftsblob/fts/analysis"
)

// An analyzer of your own can stand between another's tokenizer and the sink.
// This one drops the numbers from Unicode.
func ExampleAnalyzer() {
	fmt.Println(analysis.Tokens(noNumbers{}, "Berth 12, pier B7"))
	// Output: [berth pier b7]
}

type noNumbers struct{}

func (noNumbers) Name() string { return "no-numbers" }
func (noNumbers) Version() int { return 1 }
func (noNumbers) NewTokenizer() analysis.Tokenizer {
	return &numberFilter{words: analysis.Unicode().NewTokenizer()}
}

type numberFilter struct {
	words analysis.Tokenizer
	sink  analysis.Sink
}

func (f *numberFilter) Tokenize(text []byte, sink analysis.Sink) {
	f.sink = sink
	f.words.Tokenize(text, f)
}

func (f *numberFilter) Add(token []byte) {
	if len(bytes.Trim(token, "0123456789")) > 0 {
		f.sink.Add(token)
	}
}
