package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCompact(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": growingJSON(0, 12), "left.jsonl": growingJSON(1, 12)})
	ftsblob.OK("add index in.jsonl --id id --segment-docs 4")
	ftsblob.OK("delete index n0")
	require.NoError(t, os.Remove("index/segment-00000002.bloom"))
	assert.Contains(t, ftsblob.OK("search index w5").Out, "\tn5\n")
	requireOneBuild(t, ftsblob, "left.jsonl --id id")

	assert.Regexp(t, `^{"documents":11,"segments":3,.*"purged":1,"filters":1}`, ftsblob.OK("compact index --json").Out)
	assert.NoFileExists(t, "index/segment-00000001.fts")
	assert.FileExists(t, "index/segment-00000002.bloom")
	ftsblob.OK("build left.jsonl --id id -o left.fts")
	assert.Equal(t, ftsblob.OK("search left.fts w0 w1 x2").Out, ftsblob.OK("search index w0 w1 x2").Out)
	assert.Contains(t, ftsblob.OK("add index in.jsonl --id id").Err, "already added")

	assert.Equal(t, 1, ftsblob.Run("compact missing").Code)
	assert.NoDirExists(t, "missing")
}
