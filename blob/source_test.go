package blob_test

import (
	"bytes"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// allPostings returns each term, document, frequency and length of a blob.
func allPostings(r *blob.Reader) (all []any, err error) {
	for _, column := range r.Columns() {
		for term, err := range column.Terms(nil) {
			if err != nil {
				return nil, err
			}
			all = append(all, string(term.Text))
			cursor := column.Postings(term)
			for cursor.Next() {
				length, err := column.Length(cursor.Doc())
				if err != nil {
					return nil, err
				}
				all = append(all, [3]uint32{cursor.Doc(), cursor.Freq(), length})
			}
			if err := cursor.Err(); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func TestBytesThatChangeAfterTheirCheckGiveNoWrongPosting(t *testing.T) {
	for _, format := range formats {
		corpus := sample(300, format)
		data := build(t, corpus, format)
		want, err := allPostings(corpus.Open(t, data))
		require.NoError(t, err)
		rng := testutil.Rand(1)
		refused := 0
		for range 300 {
			r := corpus.Open(t, data)
			for _, column := range r.Columns() { // has an infino blob check every section
				_, err := column.Stats()
				require.NoError(t, err)
			}
			at, bit := rng.IntN(len(data)), byte(1)<<rng.IntN(8)
			data[at] ^= bit
			got, err := allPostings(r)
			data[at] ^= bit
			if err == nil {
				require.Equal(t, want, got, "%v, byte %d", format, at)
			} else {
				require.ErrorIs(t, err, blob.ErrCorrupt)
				refused++
			}
		}
		require.Greater(t, refused, 150)
	}
}

// What is cut from the last page of a mapping reads as zeros, with no fault.
func TestAnInfinoBlobCutUnderItsMappingGivesNoWrongLength(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a mapped file cannot be cut")
	}
	corpus := graded(300)
	data := build(t, corpus, blob.Infino)
	path := filepath.Join(t.TempDir(), "blob")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	r, err := blob.Open(path)
	require.NoError(t, err)
	defer r.Close()
	_, err = r.Columns()[0].Stats()
	require.NoError(t, err)
	require.NoError(t, os.Truncate(path, int64(len(data)-8)))
	_, err = r.Columns()[0].Length(299)
	require.Error(t, err)
}

type droppedConnection struct {
	io.ReaderAt
	dropped bool
}

func (c *droppedConnection) ReadAt(p []byte, off int64) (int, error) {
	if c.dropped {
		return 0, &url.Error{Op: "Get", URL: "http://example.com/blob", Err: io.EOF}
	}
	return c.ReaderAt.ReadAt(p, off)
}

func TestADroppedConnectionKeepsItsCause(t *testing.T) {
	for _, format := range formats {
		for _, cache := range []*blob.Cache{nil, blob.NewCache(1)} {
			data := build(t, graded(20_000), format)
			source := &droppedConnection{ReaderAt: bytes.NewReader(data)}
			r, err := blob.OpenOptions{Cache: cache}.FromReaderAt(source, int64(len(data)))
			require.NoError(t, err)
			source.dropped = true
			_, readErr := allPostings(r)
			_, openErr := blob.OpenOptions{Cache: cache}.FromReaderAt(source, int64(len(data)))
			for _, err := range []error{readErr, openErr, r.Verify(t.Context())} {
				require.ErrorAs(t, err, new(*url.Error))
				require.NotContains(t, err.Error(), "cut short")
			}
		}
	}
}

func TestAnAddedColumnRefusesTheTermOfAnother(t *testing.T) {
	corpus := graded(300)
	r := corpus.Open(t, build(t, corpus, blob.Compact))
	view, err := r.WithColumns(append(r.Schema().Columns, blob.ColumnInfo{Name: "added", Analyzer: "ascii"}))
	require.NoError(t, err)
	for term, err := range r.Columns()[0].Terms(nil) {
		require.NoError(t, err)
		cursor := view.Columns()[1].Postings(term)
		require.Zero(t, cursor.Bound(0, 9, blob.Norm{Base: 1}))
		require.ErrorContains(t, cursor.Err(), "did not come from")
	}
}
