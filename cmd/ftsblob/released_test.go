package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// What the second release made of testdata/released/v2/inputs. Its folder was added from standard
// input, with one more record, which was then deleted.
const releasedBuild = "inputs/records.jsonl --id id --columns title,body,tags --weights vector --positions=title,body " +
	"--store=title,tags,url --analyzer title=german,body=standard,tags=keyword"

func inCopyOfRelease(t *testing.T) clitest.Command {
	released, err := filepath.Abs("../../testdata/released/v2")
	require.NoError(t, err)
	ftsblob := inFolder(t, nil)
	require.NoError(t, os.CopyFS(".", os.DirFS(released)))
	return ftsblob
}

func TestAllThatTheSecondReleaseStoredOpensWhole(t *testing.T) {
	ftsblob := inCopyOfRelease(t)
	ftsblob.OK("build -o one.fts " + releasedBuild)
	for _, command := range []string{"merge analyzers.fts", "merge folder", "merge planned", "build export"} {
		ftsblob.OK(command + " -o again.fts")
		requireBytesOfOneBuild(t, "again.fts")
	}
	ftsblob.OK("build inputs/lengths.ciff -o one.fts")
	ftsblob.OK("merge given-lengths.fts -o again.fts")
	requireBytesOfOneBuild(t, "again.fts")
}

func TestTheWriterGivesTheBytesOfTheSecondRelease(t *testing.T) {
	ftsblob := inCopyOfRelease(t)
	for name, args := range map[string]string{"analyzers.fts": releasedBuild, "given-lengths.fts": "inputs/lengths.ciff"} {
		ftsblob.OK("build -o one.fts " + args)
		assert.Equal(t, testutil.ReadFile(t, name), testutil.ReadFile(t, "one.fts"), name)
	}
}

func TestTheFoldersOfTheSecondReleaseTakeMore(t *testing.T) {
	ftsblob := inCopyOfRelease(t)
	for _, folder := range []string{"folder", "planned"} {
		s, err := segment.Open(folder)
		require.NoError(t, err)
		require.NoError(t, s.Verify(t.Context()))
		require.NoError(t, s.Close())

		ftsblob.OK("add " + folder + " " + releasedBuild) // which replaces every document
		ftsblob.OK("build -o one.fts " + releasedBuild)
		ftsblob.OK("merge " + folder + " -o again.fts")
		requireBytesOfOneBuild(t, "again.fts")
	}
}
