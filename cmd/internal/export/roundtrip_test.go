package export

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var compressions = []Compression{None, Gzip, Zstd}

func TestRebuildGivesTheIdenticalBlob(t *testing.T) {
	for seed := range 45 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := testutil.Rand(seed)
			c := randomCorpus(rng, []int{0, 1, 40, 700, 1500}[seed%5])
			want := c.build(t)
			folder := c.export(t, Options{Compression: compressions[seed%3], ShardBytes: 16 << 10 << rng.IntN(6)})
			for _, l := range []limits{roomy, cramped} {
				got, err := rebuild(t, folder, l)
				require.NoError(t, err)
				require.Equal(t, want, got)
			}
		})
	}
}

// The infino engine codes its dictionary differently, so its blobs come back as
// this library writes them.
func TestRebuildOfTheInfinoEnginesBlobs(t *testing.T) {
	paths, err := filepath.Glob("../../../testdata/reference/*/infino.blob")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		files := contents(t, filepath.Dir(path))
		var o Options
		for name := range strings.FieldsSeq(files["columns.txt"]) {
			o.Columns = append(o.Columns, blob.ColumnInfo{Name: name})
		}
		folder := t.TempDir()
		_, err := Write(t.Context(), path, folder, o)
		require.NoError(t, err, path)
		r, err := blob.OpenOptions{Columns: o.Columns}.FromBytes([]byte(files["infino.blob"]))
		require.NoError(t, err)
		var want bytes.Buffer
		_, err = blob.Merge(t.Context(), &want, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{Format: blob.Infino})
		require.NoError(t, err)
		assert.True(t, bytes.Equal(want.Bytes(), mustRebuild(t, folder)), path)
	}
}

func TestInfinoColumnsInTheWrongOrder(t *testing.T) {
	c := tinyCorpus()
	c.options.Format = blob.Infino
	c.docs[0].id = ""
	c.docs[2].id = ""
	_, err := Write(t.Context(), c.save(t), t.TempDir(), Options{Columns: []blob.ColumnInfo{{Name: "body"}, {Name: "title"}}})
	assert.ErrorContains(t, err, "wrong order")
}

func TestRebuildConverts(t *testing.T) {
	compact := tinyCorpus()
	compact.docs[0].id, compact.docs[2].id = "", ""
	infino := compact
	infino.options.Format = blob.Infino
	for _, pair := range [][2]corpus{{compact, infino}, {infino, compact}} {
		got, err := rebuild(t, pair[0].export(t, Options{}), roomy, pair[1].options.Format)
		require.NoError(t, err)
		assert.Equal(t, pair[1].build(t), got)
	}

	infino.options.Pruning.MaxDocShare = 0.5
	_, err := rebuild(t, infino.export(t, Options{}), roomy, blob.Compact)
	assert.ErrorContains(t, err, "only in the infino format")
}

func TestRecords(t *testing.T) {
	c := tinyCorpus()
	c.docs = append(c.docs, document{"\xff", []string{"\xfe \"\n", ""}})
	assert.Equal(t, `{"kind":"lengths","column":"body","doc":[0,2],"length":[3,2]}
{"kind":"postings","column":"body","term":"fog","df":1,"doc":[0],"tf":[2]}
{"kind":"postings","column":"body","term":"quay","df":2,"doc":[0,2],"tf":[1,1]}
{"kind":"postings","column":"body","term":"tide","df":1,"doc":[2],"tf":[1]}
{"kind":"lengths","column":"title","doc":[0,3],"length":[1,2]}
{"kind":"postings","column":"title","term":"\"\u000a","df":1,"doc":[3],"tf":[1]}
{"kind":"postings","column":"title","term":"quay","df":1,"doc":[0],"tf":[1]}
{"kind":"postings","column":"title","term_base64":"/g==","df":1,"doc":[3],"tf":[1]}
{"kind":"ids","doc":[0,2],"id":["a","c"]}
{"kind":"ids","doc":[3],"id_base64":["/w=="]}
`, newDraft(t, c).records)
}

func TestRecordsSurviveAnotherJSONLibrary(t *testing.T) {
	c := corpus{columns: []string{"body"}}
	for _, word := range oddWords {
		c.docs = append(c.docs, document{word, []string{word}})
	}
	d := newDraft(t, c)
	require.True(t, utf8.ValidString(d.records))
	var rewritten strings.Builder
	for line := range strings.Lines(d.records) {
		var fields map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &fields))
		require.NoError(t, json.NewEncoder(&rewritten).Encode(fields))
	}
	d.records = strings.ReplaceAll(rewritten.String(), "\n", " \r\n")
	folder := t.TempDir()
	d.save(t, folder)
	assert.Equal(t, c.build(t), mustRebuild(t, folder))
}

func TestShards(t *testing.T) {
	const target = 64 << 10
	rng := testutil.Rand(1)
	c := corpus{columns: []string{"body"}}
	for range 15_000 {
		id := fmt.Sprintf("%x", rng.Uint64())
		c.docs = append(c.docs, document{id, []string{fmt.Sprint("all ", rng.IntN(9), " ", rng.IntN(9000))}})
	}
	path := c.save(t)
	for _, compression := range compressions {
		o := Options{Compression: compression, ShardBytes: target}
		folder := t.TempDir()
		again := t.TempDir()
		result, err := Write(t.Context(), path, folder, o)
		require.NoError(t, err)
		files := contents(t, folder)
		require.Greater(t, len(result.Shards), 3)
		for i, shard := range result.Shards {
			assert.True(t, strings.HasSuffix(shard.Name, codecs[compression].extension))
			assert.Len(t, files[shard.Name], int(shard.Bytes))
			assert.Equal(t, fmt.Sprintf("%x", sha256.Sum256([]byte(files[shard.Name]))), shard.SHA256)
			if i < len(result.Shards)-1 {
				assert.InEpsilon(t, target, shard.Bytes, 0.25)
			}
		}
		_, err = Write(t.Context(), path, again, o)
		require.NoError(t, err)
		assert.Equal(t, files, contents(t, again))
		assert.Equal(t, contents(t, filepath.Dir(path))["blob.fts"], string(mustRebuild(t, folder)))
	}
}

// The export in testdata was written by the first release, and must never change.
func TestReleasedExportRebuilds(t *testing.T) {
	const released = "../../../testdata/released/v1/export"
	r, err := blob.FromBytes(mustRebuild(t, released))
	require.NoError(t, err)
	require.NoError(t, r.Verify(t.Context()))
	doc, _, err := r.Doc("café")
	require.NoError(t, err)
	assert.EqualValues(t, 2, doc)

	path, folder := filepath.Join(t.TempDir(), "blob.fts"), t.TempDir()
	require.NoError(t, os.WriteFile(path, mustRebuild(t, released), 0o666))
	_, err = Write(t.Context(), path, folder, Options{ShardBytes: 2 << 10})
	require.NoError(t, err)
	assert.Equal(t, contents(t, released), contents(t, folder))
}
