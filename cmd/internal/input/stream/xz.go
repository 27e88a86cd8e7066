package stream

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/ulikunitz/xz"
)

// xzStreams reads all streams, and checks that the last has its footer: the library
// takes data that stops between two blocks for whole.
type xzStreams struct {
	decoder *xz.Reader
	source  *xzTail
}

func openXZ(source *bufio.Reader, config Config) (io.ReadCloser, error) {
	tail := &xzTail{source: source}
	decoder, err := xz.ReaderConfig{DictCap: int(min(config.MaxXZWindow, math.MaxInt32))}.NewReader(bufio.NewReader(tail))
	return io.NopCloser(xzStreams{decoder, tail}), err
}

func (x xzStreams) Read(into []byte) (int, error) {
	n, err := x.decoder.Read(into)
	if errors.Is(err, io.EOF) && !x.source.isFooter() {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// A stream ends as follows, and any number of zeros may follow.
//
//	CRC32 of the next two (4) | the size of its index (4) | flags (2) | "YZ"
const (
	xzFooterBytes = 12
	xzEndMark     = "YZ"
)

// xzTail keeps the last bytes that were read, up to the last that is not zero.
type xzTail struct {
	source io.Reader
	last   []byte
	zeros  int // after those; more than fill a footer make no difference
}

func (t *xzTail) Read(into []byte) (int, error) {
	n, err := t.source.Read(into)
	data := bytes.TrimRight(into[:n], "\x00")
	if len(data) > 0 {
		t.last = append(t.last, make([]byte, t.zeros)...)
		t.last = append(t.last, data[max(0, len(data)-xzFooterBytes):]...)
		t.last = append(t.last[:0], t.last[max(0, len(t.last)-xzFooterBytes):]...)
		t.zeros = 0
	}
	t.zeros = min(t.zeros+n-len(data), xzFooterBytes)
	return n, err
}

func (t *xzTail) isFooter() bool {
	fields, marked := bytes.CutSuffix(t.last, []byte(xzEndMark))
	return marked && len(t.last) == xzFooterBytes && binary.LittleEndian.Uint32(fields) == crc32.ChecksumIEEE(fields[crc32.Size:])
}
