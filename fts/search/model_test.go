package search_test

import (
	"bytes"
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// buildPlaced keeps the positions of all columns but those whose names start with "flat".
func buildPlaced(t testing.TB, columns ...column) []byte {
	t.Helper()
	b, err := fts.NewBuilder(t.Context(), fts.Options{Threads: 1})
	require.NoError(t, err)
	defer b.Close()
	for _, c := range columns {
		id, err := b.RegisterColumn(fts.Column{Name: c.name, Analyzer: c.analyzer, Positions: !strings.HasPrefix(c.name, "flat")})
		require.NoError(t, err)
		for doc, cell := range c.cells {
			require.NoError(t, b.AddValues(id, uint32(doc), bytes.Split([]byte(cell), []byte(testindex.NextValue))...))
		}
	}
	data, _, err := b.Finish()
	require.NoError(t, err)
	return data
}

func placedSearcher(t testing.TB, columns ...column) *search.Searcher {
	t.Helper()
	r, err := blob.FromBytes(buildPlaced(t, columns...))
	require.NoError(t, err)
	return search.New(r, testindex.Thesaurus{})
}

// model answers a tree from the tokens of each cell, without an index's help.
type model struct {
	t         *testing.T
	documents int
	columns   []modelColumn
}

type modelColumn struct {
	column
	positions map[string]map[int][]int // by term and document
	lengths   []float64
	average   float64
}

// scores has the documents that match. It is nil for a node that is left out.
type scores map[int]float64

func newModel(t *testing.T, columns []column) model {
	m := model{t: t, documents: len(columns[0].cells)}
	for _, c := range columns {
		indexed := modelColumn{column: c, positions: map[string]map[int][]int{}}
		var tokens, nonEmpty float64
		tokenizer := c.analyzer.NewTokenizer()
		for doc, cell := range c.cells {
			placed := testindex.Tokens(tokenizer, cell, true)
			for _, token := range placed {
				text := string(token.Text)
				if indexed.positions[text] == nil {
					indexed.positions[text] = map[int][]int{}
				}
				indexed.positions[text][doc] = append(indexed.positions[text][doc], int(token.Position))
			}
			indexed.lengths = append(indexed.lengths, float64(len(placed)))
			tokens += float64(len(placed))
			nonEmpty += float64(min(len(placed), 1))
		}
		indexed.average = tokens / nonEmpty
		m.columns = append(m.columns, indexed)
	}
	return m
}

func (m model) answer(n search.Node) scores {
	switch n := n.(type) {
	case search.All:
		return m.everything(1)
	case search.Boost:
		return m.answer(n.Node).times(n.Factor)
	case search.Bool:
		return m.boolean(n)
	case search.Term:
		return m.inColumns(n.Column, func(c modelColumn) scores { return m.term(c, n.Text) })
	case search.Text:
		return m.text(n)
	case search.Phrase:
		return m.inColumns(n.Column, func(c modelColumn) scores {
			var terms []search.PlacedTerm
			for _, token := range testindex.Tokens(c.analyzer.NewTokenizer(), n.Text, true) {
				terms = append(terms, search.PlacedTerm{Text: string(token.Text), Position: token.Position})
			}
			return m.phrase(c, terms, n.Slop)
		})
	case search.TermPhrase:
		return m.inColumns(n.Column, func(c modelColumn) scores { return m.phrase(c, n.Terms, n.Slop) })
	case search.Prefix:
		return m.fitting(n.Column, n.Text+".*")
	case search.Wildcard:
		return m.fitting(n.Column, strings.NewReplacer("*", ".*", "?", ".").Replace(n.Pattern))
	case search.Regexp:
		return m.fitting(n.Column, n.Pattern)
	case search.Fuzzy:
		return m.inColumns(n.Column, func(c modelColumn) (sum scores) {
			for most := range n.Edits + 1 {
				sum = sum.plus(m.asOneTerm(c, func(term string) bool { return edits(term, n.Text) <= most }))
			}
			return sum.times(1 / float64(n.Edits+1))
		})
	case search.Range:
		return m.inColumns(n.Column, func(c modelColumn) scores {
			return m.everything(1).keep(m.asOneTerm(c, func(term string) bool {
				return (term > n.Low || term == n.Low && !n.ExcludeLow) && (n.High == "" || term < n.High || term == n.High && !n.ExcludeHigh)
			}))
		})
	}
	panic(n)
}

func (s scores) times(factor float64) scores {
	for doc := range s {
		s[doc] *= factor
	}
	return s
}

func (s scores) plus(other scores) scores {
	if s == nil {
		return maps.Clone(other)
	}
	for doc, score := range other {
		s[doc] += score
	}
	return s
}

func (s scores) has(doc int) bool {
	_, ok := s[doc]
	return ok
}

func (s scores) keep(other scores) scores {
	maps.DeleteFunc(s, func(doc int, _ float64) bool { return !other.has(doc) })
	return s
}

func (m model) everything(score float64) scores {
	all := scores{}
	for doc := range m.documents {
		all[doc] = score
	}
	return all
}

func (m model) inColumns(name string, answer func(modelColumn) scores) (sum scores) {
	for _, c := range m.columns {
		if name == "" || name == c.name {
			sum = sum.plus(answer(c))
		}
	}
	return sum
}

func (m model) boolean(n search.Bool) scores {
	answers := func(nodes []search.Node) (all []scores) {
		for _, inner := range nodes {
			if answer := m.answer(inner); answer != nil {
				all = append(all, answer)
			}
		}
		return all
	}
	must, should, mustNot := answers(n.Must), answers(n.Should), answers(n.MustNot)
	for _, filter := range answers(n.Filter) {
		must = append(must, filter.times(0))
	}
	if len(must)+len(should)+len(mustNot) == 0 {
		return nil
	}
	least := n.MinShould
	if least <= len(n.Should) {
		least = min(least, len(should))
	}
	if len(must) == 0 && len(should) > 0 {
		least = max(least, 1)
	}
	result := scores{}
	for doc := range m.documents {
		tally := func(all []scores) (count int, sum float64) {
			for _, answer := range all {
				if score, ok := answer[doc]; ok {
					count, sum = count+1, sum+score
				}
			}
			return count, sum
		}
		musts, mustScore := tally(must)
		shoulds, shouldScore := tally(should)
		if excluded, _ := tally(mustNot); musts == len(must) && shoulds >= least && excluded == 0 {
			result[doc] = mustScore + shouldScore
		}
	}
	return result
}

func (m model) text(n search.Text) (sum scores) {
	var words []scores
	for word := range strings.FieldsSeq(n.Text) {
		words = append(words, m.answer(search.Term{Column: n.Column, Text: word}))
		sum = sum.plus(words[len(words)-1])
	}
	for _, word := range words {
		if n.And {
			sum.keep(word)
		}
	}
	return sum
}

func (m model) idf(docFreq int) float64 {
	return math.Log(1 + (float64(m.documents-docFreq)+0.5)/(float64(docFreq)+0.5))
}

func (c modelColumn) bm25(freqs scores, idf float64) scores {
	for doc, freq := range freqs {
		freqs[doc] = idf * freq * 2.2 / (freq + 1.2*(0.25+0.75*c.lengths[doc]/c.average))
	}
	return freqs
}

func (m model) term(c modelColumn, text string) scores {
	return m.asOneTerm(c, func(term string) bool { return term == text })
}

func (m model) fitting(name, pattern string) scores {
	fits := regexp.MustCompile("^(" + pattern + ")$").MatchString
	return m.inColumns(name, func(c modelColumn) scores { return m.asOneTerm(c, fits) })
}

func (m model) asOneTerm(c modelColumn, fits func(string) bool) scores {
	freqs := scores{}
	for term, docs := range c.positions {
		if fits(term) {
			for doc, positions := range docs {
				freqs[doc] += float64(len(positions))
			}
		}
	}
	return c.bm25(freqs, m.idf(len(freqs)))
}

func edits(a, b string) int {
	switch {
	case a == "" || b == "":
		return len(a) + len(b)
	case a[0] == b[0]:
		return edits(a[1:], b[1:])
	case len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]:
		return 1 + min(edits(a[1:], b), edits(a, b[1:]), edits(a[2:], b[2:]))
	}
	return 1 + min(edits(a[1:], b), edits(a, b[1:]), edits(a[1:], b[1:]))
}

