package export

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type cellName struct {
	column string
	doc    uint32
}

// readCells reads stored text as docs/exports.md tells another tool to.
func readCells(t *testing.T, records string) map[cellName][]string {
	cells := map[cellName][]string{}
	for line := range strings.Lines(records) {
		require.Less(t, len(line), 16<<10)
		var r struct {
			Column    string
			Continues bool
			Doc       []uint32
			Text      []string
			Bytes     [][]byte `json:"text_base64"`
		}
		require.NoError(t, json.Unmarshal([]byte(line), &r))
		for _, text := range r.Bytes {
			r.Text = append(r.Text, string(text))
		}
		for i, text := range r.Text {
			name := cellName{r.Column, r.Doc[i]}
			if values := cells[name]; r.Continues && i == 0 {
				values[len(values)-1] += text
			} else {
				cells[name] = append(values, text)
			}
		}
	}
	return cells
}

func requireExportedText(t *testing.T, c testindex.Corpus) (records string) {
	data, _ := c.Build(t, fts.Options{})
	want := map[cellName][]string{}
	for _, row := range c.Rows {
		for i, cell := range row.Cells {
			if c.Columns[i].Stored && cell != testindex.Absent {
				want[cellName{c.Columns[i].Name, row.Doc}] = strings.Split(cell, testindex.NextValue)
			}
		}
	}
	records = requireRoundTrip(t, data, Options{ShardBytes: 64 << 10})
	require.Equal(t, want, readCells(t, records))
	return records
}

func TestExportedTextEqualsTheModel(t *testing.T) {
	for seed := range 10 {
		rng := testutil.Rand(seed)
		c := testindex.Random(rng, 600, true)
		if seed%2 == 0 {
			c = c.WithPositions(rng)
		}
		requireExportedText(t, c.WithStored(rng))
	}
}

func onlyStored(cells ...string) testindex.Corpus {
	c := testindex.Lines(len(cells), func(doc int) string { return cells[doc] })
	c.Columns[0].Stored = true
	c.Columns[0].Unindexed = true
	return c
}

func TestALongValueIsCutBetweenCharacters(t *testing.T) {
	c := onlyStored("", strings.Repeat("a東😀\ufffd", 30_000)+testindex.NextValue, strings.Repeat("\x00\"\u2028", 9000), strings.Repeat("a", maxPartBytes), "b")
	require.NotContains(t, requireExportedText(t, c), "base64")
	requireExportedText(t, onlyStored(strings.Repeat("\x80", 100_000), strings.Repeat("a", 20_000)+"\xe6", testindex.Absent))
	requireExportedText(t, onlyStored(testindex.Absent))
}

func storedDraft(t testing.TB) draft {
	data, _ := onlyStored("fog", testindex.Absent, "ebb"+testindex.NextValue).Build(t, fts.Options{})
	path, folder := filepath.Join(t.TempDir(), "blob.fts"), t.TempDir()
	require.NoError(t, os.WriteFile(path, data, 0o666))
	result, err := Write(t.Context(), path, folder, Options{})
	require.NoError(t, err)
	return draft{*result.Manifest, contents(t, folder)[result.Shards[0].Name]}
}

func TestStoredRecordsAreHeldToTheirRules(t *testing.T) {
	const head = `{"kind":"stored","column":"body",`
	require.Equal(t, head+`"doc":[0,2,2],"text":["fog","ebb",""]}`+"\n", storedDraft(t).records)
	for records, want := range map[string]string{
		`"doc":[0],"text":["f"]}` + "\n" + head + `"continues":true,"doc":[0,2,2],"text_base64":["b2c=","ZWJi",""]}`: "",
		`"doc":[2,2,0],"text":["fog","ebb",""]}`:                  "must ascend",
		`"doc":[0,3,3],"text":["fog","ebb",""]}`:                  "there is no document 3",
		`"doc":[0,2],"text":["fog","ebb"]}`:                       "the manifest says",
		`"doc":[0,2,2],"text":["fog","ebb",null]}`:                "want a string",
		`"doc":[0,2,2],"text":["\ud800","ebb",""]}`:               "must be in base64",
		`"continues":true,"doc":[0,2,2],"text":["fog","ebb",""]}`: "continues a value",
		`"continues":1,"doc":[0,2,2],"text":["fog","ebb",""]}`:    "want true or false",
		`"doc":[0,2,2],"id":["fog","ebb","a"]}`:                   "has the fields column, doc and text",
	} {
		d, folder := storedDraft(t), t.TempDir()
		d.records = head + records + "\n"
		d.save(t, folder)
		if _, err := rebuild(t, folder, roomy); want == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, want)
			require.ErrorContains(t, err, ".jsonl:1")
		}
	}

	d, folder := storedDraft(t), t.TempDir()
	d.manifest.Version = plainVersion
	d.save(t, folder)
	_, err := Open(folder)
	require.ErrorContains(t, err, "has version 2")
}
