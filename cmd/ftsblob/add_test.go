package main

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var kills = flag.Int("kills", 6, "how often to kill add")

// requireOneBuild checks that the folder "index" merges to the blob of a build.
func requireOneBuild(t *testing.T, ftsblob clitest.Command, buildArgs string) {
	want, got := ftsblob.OK("build -o - "+buildArgs).Out, ftsblob.OK("merge index -o -").Out
	require.True(t, want == got, "the merged folder differs from one build")
}

func overwrite(t *testing.T, path, text string) {
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
}

// growingJSON has a new column every 100 records.
func growingJSON(first, end int) string {
	var text strings.Builder
	for i := first; i < end; i++ {
		fmt.Fprintf(&text, `{"id":"n%d","body":"w%d w%d","late%d":"x%d"}`+"\n", i, i%7, i, i/100, i%3)
	}
	return text.String()
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	fmt.Fprint(w, text)
	w.Close()
	return out.String()
}

const (
	dieAtVariable = "FTSBLOB_TEST_DIE_AT"
	killedInputs  = "a.jsonl empty.jsonl b.jsonl.gz shards --id id"
	killedAdd     = "add index --segment-docs 10 " + killedInputs
)

func TestAddResumesAfterAKill(t *testing.T) {
	if n, err := strconv.Atoi(os.Getenv(dieAtVariable)); err == nil {
		addUntilKilled(t, int64(n))
		return
	}
	self, err := os.Executable()
	require.NoError(t, err)
	n, rng := 12**kills, testutil.Rand(1)
	ftsblob := inFolder(t, map[string]string{
		"a.jsonl": growingJSON(0, n+3), "empty.jsonl": "", "b.jsonl.gz": gzipped(growingJSON(n+3, 2*n)),
		"shards/0.jsonl": growingJSON(2*n, 3*n), "shards/1.jsonl": growingJSON(3*n, 4*n),
	})
	for range *kills {
		child := exec.Command(self, "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), fmt.Sprint(dieAtVariable, "=", 1+rng.IntN(40)))
		out, err := child.CombinedOutput()
		require.Error(t, err)
		require.Empty(t, string(out))
	}
	// Ids would hide a document that was added twice.
	assert.Regexp(t, `"replaced":0,"already_added":[1-9]`, ftsblob.OK(killedAdd+" --json").Out)
	requireOneBuild(t, ftsblob, killedInputs)
}

// addUntilKilled kills the process at its n-th change to a file.
func addUntilKilled(t *testing.T, n int64) {
	var count atomic.Int64
	fault.Inject(func(op, _ string) error {
		if op != "read" && op != "open" && count.Add(1) == n {
			self, _ := os.FindProcess(os.Getpid())
			_ = self.Kill()
			select {}
		}
		return nil
	})
	clitest.Command{T: t, New: newRoot}.OK(killedAdd)
}

func TestAddNoticesWhatBecameOfAnInput(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "one\n\nthree\n", "more.txt": "five"})
	ftsblob.OK("add index in.txt --segment-docs 2")
	manifest := testutil.ReadFile(t, "index/ftsblob.manifest")
	assert.Contains(t, ftsblob.OK("add index ./in.txt in.txt").Err, "in.txt: already added, so passed over")

	for text, message := range map[string]string{
		"one\n\nthreE\n":      "has 3 records of it, and it no longer starts with those",
		"\none\nthree\nfour":  "it no longer starts with those",
		"one\n\nthree more\n": "it no longer starts with those",
		"one\n":               "it has only 1 record now",
		"":                    "it has only 0 records now",
	} {
		overwrite(t, "in.txt", text)
		got := ftsblob.Run("add index in.txt --segment-docs 1")
		assert.Equal(t, 1, got.Code, text)
		assert.Contains(t, got.Err, message, text)
	}
	assert.Equal(t, manifest, testutil.ReadFile(t, "index/ftsblob.manifest"))

	overwrite(t, "in.txt", "one\n\nthree\nfour\n")
	assert.Contains(t, ftsblob.OK("add index in.txt more.txt").Err, "has grown since it was added")
	requireOneBuild(t, ftsblob, "in.txt more.txt")

	ftsblob.Stdin = "six"
	assert.Contains(t, ftsblob.OK("add index - -q").Err, "standard input cannot resume")
	requireOneBuild(t, ftsblob, "in.txt more.txt -")
}

