package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz/lzma"
)

// compressedBufferBytes is the size of one read of compressed data.
const compressedBufferBytes = 64 << 10

// inflater decompresses every member or frame of a stream, and explains failures.
type inflater struct {
	codec   *codec
	config  Config
	raw     *Peeker
	decoder io.ReadCloser
	err     error
}

// newInflater returns nil if raw is not compressed.
func newInflater(raw *Peeker, config Config) *inflater {
	head := raw.Peek(magicBytes)
	for i := range codecs {
		if !codecs[i].starts(head) {
			continue
		}
		f := &inflater{codec: &codecs[i], config: config, raw: raw}
		f.decoder, f.err = f.codec.open(bufio.NewReaderSize(raw, compressedBufferBytes), config)
		if errors.Is(f.err, io.EOF) {
			f.err = io.ErrUnexpectedEOF
		}
		return f
	}
	return nil
}

func (f *inflater) Read(into []byte) (n int, err error) {
	if f.err == nil {
		n, f.err = f.decoder.Read(into)
	}
	if f.err == nil || f.err == io.EOF { //nolint:errorlint // a decoder wraps it only where its data is cut short
		return n, f.err
	}
	return n, f.explain()
}

func (f *inflater) explain() error {
	_, xzWindowExceeded := errors.AsType[*lzma.ErrDictSize](f.err)
	switch {
	case f.raw.err != nil && !errors.Is(f.raw.err, io.EOF):
		return f.raw.err // the source failed, which says nothing of the data
	case errors.Is(f.err, io.ErrUnexpectedEOF), errors.Is(f.err, io.EOF):
		return errCutShort(f.codec.name)
	case errors.Is(f.err, zstd.ErrWindowSizeExceeded), errors.Is(f.err, zstd.ErrDecoderSizeExceeded):
		return f.errWindow(f.config.MaxZstdWindow)
	case xzWindowExceeded:
		return f.errWindow(f.config.MaxXZWindow)
	case f.codec.name == XZ && strings.Contains(f.err.Error(), "filter"): // the library has no value for this error
		return fmt.Errorf("the xz data uses a filter that is not supported (%w); pipe it through xz -dc", f.err)
	case errors.Is(f.err, zstd.ErrUnknownDictionary):
		return errors.New("the zstd data needs a dictionary; pipe it through zstd -dc -D DICTIONARY")
	}
	return fmt.Errorf("the %s data is damaged: %w", f.codec.name, f.err)
}

func (f *inflater) errWindow(limit int64) error {
	return fmt.Errorf("the %[1]s data needs a window of more than %[2]s; raise --memory, or pipe it through %[1]s -dc",
		f.codec.name, humanize.IBytes(uint64(limit)))
}

func (f *inflater) close() {
	if f.decoder != nil {
		_ = f.decoder.Close() // repeats the error of the last read
	}
}
