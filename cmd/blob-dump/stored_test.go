package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/cmd/internal/inspect"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

type storedSummary struct {
	Bytes          int64
	BitsPerPosting float64 `json:"bits_per_posting"`
	Columns        []inspect.Storage
}

func TestSummariesTellOfStoredText(t *testing.T) {
	corpus := testindex.Lines(2, func(int) string { return "fog quay" })
	corpus.Columns = append(corpus.Columns, fts.Column{Name: "url", Analyzer: analysis.ASCII(), Stored: true, Unindexed: true})
	corpus.Rows[1].Cells = append(corpus.Rows[1].Cells, "abc"+testindex.NextValue+"de")
	data, _ := corpus.Build(t, fts.Options{})
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("sample.fts", data, 0o666))
	dump := clitest.Command{T: t, New: newRoot}

	var bytes int64
	var names []string
	for _, s := range decode[struct{ Sections []blob.Section }](t, dump.OK("layout --json sample.fts").Out).Sections {
		if s.Column == "url" {
			bytes += s.Bytes
			names = append(names, s.Name)
		}
	}
	assert.Equal(t, "text text-table text-index", strings.Join(names, " "))
	s := decode[storedSummary](t, dump.OK("sample.fts --json").Out)
	want := []inspect.Storage{{}, {Stored: true, Unindexed: true, Text: &inspect.StoredText{Cells: 1, Values: 2, TextBytes: 5, Bytes: bytes}}}
	assert.Equal(t, want, s.Columns)
	assert.InDelta(t, 8*float64(s.Bytes-bytes)/4, s.BitsPerPosting, 1e-9)
	assert.Contains(t, dump.OK("sample.fts").Out, "column url (only stored)\n  stores 2 values in 1 document: 5 bytes of text in ")
	assert.Contains(t, dump.Run("terms sample.fts --column url").Err, `"url" is only stored`)

	w, err := segment.OpenWriter(t.Context(), "index", segment.Options{})
	require.NoError(t, err)
	defer w.Close()
	_, err = w.RegisterColumn(fts.Column{Name: "body", Stored: true})
	require.NoError(t, err)
	for range 2 {
		require.NoError(t, w.Add(segment.Document{Cells: [][]byte{[]byte("fog")}}))
		require.NoError(t, w.Commit(nil))
	}
	assert.EqualValues(t, 6, decode[storedSummary](t, dump.OK("index --json").Out).Columns[0].Text.TextBytes)
	assert.Contains(t, dump.OK("index").Out, "  stores 2 values in 2 documents: 6 bytes of text in ")
}