func TestAddGoesOnOnceABrokenRecordIsMended(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": growingJSON(0, 5) + "{broken\n" + growingJSON(5, 8)})
	assert.Equal(t, 1, ftsblob.Run("add index in.jsonl --segment-docs 2").Code)
	assert.Contains(t, ftsblob.Run("add index in.jsonl --input-format lines").Err, "read with the defaults, and is now with --input-format lines")
	overwrite(t, "in.jsonl", growingJSON(0, 8))
	assert.Contains(t, ftsblob.OK("add index in.jsonl").Err, "in.jsonl: resuming after 4 records")
	requireOneBuild(t, ftsblob, "in.jsonl")
}

func TestAddAgainReplacesAFoldersFiles(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes/a.md": "harbour", "notes/b.md": "lights", "in.txt": "text"})
	ftsblob.OK("add notes/index notes")
	assert.Contains(t, ftsblob.OK("add notes/index notes").Err, "passed over")
	overwrite(t, "notes/a.md", "ships")
	assert.Contains(t, ftsblob.Run("add notes/index notes").Err, "--again")
	assert.Contains(t, ftsblob.OK("add notes/index notes --again").Err, "added 2 documents, replacing 2 others, in")
	assert.Equal(t, "0\t0.6931\ta.md\n", ftsblob.OK("search notes/index ships harbour").Out)
	assert.Contains(t, ftsblob.Run("add notes/index in.txt").Err, "would have none")
}

func TestAddExplainsIDsThatTheCommandLineChanged(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes/a.md": "harbour", "more/b.md": "lights"})
	ftsblob.OK("add index notes")
	got := ftsblob.Run("add index notes more")
	assert.Equal(t, 1, got.Code)
	assert.Contains(t, got.Err, `had the id "a.md", and would now have "notes/a.md"`)
	assert.NotContains(t, got.Err, "--again")
}

func TestAddTellsApartPathsThatAreNotUTF8(t *testing.T) {
	ftsblob := inFolder(t, nil)
	const inputs = "\xe8.txt \xe9.txt"
	for name := range strings.FieldsSeq(inputs) {
		if os.WriteFile(name, []byte("same"), 0o666) != nil {
			t.Skip("the file system takes only UTF-8")
		}
	}
	for range 2 {
		ftsblob.OK("add index " + inputs)
		requireOneBuild(t, ftsblob, inputs)
	}
}

func TestMergeDropsCountAcrossSegments(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{
		"in.jsonl": growingJSON(0, 12), "drop.txt": "9\n0\n3\n2\n3", "past.txt": "10",
		"left.jsonl": growingJSON(2, 3) + growingJSON(6, 11),
	})
	ftsblob.OK("add index in.jsonl --id id --segment-docs 4")
	ftsblob.OK("delete index n0 n5")
	assert.True(t, ftsblob.OK("build left.jsonl --id id -o -").Out == ftsblob.OK("merge index --drop drop.txt -o -").Out)
	assert.Contains(t, ftsblob.Run("merge index --drop past.txt -o -").Err, "no document 10")
}

func TestDeleteSearchAndMergeCountLiveDocuments(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{
		"in.jsonl": articlesJSON + growingJSON(0, 4), "drop.txt": "1\n3", "left.jsonl": strings.Split(articlesJSON, "\n")[0],
	})
	ftsblob.OK("add index in.jsonl --id id --columns title,body")
	got := ftsblob.OK(`delete index b\x1b2 n1 absent --json`)
	assert.Regexp(t, `^{"documents":5,"segments":1,.*"deleted":2,"not_found":\["absent"\]}`, got.Out)
	assert.Contains(t, got.Err, `warning: no document has the id "absent"`)
	assert.Regexp(t, `^{"doc":3,"score":[\d.]+,"id":"n2"}\n$`, ftsblob.OK("search index w1 w2 --json --column body^2").Out)

	ftsblob.OK("merge index --drop drop.txt -o out.fts")
	assert.Regexp(t, `^2\t.*\tn3\n$`, ftsblob.OK("search out.fts train w2 w3").Out)
	ftsblob.OK("delete index c3 n0 n2 n3")
	requireOneBuild(t, ftsblob, "left.jsonl --id id --columns title,body")
}

func TestFolderFailuresAndWrongCalls(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": articlesJSON, "plain/in.txt": "text", "exported/manifest.json": `{"export":"ftsblob"}`})
	ftsblob.OK("add index in.jsonl --id id --analyzer english")
	manifest := testutil.ReadFile(t, "index/ftsblob.manifest")
	for dir, keepOpen := range map[string]bool{"locked": true, "theirs": false} {
		w, err := segment.OpenWriter(t.Context(), dir, segment.Options{})
		require.NoError(t, err)
		defer w.Close()
		if !keepOpen {
			require.NoError(t, w.Commit([]byte("offset 17")))
			require.NoError(t, w.Close())
		}
	}
	before := testutil.Names(t, ".")
	for _, c := range []struct {
		code          int
		args, message string
	}{
		{2, "add index", "at least 2 arg"},
		{2, "add - in.jsonl", "no name for a folder"},
		{2, "add new in.jsonl --segment-docs 0", "at least 1"},
		{2, "add new in.jsonl --memory 1MiB", "minimum is 16 MiB"},
		{2, "add index in.jsonl --id id --analyzer english,titel=keyword", `"titel"`},
		{1, "add new missing.txt", "missing.txt"},
		{1, "add in.jsonl plain/in.txt", "it is a file"},
		{1, "add plain plain", "also the output"},
		{2, "add plain index", "is a segment folder"},
		{2, "add new in.jsonl exported", "is an export"},
		{1, "add index in.jsonl --id id", "has the analyzer english"},
		{1, "add index in.jsonl --analyzer english", `built with --id "id", and this run is without --id`},
		{1, "add index in.jsonl --id id --analyzer english --columns body", "built without --columns"},
		{1, "add locked in.jsonl", "another writer"},
		{1, "add theirs in.jsonl", "another program"},
		{2, "delete index", "at least 2 arg"},
		{1, "delete new a", "new"},
		{1, "delete plain a", "not a segment folder"},
		{1, "search plain x", "not a segment folder"},
		{2, "search index x --column text", `["title" "body"]`},
		{1, "merge plain -o out.fts", "not a segment folder"},
		{2, "merge index -o index/segment-00000001.fts", "keeps for itself"},
		{2, "merge index -o index/segment-00000001.bloom", "keeps for itself"},
		{2, "merge index -o index/ftsblob.manifest", "keeps for itself"},
		{2, "merge index -o theirs/segment-00000007.fts", "keeps for itself"},
	} {
		got := ftsblob.Run(c.args)
		assert.Equal(t, c.code, got.Code, c.args)
		assert.Contains(t, got.Err, c.message, c.args)
	}
	assert.Equal(t, before, testutil.Names(t, "."))
	assert.Equal(t, []string{"in.txt"}, testutil.Names(t, "plain"))
	assert.Equal(t, manifest, testutil.ReadFile(t, "index/ftsblob.manifest"))
}
