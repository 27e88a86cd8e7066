package object

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestShow(t *testing.T) {
	for name, want := range map[string]string{
		"notes/why?.txt":                     "notes/why?.txt",
		"a@b/c://d?e":                        "a@b/c://d?e",
		"s3://bucket/why?not#1 a@b":          "s3://bucket/why?not#1 a@b",
		"s3://bucket/a?X-Amz-Signature=0f":   "s3://bucket/a",
		"s3://key:se/cret@bucket/a":          "s3://bucket/a",
		"HTTPS://me:p@ss@host:8443/a@b?c@d":  "HTTPS://host:8443/a@b",
		"https://me:p/a?ss@host/a?token=\"1": "https://host/a",
		"http://[::1]:80/a@b#c":              "http://[::1]:80/a@b",
		"abfss://token@host/a?sig=1":         "abfss://host/a",
	} {
		assert.Equal(t, want, Show(name))
		assert.Equal(t, "open "+want+": no", Hide("open "+name+": no", name))
		assert.Equal(t, strconv.Quote(want), Hide(strconv.Quote(name), name))
	}
	assert.Equal(t, `Get "http://a/b": see https://c/d, too`, ShowAll(`Get "http://u:p@a/b?s=1": see https://c/d?s=2, too`))
}

func FuzzShow(f *testing.F) {
	f.Add("https://me:pa/ss@host/a?b#c")
	f.Add("s3://[::1]:9/a?Signature=1")
	f.Fuzz(func(t *testing.T, name string) {
		prefix, user, place, query := splitSecrets(name)
		require.Equal(t, name, prefix+user+place+query)
		require.Equal(t, IsURL(name), IsURL(Show(name)))
		if IsURL(name) && !isS3(name) {
			require.NotContains(t, Show(name), "?")
		}
	})
}

func TestJoin(t *testing.T) {
	assert.Equal(t, filepath.FromSlash("a/b/c"), Join("a/", "b/c"))
	assert.Equal(t, "s3://bucket/a?/b %", Join("s3://bucket/a?", "b %"))
	assert.Equal(t, "s3://bucket/b", Join("s3://bucket/", "b"))
	assert.Equal(t, "https://host/a/b/c%20%25%3F?sig=x/", Join("https://host/a/?sig=x/", "b/c %?"))
}

func TestOtherSchemes(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, want := range map[string]string{
		"s3a://bucket/a": "write s3://", "gs://bucket/a": "not supported", "file:///a": "by its path", "s3:/bucket/a": "lacks a slash",
	} {
		assert.ErrorContains(t, CheckScheme(name), want)
		assert.ErrorContains(t, CheckLocal("it", name), "must be a local path")
		assert.ErrorContains(t, put(t.Context(), name, WriteOptions{}, nil), want)
	}
	for _, path := range []string{"s3:notes", "./s3://a", "C://a", "12://a", "day:/a", "a/b://c", "s3"} {
		assert.NoError(t, CheckLocal("it", path))
	}
	if runtime.GOOS != "windows" {
		require.NoError(t, os.Mkdir("gs:", 0o777))
		assert.NoError(t, put(t.Context(), "gs://a", WriteOptions{}, nil))
		assert.FileExists(t, "gs:/a")
	}
}
