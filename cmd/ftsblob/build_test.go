package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBuildDoesNotIndexTheFilesOfASegmentFolder(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "text"})
	ftsblob.OK("add index in.txt")
	got := ftsblob.Run("build index -o out.fts")
	assert.Equal(t, 2, got.Code)
	assert.Contains(t, got.Err, `"ftsblob merge"`)
	ftsblob.OK("build index -o out.fts --input-format files")
}
