package segmentdir

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNames(t *testing.T) {
	assert.Equal(t, "segment-00000012.fts", Blob(12))
	assert.Equal(t, "segment-123456789.bloom", Filter(123456789))

	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, Manifest), nil, 0o666))
	other := t.TempDir()
	for _, c := range []struct {
		name   string
		number uint64
		owned  bool
	}{
		{"ftsblob.manifest", 0, true},
		{"ftsblob.lock", 0, true},
		{"segment-00000012.fts", 12, true},
		{"segment-123456789.bloom", 123456789, true},
		{"segment-00000000.fts", 0, true},
		{"segment-000000012.fts", 0, true},
		{"segment-99999999999999999999.fts", 0, true},
		{"segment-12.fts", 0, false},
		{"segment-00000012.fts.bak", 0, false},
		{"segment-00000012", 0, false},
		{"00000012.fts", 0, false},
	} {
		number, ok := Number(c.name)
		assert.Equal(t, c.number, number, c.name)
		assert.Equal(t, c.number > 0, ok, c.name)
		assert.Equal(t, c.owned, Owns(filepath.Join(folder, c.name)), c.name)
		assert.False(t, Owns(filepath.Join(other, c.name)), c.name)
	}
}
