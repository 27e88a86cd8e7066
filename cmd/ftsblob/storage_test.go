package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestEveryBlobCanGoToS3(t *testing.T) {
	server := objecttest.Start(t)
	server.FailEvery(3)
	ftsblob := inFolder(t, map[string]string{"a.jsonl": articlesJSON, "a.ciff": tinyCIFF})
	ftsblob.OK("build a.jsonl -o a.fts")
	_, err := export.Write(t.Context(), "a.fts", "export", export.Options{})
	require.NoError(t, err)
	for _, command := range []string{"build a.jsonl", "build a.jsonl --memory 16MiB", "build export", "build a.ciff", "merge a.fts a.fts"} {
		server.Delete("out/a?.fts")
		assert.Contains(t, ftsblob.OK(command+" -o s3://bucket/out/a?.fts").Err, "s3://bucket/out/a?.fts: ")
		assert.Equal(t, ftsblob.OK(command+" -o -").Out, string(server.Get("out/a?.fts")), command)
	}
	assert.Zero(t, server.Uploads())
	assert.ElementsMatch(t, []string{"a.ciff", "a.fts", "a.jsonl", "export"}, testutil.Names(t, "."))
}

func TestCIFFFromAURL(t *testing.T) {
	server := objecttest.Start(t)
	server.Put("a.ciff.gz", []byte(gzipText(t, tinyCIFF)))
	ftsblob := inFolder(t, map[string]string{"a.ciff": tinyCIFF})
	for _, name := range []string{"s3://bucket/a.ciff.gz", server.WebURL("a.ciff.gz") + "?sig=1"} {
		assert.Equal(t, ftsblob.OK("build a.ciff -o -").Out, ftsblob.OK("build "+name+" -o -").Out)
	}
}

func TestOutputIsTriedBeforeTheInput(t *testing.T) {
	server := objecttest.Start(t)
	server.Put("a.fts", []byte("old"))
	ftsblob := inFolder(t, nil)
	assert.Equal(t, "ftsblob: write s3://other/a.fts: no such bucket\n", ftsblob.Run("build absent.txt -o s3://other/a.fts").Err)
	assert.Contains(t, ftsblob.Run("build absent.txt -o s3://bucket/a.fts").Err, "absent.txt")
	assert.Equal(t, "old", string(server.Get("a.fts")))
	assert.Zero(t, server.Uploads())
}

func TestWhatTakesNoURL(t *testing.T) {
	server := objecttest.Start(t)
	server.Put("index/ftsblob.manifest", []byte("any"))
	ftsblob := inFolder(t, map[string]string{"a.txt": "fog\n"})
	ftsblob.OK("build a.txt -o a.fts")
	for command, want := range map[string]string{
		"add s3://bucket/index a.txt":                       "must be a local path",
		"add gs://bucket/index a.txt":                       "must be a local path",
		"add s3:/bucket/index a.txt":                        "must be a local path",
		"delete s3://bucket/index/ a":                       "must be a local path",
		"compact " + server.URL + "/index/":                 "must be a local path",
		"build a.txt -o b.fts --scratch s3://bucket/tmp":    "--scratch must be a local path",
		"search a.fts --queries s3://bucket/q.tsv":          "--queries must be a local path",
		"merge a.fts -o b.fts --drop s3://bucket/d.txt":     "--drop must be a local path",
		"build a.txt -o " + server.WebURL("b.fts"):          "HTTP can only be read",
		"build a.txt -o s3a://bucket/b.fts":                 "write s3:// in place of s3a://",
		"merge a.fts -o gs://bucket/b.fts":                  "gs:// is not supported",
		"build gs://bucket/a.ciff -o b.fts":                 "gs:// is not supported",
		"build a.txt -o s3://bucket/out/":                   "names a folder",
		"build a.txt -o s3://bucket/index/ftsblob.manifest": "keeps for itself",
		"build s3://bucket/a -o s3://bucket/a":              "is also an input",
	} {
		got := ftsblob.Run(command)
		assert.Equal(t, 2, got.Code, command)
		assert.Contains(t, got.Err, want, command)
	}
	assert.ElementsMatch(t, []string{"a.fts", "a.txt"}, testutil.Names(t, "."))
	assert.Equal(t, []string{"index/ftsblob.manifest"}, server.Keys(""))
}

func TestLocalPathsLoadNoAWSSettings(t *testing.T) {
	objecttest.Start(t)
	t.Setenv("AWS_PROFILE", "absent")
	ftsblob := inFolder(t, map[string]string{"a.txt": "fog\n"})
	ftsblob.OK("build a.txt -o a.fts")
	ftsblob.OK("search a.fts fog")
	assert.Contains(t, ftsblob.Run("build a.txt -o s3://bucket/a.fts").Err, "the AWS settings")
}

func TestNoMessageShowsASecret(t *testing.T) {
	server := objecttest.Start(t)
	ftsblob := inFolder(t, map[string]string{"a.txt": "fog\n"})
	ftsblob.OK("build a.txt -o a.fts")
	withUser := strings.Replace(server.URL, "://", "://me:secret@", 1) + "/bucket/"
	server.Put("bad.ciff", []byte("\x00 no such file"))
	server.Put("bad.fts", []byte("\x00 no such file"))
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.Contains(r.URL.Path, "drop") {
			panic(http.ErrAbortHandler)
		}
		next.ServeHTTP(w, r)
	})
	for _, name := range []string{
		withUser + "absent?sig=secret", withUser + "absent/?sig=secret", withUser + "bad.ciff?sig=secret", withUser + "bad.fts?sig=secret",
		withUser + "drop?sig=secret", withUser + "%zz?sig=secret",
		"s3://me:my/secret@bucket/a", "s3://bucket/a?X-Amz-Signature=secret", "s3a://me:secret@bucket/a",
	} {
		for _, command := range []string{
			"URL", "serch URL fog", "help URL", "search URL fog", "search a.fts --queries URL", "search a.fts fog -k URL", "search --URL",
			"build URL -o b.fts", "build URL a.txt -o b.fts", "build a.txt -o URL", "build a.txt -o b.fts --memory=URL",
			"merge URL -o b.fts", "add URL a.txt", "add index URL", "delete URL a", "compact URL URL",
		} {
			got := ftsblob.Run(strings.ReplaceAll(command, "URL", name))
			assert.NotContains(t, got.Out+got.Err, "secret", command)
		}
	}
}
