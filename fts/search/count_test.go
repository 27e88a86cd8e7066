package search_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// The way of counting depends on how dense each list is, and goes by stretches of 65,536 documents.
func TestCountsOfListsOfAnyDensity(t *testing.T) {
	t.Parallel()
	rng := testutil.Rand(5)
	oneIn := []int{1, 2, 3, 6, 10, 40, 150, 900, 30_000}
	wordsOf := make([]uint, 200_000) // a bit for each word
	cells := make([]string, len(wordsOf))
	for doc := range cells {
		for word, n := range oneIn {
			if isInGap := word%2 == 1 && doc/70_000 == 1; rng.IntN(n) == 0 && !isInGap {
				wordsOf[doc] |= 1 << word
				cells[doc] += fmt.Sprintf("w%d ", word)
			}
		}
	}
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, body(analysis.ASCII(), cells...)))
		for seed := range 200 {
			rng := testutil.Rand(seed)
			words := rng.Perm(len(oneIn))
			take := func(n int) (nodes []search.Node, set uint) {
				for _, word := range words[:n] {
					text := fmt.Sprint("w", word)
					nodes = append(nodes, pick[search.Node](rng, search.Term{Text: text}, search.Term{Text: text}, search.Prefix{Text: text}))
					set |= 1 << word
				}
				words = words[n:]
				return nodes, set
			}
			nodes, wanted := take(1 + rng.IntN(4))
			mustNot, unwanted := take(pick(rng, 0, 0, 0, 1, 2, 3))
			var all, some uint64
			for _, has := range wordsOf {
				if has&wanted != 0 && has&unwanted == 0 {
					some++
				}
				if has&(wanted|unwanted) == wanted {
					all++
				}
			}
			for i, tree := range []search.Bool{{Must: nodes, MustNot: mustNot}, {Should: nodes, MustNot: mustNot}} {
				count, err := s.Count(t.Context(), search.Query{Tree: tree})
				require.NoError(t, err)
				require.Equal(t, []uint64{all, some}[i], count, "%v", tree)
			}
		}
	})
}

// Documents with very many positions, or very high ones, are judged apart from their neighbours.
func TestPhrasesAmongHugeDocumentsAnswerAsTheModel(t *testing.T) {
	t.Parallel()
	rng := testutil.Rand(6)
	c := body(analysis.ASCII())
	for range 900 {
		var text strings.Builder
		for range 2 + rng.IntN(8) {
			text.WriteString(pick(rng, "a ", "a ", "a ", "a ", "b ", "b ", "c ", "d "))
		}
		c.cells = append(c.cells, text.String())
	}
	c.cells[130] = strings.Repeat("a ", 40_000) + "a b c d"
	c.cells[500] = "a c" + strings.Repeat(testindex.NextValue+"x", 70_000) + " a b c d"
	s, m := placedSearcher(t, c), newModel(t, []column{c})
	for _, text := range []string{"a b", "c a", "b c d", "d a a", "a b c d"} {
		phrase := search.Phrase{Text: text}
		all := hitsOf(t, s, search.Query{Tree: phrase, K: everyHit})
		requireScores(t, m.answer(phrase), all, phrase)
		require.True(t, slices.Equal(all[:3], hitsOf(t, s, search.Query{Tree: phrase, K: 3})), text)
	}
}
