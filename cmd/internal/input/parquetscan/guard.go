package parquetscan

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// The library allocates whatever a footer or a page header claims, and running out
// of memory cannot be recovered from. So each claim is checked here first.

// A file ends with:
//
//	footer | the footer's size (4, little-endian) | "PAR1"
const (
	footerSizeBytes = 4
	magic           = "PAR1"
)

func checkFooter(source io.ReaderAt, size int64) error {
	var tail [footerSizeBytes + len(magic)]byte
	if _, err := source.ReadAt(tail[:], size-int64(len(tail))); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	footer := int64(binary.LittleEndian.Uint32(tail[:]))
	start := size - int64(len(tail)) - footer
	if string(tail[footerSizeBytes:]) != magic || start < 0 {
		return errors.New("it has no footer, or an encrypted one")
	}
	return walkStruct(compactReader(bufio.NewReader(io.NewSectionReader(source, start, footer))), 0)
}

func compactReader(r *bufio.Reader) thrift.Reader { return new(thrift.CompactProtocol).NewReader(r) }

// walkStruct fails unless all that a struct claims to hold is there.
func walkStruct(r thrift.Reader, depth int) error {
	for {
		field, err := r.ReadField()
		if err != nil || field.Type == thrift.STOP {
			return err
		}
		if field.Type == thrift.TRUE || field.Type == thrift.FALSE { // the type is the value
			continue
		}
		if err := walkValue(r, field.Type, depth+1); err != nil {
			return err
		}
	}
}

func walkValue(r thrift.Reader, kind thrift.Type, depth int) (err error) {
	const maxDepth = 64
	if depth > maxDepth {
		return errors.New("its metadata is nested too deeply")
	}
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = r.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = r.ReadInt64()
	case thrift.DOUBLE:
		_, err = r.ReadFloat64()
	case thrift.BINARY:
		var n int
		n, err = r.ReadLength()
		if err == nil {
			_, err = io.CopyN(io.Discard, r.Reader(), int64(n))
		}
	case thrift.LIST, thrift.SET:
		var list thrift.List
		list, err = r.ReadList()
		for left := list.Size; left > 0 && err == nil; left-- {
			err = walkValue(r, list.Type, depth+1)
		}
	case thrift.STRUCT:
		err = walkStruct(r, depth)
	default:
		err = fmt.Errorf("its metadata has a value of type %v", kind)
	}
	return err
}

// readPageHeader returns the header at the start of section, and its size.
func readPageHeader(section *io.SectionReader, buffered *bufio.Reader) (header format.PageHeader, size int64, err error) {
	buffered.Reset(section)
	if err := walkStruct(compactReader(buffered), 0); err != nil {
		return header, 0, err
	}
	read, _ := section.Seek(0, io.SeekCurrent) // cannot fail
	size = read - int64(buffered.Buffered())
	buffered.Reset(io.NewSectionReader(section, 0, size))
	return header, size, thrift.NewDecoder(compactReader(buffered)).Decode(&header)
}

// checkLZ4 decodes the page at offset on trial. On any error, the library would
// double its buffer and try again for ever.
func (c *Column) checkLZ4(header *format.PageHeader, offset int64) error {
	v2 := header.DataPageHeaderV2.V
	levels := int64(v2.DefinitionLevelsByteLength) + int64(v2.RepetitionLevelsByteLength) // which are not compressed
	packed := int64(header.CompressedPageSize) - levels
	plain := int64(header.UncompressedPageSize) - levels
	if levels < 0 || packed < 0 || plain < 0 {
		return errors.New("its sizes do not add up")
	}
	if v2.IsCompressed.Valid && !v2.IsCompressed.V {
		return nil
	}
	if int64(cap(c.trial)) < packed+plain {
		c.trial = make([]byte, packed+plain)
	}
	src, dst := c.trial[:packed], c.trial[packed:packed+plain]
	if _, err := io.ReadFull(io.NewSectionReader(c.file.source, offset+levels, packed), src); err != nil {
		return err
	}
	_, err := lz4.UncompressBlock(src, dst)
	return err
}
