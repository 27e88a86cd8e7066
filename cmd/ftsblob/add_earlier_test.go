package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/fts/segment"
)

func readLedger(t *testing.T) *ingest.Ledger {
	s, err := segment.Open("index")
	require.NoError(t, err)
	defer s.Close()
	ledger, err := ingest.ReadLedger(s.Note())
	require.NoError(t, err)
	return ledger
}

// backdate gives the folder "index" the note of the first release. With of, it is the
// note of having read those inputs, each in the place of its key.
func backdate(t *testing.T, of map[string]string) {
	ledger := readLedger(t)
	ledger.Version = 1
	inputs := map[string]*ingest.Mark{}
	for key, m := range ledger.Inputs {
		if name, found := of[filepath.Base(key)]; found {
			key = filepath.Join(filepath.Dir(key), name)
		}
		inputs[key] = &ingest.Mark{Records: m.Records, Digest: m.Digest, Whole: m.Whole, FirstFile: m.FirstFile}
	}
	ledger.Inputs = inputs
	note, err := json.Marshal(ledger)
	require.NoError(t, err)
	w, err := segment.OpenWriter(t.Context(), "index", segment.Options{})
	require.NoError(t, err)
	defer w.Close()
	require.NoError(t, w.Commit(note))
}

const (
	// joinedTags is how the first release read the start of listedTags.
	joinedTags = `{"id":"a","tags":"red blue"}` + "\n"
	listedTags = `{"id":"a","tags":["red","blue"]}` + "\n" + `{"id":"b","tags":["red","green"]}` + "\n"
)

func TestArraysResumeWhereTheirTermsAreTheSame(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"joined.jsonl": joinedTags, "in.jsonl": listedTags})
	ftsblob.OK("add index joined.jsonl --id id")
	backdate(t, map[string]string{"joined.jsonl": "in.jsonl"})
	got, warnings := addCounting(t, ftsblob, "in.jsonl --id id")
	assert.Equal(t, changes{Added: 1}, got)
	assert.Empty(t, warnings)
	requireOneBuild(t, ftsblob, "in.jsonl --id id")
	assert.Equal(t, 1, readLedger(t).Version)
}

func TestArraysUnderKeywordAreToldOfUntilAddedAgain(t *testing.T) {
	const args = "in.jsonl --id id --analyzer keyword"
	ftsblob := inFolder(t, map[string]string{"joined.jsonl": joinedTags, "in.jsonl": listedTags, "more.jsonl": listedTags})
	ftsblob.OK("add index joined.jsonl --id id --analyzer keyword")
	backdate(t, map[string]string{"joined.jsonl": "in.jsonl"})
	for _, args := range []string{args, args, "more.jsonl --id id --analyzer keyword"} {
		_, warnings := addCounting(t, ftsblob, args)
		assert.Regexp(t, "earlier release.*--again", warnings)
	}
	for _, args := range []string{args + " --again", args} {
		_, warnings := addCounting(t, ftsblob, args)
		assert.Empty(t, warnings)
	}
	requireOneBuild(t, ftsblob, args)
	assert.Equal(t, []string{"a", "b"}, hitIDs(ftsblob, "red"))
	assert.Equal(t, 2, readLedger(t).Version)

	overwrite(t, "in.jsonl", strings.Replace(listedTags, `"red","blue"`, `"red blue"`, 1))
	assert.Contains(t, ftsblob.Run("add index "+args).Err, "no longer starts with those")
}

func TestAnyCorrectedReadingIsToldOf(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"misread.txt": "one\nnsecond\n", "in.txt": "one\nsecond\nthird\n"})
	ftsblob.OK("add index misread.txt")
	backdate(t, map[string]string{"misread.txt": "in.txt"})
	got := ftsblob.Run("add index in.txt")
	assert.Equal(t, 1, got.Code)
	assert.Regexp(t, "earlier release.*corrected.*--again.*keeps the earlier documents", got.Err)
}

func TestFilesThatAreNowReadAsRecords(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"shards/0.jsonl": articlesJSON})
	ftsblob.OK("add index shards --input-format files")
	assert.Contains(t, ftsblob.Run("add index shards --again").Err, "would have none")
	backdate(t, nil)
	assert.Regexp(t, "earlier release.*--again", ftsblob.Run("add index shards").Err)
	got, _ := addCounting(t, ftsblob, "shards --again")
	assert.Equal(t, changes{Added: 3, Deleted: 1}, got)
	assert.Contains(t, ftsblob.OK("add index shards").Err, "already added")
}

func TestTheFirstSyncOfAnEarlierFolder(t *testing.T) {
	files := map[string]string{"a/1.md": "all", "a/2.md": "all", "b/3.md": "all", "b/4.md": "all"}
	for name, c := range map[string]struct {
		adds []string
		left string
	}{
		"alone":        {[]string{"a"}, "2.md"},
		"one command":  {[]string{"a b"}, "a/2.md b/3.md b/4.md"},
		"two commands": {[]string{"a", "b"}, "2.md 3.md 4.md"},
		"and a file":   {[]string{"a", "b/3.md --input-format files"}, "2.md b/3.md"},
	} {
		ftsblob := inFolder(t, files)
		for _, args := range c.adds {
			ftsblob.OK("add index " + args)
		}
		assert.Equal(t, 1, readLedger(t).Version, name)
		backdate(t, nil)
		require.NoError(t, os.Remove("a/1.md"))
		assert.Contains(t, ftsblob.Run("add index "+c.adds[0]).Err, "1 file is gone", name)
		requireQuietSync(t, ftsblob, "a", changes{Added: 1, Replaced: 1, Gone: 1, Deleted: 1})
		requireQuietSync(t, ftsblob, "a", changes{})
		assert.Equal(t, strings.Fields(c.left), hitIDs(ftsblob, "all"), name)
		assert.Equal(t, 2, readLedger(t).Version, name)
	}

	ftsblob := inFolder(t, files)
	ftsblob.OK("add index a")
	ftsblob.OK("add index b")
	backdate(t, nil)
	require.NoError(t, os.Rename("b", "unmounted"))
	got, warnings := addCounting(t, ftsblob, "a --sync")
	assert.Equal(t, changes{Added: 2, Replaced: 2}, got)
	assert.Contains(t, warnings, "2 documents that may be from another input")
}
