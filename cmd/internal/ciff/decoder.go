package ciff

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/encoding/protowire"
)

const decoderBytes = 64 << 10

var errTruncated = errors.New("the file is cut short")

// decoder reads protobuf's wire format through a fixed buffer, so a size that the
// file claims is never allocated. The first error sticks, and all values are zero after it.
type decoder struct {
	ctx    context.Context
	source io.Reader
	buffer []byte
	unread []byte // of the buffer
	filled int64  // the offset of the end of unread
	ended  error  // what the source gave last
	err    error
}

// field is the tag of a field, in a message that ends at the offset end.
type field struct {
	number protowire.Number
	kind   protowire.Type
	end    int64
}

func newDecoder(ctx context.Context, source io.Reader) *decoder {
	return &decoder{ctx: ctx, source: source, buffer: make([]byte, decoderBytes)}
}

func (d *decoder) offset() int64 { return d.filled - int64(len(d.unread)) }

func (d *decoder) fail(err error) {
	if d.err == nil && err != nil {
		d.err = err
		d.unread = nil
	}
}

func (d *decoder) failf(format string, args ...any) { d.fail(fmt.Errorf(format, args...)) }

// fill makes so many bytes unread, unless the file ends first.
func (d *decoder) fill(bytes int) {
	for len(d.unread) < bytes && d.ended == nil && d.err == nil {
		kept := copy(d.buffer, d.unread)
		var added int
		added, d.ended = d.source.Read(d.buffer[kept:])
		d.unread = d.buffer[:kept+added]
		d.filled += int64(added)
		d.fail(d.ctx.Err())
	}
	if len(d.unread) < bytes && !errors.Is(d.ended, io.EOF) {
		d.fail(d.ended)
	}
}

func (d *decoder) atEnd() bool {
	d.fill(1)
	return len(d.unread) == 0
}

func (d *decoder) varint() uint64 {
	if len(d.unread) > 0 && d.unread[0] < 0x80 {
		value := d.unread[0]
		d.unread = d.unread[1:]
		return uint64(value)
	}
	d.fill(binary.MaxVarintLen64)
	value, size := protowire.ConsumeVarint(d.unread)
	switch {
	case size > 0:
		d.unread = d.unread[size:]
	case len(d.unread) < binary.MaxVarintLen64:
		d.fail(errTruncated)
	default:
		d.failf("a number has more than 64 bits")
	}
	return value
}

// openMessage reads the size of a message of the file, and returns where it ends.
func (d *decoder) openMessage() (end int64) {
	size := d.varint()
	if size > maxMessageBytes {
		d.failf("the message claims %d bytes, and protobuf's limit is 2 GiB", size)
		return 0
	}
	return d.offset() + int64(size)
}

// next reads a tag, unless the message has ended.
func (d *decoder) next(end int64) (f field, ok bool) {
	if d.offset() > end {
		d.failf("a field runs past the end of its message")
	}
	if d.offset() == end || d.err != nil {
		return f, false
	}
	f.number, f.kind = protowire.DecodeTag(d.varint())
	f.end = end
	if !f.number.IsValid() {
		d.failf("a field has no valid number, so this is not protobuf")
	}
	return f, d.err == nil
}

func (d *decoder) expect(f field, kind protowire.Type) {
	if f.kind != kind {
		d.failf("field %d has the wire type %d, and in CIFF it has %d", f.number, f.kind, kind)
	}
}

// open reads the size of a string or an inner message, and returns where it ends.
func (d *decoder) open(f field) (end int64) {
	d.expect(f, protowire.BytesType)
	size := d.varint()
	if size > maxMessageBytes || d.offset()+int64(size) > f.end {
		d.failf("field %d claims %d bytes, which run past the end of its message", f.number, size)
		return 0
	}
	return d.offset() + int64(size)
}

func (d *decoder) int64(f field) int64 {
	d.expect(f, protowire.VarintType)
	return int64(d.varint())
}

// count reads an int32 that must not be negative.
func (d *decoder) count(f field, name string) uint32 {
	value := d.int64(f)
	if value < 0 || value > maxNumber {
		d.failf("%s is %d, and must be from 0 to %d", name, value, maxNumber)
		return 0
	}
	return uint32(value)
}

// text reads a string into dst, but only up to limit bytes of it.
func (d *decoder) text(f field, dst []byte, limit int) (_ []byte, isWhole bool) {
	end := d.open(f)
	isWhole = end-d.offset() <= int64(limit)
	dst = dst[:0]
	for piece := d.take(end); len(piece) > 0; piece = d.take(end) {
		dst = append(dst, piece[:min(len(piece), limit-len(dst))]...)
	}
	return dst, isWhole
}

// take returns some of the bytes before the offset end, and none once it is there.
func (d *decoder) take(end int64) []byte {
	if d.offset() >= end {
		return nil
	}
	if d.atEnd() {
		d.fail(errTruncated)
		return nil
	}
	piece := d.unread[:min(int64(len(d.unread)), end-d.offset())]
	d.unread = d.unread[len(piece):]
	return piece
}

// skip passes over a field that is unknown or not needed.
func (d *decoder) skip(f field) {
	var end int64
	switch f.kind {
	case protowire.VarintType:
		d.varint()
	case protowire.Fixed32Type:
		end = d.offset() + int64(protowire.SizeFixed32())
	case protowire.Fixed64Type:
		end = d.offset() + int64(protowire.SizeFixed64())
	case protowire.BytesType:
		end = d.open(f)
	default:
		d.failf("field %d has the wire type %d, which CIFF does not use", f.number, f.kind)
	}
	for d.offset() < end && d.err == nil {
		d.take(end)
	}
}
