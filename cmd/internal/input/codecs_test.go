package input

import (
	"encoding/hex"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
)

const twoRecords = `{"t":"one"}` + "\n" + `{"t":"two"}` + "\n"

// twoRecordsBzip2 is from the bzip2 command, since Go has only a reader.
var twoRecordsBzip2 = string(must(hex.DecodeString(
	"425a68393141592653597c5e86c800000a59800010100000100201848a2000212932669a10030623ecf6a46d3a04c9385dc914e14241f17a1b20")))

func xzed(text string, window int) string {
	return compress(text, func(w io.Writer) io.WriteCloser { return must(xz.WriterConfig{DictCap: window}.NewWriter(w)) })
}

const smallWindow = 1 << 12

func TestBzip2AndXZ(t *testing.T) {
	for extension, packed := range map[string]string{".bz2": twoRecordsBzip2, ".xz": xzed(twoRecords, smallWindow)} {
		for _, name := range []string{"a.jsonl" + extension, "unnamed", "-"} {
			assert.Equal(t, column("one", "two", "one", "two"), readFile(t, Options{}, name, packed+packed).Rows, name)
		}
		inFolder(t, map[string]string{"shards/a.jsonl" + extension: packed, "docs/a.txt" + extension: packed, "docs/b.txt": "b"})
		assert.Equal(t, column("one", "two"), mustRead(t, Options{Threads: 2}, "shards").Rows)
		assert.Equal(t, column(twoRecords, "b"), mustRead(t, Options{}, "docs").Rows)

		assert.NoError(t, readFile(t, Options{}, "a"+extension, packed+strings.Repeat("\x00", 1<<13)).err)
		assert.ErrorContains(t, readFile(t, Options{}, "a"+extension, packed+"trailing junk").err, "damaged")

		for length := range len(packed) {
			err := readFile(t, Options{SkipBad: true}, "a.jsonl"+extension, packed[:length]).err
			assert.ErrorContains(t, err, "damaged", "%s cut to %d bytes", extension, length)
		}
		for length := len(packed) + 1; length < 2*len(packed); length++ {
			err := readFile(t, Options{SkipBad: true}, "a.jsonl"+extension, (packed + packed)[:length]).err
			assert.ErrorContains(t, err, "damaged", "%s cut to %d bytes", extension, length)
		}
	}
	err := readFile(t, Options{Memory: 2 << 20}, "a.xz", xzed("text", 12<<20)).err
	assert.ErrorContains(t, err, "raise --memory")
	assert.NotContains(t, err.Error(), "damaged")
}

func TestZstdThatEndsInItsSignature(t *testing.T) {
	for length := range 4 {
		stub := zstded(twoRecords)[:length]
		assert.ErrorContains(t, readFile(t, Options{}, "a.zst", stub).err, "cut short")
		inFolder(t, map[string]string{"shards/a.jsonl.zst": stub, "docs/a.txt.zst": stub})
		assert.ErrorContains(t, read(Options{}, "shards").err, "cut short")
		assert.ErrorContains(t, read(Options{}, "docs").err, "cut short")
	}
	assert.NoError(t, readFile(t, Options{}, "a.zst", "\x28\xb5\x2f\xfd\x20\x00\x01\x00\x00").err, "a frame of no text")
}

func TestGzipWithZerosAfterIt(t *testing.T) {
	for _, zeros := range []int{1, 9, 10, 512, 100_000} {
		padded := gzipped("one\n") + gzipped("two\n") + strings.Repeat("\x00", zeros)
		got := readFile(t, Options{}, "a.gz", padded)
		require.NoError(t, got.err)
		assert.Equal(t, column("one", "two"), got.Rows)
		assert.ErrorContains(t, readFile(t, Options{}, "a.gz", padded+gzipped("lost")).err, "damaged")
	}
	assert.ErrorContains(t, readFile(t, Options{}, "a.gz", gzipped("one")+"\n").err, "other bytes follow its end")
}
