package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnswersAsInfinoDoes(t *testing.T) {
	dir := filepath.Join("..", "..", "..", "testdata", "reference", "tiny")
	args := []string{filepath.Join(dir, "infino.blob"), "title,body", filepath.Join(dir, "hits.tsv")}
	want, err := os.ReadFile(args[2])
	require.NoError(t, err)

	var plain, timed strings.Builder
	require.NoError(t, run(t.Context(), args, &plain))
	assert.Equal(t, string(want), plain.String())
	require.NoError(t, run(t.Context(), append(args, "0"), &timed))
	assert.Regexp(t, `^(([^\t\n]*\t){4}\d+\n){3}$`, timed.String())
}
