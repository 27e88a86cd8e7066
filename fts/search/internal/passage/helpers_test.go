package passage

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

// own is an analyzer of a user's, which knows nothing of offsets.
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

// shingles gives all words, and only then all pairs of them.
func shingles(text string) []string {
	words := strings.Fields(text)
	for i := range len(words) - 1 {
		words = append(words, words[i]+"_"+words[i+1])
	}
	return words
}

func distinctSorted(text string) []string {
	return slices.Compact(slices.Sorted(strings.FieldsSeq(text)))
}

type subject struct {
	analysis.Analyzer
	needs Context
}

var subjects = []subject{
	{analysis.Unicode(), WordContext},
	{analysis.UnicodeWithAccents(), WordContext},
	{analysis.English(), WordContext},
	{analysis.ASCII(), WordContext},
	{analysis.Keyword(), ValueContext},
	{analysis.English(), AnyContext},
	{testindex.Thesaurus{}, AnyContext},
	{own(strings.Fields), AnyContext},
	{own(shingles), AnyContext},
	{own(distinctSorted), AnyContext},
	{matching(`\w+('\w+)?`), AnyContext},
	{matching(`[^,]+`), AnyContext},
}

var pieces = strings.Split("a|b|the|The|can|'t|running|runs|Łódź|Lo\u0301dz|ﬁne|ß|İ|har\u00adbour|m²|™|½|㍿|ﷺ|كـتاب|हिन्दी|"+
	"東|京|東京|ガ|カ\u3099|ｶﾞ|น้ำ|ที่|ខ្មែរ|한|\u1112\u1161\u11ab|ㅋㅠ|\u0301|\u200b|\u200d|👍🏽|🇵🇱|\xff|\xe6\x9d|\x00|"+
	" | | | | | | |  |\n|\r\n|\n\n|\u00a0|\u3000|. |。|,|-|—|/", "|")

func randomValues(rng *rand.Rand) (values []string) {
	for range 1 + rng.IntN(3) {
		var text strings.Builder
		choice := pieces
		if rng.IntN(3) == 0 {
			first := rng.IntN(len(pieces) - 3)
			choice = pieces[first : first+3]
		}
		for range rng.IntN(1 << rng.IntN(9)) {
			text.WriteString(choice[rng.IntN(len(choice))])
		}
		values = append(values, text.String())
	}
	return values
}

func toBytes(values ...string) (cell [][]byte) {
	for _, v := range values {
		cell = append(cell, []byte(v))
	}
	return cell
}

func termsQuery(terms ...string) *Query {
	q := &Query{}
	for _, term := range terms {
		q.AddTerm(term, 1)
	}
	return q
}

func find(t testing.TB, s subject, q *Query, count, size int, values ...string) []Passage {
	passages, err := NewFinder(q, s.NewTokenizer(), s.needs).Find(t.Context(), toBytes(values...), count, size)
	require.NoError(t, err)
	return passages
}

// bracketed spells the passages, with their marks in brackets.
func bracketed(passages []Passage, values ...string) (texts []string) {
	for _, p := range passages {
		text, at := "", p.Start
		for _, m := range p.Marks {
			text += values[p.Value][at:m.Start] + "[" + values[p.Value][m.Start:m.End] + "]"
			at = m.End
		}
		texts = append(texts, text+values[p.Value][at:p.End])
	}
	return texts
}
