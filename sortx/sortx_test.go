package sortx

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

// distinctTerms returns terms that share long prefixes, hold zero bytes, and are
// prefixes of each other.
func distinctTerms(rng *rand.Rand, n int) (terms [][]byte) {
	seen := map[string]bool{}
	for range n {
		term := make([]byte, rng.IntN(1<<rng.IntN(6)))
		for i := range term {
			term[i] = byte(rng.IntN(1+rng.IntN(256)) * (rng.IntN(8) / 7))
		}
		if !seen[string(term)] {
			seen[string(term)] = true
			terms = append(terms, term)
		}
	}
	return terms
}

func identity(n int) []uint32 {
	ids := make([]uint32, n)
	for i := range ids {
		ids[i] = uint32(i)
	}
	return ids
}

func TestLexOrderIsByteOrder(t *testing.T) {
	for seed := range 17 {
		terms := distinctTerms(testutil.Rand(seed), 1<<seed-1)
		got, want := identity(len(terms)), identity(len(terms))
		require.NoError(t, LexOrder(t.Context(), got, func(id uint32) []byte { return terms[id] }))
		slices.SortFunc(want, func(a, b uint32) int { return bytes.Compare(terms[a], terms[b]) })
		require.Equal(t, want, got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, LexOrder(ctx, nil, nil), context.Canceled)
}

func TestCountingSortIsStable(t *testing.T) {
	const shift, partition = 2, 3
	triples := make([]byte, 5*TripleBytes)
	for doc, term := range []uint32{7, 3, 11, 7, 3} {
		require.EqualValues(t, partition, term%(1<<shift))
		TripleAt(triples, doc*TripleBytes).Set(term, uint32(doc), term)
	}
	slots := make([]uint32, 3)
	sorted := make([]Pair, 5)
	Count(slots, shift, triples)
	Place(slots, shift, []uint32{11, 3, 7})
	Scatter(sorted, slots, shift, triples)
	require.Equal(t, []Pair{{2, 11}, {1, 3}, {4, 3}, {0, 7}, {3, 7}}, sorted)
}

// mapStream is the stream of a map. A posting's frequency and length follow from
// its document.
type mapStream struct {
	lists map[string][]uint32
	terms []string
	docs  []uint32
}

func (s *mapStream) Next() ([]byte, uint32) {
	if len(s.terms) == 0 {
		return nil, 0
	}
	term := s.terms[0]
	s.terms = s.terms[1:]
	s.docs = s.lists[term]
	return []byte(term), uint32(len(s.docs))
}

func (s *mapStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i, doc := range s.docs[:n] {
		docs[i], freqs[i], lengths[i] = doc, doc+1, doc+2
	}
	s.docs = s.docs[n:]
}

func (s *mapStream) Err() error { return nil }

func TestMergeInterleavesStreams(t *testing.T) {
	var merger Merger
	for seed := range 40 {
		rng := testutil.Rand(seed)
		want := map[string][]uint32{}
		streams := make([]posting.Stream, rng.IntN(12))
		for i := range streams {
			streams[i] = &mapStream{lists: map[string][]uint32{}}
		}
		for _, term := range distinctTerms(rng, 100*min(len(streams), 1)) {
			owner := 0
			stretch := 1 << rng.IntN(10)
			for doc := range 1 + rng.Uint32N(1<<rng.IntN(12)) {
				if doc == 0 || rng.IntN(stretch) == 0 {
					owner = rng.IntN(len(streams))
				}
				for _, lists := range []map[string][]uint32{want, streams[owner].(*mapStream).lists} {
					lists[string(term)] = append(lists[string(term)], doc)
				}
			}
		}
		for _, s := range streams {
			s.(*mapStream).terms = slices.Sorted(maps.Keys(s.(*mapStream).lists))
		}

		merged := merger.Reset(streams)
		for _, text := range slices.Sorted(maps.Keys(want)) {
			term, docFreq := merged.Next()
			require.Equal(t, text, string(term))
			got := posting.NewChunk(int(docFreq))
			for got.Len() < int(docFreq) {
				merged.Read(&got, 1+rng.IntN(int(docFreq)-got.Len()))
			}
			require.Equal(t, want[text], got.Docs)
			for i, doc := range got.Docs {
				require.True(t, got.Freqs[i] == doc+1 && got.Lengths[i] == doc+2)
			}
		}
		_, docFreq := merged.Next()
		require.Zero(t, docFreq)
	}
}

func BenchmarkLexOrder(b *testing.B) {
	const n, size = 1 << 18, 16
	rng := testutil.Rand(1)
	text := make([]byte, n*size)
	for i := range text {
		text[i] = "0123456789abcdef"[rng.IntN(16)]
	}
	ids := identity(n)
	unsorted := identity(n)
	b.SetBytes(n * size)
	b.ReportAllocs()
	for b.Loop() {
		copy(ids, unsorted)
		require.NoError(b, LexOrder(b.Context(), ids, func(id uint32) []byte { return text[id*size:][:size] }))
	}
}
