package search_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestPartsScoreAsOneBlob(t *testing.T) {
	t.Parallel()
	const partCount, partDocs = 37, 61
	columns := randomColumns(testutil.Rand(3), partCount*partDocs)
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		whole := search.New(build(t, format, columns...))
		parts := make([]*search.Searcher, partCount)
		for i := range parts {
			part := slices.Clone(columns)
			for c := range part {
				part[c].cells = part[c].cells[i*partDocs:][:partDocs]
			}
			parts[i] = search.New(build(t, format, part...))
		}
		for seed := range 100 {
			q := randomQuery(testutil.Rand(seed), columns)
			want := hitsOf(t, whole, q)
			for _, part := range parts {
				stats, err := part.Statistics(t.Context(), q)
				require.NoError(t, err)
				q.Statistics.Add(stats)
			}
			got := []search.Hit{}
			for i, part := range parts {
				for _, hit := range hitsOf(t, part, q) {
					got = append(got, search.Hit{Doc: uint32(i*partDocs) + hit.Doc, Score: hit.Score})
				}
			}
			slices.SortFunc(got, bestFirst)
			require.Equal(t, want, got[:min(q.K, len(got))], "seed %d", seed)
		}
	})
}

func TestStatisticsCountTheQuery(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship shape ship", "", "shore"))
	stats, err := s.Statistics(t.Context(), search.Query{Text: "Ship train sh*", Prefix: true})
	require.NoError(t, err)
	assert.Equal(t, search.Statistics{"body": {
		Documents: 3, NonEmpty: 2, Tokens: 4,
		Terms: map[string]uint64{"ship": 1, "train": 0}, Prefixes: map[string]uint64{"sh": 2},
	}}, stats)
}

func TestWhatStatisticsLeaveOutIsTheBlobsOwn(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship shape ship", "", "shore"))
	q := search.Query{Text: "ship shore"}
	want := hitsOf(t, s, q)
	for _, q.Statistics = range []search.Statistics{{}, {"title": {}}, {"body": {Documents: 3, NonEmpty: 2, Tokens: 4}}} {
		assert.Equal(t, want, hitsOf(t, s, q))
	}
}
