package filepool

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestManyFilesShareFewDescriptors(t *testing.T) {
	dir := t.TempDir()
	var pool Pool
	defer pool.Close()
	var files []*File
	for i := range byte(3 * maxOpen) {
		path := filepath.Join(dir, fmt.Sprint(i))
		require.NoError(t, os.WriteFile(path, []byte{0, i}, 0o666))
		f, err := pool.Add(path)
		require.NoError(t, err)
		files = append(files, f)
	}
	before, got := testutil.OpenFiles(), make([]byte, 1)
	for i := range 2 * len(files) {
		_, err := files[i%len(files)].ReadAt(got, 1)
		require.NoError(t, err)
		require.EqualValues(t, i%len(files), got[0])
		require.LessOrEqual(t, testutil.OpenFiles()-before, maxOpen)
	}

	require.NoError(t, os.Rename(files[1].path, files[0].path))
	_, err := files[0].ReadAt(got, 1)
	require.ErrorContains(t, err, "changed while it was being read")
}
