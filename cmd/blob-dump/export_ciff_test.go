package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestExportAsCIFF(t *testing.T) {
	dump, _ := withSampleBlob(t)
	const export = "export sample.fts --format ciff "
	summary := dump.OK(export + "--column body -o a.ciff --json").Out
	plain := testutil.ReadFile(t, "a.ciff")
	assert.JSONEq(t, fmt.Sprintf(`{"column":"body","documents":130,"terms":3,"postings":134,"tokens":136,"compression":"none","bytes":%d}`, len(plain)), summary)

	dump.OK(export + "--column body -o a.ciff.gz")
	dump.OK(export + "--column body -o b.ciff --compress gzip --level 6")
	packed := testutil.ReadFile(t, "a.ciff.gz")
	assert.Equal(t, packed, testutil.ReadFile(t, "b.ciff"))
	r, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(t, err)
	unpacked, err := io.ReadAll(r)
	require.NoError(t, err)
	assert.Equal(t, plain, unpacked)

	failed := dump.Run(export + "--column tag -o a.ciff")
	assert.Equal(t, 1, failed.Code)
	assert.Contains(t, failed.Err, "UTF-8")
	assert.Equal(t, plain, testutil.ReadFile(t, "a.ciff"))
	assert.ElementsMatch(t, []string{"a.ciff", "a.ciff.gz", "b.ciff", "sample.fts"}, testutil.Names(t, "."))
}

func TestExportAsCIFFWrongCalls(t *testing.T) {
	dump, _ := withSampleBlob(t)
	for flags, want := range map[string]string{
		"--format ciff":                               "choose one of",
		"--format ciff --column none":                 "the indexed columns are",
		"--format ciff --column=":                     "--column is empty",
		"--format ciff --shard-bytes 1MB":             "does not apply",
		"--format ciff --keep-backup":                 "does not apply",
		"--format ciff --compress zstd":               "none or gzip",
		"--format ciff --level 3":                     "needs a compression",
		"--format ciff --compress none -o a.ciff.gz":  "contradicts",
		"--format ciff -o a.ciff.zst":                 "promises a compression",
		"--format ciff -o -":                          "must name a file",
		"--format ciff --column body -o ./sample.fts": "the blob itself",
		"--format xml":                                "jsonl or ciff",
		"--column body":                               "applies to --format ciff",
	} {
		r := dump.Run("export sample.fts -o a.ciff " + flags)
		assert.Equal(t, 2, r.Code, flags)
		assert.Contains(t, r.Err, want, flags)
	}
	assert.Equal(t, []string{"sample.fts"}, testutil.Names(t, "."))
}

func TestExportToS3(t *testing.T) {
	server := objecttest.Start(t)
	dump, _ := withSampleBlob(t)
	const export = "export sample.fts --format ciff --column body -o "
	dump.OK(export + "s3://bucket/a.ciff.gz")
	dump.OK(export + "a.ciff.gz")
	assert.Equal(t, testutil.ReadFile(t, "a.ciff.gz"), server.Get("a.ciff.gz"))

	for command, want := range map[string]string{
		"export sample.fts -o s3://bucket/export":        "must be a local path",
		export + server.WebURL("a.ciff") + "?sig=secret": "HTTP can only be read",
	} {
		got := dump.Run(command)
		assert.Equal(t, 2, got.Code)
		assert.Contains(t, got.Err, want)
		assert.NotContains(t, got.Err, "secret")
	}
	assert.ElementsMatch(t, []string{"a.ciff.gz", "sample.fts"}, testutil.Names(t, "."))
}
