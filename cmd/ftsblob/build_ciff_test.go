package main

import (
	"bytes"
	"compress/gzip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// tinyCIFF has the documents a, "fog fog Sea", and b, "fog".
const tinyCIFF = "\x06\x08\x01\x10\x02\x18\x02" +
	"\x0f\x0a\x03fog\x22\x02\x10\x02\x22\x04\x08\x01\x10\x01" + "\x09\x0a\x03Sea\x22\x02\x10\x01" +
	"\x05\x12\x01a\x18\x03" + "\x07\x08\x01\x12\x01b\x18\x01"

func gzipText(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return packed.String()
}

func TestBuildFromCIFF(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{
		"a.ciff": tinyCIFF, "a.ciff.gz": gzipText(t, tinyCIFF),
		"a.jsonl": `{"id":"a","body":"fog fog Sea"}` + "\n" + `{"id":"b","body":"fog"}`,
	})
	want := ftsblob.OK("build a.jsonl --id id --analyzer whitespace -o -").Out
	assert.Equal(t, want, ftsblob.OK("build a.ciff.gz -o - --memory 16MiB").Out)
	built := ftsblob.OK("build a.ciff -o a.fts --json")
	assert.Contains(t, built.Out, `"documents":2,"terms":2,"postings":3,"tokens":4`)
	assert.Contains(t, built.Err, "split at white space")
	assert.Equal(t, want, string(testutil.ReadFile(t, "a.fts")))
	assert.Contains(t, ftsblob.OK("search a.fts Sea").Out, "\ta\n")
	assert.Empty(t, ftsblob.OK("search a.fts FOG").Out)

	ftsblob.OK("build a.ciff -o b.fts --columns text --analyzer text=unicode")
	assert.Contains(t, ftsblob.OK("search b.fts --column text FOG").Out, "\tb\n")
}

func TestCIFFIsNeverText(t *testing.T) {
	packed := gzipText(t, tinyCIFF)
	ftsblob := inFolder(t, map[string]string{
		"a.ciff": tinyCIFF, "a.ciff.gz": packed, "unnamed": tinyCIFF, "a.txt": "fog\n", "only/a.ciff.gz": packed,
		"mixed/a.ciff": tinyCIFF, "mixed/a.txt": "fog\n", "mixed/b.txt": "sea\n",
		"cut.ciff.gz": packed[:len(packed)-1], "more.ciff.gz": packed + "more bytes than a header", "text.ciff": "plain words\n",
	})
	for args, want := range map[string]string{
		"build a.txt a.ciff -o x":                  "must be the only input",
		"build unnamed -o x":                       "this is a CIFF file",
		"build a.ciff --input-format lines -o x":   "this is a CIFF file",
		"build only -o x":                          "this is a CIFF file",
		"add folder a.ciff":                        "this is a CIFF file",
		"add folder a.txt a.ciff.gz":               "this is a CIFF file",
		"build a.ciff -o x --positions":            "--positions does not apply",
		"build a.ciff -o x --columns a,b":          "takes one name",
		"build a.ciff -o x --analyzer title=ascii": "names the column",
		"build a.ciff -o x --format infino":        "has ids",
		"build a.ciff -o ./a.ciff":                 "is the input",
		"build cut.ciff.gz -o x":                   "gzip",
		"build more.ciff.gz -o x":                  "gzip",
		"build text.ciff -o x":                     "the header",
	} {
		r := ftsblob.Run(args)
		assert.NotZero(t, r.Code, args)
		assert.Contains(t, r.Err, want, args)
		assert.NoFileExists(t, "x")
	}
	r := ftsblob.OK("build mixed -o x --json")
	assert.Contains(t, r.Out, `"documents":2`)
	assert.Contains(t, r.Err, "skipped 1 binary file")
}
