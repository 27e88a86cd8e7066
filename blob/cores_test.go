package blob_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

// oneID is the id column of a lane whose documents all have the same id.
type oneID struct {
	first, count, next uint32
	terms              []string
}

func (s *oneID) Next() ([]byte, uint32) {
	if len(s.terms) == 0 {
		return nil, 0
	}
	term := s.terms[0]
	s.terms = s.terms[1:]
	s.next = s.first
	return []byte(term), s.count
}

func (s *oneID) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i := range docs {
		docs[i], freqs[i], lengths[i] = s.next, 1, 1
		s.next++
	}
}

func (s *oneID) Err() error { return nil }

func TestADuplicateIDWhoseLastPieceIsOnePosting(t *testing.T) {
	lane := func(first, count uint32) run.Source {
		return func(int) posting.Stream { return &oneID{first: first, count: count, terms: []string{"", "same"}} }
	}
	terms, stop := run.MergeOn(t.Context(), 2, []run.Source{lane(0, 16385), lane(16385, 16384)}, []int{blob.IDColumn}, nil)
	defer stop()
	c := blob.Contents{Documents: 32769, Terms: terms, IDs: func(func(uint32, []byte) error) error { return nil }}
	_, err := blob.Write(t.Context(), io.Discard, c, blob.Resources{Threads: 2})
	require.Equal(t, &blob.DuplicateIDError{ID: "same", First: 0, Second: 1}, err)
}

func TestAPooledMergeReadsSideBySide(t *testing.T) {
	rng := testutil.Rand(1)
	corpus := testindex.Lines(10_000, func(int) string { // which do not compress, so that the blob has some MB
		var word strings.Builder
		for range 64 {
			fmt.Fprintf(&word, "%x", rng.Uint64())
		}
		return word.String()
	})
	r := corpus.Open(t, build(t, corpus, blob.Compact))
	pool, err := blob.NewPool(4<<30, 8)
	require.NoError(t, err)
	feeds := func(res blob.Resources) (most int) {
		stacks := make([]byte, 1<<20)
		o := blob.MergeOptions{Resources: res, Progress: func(int64) {
			most = max(most, bytes.Count(stacks[:runtime.Stack(stacks, true)], []byte("pageFiller).run(")))
		}}
		_, err := blob.Merge(t.Context(), io.Discard, slices.Repeat([]blob.MergeInput{{Reader: r}}, 4), o)
		require.NoError(t, err)
		return most
	}
	require.Equal(t, 4, feeds(blob.Resources{Threads: 8}))
	require.Equal(t, 4, feeds(blob.Resources{Pool: pool}))
}

func TestMadeUpBlobsMergeAlikeOnOneCoreAndMany(t *testing.T) {
	for _, format := range []blob.Format{blob.Compact, blob.Infino} {
		corpus := sample(400, format)
		data := build(t, corpus, format)
		good := corpus.Open(t, build(t, sample(400, blob.Infino), format))
		rng := testutil.Rand(7)
		merged := 0
		for i := range 300 {
			changed := slices.Clone(data)
			for range 1 + rng.IntN(2) {
				changed[rng.IntN(len(changed))] ^= 1 << rng.IntN(8)
			}
			r, err := corpus.OpenOptions().FromBytes(repair(changed, format))
			if err != nil || r.Documents() > 1<<16 {
				continue
			}
			inputs := []blob.MergeInput{{Reader: r, Drop: make([]uint32, min(i%2, int(r.Documents())))}, {Reader: good}}
			if i%4 > 1 {
				slices.Reverse(inputs)
			}
			var one, many bytes.Buffer
			_, errOnOne := blob.Merge(t.Context(), &one, inputs, blob.MergeOptions{Resources: blob.Resources{Threads: 1}})
			_, errOnMany := blob.Merge(t.Context(), &many, inputs, blob.MergeOptions{Resources: blob.Resources{Threads: 4}})
			require.Equal(t, errOnOne == nil, errOnMany == nil, "%d %v / %v", i, errOnOne, errOnMany)
			if errOnOne == nil {
				merged++
				require.True(t, bytes.Equal(one.Bytes(), many.Bytes()), "%d", i)
			} else {
				require.NotContains(t, errOnMany.Error(), "panic")
			}
		}
		require.Positive(t, merged)
	}
}
