package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

// termsOfColumn lists the terms of one column of the blob at path.
func termsOfColumn(t *testing.T, path, name string) (terms []string) {
	t.Helper()
	r, err := blob.Open(path)
	require.NoError(t, err)
	defer r.Close()
	column, err := r.Column(name)
	require.NoError(t, err)
	for term, err := range column.Terms(nil) {
		require.NoError(t, err)
		terms = append(terms, string(term.Text))
	}
	return terms
}

func TestEachValueOfAListIsAKeyword(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": `{"tags":["red","dark blue"],"t":"x"}` + "\n" + `{"tags":"red"}`})
	assert.Contains(t, ftsblob.OK("build in.jsonl --analyzer keyword -o out.fts").Err, "2 documents, 3 terms")
	assert.Equal(t, []string{"dark blue", "red"}, termsOfColumn(t, "out.fts", "tags"))
}

func TestConversionsGiveTheBlobOfTheCleanText(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{
		"clean.jsonl":  `{"id":"a","t":"one\ntwo café"}` + "\n" + `{"id":"b","t":null}`,
		"copy.tsv":     "id\tt\na\tone\\ntwo café\nb\t\\N\n",
		"marked.jsonl": `{"id":"a","t":"<p>one</p>two caf&eacute;"}` + "\n" + `{"id":"b","t":"<br>"}`,
	})
	want := ftsblob.OK("build clean.jsonl --id id -o -").Out
	assert.Equal(t, want, ftsblob.OK("build copy.tsv --id id --escapes backslash -o -").Out)
	assert.Equal(t, want, ftsblob.OK("build marked.jsonl --id id --strip-html -o -").Out)
	assert.Equal(t, 2, ftsblob.Run("build copy.tsv --escapes slash -o -").Code)

	ftsblob.OK("add index copy.tsv --id id")
	assert.Regexp(t, "now with --escapes backslash.*--again", ftsblob.Run("add index copy.tsv --id id --escapes backslash").Err)
	ftsblob.OK("add index copy.tsv --id id --escapes backslash --again")
	requireOneBuild(t, ftsblob, "clean.jsonl --id id")
}

func TestAnIndexIsNoInput(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "one\n"})
	for _, format := range []string{"compact", "infino"} {
		ftsblob.OK("build in.txt -o in.fts --format " + format)
		for _, args := range []string{"build in.fts -o out.fts", "add other in.fts"} {
			assert.Regexp(t, "this is a blob.*ftsblob merge", ftsblob.Run(args).Err)
		}
	}
	ftsblob.OK("add index in.txt")
	overwrite(t, "index/ftsblob.manifest", "damaged")
	assert.Contains(t, ftsblob.Run("build index -o out.fts").Err, "segment folder")
	require.NoError(t, os.Remove("index/ftsblob.manifest"))
	assert.Contains(t, ftsblob.Run("build index -o out.fts").Err, "segment folder")
	assert.NoFileExists(t, "out.fts")
}

func TestAMistypedAnalyzerColumnAddsNothing(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.jsonl": strings.Repeat(articlesJSON, 100), "other.txt": "x\n"})
	got := ftsblob.Run("add index in.jsonl --segment-docs 10 --analyzer tilte=keyword")
	assert.Equal(t, 2, got.Code)
	assert.Contains(t, got.Err, `"tilte"`)
	assert.NoDirExists(t, "index")

	ftsblob.OK("add index in.jsonl --analyzer title=keyword")
	ftsblob.OK("add index other.txt --analyzer title=keyword") // the folder has that column
}

func TestAGuessAboutAFileOfQueriesIsToldOf(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "café\n", "topics.tsv": "q1\tcaf\xe9 noir\n", "none.tsv": ""})
	ftsblob.OK("build in.txt -o out.fts")
	got := ftsblob.OK("search out.fts --queries topics.tsv")
	assert.Regexp(t, `^.*"topics.tsv".* read as Windows-1252; save the file as UTF-8\n$`, got.Err)
	assert.Contains(t, got.Out, "q1")
	assert.Regexp(t, `^.*none.tsv has no queries\n$`, ftsblob.OK("search out.fts --queries none.tsv").Err)
}

// A file is parsed in chunks, side by side, and a pipe a record at a time.
func TestAFileGivesTheBlobThatAPipeDoes(t *testing.T) {
	var lines, objects, table strings.Builder
	table.WriteString("id,body,tags\n")
	for i := range 12_000 {
		body := strings.Repeat(fmt.Sprintf("word%d and ", i%1000), i%12)
		tags := []string{`null`, `""`, `"one"`, `["a b","","c"]`, `[]`}[i%5]
		late := ""
		if i > 5000 && i%7 == 0 {
			late = `,"late":"comer"`
		}
		fmt.Fprintf(&lines, "%s\r\n", body)
		fmt.Fprintf(&objects, `{"id":%d,"body":%q,"tags":%s%s}`+"\n", i, body, tags, late)
		fmt.Fprintf(&table, "%d,%q,%s\n", i, body, []string{"", "x"}[i%2])
	}
	for _, c := range []struct{ text, flags string }{
		{lines.String(), "--input-format lines --analyzer keyword --store --threads 1"},
		{lines.String(), "--input-format lines --format infino --threads 32"},
		{objects.String(), "--input-format jsonl --id id --store --positions --threads 3"},
		{objects.String(), "--input-format jsonl --analyzer keyword --threads 3"},
		{table.String(), "--input-format csv --id id --columns body --store=tags --threads 3"},
	} {
		ftsblob := inFolder(t, map[string]string{"in": c.text})
		ftsblob.Stdin = c.text
		want := ftsblob.OK("build - --memory 32MiB -o - " + c.flags).Out
		assert.True(t, want == ftsblob.OK("build in --memory 32MiB -o - "+c.flags).Out, c.flags)
	}
}
