package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
)

func TestASegmentFolder(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../testdata/released/v1/folder")))
	t.Chdir(dir)
	dump := clitest.Command{T: t, New: newRoot}

	assert.Regexp(t, `(?s)^segment folder, generation 3, \d+ documents in 3 segments.*segment-00000002.fts +12 +\d.*column tag \(analyzer keyword.*note: part 2\\xff\n$`,
		dump.OK(".").Out)
	assert.Regexp(t, `^{"format":"folder","generation":3,"documents":28,"deleted":8,.*"note":"part 2\\udcff"}\n$`, dump.OK(". --json").Out)
	assert.Contains(t, dump.OK("verify .").Out, "ok: segment folder")
	assert.Equal(t, 2, dump.Run("terms .").Code)

	require.NoError(t, os.Truncate("segment-00000003.bloom", 5))
	got := dump.Run("verify . --json")
	assert.Equal(t, 1, got.Code)
	assert.Contains(t, got.Out, `"ok":false,"error":"damaged segment folder: segment-00000003.bloom has 5 bytes`)
}
