package main

import (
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
