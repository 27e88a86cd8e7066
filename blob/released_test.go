package blob_test

import (
	"bytes"
	"crypto/sha256"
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

// corpusWithFeatures must never change either. It adds positions, stored text, and ids
// that give every kind of dense block.
func corpusWithFeatures() testindex.Corpus {
	c := releasedCorpus(false)
	c.Columns[0].Stored = true
	c.Columns[1].Positions = true
	c.Columns = append(c.Columns,
		fts.Column{Name: "trace", Analyzer: analysis.ASCII(), Positions: true},
		fts.Column{Name: "key", Analyzer: analysis.Keyword()},
		fts.Column{Name: "link", Analyzer: analysis.Keyword(), Stored: true, Unindexed: true})
	uuid := func(n int) string {
		sum := sha256.Sum256(fmt.Append(nil, n))
		return fmt.Sprintf("%x-%x-4%03x-%x-%x", sum[:4], sum[4:6], sum[6], sum[8:10], sum[10:16])
	}
	for i := range c.Rows {
		row := &c.Rows[i]
		row.Cells = append(row.Cells, "", "", testindex.Absent)
		if i >= 300 {
			continue
		}
		row.Cells[4] = fmt.Sprintf("request %s of %s", uuid(i), uuid(i/4))
		row.Cells[5] = fmt.Sprintf("%d%sKey %s", i, testindex.NextValue, uuid(i%140))
		row.Cells[6] = fmt.Sprintf("notes/%d.txt", i)
		if i < 200 || i%7 != 0 {
			row.ID = uuid(-i)
		}
	}
	return c
}

// Released blobs must open, whole, in every later release. Those that this release
// would write also pin every byte of it.
func TestReleasedBlobs(t *testing.T) {
	pruned := fts.Options{Pruning: blob.Pruning{MaxTokens: 12, MaxDistinctTokens: 3, MaxDocShare: 0.25}}
	for name, c := range map[string]struct {
		corpus  testindex.Corpus
		options fts.Options
		pins    bool
	}{
		"v1/compact.fts":  {releasedCorpus(true), fts.Options{}, false},
		"v1/pruned.fts":   {releasedCorpus(true), pruned, false},
		"v1/infino.fts":   {releasedCorpus(false), fts.Options{Format: blob.Infino}, true},
		"v2/compact.fts":  {releasedCorpus(true), fts.Options{}, true},
		"v2/pruned.fts":   {releasedCorpus(true), pruned, true},
		"v2/features.fts": {corpusWithFeatures(), fts.Options{}, true},
	} {
		path := filepath.Join("../testdata/released", name)
		if c.pins {
			built, _ := c.corpus.Build(t, c.options)
			if _, err := os.Stat(path); *update && err != nil {
				require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
				require.NoError(t, os.WriteFile(path, built, 0o666))
			}
			require.True(t, bytes.Equal(testutil.ReadFile(t, path), built), "the bytes of %s have changed", name)
		}
		c.corpus.RequireHeldBy(t, c.corpus.Open(t, testutil.ReadFile(t, path)), c.options.Pruning)
	}
}

// A merge codes every block anew, so it brings a blob of the first release up to date.
func TestMergingAReleasedBlobGivesTodaysBytes(t *testing.T) {
	r, err := blob.FromBytes(testutil.ReadFile(t, "../testdata/released/v1/compact.fts"))
	require.NoError(t, err)
	var merged bytes.Buffer
	_, err = blob.Merge(t.Context(), &merged, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{})
	require.NoError(t, err)
	require.True(t, bytes.Equal(testutil.ReadFile(t, "../testdata/released/v2/compact.fts"), merged.Bytes()))
}
