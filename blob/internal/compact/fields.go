package compact

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// fields takes varints and strings off the front of some bytes. Once one is
// missing or out of range, bad is set and all give zero, so a caller may check
// once at the end.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) fail() { *f = fields{bad: true} }

func (f *fields) uvarint() uint64 {
	if rest := f.rest; len(rest) > 0 && rest[0] < 0x80 {
		f.rest = rest[1:]
		return uint64(rest[0])
	}
	v, n := binary.Uvarint(f.rest)
	if n <= 0 {
		f.fail()
		return 0
	}
	f.rest = f.rest[n:]
	return v
}

// uvarintAt is for the hottest loops, where it is quicker than fields. It returns the varint
// at an offset, and the offset after it. After a missing or malformed one, that is past data.
func uvarintAt(data []byte, at int) (v uint64, next int) {
	for shift := 0; uint(at) < uint(len(data)) && shift < 63; shift += 7 {
		b := data[at]
		at++
		v |= uint64(b&0x7f) << (shift & 63)
		if b < 0x80 {
			return v, at
		}
	}
	return 0, len(data) + 1
}

// wordAt returns the four bytes at an offset, or zero if there are fewer.
func wordAt(data []byte, at int) uint32 {
	if at+4 > len(data) {
		return 0
	}
	return binary.LittleEndian.Uint32(data[at : at+4])
}

// upTo takes a number from 0 to limit.
func (f *fields) upTo(limit int64) int64 {
	v := f.uvarint()
	if limit < 0 || v > uint64(limit) {
		f.fail()
		return 0
	}
	return int64(v)
}

func (f *fields) uint32() uint32 { return uint32(f.upTo(math.MaxUint32)) }
func (f *fields) int64() int64   { return f.upTo(math.MaxInt64) }

func (f *fields) take(n int64) []byte {
	if n > int64(len(f.rest)) {
		f.fail()
		return nil
	}
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// counted takes bytes that their number precedes.
func (f *fields) counted() []byte { return f.take(f.int64()) }

// spanFrom takes the size of a span that starts at start, and ends at limit or before.
func (f *fields) spanFrom(start, limit int64) paged.Span {
	return paged.Span{Start: start, End: start + f.upTo(limit-start)}
}

// done reports whether all was taken, and all was well.
func (f *fields) done() bool { return !f.bad && len(f.rest) == 0 }

func appendNumber[N ~int | ~int64 | ~uint32 | ~uint64](dst []byte, n N) []byte {
	return binary.AppendUvarint(dst, uint64(n))
}

// numberSize returns the bytes of a varint.
func numberSize(n uint64) int { return (9*bits.Len64(n|1) + 64) >> 6 } // 9/64 is 1/7, near enough

func appendCounted[S string | []byte](dst []byte, s S) []byte {
	return append(appendNumber(dst, len(s)), s...)
}

// A front-coded string is the bytes that it shares with the one before, and the
// bytes that follow. Both counts are in one byte, shared first; where one is 15,
// a varint adds to it.
const longCount = 15

func appendFrontCoded(dst []byte, shared int, s []byte) []byte {
	suffix := len(s) - shared
	dst = append(dst, byte(min(shared, longCount)<<4|min(suffix, longCount)))
	if shared >= longCount {
		dst = appendNumber(dst, shared-longCount)
	}
	if suffix >= longCount {
		dst = appendNumber(dst, suffix-longCount)
	}
	return append(dst, s[shared:]...)
}

func frontCodedSize(shared, length int) int {
	suffix := length - shared
	size := 1 + suffix
	if shared >= longCount {
		size += numberSize(uint64(shared - longCount))
	}
	if suffix >= longCount {
		size += numberSize(uint64(suffix - longCount))
	}
	return size
}

// frontCoded takes a string of at most limit bytes, as its two parts.
func (f *fields) frontCoded(prev []byte, limit int64) (shared int, suffix []byte) {
	counts := f.take(1)
	if f.bad {
		return 0, nil
	}
	kept := int64(counts[0] >> 4)
	added := int64(counts[0] & longCount)
	if kept == longCount {
		kept += f.upTo(limit)
	}
	if added == longCount {
		added += f.upTo(limit)
	}
	if kept > int64(len(prev)) || kept+added > limit {
		f.fail()
		return 0, nil
	}
	return int(kept), f.take(added)
}

// sharedPrefixByWords is quicker than sharedPrefix where more than a byte or two are likely shared.
func sharedPrefixByWords(a, b []byte) (n int) {
	for ; len(a) >= wordBytes && len(b) >= wordBytes; a, b = a[wordBytes:], b[wordBytes:] {
		if differing := binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b); differing != 0 {
			return n + bits.TrailingZeros64(differing)/8
		}
		n += wordBytes
	}
	return n + sharedPrefix(a, b)
}

func sharedPrefix(a, b []byte) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
