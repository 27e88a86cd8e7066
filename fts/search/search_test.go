package search_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func manyCells() column {
	return body(analysis.ASCII(), randomCells(testutil.Rand(4), 20_000, 1, 8)...)
}

func TestDefaults(t *testing.T) {
	columns := randomColumns(testutil.Rand(5), 100)
	s := searcherOf(t, columns...)
	got := hitsOf(t, s, search.Query{Text: "w0 w1"})
	assert.Len(t, got, 10)
	assert.Equal(t, got, hitsOf(t, s, search.Query{
		Text: "w0 w1", K: 10, BM25: &search.BM25{K1: 1.2, B: 0.75},
		Columns: []search.Column{{Name: "title", Boost: 1}, {Name: "body"}, {Name: "even"}},
	}))
}

func TestLiveLeavesOutDocumentsAndKeepsScores(t *testing.T) {
	s := searcherOf(t, body(analysis.ASCII(), "ship", "ship ahoy", "a ship ahoy"))
	all := hitsOf(t, s, search.Query{Text: "ship"})
	assert.Equal(t, all[1:], hitsOf(t, s, search.Query{Text: "ship", K: 2, Live: func(doc uint32) bool { return doc > 0 }}))
}

func TestBadSettings(t *testing.T) {
	s := searcherOf(t, body(analysis.ASCII(), "ship"))
	bad := []search.Query{{K: -1}, {BM25: &search.BM25{B: 1.01}}}
	for _, x := range []float64{-1, math.NaN(), math.Inf(1), 1e300} {
		bad = append(bad,
			search.Query{BM25: &search.BM25{K1: x}},
			search.Query{BM25: &search.BM25{B: x}},
			search.Query{Columns: []search.Column{{Name: "body", Boost: x}}})
	}
	for _, q := range bad {
		_, err := s.Search(t.Context(), q)
		assert.ErrorIs(t, err, search.ErrQuery)
	}
	_, err := s.Search(t.Context(), search.Query{Columns: []search.Column{{Name: "title"}}})
	assert.ErrorIs(t, err, blob.ErrSchema)
}

func TestConcurrentSearches(t *testing.T) {
	columns := randomColumns(testutil.Rand(6), 2000)
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		alone, shared := search.New(build(t, format, columns...)), search.New(build(t, format, columns...))
		queries := make([]search.Query, 30)
		want := make([][]search.Hit, 30)
		for i := range queries {
			queries[i] = randomQuery(testutil.Rand(i), columns)
			want[i] = hitsOf(t, alone, queries[i])
		}
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() {
				for i, q := range queries {
					got, err := shared.Search(t.Context(), q)
					assert.NoError(t, err)
					assert.Equal(t, want[i], got)
				}
			})
		}
		wg.Wait()
	})
}

func TestCancel(t *testing.T) {
	s := searcherOf(t, manyCells())
	ctx, cancel := context.WithCancel(t.Context())
	var lastSeen uint32
	_, err := s.Search(ctx, search.Query{Text: "w0 w1", Live: func(doc uint32) bool {
		cancel()
		lastSeen = doc
		return false
	}})
	require.ErrorIs(t, err, context.Canceled)
	assert.Less(t, lastSeen, uint32(10_000), "it stops early")

	_, err = s.Statistics(ctx, search.Query{Text: "w*", Prefix: true})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestClosedReader(t *testing.T) {
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		r := build(t, format, manyCells())
		s := search.New(r)
		closeMidway := func(uint32) bool { return r.Close() != nil }
		for _, q := range []search.Query{{Text: "w0 w1", Live: closeMidway}, {Text: "w0"}, {Text: "w*", Prefix: true}} {
			_, err := s.Search(t.Context(), q)
			assert.ErrorIs(t, err, blob.ErrClosed)
		}
	})
}

var errRead = errors.New("the read failed")

// flakyReader fails the read at which its countdown reaches zero.
type flakyReader struct {
	io.ReaderAt
	countdown int
}

func (f *flakyReader) ReadAt(p []byte, off int64) (int, error) {
	f.countdown--
	if f.countdown == 0 {
		return 0, errRead
	}
	return f.ReaderAt.ReadAt(p, off)
}

func TestAFailedReadIsReportedAndHarmsNoLaterSearch(t *testing.T) {
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		data := buildBytes(t, format, manyCells())
		for _, q := range []search.Query{{Text: "w0 w1 w90"}, {Text: "w0 w5 w11*", And: true, Prefix: true}} {
			for failing := 1; ; failing++ {
				src := &flakyReader{ReaderAt: bytes.NewReader(data)}
				r, err := blob.FromReaderAt(src, int64(len(data)))
				require.NoError(t, err)
				s := search.New(r)
				src.countdown = failing
				_, err = s.Search(t.Context(), q)
				if src.countdown > 0 {
					require.NoError(t, err)
					break
				}
				require.ErrorIs(t, err, errRead, "read %d", failing)

				sound, err := blob.FromBytes(data)
				require.NoError(t, err)
				require.Equal(t, hitsOf(t, search.New(sound), q), hitsOf(t, s, q), "read %d", failing)
			}
		}
	})
}
