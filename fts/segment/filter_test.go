package segment

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// murmur3 is MurmurHash3_x64_128 with a seed of 0, written out so that the test below
// owes nothing to the library that makes the filters.
func murmur3(data []byte) (h1, h2 uint64) {
	const c1, c2 = 0x87c37b91114253d5, 0x4cf5ad432745937f
	padded := append(slices.Clone(data), make([]byte, 16)...)
	for at := 0; at <= len(data); at += 16 {
		isWhole := at+16 <= len(data)
		h1 ^= bits.RotateLeft64(binary.LittleEndian.Uint64(padded[at:])*c1, 31) * c2
		if isWhole {
			h1 = (bits.RotateLeft64(h1, 27)+h2)*5 + 0x52dce729
		}
		h2 ^= bits.RotateLeft64(binary.LittleEndian.Uint64(padded[at+8:])*c2, 33) * c1
		if isWhole {
			h2 = (bits.RotateLeft64(h2, 31)+h1)*5 + 0x38495ab5
		}
	}
	avalanche := func(h uint64) uint64 {
		h = (h ^ h>>33) * 0xff51afd7ed558ccd
		h = (h ^ h>>33) * 0xc4ceb9fe1a85ec53
		return h ^ h>>33
	}
	h1 ^= uint64(len(data))
	h2 ^= uint64(len(data))
	h1 += h2
	h2 += h1
	h1 = avalanche(h1)
	h2 = avalanche(h2)
	return h1 + h2, h1 + 2*h2
}

func documentedBits(key string) []uint64 {
	a, b := murmur3([]byte(key))
	c, d := murmur3([]byte(key + "\x01"))
	places := []uint64{a, b + d, a + 2*d, b + 3*c, a + 4*c, b + 5*d, a + 6*d}
	for i := range places {
		places[i] %= 8192
	}
	return places
}

func appendDocumentedBlocks(file []byte, keys []string) []byte {
	blocks := make([][1024]byte, (len(keys)+818)/819)
	for _, key := range keys {
		block := &blocks[xxh3.HashString(key)%uint64(len(blocks))]
		for _, bit := range documentedBits(key) {
			block[bit/8] |= 1 << (bit % 8)
		}
	}
	for _, block := range blocks {
		sum := crc32.Update(uint32(len(file)/1028), crc32.MakeTable(crc32.Castagnoli), block[:])
		file = binary.LittleEndian.AppendUint32(append(file, block[:]...), sum)
	}
	return file
}

func TestTheFilterIsAsDocumented(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[1])
	var ids, terms []string
	for i := range 2000 { // of every length up to several blocks of the hash
		ids = append(ids, fmt.Sprint(i, strings.Repeat("é", i%25)))
		terms = append(terms, fmt.Sprint(strings.Repeat("w", i%50), i))
		require.NoError(t, w.Add(document(ids[i], terms[i])))
	}
	require.NoError(t, w.Commit(nil))
	want := appendDocumentedBlocks(appendDocumentedBlocks(nil, ids), terms)
	require.Equal(t, want, testutil.ReadFile(t, filepath.Join(dir, segmentdir.Filter(1))))

	example := documentedBits("harbour")
	require.Contains(t, string(testutil.ReadFile(t, "../../docs/segments.md")), strings.ReplaceAll(strings.Trim(fmt.Sprint(example), "[]"), " ", ", "))
}
