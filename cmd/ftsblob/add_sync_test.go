package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type changes struct{ Added, Replaced, Gone, Deleted int }

// addCounting returns what an add did, and its warnings.
func addCounting(t *testing.T, ftsblob clitest.Command, args string) (c changes, warnings string) {
	got := ftsblob.OK("add index --json -q " + args)
	require.NoError(t, json.Unmarshal([]byte(got.Out), &c))
	return c, got.Err
}

func requireQuietSync(t *testing.T, ftsblob clitest.Command, inputs string, want changes) {
	t.Helper()
	got, warnings := addCounting(t, ftsblob, "--sync "+inputs)
	require.Equal(t, want, got)
	require.Empty(t, warnings)
}

// hitIDs returns the ids that a word finds, sorted.
func hitIDs(ftsblob clitest.Command, word string) (ids []string) {
	for line := range strings.Lines(ftsblob.OK("search index -k 1000 " + word).Out) {
		ids = append(ids, strings.Fields(line)[2])
	}
	slices.Sort(ids)
	return ids
}

func TestSyncFollowsRandomChanges(t *testing.T) {
	ftsblob, rng := inFolder(t, map[string]string{"notes/sub/keep.md": "all"}), testutil.Rand(1)
	files := map[string]string{"sub/keep.md": "all"}
	ftsblob.OK("add index notes")
	for range 25 {
		before := maps.Clone(files)
		for range rng.IntN(6) {
			id := fmt.Sprint([]string{"", "sub/"}[rng.IntN(2)], rng.IntN(8), ".md")
			if rng.IntN(3) == 0 {
				delete(files, id)
				require.NoError(t, os.RemoveAll("notes/"+id))
			} else {
				files[id] = fmt.Sprint("all w", rng.IntN(3))
				overwrite(t, "notes/"+id, files[id])
			}
		}
		var want changes
		var withW0 []string
		for _, id := range slices.Sorted(maps.Keys(files)) {
			if old, had := before[id]; old != files[id] {
				want.Added++
				if had {
					want.Replaced++
				}
			}
			if files[id] == "all w0" {
				withW0 = append(withW0, id)
			}
		}
		want.Gone = len(before) + want.Added - want.Replaced - len(files)
		want.Deleted = want.Gone
		requireQuietSync(t, ftsblob, "notes --segment-docs 2", want)
		require.Equal(t, slices.Sorted(maps.Keys(files)), hitIDs(ftsblob, "all"))
		require.Equal(t, withW0, hitIDs(ftsblob, "w0"))
	}
	manifest := testutil.ReadFile(t, "index/ftsblob.manifest")
	requireQuietSync(t, ftsblob, "notes --segment-docs 2", changes{})
	assert.Contains(t, ftsblob.OK("add index notes").Err, "already added")
	assert.Equal(t, manifest, testutil.ReadFile(t, "index/ftsblob.manifest"))
}

func TestSyncGoesOnAfterAnyFailure(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes/a.md": "all", "notes/b.md": "all", "notes/c.md": "all old"})
	ftsblob.OK("add before notes")
	require.NoError(t, os.Rename("notes/a.md", "notes/z.md"))
	overwrite(t, "notes/c.md", "all new")
	require.NoError(t, os.CopyFS("index", os.DirFS("before")))
	testutil.FailEachOperation(t, func() error {
		ftsblob.Run("add index notes --sync --segment-docs 1 --memory 16MiB --threads 1")
		return nil
	}, func(op string, _ error) {
		ftsblob.OK("add index notes --sync")
		require.Equal(t, []string{"b.md", "c.md", "z.md"}, hitIDs(ftsblob, "all"), op)
		require.Empty(t, hitIDs(ftsblob, "old"), op)
		require.NoError(t, os.RemoveAll("index"))
		require.NoError(t, os.CopyFS("index", os.DirFS("before")))
	})
}

