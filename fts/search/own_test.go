package search_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

// own is an analyzer that says nothing of the words that it drops.
type own func(text string) []string

func (own) Name() string                       { return "own" }
func (own) Version() int                       { return 1 }
func (o own) NewTokenizer() analysis.Tokenizer { return o }

func (o own) Tokenize(text []byte, sink analysis.Sink) {
	for _, token := range o(string(text)) {
		sink.Add([]byte(token))
	}
}

func matching(pattern string) own {
	compiled := regexp.MustCompile(pattern)
	return func(text string) []string { return compiled.FindAllString(text, -1) }
}

func filtered(a analysis.Analyzer, drops func(token string) bool) own {
	return func(text string) []string { return slices.DeleteFunc(analysis.Tokens(a, text), drops) }
}

func among(words ...string) func(string) bool {
	return func(token string) bool { return slices.Contains(words, token) }
}

// beside searches a column of a, and one of Unicode.
func beside(t *testing.T, a analysis.Analyzer, cells []string, others ...string) *search.Searcher {
	return search.New(build(t, blob.Compact, column{"own", a, cells}, body(analysis.Unicode(), others...)), a)
}

func TestAWordThatAColumnCannotReadMustMatchInAnother(t *testing.T) {
	onlyDigits := func(text string) []string { return []string{strings.Join(matching(`\d`)(text), "")} }
	onlyLetters := func(text string) []string { return []string{strings.Join(matching(`[a-z]+`)(text), " ")} }
	for name, c := range map[string]struct {
		analyzer       analysis.Analyzer
		cell, unusable string
	}{
		"digits":           {matching(`\d+`), "1999", "nosuchword"},
		"digits, short":    {matching(`\d+`), "1999", "z"},
		"digits, joined":   {own(onlyDigits), "19 99", "nosuchword"},
		"letters":          {matching(`[a-z]+`), "ship", "1999"},
		"letters, as one":  {own(onlyLetters), "new york", "1999"},
		"one script":       {matching(`\p{Cyrillic}+`), "порт", "harbour"},
		"hashtags":         {matching(`#\w+`), "#ship", "harbour"},
		"a list to keep":   {matching(`\b(red|blue)\b`), "red", "harbour"},
		"too long":         {matching(`\b\w{1,8}\b`), "ship", "harbourmaster"},
		"ascii":            {analysis.ASCII(), "ship", "١٩٩٩"},
		"ascii, renamed":   {renamed{analysis.ASCII()}, "ship", "東京"},
		"ascii, filtered":  {filtered(analysis.ASCII(), among("the")), "ship", "café"},
		"one that says so": {selective{filtered(analysis.Unicode(), among("mist")), false}, "ship", "mist"},
	} {
		t.Run(name, func(t *testing.T) {
			assertFinds(t, beside(t, c.analyzer, []string{c.cell, c.cell}, "", c.unusable), search.Query{And: true}, map[string][]int{
				c.unusable + " " + c.cell: {1},
				c.cell + " " + c.unusable: {1},
				"- " + c.cell:             {0, 1},
			})
		})
	}
}

// selective gives one answer for every word that it drops.
type selective struct {
	own
	canRead bool
}

func (s selective) NewTokenizer() analysis.Tokenizer { return s }
func (s selective) CanRead([]byte) bool              { return s.canRead }

func TestStopWordsOfOwnAnalyzersAreExcused(t *testing.T) {
	isShort := func(token string) bool { return len(token) < 4 }
	for name, c := range map[string]struct {
		analyzer  analysis.Analyzer
		stopWords string
	}{
		"english":          {renamed{analysis.English()}, "the a I The, of-the it's because"},
		"a list":           {filtered(analysis.Unicode(), among("der", "fur", "и", "z", "0", "nosuchword")), "der FÜR и z 0 nosuchword"},
		"ideographs":       {filtered(analysis.Unicode(), func(token string) bool { return strings.Contains(token, "的") }), "的"},
		"too short":        {filtered(analysis.Unicode(), isShort), "a of the 12"},
		"ascii, filtered":  {filtered(analysis.ASCII(), among("the")), "the"},
		"one that says so": {selective{matching(`[a-z]+`), true}, "1999"},
	} {
		t.Run(name, func(t *testing.T) {
			s := beside(t, c.analyzer, []string{"ship", "mast"}, "", c.stopWords)
			for word := range strings.FieldsSeq(c.stopWords) {
				assertFinds(t, s, search.Query{And: true}, map[string][]int{word + " ship": {0}})
			}
		})
	}
}

func TestAValueOfSeveralWordsIsFound(t *testing.T) {
	lower := strings.ToLower
	for name, a := range map[string]own{
		"and its lower case": func(v string) []string { return []string{v, lower(v)} },
		"if that differs":    func(v string) []string { return slices.Compact([]string{v, lower(v)}) },
		"and its words":      func(v string) []string { return append(strings.Fields(lower(v)), v) },
		"as a slug":          func(v string) []string { return []string{strings.ReplaceAll(lower(v), " ", "_")} },
		"without spaces":     func(v string) []string { return []string{strings.ReplaceAll(lower(v), " ", "")} },
	} {
		t.Run(name, func(t *testing.T) {
			s := beside(t, a, []string{"New York", "Paris", "New Delhi"}, "pizza", "pizza")
			assertFinds(t, s, search.Query{And: true, Prefix: true}, map[string][]int{
				"New York": {0}, "new york": {0}, "NEW YORK": {0}, "PARIS": {1}, "New Y*": {0}, "NEW Y*": {0},
				"pizza New York": {0}, "pizza New Delhi": nil, "New York unicorn": nil,
			})
			assert.Equal(t, []int{0}, docsOf(t, s, search.Query{Text: "New York", K: 1}))
		})
	}
}

func TestTheValuesOfAListAreAllNeeded(t *testing.T) {
	s := beside(t, matching(`[^,]+`), []string{"red wine,tea", "tea"})
	assertFinds(t, s, search.Query{And: true}, map[string][]int{"red wine,tea": {0}, "tea": {0, 1}})
}

func TestShinglesBesideTheWordsAddNoScore(t *testing.T) {
	s := beside(t, own(func(v string) []string {
		words := strings.Fields(v)
		for i := range len(words) - 1 {
			words = append(words, words[i]+" "+words[i+1])
		}
		return words
	}), []string{"new york", "york new"})
	hits := hitsOf(t, s, search.Query{Text: "new york", And: true})
	assert.Equal(t, []search.Hit{{Doc: 0, Score: hits[0].Score}, {Doc: 1, Score: hits[0].Score}}, hits)
}
