package blob_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var update = flag.Bool("update", false, "write the blobs of testdata/released that are missing")

// releasedCorpus must never change. It is plain arithmetic, so that no library can
// change it either.
func releasedCorpus(withIDs bool) testindex.Corpus {
	c := testindex.Corpus{Documents: 4400, Columns: []fts.Column{
		{Name: "title", Analyzer: analysis.English()},
		{Name: "body", Analyzer: analysis.ASCII()},
		{Name: "empty", Analyzer: analysis.Keyword()},
		{Name: "名前", Analyzer: analysis.Unicode()},
	}}
	for doc := range c.Documents - 2 {
		row := testindex.Row{Doc: doc, Cells: make([]string, 4)}
		mixed := doc * 2654435761
		for word := uint32(1); word < 400; word *= 3 {
			for range (1 + mixed>>29*(mixed>>13&1)) * (1 - min((mixed>>8^mixed>>19)%word, 1)) {
				row.Cells[1] += fmt.Sprintf("w%d ", word)
			}
		}
		if doc%30 == 0 {
			row.Cells[0] = fmt.Sprintf("The harbours of %d, a%031d", doc, doc)
			row.Cells[3] = "Émile à 東京都, Straße"
		}
		if withIDs && doc%25 != 1 && doc < 200 {
			row.ID = fmt.Sprintf("notes/%d.txt", doc)
		}
		c.Rows = append(c.Rows, row)
	}
	return c
}

// Released blobs must open, whole, in every later release. For as long as their
// format version is the one written, they also pin every byte of it.
func TestReleasedBlobs(t *testing.T) {
	for name, o := range map[string]fts.Options{
		"v1/compact.fts": {},
		"v1/pruned.fts":  {Pruning: blob.Pruning{MaxTokens: 12, MaxDistinctTokens: 3, MaxDocShare: 0.25}},
		"v1/infino.fts":  {Format: blob.Infino},
	} {
		corpus := releasedCorpus(o.Format == blob.Compact)
		built, _ := corpus.Build(t, o)
		path := filepath.Join("../testdata/released", name)
		if _, err := os.Stat(path); *update && err != nil {
			require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
			require.NoError(t, os.WriteFile(path, built, 0o666))
		}
		stored := testutil.ReadFile(t, path)
		corpus.RequireHeldBy(t, corpus.Open(t, stored), o.Pruning)
		require.True(t, bytes.Equal(stored, built), "the bytes of %s have changed", name)
	}
}