func TestAddSaysHowManyFilesAreGone(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes/a.md": "all", "notes/b.md": "all", "notes/c.md": "all"})
	ftsblob.OK("add index notes")
	require.NoError(t, os.Rename("notes/a.md", "notes/y.md"))
	overwrite(t, "notes/b.md", "now\x00binary")
	assert.Contains(t, ftsblob.Run("add index notes").Err, "2 files are gone. --sync")
	overwrite(t, "notes/0.md", "all")
	overwrite(t, "notes/1.md", "all")
	overwrite(t, "notes/2.md", "all")
	assert.Contains(t, ftsblob.Run("add index notes").Err, "2 files are gone. --sync", "c.md lies past the change")

	for _, args := range []string{"notes --again", "notes"} {
		got, warnings := addCounting(t, ftsblob, args)
		assert.Equal(t, []int{2, 0}, []int{got.Gone, got.Deleted})
		assert.Contains(t, warnings, "2 files are gone, and still among the hits; --sync")
	}
	ftsblob.OK("delete index a.md c.md")
	requireQuietSync(t, ftsblob, "notes", changes{Added: 1, Gone: 1, Deleted: 1})
	assert.Equal(t, []string{"0.md", "1.md", "2.md", "c.md", "y.md"}, hitIDs(ftsblob, "all"))

	require.NoError(t, os.RemoveAll("notes"))
	assert.Equal(t, 1, ftsblob.Run("add index notes --sync").Code)
	require.NoError(t, os.Mkdir("notes", 0o777))
	ftsblob.OK("add index notes --sync")
	assert.Empty(t, hitIDs(ftsblob, "all"))
}

var twoDirectories = map[string]string{"a/same.md": "all ours", "a/a.md": "all", "b/same.md": "all theirs", "b/b.md": "all"}

func TestEqualPathsFromTwoDirectories(t *testing.T) {
	for _, flags := range []string{"", "--again", "--sync", "--id path"} {
		ftsblob := inFolder(t, twoDirectories)
		ftsblob.OK("add index a " + flags)
		_, warnings := addCounting(t, ftsblob, "b "+flags)
		assert.Regexp(t, `b: "same.md" replaces the document of the same id from .*a\. `, warnings, flags)
	}
	ftsblob := inFolder(t, twoDirectories)
	ftsblob.OK("add index a")
	ftsblob.OK("add index b")
	require.NoError(t, os.Remove("a/same.md"))
	requireQuietSync(t, ftsblob, "a", changes{})
	assert.Equal(t, []string{"same.md"}, hitIDs(ftsblob, "theirs"))
}

func TestSyncKeepsIDsHoweverADirectoryIsNamed(t *testing.T) {
	ftsblob := inFolder(t, twoDirectories)
	ftsblob.OK("add index a ./b/")
	require.NoError(t, os.Rename("a/a.md", "a/moved.md"))
	require.NoError(t, os.Remove("b/b.md"))
	requireQuietSync(t, ftsblob, "a", changes{Added: 1, Gone: 1, Deleted: 1})
	assert.Equal(t, []string{"a/moved.md", "a/same.md", "b/b.md", "b/same.md"}, hitIDs(ftsblob, "all"))
	absolute, err := filepath.Abs("b")
	require.NoError(t, err)
	requireQuietSync(t, ftsblob, absolute+" a a", changes{Gone: 1, Deleted: 1})

	require.NoError(t, os.RemoveAll("b"))
	_, warnings := addCounting(t, ftsblob, "a --sync")
	assert.Contains(t, warnings, "keeps 1 document from inputs that are no longer there")
}

func TestSyncRefusesRecords(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"shards/0.jsonl": articlesJSON})
	for _, args := range []string{"shards", "shards/0.jsonl --id id", "- --input-format files"} {
		assert.Equal(t, 2, ftsblob.Run("add index --sync "+args).Code, args)
	}
	assert.NoDirExists(t, "index")
	requireQuietSync(t, ftsblob, "shards --input-format files", changes{Added: 1})
}
