package export

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Compression is how shards are compressed.
type Compression string

// The compressions.
const (
	None Compression = "none"
	Gzip Compression = "gzip"
	Zstd Compression = "zstd"
)

// zstdWindow is small so that a rebuild fits the smallest budget. Lists of
// numbers gain little from a larger one.
const zstdWindow = 1 << 20

// compressor turns the records of one shard after another into its bytes.
type compressor interface {
	io.WriteCloser
	Flush() error
	Reset(io.Writer)
}

// plainBufferBytes is the buffer of a shard that is not compressed.
const plainBufferBytes = 64 << 10

var codecs = map[Compression]struct {
	extension              string
	defaultLevel, maxLevel int
	newCompressor          func(level int) (compressor, error)
}{
	None: {extension: ".jsonl", newCompressor: newUncompressed},
	Gzip: {extension: ".jsonl.gz", defaultLevel: 6, maxLevel: gzip.BestCompression, newCompressor: newGzip},
	Zstd: {extension: ".jsonl.zst", defaultLevel: 3, maxLevel: 22, newCompressor: newZstd},
}

func newUncompressed(int) (compressor, error) {
	return uncompressed{bufio.NewWriterSize(nil, plainBufferBytes)}, nil
}

func newGzip(level int) (compressor, error) { return gzip.NewWriterLevel(nil, level) }

func newZstd(level int) (compressor, error) {
	return zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.EncoderLevelFromZstd(level)),
		zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(zstdWindow))
}

type uncompressed struct{ *bufio.Writer }

func (u uncompressed) Close() error { return u.Flush() }

func (c Compression) check() error {
	if _, known := codecs[c]; !known {
		return fmt.Errorf("unknown compression %.100q: use none, gzip or zstd", string(c))
	}
	return nil
}

// checkLevel accepts zero, which stands for the default.
func (c Compression) checkLevel(level int) error {
	switch highest := codecs[c].maxLevel; {
	case level >= 0 && level <= highest:
		return nil
	case c == None:
		return fmt.Errorf("level %d needs a compression: gzip or zstd", level)
	default:
		return fmt.Errorf("the levels of %s are 1 to %d, not %d", c, highest, level)
	}
}

// NewWriter compresses into w. Close ends the data, and leaves w open.
func (c Compression) NewWriter(w io.Writer, level int) (io.WriteCloser, error) {
	compressor, err := c.newCompressor(level)
	if err != nil {
		return nil, err
	}
	compressor.Reset(w)
	return compressor, nil
}

func (c Compression) newCompressor(level int) (compressor, error) {
	return codecs[c].newCompressor(cmp.Or(level, codecs[c].defaultLevel))
}
