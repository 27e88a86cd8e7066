package run

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

type list struct {
	term string
	docs []uint32
}

// listStream fails once it has given failAfter postings, if that is set.
type listStream struct {
	lists     []list
	docs      []uint32
	given     int
	failAfter int
}

var errSource = errors.New("the source failed")

func (s *listStream) Next() ([]byte, uint32) {
	if len(s.lists) == 0 {
		return nil, 0
	}
	l := s.lists[0]
	s.lists, s.docs = s.lists[1:], l.docs
	return []byte(l.term), uint32(len(l.docs))
}

func (s *listStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i, doc := range s.docs[:n] {
		docs[i], freqs[i], lengths[i] = doc, doc+1, doc+2
	}
	s.docs = s.docs[n:]
	s.given += n
}

func (s *listStream) Err() error {
	if s.failAfter > 0 && s.given >= s.failAfter {
		return errSource
	}
	return nil
}

// randomColumn has rare terms, in a row or scattered, among lists around the sizes of a page.
func randomColumn(rng *rand.Rand) (column []list) {
	sizes := []int{2, 100, 5000, MaxSliceWeight - 1, MaxSliceWeight, MaxSliceWeight + 1, 2 * MaxSliceWeight, 150_000}
	inRow := rng.IntN(2) == 0
	padding := rng.IntN(3) * rng.IntN(60)
	for i := range rng.IntN(3) * rng.IntN(15_000) {
		docs := []uint32{uint32(i)}
		if !inRow {
			docs[0] = rng.Uint32N(100_000)
		}
		if rng.IntN(1500) == 0 {
			for range sizes[rng.IntN(len(sizes))] - 1 {
				docs = append(docs, docs[len(docs)-1]+1+rng.Uint32N(3))
			}
		}
		column = append(column, list{fmt.Sprintf("%06d%*s", i, padding, ""), docs})
	}
	return column
}

// deal gives each source the documents of every so many stretches.
func deal(columns [][]list, count int, stretch uint32, failAfter int) (sources []Source) {
	for number := range count {
		sources = append(sources, func(column int) posting.Stream {
			own := &listStream{failAfter: failAfter}
			for _, l := range columns[column] {
				docs := slices.DeleteFunc(slices.Clone(l.docs), func(doc uint32) bool { return int(doc/stretch)%count != number })
				if len(docs) > 0 {
					own.lists = append(own.lists, list{l.term, docs})
				}
			}
			return own
		})
	}
	return sources
}

func readDocs(t *testing.T, stream posting.Stream, n uint32) []uint32 {
	chunk := posting.NewChunk(int(n))
	stream.Read(&chunk, int(n))
	for i, doc := range chunk.Docs {
		if chunk.Freqs[i] != doc+1 || chunk.Lengths[i] != doc+2 {
			require.Fail(t, "a posting was torn apart")
		}
	}
	return chunk.Docs
}

func readLists(t *testing.T, stream posting.Stream) (lists []list) {
	for term, docFreq := stream.Next(); docFreq > 0; term, docFreq = stream.Next() {
		lists = append(lists, list{string(term), readDocs(t, stream, docFreq)})
	}
	return lists
}

// readSlices holds each slice until the next is due, as the writer does.
func readSlices(t *testing.T, feeds *Feeds) (lists []list, cuts int, err error) {
	var slice Slice
	defer slice.Release()
	for term, docFreq := feeds.Peek(); docFreq > 0; term, docFreq = feeds.Peek() {
		cuts++
		if docFreq <= MaxSliceWeight {
			slice.Release()
			feeds.CutTerms(&slice)
			require.LessOrEqual(t, slice.Postings(), MaxSliceWeight)
			lists = append(lists, readLists(t, slice.Merge())...)
			continue
		}
		long := list{term: string(term)}
		feeds.StartTerm()
		for len(long.docs) < int(docFreq) {
			n := min(int(docFreq)-len(long.docs), MaxSliceWeight)
			slice.Release()
			floor := feeds.CutPostings(&slice, n)
			if err := feeds.Err(); err != nil {
				return nil, 0, err
			}
			piece := readLists(t, slice.Merge())
			require.Len(t, piece, 1)
			require.Len(t, piece[0].docs, n)
			require.Equal(t, piece[0].docs[n-1]+1, floor)
			long.docs = append(long.docs, piece[0].docs...)
		}
		lists = append(lists, long)
	}
	return lists, cuts, feeds.EndColumn()
}

func equalLists(a, b list) bool { return a.term == b.term && slices.Equal(a.docs, b.docs) }

func TestSlicesAddUpToTheColumns(t *testing.T) {
	for seed := range 24 {
		rng := testutil.Rand(seed)
		columns := [][]list{randomColumn(rng), randomColumn(rng), randomColumn(rng)}
		sources := deal(columns, []int{1, 2, 3, 8}[seed%4], 1<<rng.IntN(18), 0)
		feeds := ReadAhead(t.Context(), sources, []int{0, 1, 2}, nil)
		for i := range sources {
			sources[i] = feeds.Source(i)
		}
		for column, want := range columns {
			var got []list
			if rng.IntN(4) == 0 {
				got = readLists(t, Merge(sources)(column))
			} else {
				var err error
				got, _, err = readSlices(t, feeds)
				require.NoError(t, err)
			}
			require.True(t, slices.EqualFunc(want, got, equalLists), "seed %d, column %d", seed, column)
		}
		feeds.Stop()
	}
}

func TestSlicesAreLargeHoweverTheSourcesInterleave(t *testing.T) {
	var column []list
	var weight int64
	for doc := range uint32(100_000) {
		column = append(column, list{fmt.Sprintf("%016d", doc), []uint32{doc}})
		weight += weightOf([]byte(column[doc].term), 1)
	}
	for _, stretch := range []uint32{1, 30, 1000, 20_000} {
		feeds := ReadAhead(t.Context(), deal([][]list{column}, 8, stretch, 0), []int{0}, nil)
		_, cuts, err := readSlices(t, feeds)
		feeds.Stop()
		require.NoError(t, err)
		require.Less(t, int64(cuts), 3*weight/MaxSliceWeight, "stretch %d", stretch)
	}
}

func TestAnErrorOfASourceEndsTheCutting(t *testing.T) {
	common := list{term: "common"}
	column := []list{{"before", []uint32{0, 1}}}
	for doc := range uint32(200_000) {
		common.docs = append(common.docs, doc)
	}
	column = append(column, common, list{"later", common.docs[:20_000]})
	for _, failAfter := range []int{1, 50_000, 100_002, 110_001} {
		feeds := ReadAhead(t.Context(), deal([][]list{column}, 2, 1, failAfter), []int{0}, nil)
		_, _, err := readSlices(t, feeds)
		feeds.Stop()
		require.ErrorIs(t, err, errSource)
	}
}

func TestAPanicOfASourceIsAnError(t *testing.T) {
	feeds := ReadAhead(t.Context(), []Source{func(int) posting.Stream { panic("no such disk") }}, []int{0}, nil)
	defer feeds.Stop()
	_, _, err := readSlices(t, feeds)
	require.ErrorContains(t, err, "no such disk")
}
