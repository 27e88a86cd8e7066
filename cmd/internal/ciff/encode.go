package ciff

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// These functions give the bytes that protobuf's own libraries would: the fields in
// order of their numbers, and none whose value is zero.

func appendNumber(dst []byte, field protowire.Number, value uint64) []byte {
	if value == 0 {
		return dst
	}
	return protowire.AppendVarint(protowire.AppendTag(dst, field, protowire.VarintType), value)
}

func appendDouble(dst []byte, field protowire.Number, value float64) []byte {
	if value == 0 {
		return dst
	}
	return protowire.AppendFixed64(protowire.AppendTag(dst, field, protowire.Fixed64Type), math.Float64bits(value))
}

func appendText(dst []byte, field protowire.Number, text []byte) []byte {
	if len(text) == 0 {
		return dst
	}
	return protowire.AppendBytes(protowire.AppendTag(dst, field, protowire.BytesType), text)
}

func appendPosting(dst []byte, gap, freq uint32) []byte {
	dst = protowire.AppendTag(dst, listPosting, protowire.BytesType)
	dst = append(dst, 0) // for its size, which is at most 12
	start := len(dst)
	dst = appendNumber(dst, postingGap, uint64(gap))
	dst = appendNumber(dst, postingFreq, uint64(freq))
	dst[start-1] = byte(len(dst) - start)
	return dst
}
