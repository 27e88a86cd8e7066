package parquetscan

import (
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

var errFewValues = errors.New("it has fewer values than its header gives")

// values are those of a page or a dictionary, without the nulls.
type values struct {
	kind    parquet.Kind
	decoded encoding.Values
	count   int

	// Strings are data[offsets[i]:offsets[i+1]].
	data    []byte
	offsets []uint32

	plain   []byte // the page, decompressed
	scratch []byte // for values that cannot be decoded in place
}

// decode reads count values from page, which it may overwrite. What follows them is
// ignored: fastparquet pads its pages.
func (v *values) decode(t parquet.Type, code format.Encoding, page []byte, count int) (err error) {
	v.kind = t.Kind()
	v.count = count
	if count == 0 || v.kind < 0 { // the type of nulls has no kind
		return nil
	}
	decoder := parquet.LookupEncoding(code)
	if decoder == (encoding.NotSupported{}) {
		return unsupported(fmt.Sprintf("has a page in the unknown encoding %d", int32(code)))
	}
	size := fixedBytes(t, count)
	if code == format.Plain && v.kind != parquet.ByteArray {
		page = page[:min(size, int64(len(page)))]
	}
	page = page[:len(page):len(page)] // so that a wrong length cannot reach an earlier page's bytes
	inPlace := v.kind == parquet.ByteArray && decoder.CanDecodeInPlace()
	into := page
	if !inPlace {
		v.scratch = resize(v.scratch, t.EstimateDecodeSize(count, page, decoder))
		into = v.scratch
	}
	if v.kind == parquet.ByteArray {
		v.offsets = resize(v.offsets, count+1)
	}
	if v.decoded, err = t.Decode(t.NewValues(into, v.offsets), page, decoder); err != nil {
		return err
	}
	v.data, v.offsets = v.decoded.Data()
	if int64(len(v.data)) < size || v.kind == parquet.ByteArray && len(v.offsets) <= count {
		return errFewValues
	}
	return nil
}

// fixedBytes returns the size of count values, or 0 if they are strings.
func fixedBytes(t parquet.Type, count int) int64 {
	const bitsPerByte = 8
	if t.Kind() == parquet.FixedLenByteArray {
		return int64(count) * int64(t.Length())
	}
	return (int64(count)*bitsOfKind[t.Kind()] + bitsPerByte - 1) / bitsPerByte
}

var bitsOfKind = map[parquet.Kind]int64{
	parquet.Boolean: 1, parquet.Int32: 32, parquet.Int64: 64, parquet.Int96: 96, parquet.Float: 32, parquet.Double: 64,
}

// bytes is for strings and for byte arrays of a fixed length.
func (v *values) bytes(i int) []byte {
	if v.kind == parquet.ByteArray {
		return v.data[v.offsets[i]:v.offsets[i+1]]
	}
	data, size := v.decoded.FixedLenByteArray()
	return data[i*size : (i+1)*size]
}

func (v *values) at(i int) parquet.Value {
	switch v.kind {
	case parquet.Boolean:
		return parquet.BooleanValue(v.data[i/8]>>(i%8)&1 == 1)
	case parquet.Int32:
		return parquet.Int32Value(v.decoded.Int32()[i])
	case parquet.Int64:
		return parquet.Int64Value(v.decoded.Int64()[i])
	case parquet.Int96:
		return parquet.Int96Value(v.decoded.Int96()[i])
	case parquet.Float:
		return parquet.FloatValue(v.decoded.Float()[i])
	case parquet.Double:
		return parquet.DoubleValue(v.decoded.Double()[i])
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return parquet.ByteArrayValue(v.bytes(i))
	}
	return parquet.NullValue()
}

// resize returns a slice of length n, in the memory of s if that has room. Pages
// are of about one size, so a new one has some to spare.
func resize[T any](s []T, n int) []T {
	const spareShare = 8
	if n > cap(s) {
		return make([]T, n, n+n/spareShare)
	}
	return s[:n]
}
