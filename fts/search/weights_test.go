package search_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type vector map[string]int

func randomVector(rng *rand.Rand, terms, mostWeight int) vector {
	v := vector{}
	for range terms {
		term := "##W" + strconv.Itoa(int(math.Pow(300, rng.Float64())))
		v[term] = 1 + rng.IntN(1+rng.IntN(mostWeight))
	}
	return v
}

// text repeats each term as often as its weight.
func (v vector) text() (text string) {
	for term, weight := range v {
		text += strings.Repeat(term+" ", weight)
	}
	return text
}

// tree gives each term its weight as a boost.
func (v vector) tree() (tree search.Bool) {
	for term, weight := range v {
		tree.Should = append(tree.Should, search.Boost{Node: search.Text{Text: term}, Factor: float64(weight)})
	}
	return tree
}

func bestDotProducts(query vector, documents []vector, k int) []search.Hit {
	hits := []search.Hit{}
	for doc, v := range documents {
		product := 0
		for term, weight := range query {
			product += weight * v[term]
		}
		if product > 0 {
			hits = append(hits, search.Hit{Doc: uint32(doc), Score: float64(product)})
		}
	}
	slices.SortStableFunc(hits, func(a, b search.Hit) int { return cmp.Compare(b.Score, a.Score) })
	return hits[:min(k, len(hits))]
}

func TestWeightsScoreTheExactDotProduct(t *testing.T) {
	t.Parallel()
	rng := testutil.Rand(1)
	documents := make([]vector, 9000)
	c := body(analysis.Whitespace())
	for doc := range documents {
		documents[doc] = randomVector(rng, rng.IntN(10), 40)
		c.cells = append(c.cells, documents[doc].text())
	}
	for _, format := range formats {
		s := search.New(build(t, format, c))
		for range 40 {
			query, k := randomVector(rng, 1+rng.IntN(1<<rng.IntN(6)), 200), pick(rng, 1, 10, 100)
			want := bestDotProducts(query, documents, k)
			require.Equal(t, want, hitsOf(t, s, search.Query{Text: query.text(), K: k, Scoring: search.ScoreByWeights}), format)
			require.Equal(t, want, hitsOf(t, s, search.Query{Tree: query.tree(), K: k, Scoring: search.ScoreByWeights}), format)
		}
	}
}

func TestWeightsScoreEveryKindOfClause(t *testing.T) {
	s := placedSearcher(t, body(analysis.Whitespace(), "a b a b a x b ab"))
	for _, c := range []struct {
		search.Node
		want float64
	}{
		{search.Boost{Node: search.Term{Text: "a"}, Factor: 0.3}, 0.9},
		{search.Boost{Node: search.Term{Text: "a"}, Factor: 1e9}, 3e9},
		{search.Phrase{Text: "a b"}, 2},
		{search.Phrase{Text: "a b", Slop: 1}, 2.5},
		{search.Prefix{Text: "a"}, 4},
		{search.Bool{Must: []search.Node{search.Range{Low: "a"}, search.All{}, search.Term{Text: "b"}}}, 5},
	} {
		hits := hitsOf(t, s, search.Query{Tree: c.Node, Scoring: search.ScoreByWeights})
		require.Len(t, hits, 1, c.Node)
		assert.InEpsilon(t, c.want, hits[0].Score, 1e-8, c.Node)
	}
	assert.ErrorIs(t, search.Query{Scoring: search.ScoreByWeights + 1}.Check(), search.ErrQuery)
}

func TestScoresThatRoundAlikeAreTies(t *testing.T) {
	b, err := fts.NewBuilder(t.Context(), fts.Options{})
	require.NoError(t, err)
	defer b.Close()
	column, err := b.RegisterColumn(fts.Column{Name: "vector", Analyzer: analysis.Whitespace()})
	require.NoError(t, err)
	const heavy = 3
	for doc := range uint32(40) {
		terms := []fts.WeightedTerm{{Text: []byte("common"), Weight: doc + 1}}
		if doc < heavy {
			terms = append(terms, fts.WeightedTerm{Text: []byte("rare"), Weight: 1 << 31})
		}
		require.NoError(t, b.AddWeights(column, doc, terms))
	}
	data, _, err := b.Finish()
	require.NoError(t, err)
	r, err := blob.FromBytes(data)
	require.NoError(t, err)

	q := search.Query{Tree: vector{"rare": 1 << 29, "common": 1}.tree(), K: 1, Scoring: search.ScoreByWeights}
	for doc := range uint32(heavy) {
		hits := hitsOf(t, search.New(r), q)
		require.Equal(t, []search.Hit{{Doc: doc, Score: 1 << 60}}, hits)
		q.After = &hits[0]
	}
}
