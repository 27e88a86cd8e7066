package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

const articlesJSON = `{"id":"a 1","title":"Harbour lights","body":"Ships wait in the harbour; the lights stay on."}
{"id":"b\u001b2","title":"Night train","body":""}
{"id":"c3","title":"","body":"The train, the ship, the long night at the café."}
`

// inFolder makes a folder with the given files the current one.
func inFolder(t *testing.T, files map[string]string) clitest.Command {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o777))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
	}
	return clitest.Command{T: t, New: newRoot}
}

func TestBuildTakesEveryPathToTheSameBytes(t *testing.T) {
	var lines strings.Builder
	for i := range 500 {
		fmt.Fprintf(&lines, "line %d of many\n\n", i%40)
	}
	ftsblob := inFolder(t, map[string]string{"in.txt": lines.String()})
	type counts struct {
		Documents, Bytes int
		Spilled          int `json:"spilled_bytes"`
		Merged           int `json:"merged_partitions"`
	}
	build := func(flags string) (c counts) {
		require.NoError(t, json.Unmarshal([]byte(ftsblob.OK("build in.txt -o out.fts --json "+flags).Out), &c))
		return c
	}
	ram := build("")
	want := testutil.ReadFile(t, "out.fts")
	assert.Equal(t, counts{Documents: 1000, Bytes: len(want)}, ram)
	assert.Equal(t, counts{1000, len(want), 12 * 2000, 2}, build("--spill-threshold 1 --partitions 2 --max-partition-bytes 1KiB"))
	assert.Equal(t, want, testutil.ReadFile(t, "out.fts"))

	ftsblob.Stdin = lines.String()
	assert.Equal(t, string(want), ftsblob.OK("build - -o -").Out)
}

func TestBuildSaysWhatItDid(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": articlesJSON})
	got := ftsblob.OK("build in.jsonl --id id -o out.fts --analyzer ascii,title=keyword")
	assert.Empty(t, got.Out)
	assert.Regexp(t, `^indexed the columns \["title" "body"\]\nftsblob: warning: the ascii analyzer dropped 1 word .*\nout.fts: 3 documents, 15 terms, \d+ B in .* s \(.*/s\)\n$`, got.Err)
	assert.Empty(t, ftsblob.OK("build in.jsonl -o out.fts --quiet").Err)
	assert.Contains(t, ftsblob.OK("build in.jsonl -o out.fts --verbose --spill-threshold 1").Err, `msg="spilled a column"`)
}

func TestAFoldersFilesAreFoundByPath(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes/a.md": "harbour", "notes/deep/b.go": "lights"})
	for range 2 { // the second time, the blob is in the folder
		ftsblob.OK("build notes -o notes/out.fts")
		assert.Equal(t, "1\t0.6931\tdeep/b.go\n", ftsblob.OK("search notes/out.fts lights").Out)
	}
	ftsblob.OK("build notes -o out.infino --format infino")
	assert.Equal(t, "1\t0.6931\n", ftsblob.OK("search out.infino lights").Out)
}

func TestSearchOutputs(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": articlesJSON, "queries.tsv": "\ufeffq1\tharbour\r\n\r\nq2\tnight\r\n"})
	ftsblob.OK("build in.jsonl --id id -o out.fts")
	for args, want := range map[string]string{
		"--column title train":          "1\t0.9808\tb\\x1b2\n",
		"--column title^2 train":        "1\t1.9617\tb\\x1b2\n",
		"--and train ship --b 0 --k1 0": "2\t1.9617\tc3\n",
		"--column title HARB*":          "0\t0.9808\ta 1\n",
		"--literal harb*":               "",
		"-- -\"(":                       "",
	} {
		assert.Equal(t, want, ftsblob.OK("search out.fts "+args).Out, args)
	}
	assert.Regexp(t, `^q1 Q0 a\\x201 1 1\.98324\d+ ftsblob\nq2 Q0 b\\x1b2 1 0\.98082\d+ ftsblob\n$`,
		ftsblob.OK("search out.fts --queries queries.tsv -k 1 --trec").Out)
	assert.Regexp(t, `^{"doc":1,"score":0\.9808\d+,"id":"b\\u001b2"}\n$`, ftsblob.OK("search out.fts --column title train --json").Out)
}

