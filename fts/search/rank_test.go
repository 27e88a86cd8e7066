package search_test

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// A search for more hits than there are documents has no score to beat, so it
// skips nothing.
const everyHit = math.MaxInt

func TestSkippingReturnsWhatScoringEveryDocumentDoes(t *testing.T) {
	t.Parallel()
	columns := randomColumns(testutil.Rand(1), 24_000)
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, columns...))
		own, err := s.Statistics(t.Context(), search.Query{Text: "w0"})
		require.NoError(t, err)
		require.Greater(t, own["body"].Terms["w0"], uint64(2*8192), "the commonest list has three groups")

		for seed := range 250 {
			rng := testutil.Rand(seed)
			q := randomQuery(rng, columns)
			if every := uint32(rng.IntN(6)); every > 1 {
				q.Live = func(doc uint32) bool { return doc%every == 0 }
			}
			if rng.IntN(2) == 0 {
				q.Statistics = randomStatistics(t, rng, s, q)
			}
			got := hitsOf(t, s, q)
			k := q.K
			q.K = everyHit
			want := hitsOf(t, s, q)
			require.Equal(t, want[:min(k, len(want))], got, "seed %d", seed)
			for _, hit := range got {
				require.True(t, hit.Score > 0 && !math.IsInf(hit.Score, 0), "seed %d scores %v", seed, hit.Score)
			}
		}
	})
}

// randomStatistics need not agree with the blob, nor with each other.
func randomStatistics(t *testing.T, rng *rand.Rand, s *search.Searcher, q search.Query) search.Statistics {
	stats, err := s.Statistics(t.Context(), q)
	require.NoError(t, err)
	distort := func(n uint64) uint64 { return pick(rng, n, n, n/7, n*7, n+rng.Uint64N(1e5), 0, math.MaxUint64) }
	for _, wanted := range q.Columns {
		c := stats[wanted.Name]
		c.Documents, c.NonEmpty, c.Tokens = distort(c.Documents), distort(c.NonEmpty), distort(c.Tokens)
		for _, counts := range []map[string]uint64{c.Terms, c.Prefixes} {
			for _, text := range slices.Sorted(maps.Keys(counts)) {
				counts[text] = distort(counts[text])
			}
		}
		stats[wanted.Name] = c
	}
	return stats
}

func TestScoresFollowTheFormula(t *testing.T) {
	t.Parallel()
	columns := randomColumns(testutil.Rand(2), 5000)
	tokens := map[string][][]string{}
	for _, c := range columns {
		for _, cell := range c.cells {
			tokens[c.name] = append(tokens[c.name], strings.Fields(cell))
		}
	}
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		r := build(t, format, columns...)
		s := search.New(r)
		for seed := range 100 {
			q := randomQuery(testutil.Rand(seed), columns)
			q.K = everyHit
			want, got := scoreByHand(t, r, tokens, q), hitsOf(t, s, q)
			require.Len(t, got, len(want), "seed %d", seed)
			require.True(t, slices.IsSortedFunc(got, bestFirst), "seed %d", seed)
			for _, hit := range got {
				if math.Abs(hit.Score-want[hit.Doc]) > 1e-6 {
					t.Fatalf("seed %d: document %d scores %v, not %v", seed, hit.Doc, hit.Score, want[hit.Doc])
				}
			}
		}
	})
}

func bestFirst(a, b search.Hit) int {
	return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Doc, b.Doc))
}

// scoreByHand returns the score of each document that matches, from its tokens.
func scoreByHand(t *testing.T, r *blob.Reader, tokens map[string][][]string, q search.Query) map[uint32]float64 {
	scores := map[uint32]float64{}
	wordsMatched := map[uint32]int{}
	words := strings.Fields(q.Text)
	for _, word := range words {
		matches := map[uint32]bool{}
		terms := analysis.Tokens(analysis.ASCII(), word)
		for _, c := range q.Columns {
			stored, err := r.Column(c.Name)
			require.NoError(t, err)
			termsMatched := map[uint32]int{}
			for i, term := range terms {
				freqs := countTerm(tokens[c.Name], term, i == len(terms)-1 && strings.HasSuffix(word, "*"))
				n := float64(r.Documents())
				df := float64(len(freqs))
				k1 := q.BM25.K1
				b := q.BM25.B
				idf := math.Log(1 + (n-df+0.5)/(df+0.5))
				for doc, tf := range freqs {
					norm := 1 - b + b*float64(len(tokens[c.Name][doc]))/stored.AverageLength()
					scores[doc] += c.Boost * idf * tf * (k1 + 1) / (tf + k1*norm)
					termsMatched[doc]++
					if termsMatched[doc] == len(terms) {
						matches[doc] = true
					}
				}
			}
		}
		for doc := range matches {
			wordsMatched[doc]++
		}
	}
	maps.DeleteFunc(scores, func(doc uint32, _ float64) bool { return q.And && wordsMatched[doc] < len(words) })
	return scores
}

func countTerm(cells [][]string, term string, isPrefix bool) map[uint32]float64 {
	freqs := map[uint32]float64{}
	for doc, tokens := range cells {
		for _, token := range tokens {
			if token == term || isPrefix && strings.HasPrefix(token, term) {
				freqs[uint32(doc)]++
			}
		}
	}
	return freqs
}

// Lengths are kept, and bounded, 65,536 documents at a time.
func TestShortCellsAfterManyLongOnesAreNotSkipped(t *testing.T) {
	t.Parallel()
	cells := slices.Repeat([]string{"ship ship a b c d e f"}, 65_600)
	cells[3], cells[65_537] = "", "ship"
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, body(analysis.ASCII(), cells...)))
		for range 2 { // the second time, with the lengths loaded
			require.Equal(t, []int{65_537, 0, 1}, docsOf(t, s, search.Query{Text: "ship", K: 3}))
			require.Equal(t, []int{65_537, 0, 1}, docsOf(t, s, search.Query{Text: "sh*", K: 3, Prefix: true}))
		}
	})
}
