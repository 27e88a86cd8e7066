package export

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

// oneAtATime sends even the tiny corpus through scratch.
var oneAtATime = limits{writerBytes: 2 << 20, scratchBytes: 256 << 10, cells: 1, parts: 2, ids: 1, idBytes: blob.MaxIDBytes}

func TestEditedRecords(t *testing.T) {
	const fog = `{"kind":"postings","column":"body","term":"fog","df":1,"doc":[0],"tf":[2]}` + "\n"
	const ids = `{"kind":"ids","doc":[0,2],"id":["a","c"]}` + "\n"
	sound := newDraft(t, tinyCorpus())
	for _, edit := range []struct{ old, new, want string }{
		{fog, "\n", ":2: the line is empty"},
		{fog, "[1]\n", "the kind of a record"},
		{fog, fog + fog, `"fog" has more than its 1 documents`},
		{fog, "", "and the manifest says {Terms:3"},
		{`"tf":[2]}`, `"tf":[2]`, "ends in the middle"},
		{`"tf":[2]}`, `"tf":[2]} 1`, "goes on after"},
		{`"tf":[2]`, `"tf":[0]`, `field "tf": want a whole number from 1`},
		{`"tf":[2]`, `"tf":[2.0]`, "want a whole number"},
		{`"tf":[2]`, `"tf":[4294967298]`, "want a whole number"},
		{`"tf":[2]`, `"tf":[]`, "want a whole number"},
		{`"tf":[2]`, `"tf":[2,1]`, "1 documents and 2 values"},
		{`"tf":[2]`, `"tf":[4]`, "more than its length of 3"},
		{`"tf":[2]`, `"tf":[1]`, "add up to 2, less than its length of 3"},
		{`"tf":[2]`, `"length":[2]`, "has the fields column, term"},
		{`"tf":[2]`, `"tf":[2],"x":1`, `field "x"`},
		{`"doc":[0],"tf":[2]`, `"doc":[1],"tf":[2]`, "than its length of"},
		{`"doc":[0],"tf":[2]`, `"doc":[3],"tf":[2]`, "there is no document 3"},
		{`"doc":[0],"tf":[2]`, `"doc":[-1],"tf":[2]`, "want a whole number"},
		{`"doc":[0,2],"tf"`, `"doc":[2,2],"tf"`, "must ascend"},
		{`"doc":[0,2],"length"`, `"doc":[2,0],"length"`, "must ascend"},
		{`"doc":[0,2],"length":[3,2]`, `"doc":[0],"length":[3]`, `lengths of column "body" ends after 1 of its 2`},
		{`"fog","df":1`, `"fog","df":2`, "ends after 1 of its 2"},
		{`"fog","df":1`, `"fog","df":4000000000`, "the most there can be is 3"},
		{`"df":2`, `"df":1`, "more than its 1 documents"},
		{`"fog"`, `"zoo"`, "byte order"},
		{`"fog"`, `""`, "want 1 to 65535 bytes"},
		{`"fog"`, `7`, "want a string"},
		{`"fog"`, `"f\udc80"`, "must be in base64"},
		{`"fog"`, "\"f\xff\"", "must be in base64"},
		{`"fog"`, `"fog","term_base64":"Zg=="`, "more than one value"},
		{`"term":"fog"`, `"term_base64":"!"`, "illegal base64"},
		{`"fog"`, `"` + strings.Repeat("f", maxRecordBytes) + `"`, "longer than the limit"},
		{`"column":"title","term"`, `"column":"other","term"`, `column "title" ends with`},
		{`"c"]`, `"a"]`, `"a"`},
		{`"c"]`, `"` + strings.Repeat("c", 1025) + `"]`, "want 1 to 1024 bytes"},
		{`"doc":[0,2],"id"`, `"doc":[2,0],"id"`, "must ascend"},
		{ids, "", "the ids end after 0"},
		{ids, ids + fog, "out of place"},
	} {
		d, folder := sound, t.TempDir()
		require.Contains(t, d.records, edit.old)
		d.records = strings.Replace(d.records, edit.old, edit.new, 1)
		d.save(t, folder)
		for _, l := range []limits{roomy, oneAtATime} {
			_, err := rebuild(t, folder, l)
			assert.ErrorContains(t, err, edit.want, "%.80s", edit.new)
		}
	}
}