// place is a position of a phrase, with where a document has any of its terms.
type place struct {
	offset    int
	terms     []string
	positions []int
}

func (p place) isRivalOf(other place) bool {
	return slices.ContainsFunc(p.terms, func(term string) bool { return slices.Contains(other.terms, term) })
}

func (m model) phrase(c modelColumn, terms []search.PlacedTerm, slop int) (sum scores) {
	byOffset := map[int][]string{}
	var idf float64
	for _, term := range terms {
		if at := int(term.Position); !slices.Contains(byOffset[at], term.Text) {
			byOffset[at] = append(byOffset[at], term.Text)
			sum = sum.plus(m.term(c, term.Text))
			if docFreq := len(c.positions[term.Text]); docFreq > 0 {
				idf += m.idf(docFreq)
			}
		}
	}
	if len(byOffset) < 2 {
		return sum
	}
	freqs := scores{}
	offsets := slices.Sorted(maps.Keys(byOffset))
	for doc := range sum {
		var places []place
		for _, offset := range offsets {
			p := place{offset: offset, terms: byOffset[offset]}
			for _, term := range p.terms {
				p.positions = append(p.positions, c.positions[term][doc]...)
			}
			slices.Sort(p.positions)
			p.positions = slices.Compact(p.positions)
			places = append(places, p)
		}
		freq := exactFreq(places)
		if slop > 0 {
			freq = sloppyFreq(slices.Clone(places), slop)
			// The sweep may miss a match only where places share some terms and not others.
			hasSynonyms := slices.ContainsFunc(places, func(p place) bool { return len(p.terms) > 1 })
			if canMatch := canPlace(places, nil, slop); canMatch != (freq > 0) && (!canMatch || !hasSynonyms) {
				m.t.Fatalf("the sweep is wrong about %v", places)
			}
		}
		if freq > 0 {
			freqs[doc] = freq
		}
	}
	return c.bm25(freqs, idf)
}

