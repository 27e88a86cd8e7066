package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// The names of the codecs.
const (
	Gzip  = "gzip"
	Zstd  = "zstd"
	Bzip2 = "bzip2"
	XZ    = "xz"
)

// codec is a way to compress a whole file.
type codec struct {
	name       string
	extensions []string
	magic      string
	// confirm, if set, decides in place of magic.
	confirm func(head []byte) bool
	open    func(*bufio.Reader, Config) (io.ReadCloser, error)
}

// magicBytes is enough to tell every codec.
const magicBytes = 10

const (
	gzipMagic = "\x1f\x8b"
	zstdMagic = "\x28\xb5\x2f\xfd"
)

var codecs = []codec{
	{name: Gzip, extensions: []string{".gz", ".gzip"}, magic: gzipMagic, open: openGzip},
	{name: Zstd, extensions: []string{".zst", ".zstd"}, magic: zstdMagic, confirm: isZstd, open: openZstd},
	{name: Bzip2, extensions: []string{".bz2", ".bzip2"}, magic: "BZh", confirm: isBzip2, open: openBzip2},
	{name: XZ, extensions: []string{".xz"}, magic: "\xfd7zXZ\x00", open: openXZ},
}

func (c *codec) starts(head []byte) bool {
	if c.confirm != nil {
		return c.confirm(head)
	}
	return bytes.HasPrefix(head, []byte(c.magic))
}

func codecByName(path string) *codec {
	extension := strings.ToLower(filepath.Ext(path))
	for i := range codecs {
		if slices.Contains(codecs[i].extensions, extension) {
			return &codecs[i]
		}
	}
	return nil
}

// CodecByName returns the codec that a file's name announces, or "".
func CodecByName(path string) string {
	if c := codecByName(path); c != nil {
		return c.name
	}
	return ""
}

// CheckStub refuses a file that is named as compressed and ends before its content
// can show it, as a download does that fails at once. Even no text has a header.
func CheckStub(path string, content []byte) error {
	c := codecByName(path)
	if c == nil || len(content) >= magicBytes {
		return nil
	}
	shared := min(len(content), len(c.magic))
	if string(content[:shared]) == c.magic[:shared] || c.name == Zstd && len(content) < len(c.magic) {
		return errCutShort(c.name)
	}
	return nil
}

func errCutShort(codec string) error {
	return fmt.Errorf("the %s data is damaged: it is cut short", codec)
}

// isZstd also knows the skippable frame that pzstd writes first.
func isZstd(head []byte) bool {
	const (
		firstSkippable = 0x184d2a50
		lastSkippable  = 0x184d2a5f
	)
	if len(head) < len(zstdMagic) {
		return false
	}
	number := binary.LittleEndian.Uint32(head)
	return bytes.HasPrefix(head, []byte(zstdMagic)) || firstSkippable <= number && number <= lastSkippable
}

// isBzip2 looks past "BZh" and the level, which could be text, at the mark of a
// block or of the end.
func isBzip2(head []byte) bool {
	mark := string(head[min(len(head), len("BZh9")):])
	return bytes.HasPrefix(head, []byte("BZh")) && (mark == "1AY&SY" || mark == "\x17\x72\x45\x38\x50\x90")
}

func openZstd(source *bufio.Reader, config Config) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(config.MaxZstdWindow)))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func openBzip2(source *bufio.Reader, _ Config) (io.ReadCloser, error) {
	return io.NopCloser(bzip2Streams{bzip2.NewReader(source), source}), nil
}

// bzip2Streams reads all streams, and the zeros after them.
type bzip2Streams struct {
	decoder io.Reader
	source  *bufio.Reader
}

// errNoBzip2Stream is what the library says of two bytes that start no further stream.
const errNoBzip2Stream = bzip2.StructuralError("bad magic value in continuation file")

func (b bzip2Streams) Read(into []byte) (int, error) {
	n, err := b.decoder.Read(into)
	if errors.Is(err, errNoBzip2Stream) && b.source.UnreadByte() == nil {
		err = skipZeros(b.source)
	}
	return n, err
}

// gzipMembers reads all members, and like gzip itself the zeros with which a tape
// or a disk image fills its last block.
type gzipMembers struct {
	*gzip.Reader
	source *bufio.Reader
}

func openGzip(source *bufio.Reader, _ Config) (io.ReadCloser, error) {
	member, err := gzip.NewReader(source)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipMembers{member, source}, nil
}

func (g gzipMembers) Read(into []byte) (n int, err error) {
	for n == 0 && err == nil && len(into) > 0 {
		n, err = g.Reader.Read(into)
		if errors.Is(err, io.EOF) {
			err = g.nextMember()
		}
	}
	return n, err
}

// nextMember returns io.EOF if there is none.
func (g gzipMembers) nextMember() error {
	next, err := g.source.Peek(1)
	if err != nil {
		return err
	}
	if next[0] == 0 {
		return skipZeros(g.source)
	}
	if next[0] != gzipMagic[0] {
		return errOtherBytes
	}
	if err := g.Reset(g.source); errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	} else if err != nil {
		return err
	}
	g.Multistream(false)
	return nil
}

var errOtherBytes = errors.New("other bytes follow its end")

// skipZeros returns io.EOF if nothing else follows.
func skipZeros(source *bufio.Reader) error {
	for {
		if b, err := source.ReadByte(); err != nil {
			return err
		} else if b != 0 {
			return errOtherBytes
		}
	}
}
