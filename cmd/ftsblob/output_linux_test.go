package main

import (
	"fmt"
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// brokenPipe returns a pipe whose reader has gone.
func brokenPipe(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, r.Close())
	t.Cleanup(func() { w.Close() })
	return w
}

func TestOnlyStandardOutputMayEndQuietly(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "text", "large.jsonl": growingJSON(0, 20_000)})
	ftsblob.OK("build in.txt -o in.fts")
	for _, args := range []string{"build in.txt -o", "merge in.fts -o"} {
		got := ftsblob.Run(fmt.Sprint(args, " /dev/fd/", brokenPipe(t).Fd()))
		assert.Equal(t, 1, got.Code, args)
		assert.Contains(t, got.Err, "broken pipe", args)
	}

	require.NoError(t, syscall.Mkfifo("fifo", 0o666))
	go func() {
		if reader, err := os.Open("fifo"); assert.NoError(t, err) {
			_, _ = reader.Read(make([]byte, 10))
			reader.Close()
		}
	}()
	assert.Equal(t, 1, ftsblob.Run("build large.jsonl --id id -o fifo").Code)
	assert.Equal(t, 1, ftsblob.Run("build in.txt -o in.fts --cpuprofile /dev/full").Code)

	root := newRoot()
	root.SetArgs([]string{"build", "in.txt", "-o", "-"})
	root.SetOut(brokenPipe(t))
	root.SetErr(io.Discard)
	assert.Zero(t, cli.Run(root))
}

func TestStandardOutputByAnotherName(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "text"})
	require.NoError(t, os.Symlink("/proc/self/fd/1", "out"))
	assert.Equal(t, ftsblob.OK("build in.txt -o -").Out, ftsblob.OK("build in.txt -o out").Out)
	assert.Equal(t, 2, ftsblob.Run("build in.txt -o out --json").Code)
}

func TestAFolderIsFoundAsTheSystemFindsIt(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"far/deep/keep": "", "far/in.txt": "harbour", "in.txt": "other"})
	for link, target := range map[string]string{"link": "far/deep", "ahead": "far/later", "reserved": "far/index/segment-00000009.fts"} {
		require.NoError(t, os.Symlink(target, link))
	}
	before := testutil.Names(t, ".")
	ftsblob.OK("add link/../index link/../in.txt")
	assert.Contains(t, ftsblob.OK("add far/index far/in.txt").Err, "already added")
	assert.NotEmpty(t, ftsblob.OK("search link/../index harbour").Out)
	ftsblob.OK("compact link/../index")
	for _, output := range []string{"link/../index/segment-00000009.fts", "reserved"} {
		assert.Contains(t, ftsblob.Run("merge far/index -o "+output).Err, "keeps for itself")
	}
	ftsblob.OK("add ahead in.txt")
	assert.NotEmpty(t, ftsblob.OK("search far/later other").Out)
	assert.Equal(t, before, testutil.Names(t, "."))
}

func TestAPlanKeepsAFolderPrivate(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 5), "b.jsonl": voyages(5, 9)})
	ftsblob.OK("add index a.jsonl")
	require.NoError(t, os.Chmod("index/ftsblob.manifest", 0o600))
	makePlan(ftsblob, "b.jsonl -o index --work work").runAll()
	for _, name := range filesIn(t, "index") {
		info, err := os.Stat("index/" + name)
		require.NoError(t, err)
		assert.True(t, name == "ftsblob.lock" || info.Mode().Perm() == 0o600, name)
	}
}
