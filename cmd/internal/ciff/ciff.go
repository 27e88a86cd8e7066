// Package ciff writes and reads the Common Index File Format. docs/ciff.md tells what
// becomes of a blob in it, and of such a file in a blob.
//
// [Export] writes one column of a blob. [Read] goes the other way: a decoder takes the
// messages apart, a sorter puts lists, records and ids in order through scratch, and
// the [Index] that results gives them to blob.Write as term streams.
//
// A list may be larger than memory, so no message is ever held whole. That rules out
// protobuf's generated code, and leaves its package protowire.
package ciff

import (
	"math"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
)

// A file is a row of protobuf messages, each after its size as a varint:
//
//	Header | a PostingsList for each term | a DocRecord for each document
//
// These are the numbers of their fields.
const (
	headerVersion        protowire.Number = 1 // int32
	headerLists          protowire.Number = 2 // int32: in this file
	headerDocuments      protowire.Number = 3 // int32: in this file
	headerTotalLists     protowire.Number = 4 // int32: in the index that it came from
	headerTotalDocuments protowire.Number = 5 // int32: likewise
	headerTokens         protowire.Number = 6 // int64
	headerAverageLength  protowire.Number = 7 // double
	headerDescription    protowire.Number = 8 // string

	listTerm    protowire.Number = 1 // string
	listDocFreq protowire.Number = 2 // int64
	listTokens  protowire.Number = 3 // int64: the sum of the frequencies
	listPosting protowire.Number = 4 // a Posting, repeated

	postingGap  protowire.Number = 1 // int32: the document, less the one before
	postingFreq protowire.Number = 2 // int32

	recordDoc    protowire.Number = 1 // int32
	recordID     protowire.Number = 2 // string
	recordLength protowire.Number = 3 // int32
)

const (
	version = 1
	// maxNumber is the most that an int32 holds.
	maxNumber = math.MaxInt32
	// maxMessageBytes is protobuf's own limit.
	maxMessageBytes = math.MaxInt32
)

// numberedNote ends the description of a file in which an id that is its document's
// number only stands in for none.
const numberedNote = "; documents without an id have their number"

// IsName reports whether a path ends in .ciff or .ciff.gz.
func IsName(path string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".ciff")
}
