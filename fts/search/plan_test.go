package search_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

// assertFinds runs q with each text, and checks which documents match.
func assertFinds(t *testing.T, s *search.Searcher, q search.Query, want map[string][]int) {
	t.Helper()
	for text, docs := range want {
		q.Text = text
		assert.ElementsMatch(t, docs, docsOf(t, s, q), "%q", text)
	}
}

func TestAllAcrossAnalyzers(t *testing.T) {
	const long = "one two three four five six seven eight nine ten"
	s := searcherOf(t,
		column{"title", analysis.Unicode(), []string{"Boats", "The e-mail", "Plan E", "東京大学", "To be", "京都 東北"}},
		column{"body", analysis.English(), []string{"the ships sail", "ships", "mail", "", "", "pizza"}},
		column{"city", analysis.Keyword(), []string{"New York", "York", " padded ", long, "C++", "New York"}},
		column{"code", analysis.ASCII(), []string{"x1"}},
	)
	assertFinds(t, s, search.Query{And: true}, map[string][]int{
		"boats sailing":    {0},
		"boats mail":       nil,
		"the ship":         {0, 1},
		"to be":            {4},
		"ships - x1":       {0},
		"e-mail":           {1},
		"e mail":           {1, 2},
		"東京":               {3},
		"東京 ships":         nil,
		"New York":         {0, 5},
		"York":             {1},
		"new york":         nil,
		"pizza New York":   {5},
		"New York unicorn": nil,
		" padded ":         {2},
		"C++":              {4},
		long:               {3},
	})
	assertFinds(t, s, search.Query{}, map[string][]int{
		"e-mail":           {1, 2},
		"東京":               {3, 5},
		"New York unicorn": {0, 1, 5},
	})
}

func TestNoTextIsAnError(t *testing.T) {
	for _, a := range analysis.Builtin() {
		s := searcherOf(t, body(a, "ship"))
		for _, text := range []string{"", " \t", "*", "** *", `"(a AND`, "\xff\x00*", "-*", strings.Repeat("é", 3000) + "*", strings.Repeat("x y ", 3000)} {
			assert.Empty(t, hitsOf(t, s, search.Query{Text: text, Prefix: true}))
			assert.Empty(t, hitsOf(t, s, search.Query{Text: text, And: true}))
		}
	}
}

func TestPrefixes(t *testing.T) {
	cells := []string{"Café society", "running", "theory", "university", "e-mail", "New York", "東京", "ca*"}
	q := search.Query{Prefix: true, And: true}
	assertFinds(t, searcherOf(t, body(analysis.Unicode(), cells...)), q, map[string][]int{
		"CAFÉ*": {0}, "ca**": {0, 7}, "ca": {7}, "caf* soc*": {0}, "caf* run*": nil, "e-ma*": {4}, "e-ru*": nil, "東京*": {6}, "c*f": nil,
	})
	assertFinds(t, searcherOf(t, body(analysis.English(), cells...)), q, map[string][]int{
		"the*": {2}, "cafés-soc*": {0}, "the-run*": {1}, "runt*": nil,
	})
	assertFinds(t, searcherOf(t, body(analysis.Keyword(), cells...)), q, map[string][]int{
		"New Y*": {5}, "New*": {5}, "new*": nil,
	})
	assertFinds(t, searcherOf(t, body(analysis.Keyword(), cells...)), search.Query{}, map[string][]int{
		"New*": nil, "ca*": {7},
	})
}

func TestEveryPrefixOfAStemmedWordFindsIt(t *testing.T) {
	words := strings.Fields("running universities happiness generalization theory hopefully connected dependencies")
	s := searcherOf(t, body(analysis.English(), words...))
	for doc, word := range words {
		for end := 1; end <= len(word); end++ {
			assert.Contains(t, docsOf(t, s, search.Query{Text: word[:end] + "*", Prefix: true}), doc, word[:end])
		}
	}
}

func TestAPrefixOfManyTermsMissesNoDocument(t *testing.T) {
	cells := make([]string, 20_000)
	for doc := range cells {
		cells[doc] = fmt.Sprintf("id%da id%db", doc, doc)
	}
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, body(analysis.ASCII(), cells...)))
		assert.Len(t, hitsOf(t, s, search.Query{Text: "id*", Prefix: true, K: everyHit}), len(cells))
	})
}

// lowerCase is an analyzer whose one token is the value in lower case.
type lowerCase struct{ version int }

func (lowerCase) Name() string                       { return "lower-case" }
func (a lowerCase) Version() int                     { return a.version }
func (a lowerCase) NewTokenizer() analysis.Tokenizer { return a }

func (lowerCase) Tokenize(text []byte, sink analysis.Sink) { sink.Add(bytes.ToLower(text)) }

// renamed is an analyzer that search knows nothing about.
type renamed struct{ analysis.Analyzer }

func (renamed) Name() string { return "renamed" }

func TestOwnAnalyzers(t *testing.T) {
	r := build(t, blob.Compact, column{"city", lowerCase{2}, []string{"New York"}}, body(analysis.Unicode(), "ship"))
	assert.Len(t, hitsOf(t, search.New(r, lowerCase{1}, lowerCase{2}), search.Query{Text: "NEW york ship", And: true}), 1)

	s := search.New(r, lowerCase{1})
	assert.Len(t, hitsOf(t, s, search.Query{Text: "ship", Columns: []search.Column{{Name: "body"}}}), 1)
	_, err := s.Search(t.Context(), search.Query{Text: "ship"})
	require.ErrorIs(t, err, blob.ErrSchema)
	assert.ErrorContains(t, err, `version 2 of the analyzer "lower-case"`)
}

func TestAStopWordOfAnOwnAnalyzerIsStillAPrefix(t *testing.T) {
	own := renamed{analysis.English()}
	s := search.New(build(t, blob.Compact, body(own, "theory")), own)
	assert.Len(t, hitsOf(t, s, search.Query{Text: "The*", Prefix: true}), 1)
}

func TestAQueryIsSplitAtAllWhiteSpace(t *testing.T) {
	s := searcherOf(t, body(analysis.Keyword(), "ship"))
	for _, space := range "\t\n\v\f\r \u0085\u00a0\u1680\u2000\u200a\u2028\u2029\u202f\u205f\u3000" {
		assertFinds(t, s, search.Query{}, map[string][]int{"mast" + string(space) + "ship": {0}})
	}
	assertFinds(t, s, search.Query{}, map[string][]int{"mast\u200bship": nil, "mast\x1fship": nil})
}
