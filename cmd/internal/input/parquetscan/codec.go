package parquetscan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errWrongSize = errors.New("it does not have the size that its header gives")

// decompress returns the content of a page, whose header says that it fills plain.
func decompress(codec format.CompressionCodec, plain, packed []byte) ([]byte, error) {
	if len(packed) == 0 { // writers do not compress the values of a page that has none
		return nil, nil
	}
	switch codec {
	case format.Lz4Raw:
		return decodeLZ4Block(plain, packed)
	case format.Lz4:
		return decodeOlderLZ4(plain, packed)
	case format.Snappy:
		if claimed, _ := binary.Uvarint(packed); claimed > uint64(len(plain)) {
			return nil, errWrongSize
		}
	case format.Gzip, format.Brotli, format.Zstd:
	default:
		return nil, unsupported(fmt.Sprintf("is compressed with %s", codecName(codec)))
	}
	return parquet.LookupCompressionCodec(codec).Decode(plain, packed)
}

func codecName(codec format.CompressionCodec) string {
	if codec == format.LZO {
		return "LZO"
	}
	return fmt.Sprintf("the unknown codec %d", int32(codec))
}

// decodeLZ4Block stands in for the library's codec, which on any error doubles its
// buffer and tries again for ever.
func decodeLZ4Block(plain, packed []byte) ([]byte, error) {
	n, err := lz4.UncompressBlock(packed, plain)
	return plain[:n], err
}

// decodeOlderLZ4 reads a codec whose writers never agreed: Java's use Hadoop's
// framing, early ones in Rust the frames of the lz4 command, and others a bare block.
func decodeOlderLZ4(plain, packed []byte) ([]byte, error) {
	if decodeHadoopLZ4(plain, packed) {
		return plain, nil
	}
	if bytes.HasPrefix(packed, []byte("\x04\x22\x4d\x18")) { // no block can start with a match
		_, err := io.ReadFull(lz4.NewReader(bytes.NewReader(packed)), plain)
		return plain, err
	}
	return decodeLZ4Block(plain, packed)
}

// decodeHadoopLZ4 reports whether packed is framed as follows, and fills plain.
// Sizes have 4 bytes, big-endian.
//
//	frame: its plain size | piece...
//	piece: its packed size | an LZ4 block
func decodeHadoopLZ4(plain, packed []byte) bool {
	const sizeBytes = 4
	var frame []byte // what is still to be filled of it
	for len(packed) >= sizeBytes {
		size := int64(binary.BigEndian.Uint32(packed))
		packed = packed[sizeBytes:]
		if len(frame) == 0 {
			if size > int64(len(plain)) {
				return false
			}
			frame, plain = plain[:size], plain[size:]
			continue
		}
		if size > int64(len(packed)) {
			return false
		}
		n, err := lz4.UncompressBlock(packed[:size], frame)
		if err != nil {
			return false
		}
		frame = frame[n:]
		packed = packed[size:]
	}
	return len(packed) == 0 && len(frame) == 0 && len(plain) == 0
}
