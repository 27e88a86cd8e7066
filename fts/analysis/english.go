package analysis

import (
	"slices"
	"strings"
	"sync"
)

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

// stopWords are the function words of English, less those that are often a
// noun or a name as well, such as "can", "may", "will", "us" and "who". The "s"
// is what an apostrophe leaves of a possessive.
const stopWords = `
	a an the this that these those such some any each
	i me my we our you your he him his she her it its they them their s
	what which whom whose when where why how there here
	is are was were be been being has have had having do does did
	would should could shall
	and or but nor if then than so as because while not no also
	of to in on at by for from with into onto upon about`

var sortedStopWords = sync.OnceValue(func() []string {
	return slices.Sorted(strings.FieldsSeq(stopWords))
})

func isStopWord(word string) bool {
	_, found := slices.BinarySearch(sortedStopWords(), word)
	return found
}
