package blob_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

// longLists has lists of several jobs, and blocks with few positions and with many.
func longLists() testindex.Corpus {
	rng := testutil.Rand(1)
	c := testindex.Lines(40_000, func(doc int) string {
		var text strings.Builder
		for range 1 + rng.IntN(1+doc%1000/990*500) {
			fmt.Fprintf(&text, "w%d ", rng.IntN(1+rng.IntN(4)))
		}
		return text.String() + "all"
	})
	c.Columns[0].Positions = true
	return c
}

func TestPositionsFollowAnyWayOfMoving(t *testing.T) {
	corpus := longLists()
	column := corpus.Open(t, build(t, corpus, blob.Compact)).Columns()[0]
	model := corpus.Model(0, blob.Pruning{})
	rng := testutil.Rand(2)
	cursor := column.Postings(blob.Term{})
	for term, err := range column.Terms(nil) {
		require.NoError(t, err)
		cursor.Reset(term)
		require.Nil(t, cursor.Positions())
		moves := []func() bool{cursor.Next, cursor.Next, cursor.NextBlock, func() bool { return cursor.Advance(cursor.Doc() + 1 + rng.Uint32N(99)) }}
		for moves[rng.IntN(len(moves))]() {
			at, _ := slices.BinarySearchFunc(model.Postings[string(term.Text)], cursor.Doc(), func(p testindex.Posting, doc uint32) int { return int(p.Doc) - int(doc) })
			want := model.Positions[string(term.Text)][at]
			var pieces []uint32
			for range rng.IntN(4) { // not always to the end
				piece := make([]uint32, 1+rng.IntN(200))
				pieces = append(pieces, piece[:cursor.ReadPositions(piece)]...)
			}
			require.True(t, slices.Equal(want[:len(pieces)], pieces))
			for range rng.IntN(3) {
				require.Equal(t, want, cursor.Positions())
			}
		}
		require.Nil(t, cursor.Positions())
		require.NoError(t, cursor.Err())
	}
}

// sectionSpy counts the bytes that are read of the pages that hold only one section.
type sectionSpy struct {
	io.ReaderAt
	start, end, read int64
}

func (s *sectionSpy) ReadAt(p []byte, off int64) (int, error) {
	s.read += max(min(off+int64(len(p)), s.end)-max(off, s.start), 0)
	return s.ReaderAt.ReadAt(p, off)
}

func TestOnlyThePositionsThatAreAskedForAreRead(t *testing.T) {
	data := build(t, longLists(), blob.Compact)
	spy := &sectionSpy{ReaderAt: bytes.NewReader(data)}
	r, err := blob.FromReaderAt(spy, int64(len(data)))
	require.NoError(t, err)
	section := r.Layout()[slices.IndexFunc(r.Layout(), func(s blob.Section) bool { return s.Name == "positions" })]
	spy.start, spy.end = section.Offset+4096, section.Offset+section.Bytes-4096
	require.Greater(t, section.Bytes, int64(50_000))

	term, _, err := r.Columns()[0].Lookup([]byte("w0"))
	require.NoError(t, err)
	cursor := r.Columns()[0].Postings(term)
	require.Len(t, testindex.ReadAll(t, cursor), int(term.DocFreq))
	require.Zero(t, spy.read)

	cursor.Reset(term)
	require.True(t, cursor.Advance(30_000))
	require.NotEmpty(t, cursor.Positions())
	require.LessOrEqual(t, spy.read, int64(4*4096))
}

func TestAColumnWithoutPositionsSaysSo(t *testing.T) {
	corpus := testindex.Lines(1, func(int) string { return "harbour" })
	for _, format := range formats {
		column := corpus.Open(t, build(t, corpus, format)).Columns()[0]
		term, _, err := column.Lookup([]byte("harbour"))
		require.NoError(t, err)
		cursor := column.Postings(term)
		require.True(t, cursor.Next())
		require.Nil(t, cursor.Positions())
		require.ErrorIs(t, cursor.Err(), blob.ErrNoPositions)
	}
}

func TestAMergeDropsPositionsOnlyIfAsked(t *testing.T) {
	with := longLists().Slice(0, 3000)
	without := with
	without.Columns = testindex.Lines(0, nil).Columns
	open := func(c testindex.Corpus) blob.MergeInput {
		return blob.MergeInput{Reader: c.Open(t, build(t, c, blob.Compact))}
	}
	mixed := []blob.MergeInput{open(with.Slice(0, 1000)), open(without.Slice(1000, 3000))}

	_, err := blob.Merge(t.Context(), io.Discard, mixed, blob.MergeOptions{})
	require.ErrorIs(t, err, blob.ErrSchema)
	require.ErrorContains(t, err, `column "body" has no positions, and the other's has positions`)
	_, err = blob.Merge(t.Context(), io.Discard, mixed[:1], blob.MergeOptions{Format: blob.Infino})
	require.ErrorContains(t, err, "the infino format cannot hold")
	for _, format := range formats {
		require.True(t, bytes.Equal(build(t, without, format), merge(t, mixed, blob.MergeOptions{Format: format, DropPositions: true})))
	}
}

func TestPositionsSurviveAMergeInStretches(t *testing.T) {
	corpus := spread(false)
	corpus.Columns[0].Positions = true
	inputs := []blob.MergeInput{{Reader: corpus.Open(t, build(t, corpus, blob.Compact)), Drop: []uint32{0, 200, 600_000}}}
	o := blob.MergeOptions{}
	o.Memory = blob.MinMemory
	want := build(t, survivors(t, []testindex.Corpus{corpus}, inputs), blob.Compact)
	require.True(t, bytes.Equal(want, merge(t, inputs, o)))
}

// placedStream gives whatever positions it is told.
type placedStream struct {
	listStream
	read func(dst []uint32)
}

func (s *placedStream) ReadPositions(dst []uint32) { s.read(dst) }

func placedContents(documents uint32, entries []entry, read func(dst []uint32)) blob.Contents {
	c := contentsOf(blob.Compact, documents, entries)
	c.Columns[0].Positions = true
	if read != nil {
		c.Terms = func(int) posting.Stream { return &placedStream{listStream{entries: entries}, read} }
	}
	return c
}

func TestWriteRefusesMissingOrBackwardPositions(t *testing.T) {
	postings := [][3]uint32{{0, 2, 2}, {1, 1, 1}}
	write := func(read func(dst []uint32)) error {
		_, err := blob.Write(t.Context(), io.Discard, placedContents(2, []entry{{"", postings}, {"a", postings}}, read), blob.Resources{})
		return err
	}
	require.NoError(t, write(func(dst []uint32) { copy(dst, []uint32{4, 7, 0}) }))
	require.ErrorContains(t, write(func(dst []uint32) { copy(dst, []uint32{7, 4, 9}) }), "from position 7 to 4")
	require.ErrorIs(t, write(nil), blob.ErrStream)
}

func TestCancelEndsTheSkippingOfACommonTermsPositions(t *testing.T) {
	const freq = 10 << 20
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	postings := [][3]uint32{{0, freq, freq}, {1, freq, freq}}
	read := 0
	c := placedContents(2, []entry{{"", postings}, {"a", postings}}, func(dst []uint32) {
		clear(dst)
		read += len(dst)
		cancel()
	})
	c.Pruning.MaxDocShare = 0.5
	_, err := blob.Write(ctx, io.Discard, c, blob.Resources{})
	require.ErrorIs(t, err, context.Canceled)
	require.Less(t, read, freq/10)
}
