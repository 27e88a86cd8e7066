package fts_test

import (
	"bytes"
	"flag"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

var huge = flag.Bool("huge", false, "run the test that indexes 9 GB of text, and needs 15 GB of scratch")

// The first 128 cells are one block of postings, which alone has more than 2^32 positions.
func TestATermMayHaveMorePositionsThanFitIn32Bits(t *testing.T) {
	if !*huge {
		t.Skip("it takes a minute or two, so it needs -huge")
	}
	const cells, cellTokens = 130, 1<<25 + 1
	b, err := fts.NewBuilder(t.Context(), fts.Options{ScratchDir: t.TempDir()})
	require.NoError(t, err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.ASCII(), Positions: true})
	require.NoError(t, err)
	// Each cell has one word fewer before its run of the term than the cell before.
	text := append(bytes.Repeat([]byte("b "), cells), bytes.Repeat([]byte("a "), cellTokens)...)
	for doc := range uint32(cells) {
		require.NoError(t, b.AddDoc(body, doc, text[2*doc:]))
	}
	path := filepath.Join(t.TempDir(), "huge.fts")
	_, err = b.FinishFile(path)
	require.NoError(t, err)

	r, err := blob.Open(path)
	require.NoError(t, err)
	defer r.Close()
	term, _, err := r.Columns()[0].Lookup([]byte("a"))
	require.NoError(t, err)
	cursor := r.Columns()[0].Postings(term)
	require.Greater(t, int64(128*cellTokens), int64(math.MaxUint32))
	for _, doc := range []uint32{0, 127, 128, 129} {
		require.True(t, cursor.Advance(doc))
		positions := cursor.Positions()
		require.NoError(t, cursor.Err())
		require.Equal(t, cellTokens, len(positions))
		require.Equal(t, cells-doc, positions[0])
		require.Equal(t, cells-doc+cellTokens-1, positions[cellTokens-1])
	}
	require.NoError(t, r.Verify(t.Context()))
}
