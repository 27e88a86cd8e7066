package parquetscan

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// A file ends with:
//
//	footer | the footer's size (4, little-endian) | "PAR1"
const (
	footerSizeBytes = 4
	magic           = "PAR1"
	encryptedMagic  = "PARE"
)

// footer has only the fields that reading needs. The library's own type refuses
// files for what they say in the others, such as a metadata key without a value.
type footer struct {
	Schema    []format.SchemaElement `thrift:"2,required"`
	Rows      int64                  `thrift:"3,required"`
	RowGroups []rowGroup             `thrift:"4,required"`
}

type rowGroup struct {
	Chunks []chunk `thrift:"1,required"` // one for each leaf
	Rows   int64   `thrift:"3,required"`
}

type chunk struct {
	OtherFile  string                 `thrift:"1,optional"`
	Pages      chunkPages             `thrift:"3,optional"`
	Encryption thrift.Null[encrypted] `thrift:"8,optional"`
}

type encrypted struct{}

type chunkPages struct {
	Codec            format.CompressionCodec `thrift:"4,required"`
	Values           int64                   `thrift:"5,required"`
	Bytes            int64                   `thrift:"7,required"`
	DataOffset       int64                   `thrift:"9,required"`
	DictionaryOffset int64                   `thrift:"11,optional"`
}

// start returns the offset of the first page. Writers leave either offset at 0 if
// there is no such page.
func (c chunkPages) start() int64 {
	if c.DictionaryOffset > 0 && (c.DictionaryOffset < c.DataOffset || c.DataOffset == 0) {
		return c.DictionaryOffset
	}
	return c.DataOffset
}

func readFooter(source io.ReaderAt, size int64) (*footer, error) {
	var tail [footerSizeBytes + len(magic)]byte
	if size < int64(len(magic)+len(tail)) {
		return nil, errors.New("it has no footer")
	}
	if err := readAt(source, tail[:], size-int64(len(tail))); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	start := size - int64(len(tail)) - length
	switch mark := string(tail[footerSizeBytes:]); {
	case mark == encryptedMagic:
		return nil, unsupported("is encrypted")
	case mark != magic || start < 0:
		return nil, errors.New("it has no footer")
	}
	f := new(footer)
	_, err := decodeStruct(io.NewSectionReader(source, start, length), bufio.NewReader(nil), f)
	return f, err
}

// openSchema has the library make columns of a schema. It does that only for a
// file, so it is given one with no rows.
func openSchema(schema []format.SchemaElement) (*parquet.Column, error) {
	encoded, err := thrift.Marshal(new(thrift.CompactProtocol), &format.FileMetaData{Schema: schema})
	if err != nil {
		return nil, err
	}
	data := append([]byte(magic), encoded...)
	data = binary.LittleEndian.AppendUint32(data, uint32(len(encoded)))
	data = append(data, magic...)
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	return file.Root(), nil
}

func readAt(source io.ReaderAt, into []byte, offset int64) error {
	if n, err := source.ReadAt(into, offset); n < len(into) {
		return err
	}
	return nil
}
