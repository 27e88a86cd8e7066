package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

func TestAURLIsDumpedAsAFileIs(t *testing.T) {
	dump, data := withSampleBlob(t)
	server := objecttest.Start(t)
	server.Put("sample.fts", data)
	for _, url := range []string{"s3://bucket/sample.fts", server.WebURL("sample.fts")} {
		for _, command := range []string{"", "verify", "layout", "terms", "export --format ciff --column body -o out.ciff", "export --json -o out"} {
			assert.Equal(t, dump.OK(command+" sample.fts").Out, dump.OK(command+" "+url).Out, command)
		}
	}
	assert.Contains(t, dump.Run("export s3://bucket/index/ -o out").Err, "a blob is needed here")
}
