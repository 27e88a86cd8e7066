package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

func TestURLsAsSources(t *testing.T) {
	var records strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&records, `{"id":"d%d","body":"harbour lights %d of %x"}`+"\n", i, i%7, i*7919)
	}
	ftsblob := inFolder(t, map[string]string{"in.jsonl": records.String()})
	ftsblob.OK("build in.jsonl --id id --positions --store -o one.fts")
	ftsblob.OK("add index in.jsonl --id id --positions --store")
	server := objecttest.Start(t)
	files, err := filepath.Glob("index/*")
	require.NoError(t, err)
	for _, name := range append(files, "one.fts", "in.jsonl") {
		data, err := os.ReadFile(name)
		require.NoError(t, err)
		server.Put(filepath.ToSlash(name), data)
	}

	const query, secret = " --snippets --show body --offset 2 harb* 3", "?signature=hush"
	want := ftsblob.OK("search one.fts" + query).Out
	server.FailEvery(7)
	for _, url := range []string{"s3://bucket/one.fts", "s3://bucket/index/", server.WebURL("one.fts") + secret, server.WebURL("index/") + secret} {
		assert.Equal(t, want, ftsblob.OK("search "+url+query).Out, url)
		assert.True(t, ftsblob.OK("merge -o - "+url).Out == string(server.Get("one.fts")), url)
	}
	server.FailEvery(0)

	for args, want := range map[string]string{
		"search s3://bucket/index sea":                                       "is a segment folder, so end it with a slash: s3://bucket/index/",
		"merge -o - " + server.WebURL("index") + secret:                      "end it with a slash",
		"search " + server.WebURL("none/") + secret + " sea":                 "it has no ftsblob.manifest",
		"search " + server.WebURL("none") + secret + " sea":                  "no such object",
		"search " + server.WebURL("in.jsonl") + secret + " sea":              "in.jsonl: not a blob",
		"merge -o - one.fts " + server.WebURL("one.fts") + secret:            "is repeated",
		"search gs://bucket/one.fts sea":                                     "gs:// is not supported",
		"merge s3://bucket/index/ -o s3://bucket/index/segment-00000001.fts": "the output",
	} {
		got := ftsblob.Run(args)
		assert.NotZero(t, got.Code, args)
		assert.Contains(t, got.Err, want, args)
		assert.NotContains(t, got.Err, "hush", args)
	}
}
