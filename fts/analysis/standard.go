package analysis

import (
	"slices"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/fts/analysis/internal/wordbreak"
	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
)

// Standard returns the analyzer "standard". It cuts a text at the word breaks of Unicode
// Standard Annex 29, version 15.0. A token is a piece that has a letter, a digit, an ideograph
// or an emoji, in lower case. So "can't", "3.14", "example.com" and "snake_case" stay whole.
//
// docs/analyzers.md has the exact rules.
func Standard() Analyzer { return standard{} }

type standard struct{}

func (standard) Name() string            { return "standard" }
func (standard) Version() int            { return 1 }
func (standard) NewTokenizer() Tokenizer { return &standardTokenizer{level: cpu.Best} }

// standardTokenizer lets the vector kernel find the runs of letters and digits, and joins them
// into words. Only what is near a character outside ASCII goes through the rules one by one.
type standardTokenizer struct {
	level  cpu.Level
	window window
	// One character past the limit is enough for the sink to see that it must cut.
	lower [token.MaxBytes + utf8.UTFMax]byte
}

func (s *standardTokenizer) Tokenize(text []byte, sink Sink) {
	for len(text) > 0 {
		size := len(text)
		if size > windowBytes {
			size = wordbreak.CutBefore(text, windowBytes)
		}
		if size > 0 {
			s.addWindow(text[:size], sink)
		} else {
			size = wordbreak.CutAfter(text, windowBytes)
			s.addByRules(text[:size], sink)
		}
		text = text[size:]
	}
}

func (s *standardTokenizer) addWindow(text []byte, sink Sink) {
	runs, allASCII := s.window.scan(s.level, text)
	needsRules := func(run token.Span) bool { return !isASCII(text[run.Start:run.End]) }
	for !allASCII {
		first := slices.IndexFunc(runs, needsRules)
		if first < 0 {
			break
		}
		// The rules get the text from one cut to another, with all the runs between.
		start := wordbreak.CutBefore(text, int(runs[first].Start))
		end := wordbreak.CutAfter(text, int(runs[first].End))
		next := first + 1
		for ; next < len(runs) && (int(runs[next].Start) < end || needsRules(runs[next])); next++ {
			end = wordbreak.CutAfter(text, max(end, int(runs[next].End)))
		}
		for first > 0 && int(runs[first-1].Start) >= start {
			first--
		}
		s.addRuns(text, runs[:first], sink)
		s.addByRules(text[start:end], sink)
		runs = runs[next:]
	}
	s.addRuns(text, runs, sink)
}

func (s *standardTokenizer) addRuns(text []byte, runs []token.Span, sink Sink) {
	s.window.emit(wordbreak.JoinRuns(text, s.window.text[:], runs), sink)
}

func (s *standardTokenizer) addByRules(text []byte, sink Sink) {
	for w, found := wordbreak.Next(text, 0); found; w, found = wordbreak.Next(text, w.End) {
		word := text[w.Start:w.End]
		if w.HasCapital {
			word = wordbreak.AppendLower(s.lower[:0], word, token.MaxBytes)
		}
		sink.Add(word)
	}
}

// NextToken implements token.Locator.
func (*standardTokenizer) NextToken(text []byte, from int) (start, end int, found bool) {
	w, found := wordbreak.Next(text, from)
	return w.Start, w.End, found
}

// CanRead implements SelectiveTokenizer. What gives no token, such as ½, counts as punctuation.
func (*standardTokenizer) CanRead([]byte) bool { return true }