func TestEditedManifest(t *testing.T) {
	folder := tinyCorpus().export(t, Options{})
	sound := contents(t, folder)[manifestName]
	for _, edit := range []struct{ old, new, want string }{
		{`"version": 1`, `"version": 3, "new": 1`, "has version 3"},
		{`"analyzer_version": 7`, `"analyzer_version": 7, "positions": true`, "or a marked analyzer has version 2"},
		{`"ftsblob"`, `"other"`, "not the manifest"},
		{`"ids": 2`, `"ids": 2,,`, "manifest is damaged"},
		{`"ids": 2`, `"idz": 2`, "unknown field"},
		{`"ids": 2`, `"ids": 9`, "9 ids for 3 documents"},
		{`"ids": 2`, `"ids": 1`, "the ids end after 2"},
		{`"ids": 2`, `"ids": 0`, "out of place"},
		{`"none"`, `"lz4"`, "unknown compression"},
		{`"compact"`, `"infino"`, "cannot hold ids"},
		{`"documents": 3`, `"documents": 2`, "no document 2"},
		{`"non_empty": 2`, `"non_empty": 4`, "has 4 documents"},
		{`"non_empty": 2`, `"non_empty": 0`, `column "body" ends with`},
		{`"tokens": 5`, `"tokens": 6`, "Tokens:6"},
		{`"max_tokens": 0`, `"max_tokens": 2`, "max_tokens is 2"},
		{`"max_doc_share": 0`, `"max_doc_share": 0.5`, "the most there can be is 1"},
		{`"max_doc_share": 0`, `"max_doc_share": 2`, "share of documents"},
		{`"title"`, `"body"`, "is repeated"},
		{`"records": 7`, `"records": 8`, "has 7 records"},
		{`"part-`, `"../export/part-`, "not the name of a shard"},
		{`"part-`, `"/part-`, "not the name of a shard"},
		{`"shards": [`, `"shards": [` + strings.Repeat("{},", maxShards), "longer than the limit"},
	} {
		require.Contains(t, sound, edit.old)
		require.NoError(t, os.WriteFile(filepath.Join(folder, manifestName), []byte(strings.Replace(sound, edit.old, edit.new, 1)), 0o666))
		assert.True(t, Is(folder))
		_, err := rebuild(t, folder, roomy)
		assert.ErrorContains(t, err, edit.want, "%.80s", edit.new)
	}
}

func TestDamagedFiles(t *testing.T) {
	for _, compression := range compressions {
		folder := tinyCorpus().export(t, Options{Compression: compression, ShardBytes: 200})
		e, err := Open(folder)
		require.NoError(t, err)
		refuses := func(want string) {
			_, err := rebuild(t, folder, roomy)
			assert.ErrorContains(t, err, want)
			assert.True(t, Is(folder))
		}
		last := e.Shards[len(e.Shards)-1]
		path, data := filepath.Join(folder, last.Name), []byte(contents(t, folder)[last.Name])
		data[len(data)-3]++
		require.NoError(t, os.WriteFile(path, data, 0o666))
		refuses(last.Name + " is damaged: it fails its checksum")
		require.NoError(t, os.Truncate(path, 5))
		refuses("it has 5 bytes")
		require.NoError(t, os.Remove(path))
		refuses("a shard is missing")
		require.NoError(t, os.Remove(filepath.Join(folder, manifestName)))
		refuses("has no manifest.json")
	}
}

// Whatever a rebuild accepts must be a sound blob, and the same within any budget.
func FuzzRebuild(f *testing.F) {
	odd := tinyCorpus()
	odd.options.Pruning.MaxDocShare = 0.5
	odd.docs = append(odd.docs, document{"\xff", []string{"\xfe \"\n", "é"}})
	drafts := []draft{storedDraft(f)}
	for _, c := range []corpus{tinyCorpus(), odd, tinyCorpus().withPositions("body"), odd.withPositions("title", "body")} {
		drafts = append(drafts, newDraft(f, c))
	}
	for _, d := range drafts {
		manifest, err := json.Marshal(d.manifest)
		require.NoError(f, err)
		f.Add(manifest, d.records)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, manifest []byte, records string) {
		m, err := parseManifest(manifest)
		if err != nil || m.Documents > 1000 {
			return
		}
		draft{*m, records}.save(t, folder)
		data, err := rebuild(t, folder, roomy)
		spilled, spilledErr := rebuild(t, folder, oneAtATime)
		require.Equal(t, err == nil, spilledErr == nil, "%v, %v", err, spilledErr)
		if err != nil {
			return
		}
		require.Equal(t, data, spilled)
		r, err := blob.OpenOptions{Columns: m.schema().Columns}.FromBytes(data)
		require.NoError(t, err)
		require.NoError(t, r.Verify(t.Context()))
	})
}

// Whatever the parser accepts is JSON, and reads the same once written again.
func FuzzRecord(f *testing.F) {
	f.Add([]byte(`{"kind":"postings","column":"b\u00e9","term":"\ud83d\ude00","df":2,"doc":[0,9],"tf":[2,1]}`))
	f.Add([]byte(`{"tf": [1], "doc": [4], "df": 1, "term_base64": "/w==", "column": "b", "kind": "postings"}`))
	f.Add([]byte(`{"kind":"positions","column":"b","term":"a","doc":[0,0,9],"position":[0,4294967295,1]}`))
	f.Add([]byte(`{"kind":"lengths","column":"b","doc":[0],"length":[3]}`))
	f.Add([]byte(`{"kind":"stored","column":"b","continues":true,"doc":[0,0],"text":["a",""]}`))
	f.Add([]byte(`{"kind":"ids","doc":[0,1],"id":["a","\n"]}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		var first, second recordParser
		if first.parse(line) != nil {
			return
		}
		require.True(t, json.Valid(line))
		if len(first.term) == 0 || len(line) > fullListBytes {
			return
		}
		w := recordWriter{emit: func(record []byte) error { return second.parse(bytes.TrimSuffix(record, []byte("\n"))) }}
		if string(first.kind) == kindPositions {
			w.startPositions(string(first.column), first.term)
		} else {
			w.startPostings(string(first.column), first.term, first.docFreq)
		}
		for i, doc := range first.docs {
			w.addNumber(doc, first.values[i])
		}
		w.flush()
		require.NoError(t, w.err)
		require.Equal(t, first.record, second.record)
	})
}
