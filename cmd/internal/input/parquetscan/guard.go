package parquetscan

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// The library allocates whatever a footer or a page header claims, and running out
// of memory cannot be recovered from. So each claim is checked here first.

// decodeStruct decodes the struct that starts section, and returns its size.
func decodeStruct(section *io.SectionReader, buffered *bufio.Reader, into any) (size int64, err error) {
	buffered.Reset(section)
	if err := walkStruct(compactReader(buffered), 0); err != nil {
		return 0, err
	}
	read, _ := section.Seek(0, io.SeekCurrent) // cannot fail
	size = read - int64(buffered.Buffered())
	buffered.Reset(io.NewSectionReader(section, 0, size))
	return size, thrift.NewDecoder(compactReader(buffered)).Decode(into)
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