func exactFreq(places []place) (freq float64) {
	for _, first := range places[0].positions {
		if !slices.ContainsFunc(places, func(p place) bool { return !slices.Contains(p.positions, first-places[0].offset+p.offset) }) {
			freq++
		}
	}
	return freq
}

// canPlace tries every way to give the places positions.
func canPlace(places []place, chosen []int, slop int) bool {
	for i, position := range chosen {
		last := len(chosen) - 1
		apart := position - places[i].offset - (chosen[last] - places[last].offset)
		if max(apart, -apart) > slop || i < last && position == chosen[last] && places[i].isRivalOf(places[last]) {
			return false
		}
	}
	return len(chosen) == len(places) || slices.ContainsFunc(places[len(chosen)].positions, func(position int) bool {
		return canPlace(places, append(chosen, position), slop)
	})
}

func sloppyFreq(places []place, slop int) (freq float64) {
	// separate reports whether every place still has a position of its own.
	var separate func() bool
	separate = func() bool {
		for later, p := range places {
			if len(p.positions) == 0 {
				return false
			}
			if slices.ContainsFunc(places[:later], func(o place) bool { return o.positions[0] == p.positions[0] && o.isRivalOf(p) }) {
				places[later].positions = p.positions[1:]
				return separate()
			}
		}
		return true
	}
	starts := func() (all []int) {
		for _, p := range places {
			all = append(all, p.positions[0]-p.offset)
		}
		return all
	}
	for more := separate(); more; {
		earliest := slices.Index(starts(), slices.Min(starts()))
		second := slices.Sorted(slices.Values(starts()))[1]
		distance := math.MaxInt
		for more && starts()[earliest] <= second {
			distance = min(distance, slices.Max(starts())-slices.Min(starts()))
			places[earliest].positions = places[earliest].positions[1:]
			more = separate()
		}
		if distance <= slop {
			freq += 1 / float64(1+distance)
		}
	}
	return freq
}

func treeColumns(seed, documents int) []column {
	rng := testutil.Rand(seed)
	columns := []column{{name: "title", analyzer: analysis.Unicode()}, {name: "body", analyzer: analysis.Unicode()}}
	for doc := range documents {
		text := testquery.Words(rng, 2, pick(rng, 5, 12, 40))
		if rng.IntN(8) == 0 {
			text += testindex.NextValue + testquery.Words(rng, 1, 4)
		}
		if doc/500%5 == 3 { // so that lists have long gaps
			text = strings.NewReplacer("w1", "w9", "w2 ", "").Replace(text)
		}
		columns[0].cells = append(columns[0].cells, testquery.Words(rng, 0, 3))
		columns[1].cells = append(columns[1].cells, text)
	}
	return columns
}

