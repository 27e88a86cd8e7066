package segment_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestPiecesMakeAFolder(t *testing.T) {
	dir := t.TempDir()
	var manifest []byte
	for generation, number := range []uint64{70, 3} {
		c := testindex.Random(testutil.Rand(generation), 300, true)
		data, _ := c.Build(t, fts.Options{})
		r := c.Open(t, data)
		var filter, next bytes.Buffer
		piece, err := segment.WriteFilter(t.Context(), &filter, r, number, 0)
		require.NoError(t, err)
		require.NoError(t, segment.WriteManifest(&next, manifest, r.Schema().Columns, []segment.Piece{piece}))
		manifest = next.Bytes()
		stem := fmt.Sprintf("segment-%08d", number)
		for name, content := range map[string][]byte{stem + ".fts": data, stem + ".bloom": filter.Bytes(), "ftsblob.manifest": manifest} {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o666))
		}

		s, err := segment.Open(dir)
		require.NoError(t, err)
		require.NoError(t, s.Verify(t.Context()))
		assert.Equal(t, c.Documents, s.Documents())
		assert.EqualValues(t, generation+1, s.Generation())
		assert.Contains(t, string(manifest), `"next_segment":71`, "no number is used again")
		require.NoError(t, s.Close())
	}
}

func TestPiecesThatMakeNoFolder(t *testing.T) {
	write := func(previous []byte, pieces ...segment.Piece) error {
		return segment.WriteManifest(io.Discard, previous, nil, pieces)
	}
	require.ErrorIs(t, write(nil, segment.Piece{}), blob.ErrOptions)
	require.ErrorIs(t, write(nil, segment.Piece{Number: 1}, segment.Piece{Number: 1}), blob.ErrOptions)
	require.ErrorIs(t, write(nil, segment.Piece{Number: 1, Documents: 1 << 31}, segment.Piece{Number: 2, Documents: 1 << 31}), blob.ErrLimit)
	require.ErrorIs(t, write([]byte("other")), blob.ErrCorrupt)

	c := testindex.Random(testutil.Rand(1), 10, false)
	for _, o := range []fts.Options{{Format: blob.Infino}, {Pruning: blob.Pruning{MaxTokens: 3}}} {
		data, _ := c.Build(t, o)
		_, err := segment.WriteFilter(t.Context(), io.Discard, c.Open(t, data), 1, 0)
		require.ErrorIs(t, err, blob.ErrSchema)
	}
}
