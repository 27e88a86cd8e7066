package export

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

// withUnknownFeature adds an optional feature to a compact blob of one page.
func withUnknownFeature(data []byte) []byte {
	const checksumBytes, footerBytes, unknownFeature = 4, 20, 1 << 6
	payload := data[:len(data)-checksumBytes]
	footer := len(payload) - footerBytes
	later := slices.Concat(payload[:footer], []byte("\x06record"), payload[footer:])
	contents := binary.LittleEndian.Uint64(payload[footer:])
	later[contents+1] |= unknownFeature
	return binary.LittleEndian.AppendUint32(later, crc32.Checksum(later, crc32.MakeTable(crc32.Castagnoli)))
}

func TestABlobWithAnUnknownFeatureIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "later.fts")
	data := withUnknownFeature(tinyCorpus().build(t))
	_, err := blob.FromBytes(data)
	require.NoError(t, err, "a reader passes over the feature")
	require.NoError(t, os.WriteFile(path, data, 0o666))

	folder := tinyCorpus().export(t, Options{})
	before := contents(t, folder)
	_, err = Write(t.Context(), path, folder, Options{})
	require.ErrorIs(t, err, blob.ErrUnsupported)
	assert.ErrorContains(t, err, "later.fts")
	assert.Equal(t, before, contents(t, folder))
}