func requireScores(t *testing.T, want scores, got []search.Hit, tree search.Node) {
	require.True(t, len(got) == len(want), "%v has %d hits, not %d", tree, len(got), len(want))
	require.True(t, slices.IsSortedFunc(got, bestFirst), "%v", tree)
	for _, hit := range got {
		if score, ok := want[int(hit.Doc)]; !ok || math.Abs(hit.Score-score) > 1e-7 {
			t.Fatalf("%v: document %d scores %v, not %v", tree, hit.Doc, hit.Score, score)
		}
	}
}

func TestTreesAnswerAsTheModel(t *testing.T) {
	t.Parallel()
	columns := treeColumns(1, 700)
	s, m := placedSearcher(t, columns...), newModel(t, columns)
	var hits int
	for seed := range 500 {
		rng := testutil.Rand(seed)
		q := search.Query{Tree: testquery.Tree(rng, rng.IntN(4), "", "title", "body", "body"), K: everyHit}
		want := m.answer(q.Tree)
		if seed%3 == 0 {
			q.Live = func(doc uint32) bool { return doc%4 > 0 }
			maps.DeleteFunc(want, func(doc int, _ float64) bool { return doc%4 == 0 })
		}
		requireScores(t, want, hitsOf(t, s, q), q.Tree)
		hits += min(len(want), 1)
	}
	require.Greater(t, hits, 250)
}

func TestPhrasesWithRepeatsGapsAndSynonymsAnswerAsTheModel(t *testing.T) {
	t.Parallel()
	for _, analyzer := range []analysis.Analyzer{analysis.English(), testindex.Thesaurus{}} {
		rng := testutil.Rand(2)
		words := func(most int) (text string) {
			for range 2 + rng.IntN(most) {
				text += pick(rng, "x ", "x ", "x ", "y ", "y ", "the ", "0 ", "b1 ", "c1 ")
			}
			return text
		}
		c := body(analyzer)
		for range 150 {
			c.cells = append(c.cells, words(12))
		}
		s, m := placedSearcher(t, c), newModel(t, []column{c})
		for range 150 {
			phrase := search.Phrase{Text: words(4), Slop: pick(rng, 0, 0, 1, 2, 3, 9)}
			requireScores(t, m.answer(phrase), hitsOf(t, s, search.Query{Tree: phrase, K: everyHit}), phrase)
		}
	}
}

// The model vouches for a search that skips nothing, and that for all the others.
func TestSkippingPagingAndCountingAgreeWithScoringEveryDocument(t *testing.T) {
	t.Parallel()
	s := placedSearcher(t, treeColumns(3, 20_000)...)
	for seed := range 400 {
		rng := testutil.Rand(seed)
		q := search.Query{
			Tree: testquery.Tree(rng, rng.IntN(3), "", "title", "body", "body"), K: everyHit,
			BM25: &search.BM25{K1: pick(rng, 0, 1.2, 1.2, 1.2, 100), B: pick(rng, 0, 0.75, 0.75, 1)},
		}
		if seed%3 == 0 {
			q.Scoring = search.ScoreByWeights
		}
		if every := uint32(rng.IntN(8)); every > 4 {
			q.Live = func(doc uint32) bool { return doc%every > 0 }
		}
		all := hitsOf(t, s, q)
		want := all
		q.K, q.Offset = pick(rng, 1, 10, 10, 100), pick(rng, 0, 0, 0, 7)
		if len(all) > 0 && rng.IntN(4) == 0 {
			at := rng.IntN(min(len(all), 50))
			q.After, want = &all[at], all[at+1:]
		}
		want = want[min(q.Offset, len(want)):]
		want = want[:min(q.K, len(want))]
		require.Equal(t, want, hitsOf(t, s, q), "seed %d: %v", seed, q.Tree)

		hits, total, err := s.SearchAndCount(t.Context(), q)
		count, countErr := s.Count(t.Context(), q)
		require.NoError(t, cmp.Or(err, countErr))
		require.Equal(t, want, hits, "seed %d: %v", seed, q.Tree)
		require.Equal(t, []uint64{uint64(len(all)), uint64(len(all))}, []uint64{total, count}, "seed %d: %v", seed, q.Tree)
	}
}
