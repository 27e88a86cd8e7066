package stream

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

var (
	gzipMagic = []byte{0x1f, 0x8b}
	zstdMagic = []byte{0x28, 0xb5, 0x2f, 0xfd}
)

// compressedBufferBytes is the size of one read of compressed data.
const compressedBufferBytes = 64 << 10

// isSkippableFrame knows the kind of zstd frame that pzstd writes first.
func isSkippableFrame(magic []byte) bool {
	const first, last = 0x184d2a50, 0x184d2a5f
	if len(magic) != len(zstdMagic) {
		return false
	}
	number := binary.LittleEndian.Uint32(magic)
	return first <= number && number <= last
}

// inflater decompresses every member or frame of a stream, and explains failures.
type inflater struct {
	codec     string
	maxWindow int64
	decoder   io.ReadCloser
	err       error
}

// newInflater returns nil if raw is not compressed.
func newInflater(raw *Peeker, maxWindow int64) *inflater {
	magic := raw.Peek(len(zstdMagic))
	buffered := func() io.Reader { return bufio.NewReaderSize(raw, compressedBufferBytes) }
	switch {
	case bytes.HasPrefix(magic, gzipMagic):
		decoder, err := gzip.NewReader(buffered())
		if err != nil {
			return &inflater{codec: "gzip", err: err}
		}
		return &inflater{codec: "gzip", decoder: decoder}
	case bytes.Equal(magic, zstdMagic), isSkippableFrame(magic):
		decoder, err := zstd.NewReader(buffered(),
			zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(maxWindow)))
		if err != nil {
			return &inflater{codec: "zstd", err: err}
		}
		return &inflater{codec: "zstd", decoder: decoder.IOReadCloser(), maxWindow: maxWindow}
	}
	return nil
}

func (f *inflater) Read(into []byte) (n int, err error) {
	if f.err == nil {
		n, f.err = f.decoder.Read(into)
	}
	if f.err == nil || errors.Is(f.err, io.EOF) {
		return n, f.err
	}
	return n, f.explain()
}

func (f *inflater) explain() error {
	switch {
	case errors.Is(f.err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s data is damaged: it is cut short", f.codec)
	case errors.Is(f.err, zstd.ErrWindowSizeExceeded), errors.Is(f.err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the zstd data needs a window of more than %s; raise --memory, or pipe it through zstd -dc",
			humanize.IBytes(uint64(f.maxWindow)))
	}
	return fmt.Errorf("the %s data is damaged: %w", f.codec, f.err)
}

func (f *inflater) close() {
	if f.decoder != nil {
		_ = f.decoder.Close() // repeats the error of the last read
	}
}
