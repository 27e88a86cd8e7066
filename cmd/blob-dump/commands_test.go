package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

// withSampleBlob writes sample.fts in a new current folder.
func withSampleBlob(t *testing.T) (clitest.Command, []byte) {
	corpus := testindex.Lines(130, func(doc int) string { return "harbour" + strings.Repeat(" hard hard light", doc/128) })
	corpus.Columns = append(corpus.Columns, fts.Column{Name: "tag", Analyzer: analysis.Keyword()})
	corpus.Rows[3].Cells = append(corpus.Rows[3].Cells, "red\x1b[31m\t\xff")
	data, _ := corpus.Build(t, fts.Options{})
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("sample.fts", data, 0o666))
	return clitest.Command{T: t, New: newRoot}, data
}

func TestListings(t *testing.T) {
	dump, _ := withSampleBlob(t)
	for args, want := range map[string]string{
		"terms sample.fts":                        "body\tharbour\t130\nbody\thard\t2\nbody\tlight\t2\ntag\tred\\x1b[31m\\x09\\xff\t1\n",
		"terms sample.fts --prefix hard":          "body\thard\t2\n",
		"terms sample.fts --top 2 --column body":  "body\tharbour\t130\nbody\thard\t2\n",
		"terms sample.fts --column tag --json":    `{"column":"tag","term":"red\u001b[31m\u0009\udcff","df":1}` + "\n",
		"postings sample.fts hard":                "body\t128\t2\nbody\t129\t2\n",
		`postings sample.fts red\x1b[31m\x09\xff`: "tag\t3\t1\n",
		"postings sample.fts light --json":        `{"column":"body","doc":128,"tf":1}` + "\n" + `{"column":"body","doc":129,"tf":1}` + "\n",
		"verify sample.fts --json":                `{"ok":true}` + "\n",
	} {
		assert.Equal(t, want, dump.OK(args).Out, args)
	}
	assert.Regexp(t, "^body\t128 postings to document 127\t2 bytes at \\d+\tpacked:0 packed:0\ttf/length 1/1\nbody\t2 postings to document 129\t.*\ttail\ttf/length 1/4\n$",
		dump.OK("postings sample.fts harbour --blocks").Out)
	assert.Equal(t, 1, dump.Run("postings sample.fts absent").Code)
	assert.Equal(t, 2, dump.Run("terms sample.fts --column absent").Code)
	assert.Equal(t, 2, dump.Run("").Code)
}

func TestSummaryAndLayout(t *testing.T) {
	dump, data := withSampleBlob(t)
	var summary struct {
		Format    string
		Documents int
		Sections  []struct{ Bytes int }
		Columns   []struct {
			Name                    string
			Terms, Postings, Tokens int
			Histogram               []struct{ Terms int } `json:"df_histogram"`
		}
	}
	require.NoError(t, json.Unmarshal([]byte(dump.OK("sample.fts --json").Out), &summary))
	assert.Equal(t, "compact 130 [{body 3 134 136 [{0} {2} {0} {0} {0} {0} {0} {0} {1}]} {tag 1 1 1 [{1}]}]",
		fmt.Sprint(summary.Format, " ", summary.Documents, summary.Columns))
	total := 0
	for _, s := range summary.Sections {
		total += s.Bytes
	}
	assert.Len(t, data, total)

	text := dump.OK("sample.fts").Out
	assert.Contains(t, text, "commonest: harbour (130), hard (2), light (2)")
	assert.NotContains(t, text, "\x1b")
	assert.Regexp(t, fmt.Sprintf(`(?s)postings of body.* %d +4  total\n$`, len(data)), dump.OK("layout sample.fts").Out)
	assert.Contains(t, dump.OK("layout sample.fts --json").Out, `{"name":"header","offset":0,"bytes":12,"checksum_bytes":0}`)
}

func TestVerifyNamesTheDamage(t *testing.T) {
	data, _ := testindex.Lines(5000, func(doc int) string { return fmt.Sprintf("%x", uint32(doc)*2654435761) }).Build(t, fts.Options{})
	data[9000]++
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("damaged.fts", data, 0o666))
	got := clitest.Command{T: t, New: newRoot}.Run("verify damaged.fts --json")
	assert.Equal(t, 1, got.Code)
	assert.Contains(t, got.Err, `section terms of column "body", offset 8192`)
	assert.Regexp(t, `^{"ok":false,"error":".*","section":"terms","column":"body","offset":8192}\n$`, got.Out)
}

func TestInfinosOwnBlob(t *testing.T) {
	const tiny = "../../testdata/reference/tiny/infino.blob"
	dump := clitest.Command{T: t, New: newRoot}
	assert.Equal(t, 2, dump.Run(tiny).Code)
	assert.Equal(t, "ok: infino blob, 4 documents, 583 bytes\n", dump.OK("verify "+tiny+" --columns title,body").Out)
	assert.Contains(t, dump.OK("postings "+tiny+" lights --columns title,body --column title --blocks").Out, "score <= 0.610")
}