func TestMergeDropsAndConverts(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.txt": "one\ntwo\n", "b.txt": "three\nfour\n", "kept.txt": "two\nthree\n", "drop.txt": "0\n3\n"})
	ftsblob.OK("build a.txt -o a.fts --analyzer english")
	ftsblob.OK("build b.txt -o b.fts --analyzer english --format infino")
	ftsblob.OK("build kept.txt -o want.fts --analyzer english")
	got := ftsblob.OK("merge a.fts b.fts --analyzer english --drop drop.txt -o got.fts --json")
	assert.Contains(t, got.Out, `"documents":2,`)
	assert.True(t, bytes.Equal(testutil.ReadFile(t, "want.fts"), testutil.ReadFile(t, "got.fts")))

	ftsblob.OK("merge" + strings.Repeat(" a.fts", 100) + " --memory 16MiB --format infino -o many.fts")
	r, err := blob.Open("many.fts")
	require.NoError(t, err)
	defer r.Close()
	assert.EqualValues(t, 200, r.Documents())
}

func TestFailuresAndWrongCalls(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{
		"in.jsonl": articlesJSON, "twice.jsonl": articlesJSON + articlesJSON, "out.fts": "the old output", "in.txt": "text",
	})
	ftsblob.OK("build in.jsonl --id id -o ids.fts")
	ftsblob.OK("build in.jsonl --format infino -o three.fts")
	ftsblob.OK("add index in.txt")
	ftsblob.Stdin = articlesJSON + articlesJSON
	before := testutil.Names(t, ".")
	for _, c := range []struct {
		code          int
		args, message string
	}{
		{2, "", "name a command"},
		{2, "index", "unknown command"},
		{2, "build in.txt", `"output" not set`},
		{2, "build -o out.fts", "at least 1 arg"},
		{2, "build missing.txt -o out.fts --partitions 100", "power of two"},
		{2, "build in.txt -o out.fts --partitions 0", "power of two"},
		{2, "build in.txt -o out.fts --memory 1MiB", "minimum is 16 MiB"},
		{2, "build in.txt -o out.fts --memory lots", "positive size"},
		{2, "build in.txt -o out.fts --format lucene", "compact or infino"},
		{2, "build in.txt -o out.fts --analyzer klingon", "unknown analyzer"},
		{2, "build in.txt -o out.fts --analyzer titel=keyword", `"titel"`},
		{2, "build in.jsonl -o out.fts --columns body,body", "body"},
		{2, "build in.jsonl -o out.fts --format infino --id id", "cannot hold ids"},
		{2, "build in.jsonl -o out.fts --id=", "--id is empty"},
		{2, "build in.jsonl -o out.fts --columns=", "--columns is empty"},
		{2, "add index in.txt --header=", "--header is empty"},
		{2, "build in.txt -o - --json", "standard output"},
		{1, "build missing.txt -o out.fts", "missing.txt"},
		{1, "build in.txt -o missing/out.fts", "missing/out.fts"},
		{1, "build in.jsonl -o out.fts --columns text", "title"},
		{1, "build twice.jsonl --id id -o out.fts", `line 4: the id "a 1" is repeated`},
		{1, "build - --id id -o out.fts", "records 1 and 4"},
		{2, "build in.txt -o index/ftsblob.manifest", "keeps for itself"},
		{2, "search index x --analyzer english", "built with unicode"},
		{2, "search ids.fts", "either a query or --queries"},
		{2, "search ids.fts x -k 0", "-k"},
		{2, "search ids.fts x --b 2", "from 0 to 1"},
		{2, "search ids.fts x --column text", `["title" "body"]`},
		{2, "search three.fts x", "--columns"},
		{1, "search in.txt x", "not a blob"},
		{1, "search ids.fts --queries in.txt", "id, tab, text"},
		{2, "merge out.fts -o out.fts", "also a source"},
		{1, "merge ids.fts ids.fts -o out.fts", "is repeated"},
		{1, "merge ids.fts --format infino -o out.fts", "--drop-ids"},
	} {
		got := ftsblob.Run(c.args)
		assert.Equal(t, c.code, got.Code, c.args)
		assert.Contains(t, got.Err, c.message, c.args)
		assert.Empty(t, got.Out, c.args)
	}
	assert.Equal(t, before, testutil.Names(t, "."))
	assert.Equal(t, "the old output", string(testutil.ReadFile(t, "out.fts")))
}
