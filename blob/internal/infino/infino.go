// Package infino reads and writes the format of the infino engine, whose every byte
// is in docs/format-infino.md:
//
//	header (48) | dictionary, CRC | postings, CRC | directory, CRC | (lengths, CRC) per column
//
// The dictionary is one FST of name, 0x1F, term. A term with several postings has
// an entry in the postings, which list.go draws. The directory has an entry for each
// column, and a column's lengths are 4 bytes for each document.
package infino

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

const (
	magic   = "INFFTS01"
	version = 1

	headerBytes         = 48
	directoryEntryBytes = 16
	lengthBytes         = 4
	separator           = 0x1f
)

// A value of the dictionary is, from its lowest bit on, one of
//
//	1 | document (32) | frequency (30)          for a term in one document
//	0 | entry's offset (42) | its size (21)     for a term in more
const (
	freqShift = 1 + 32
	maxFreq   = 1<<30 - 1
	sizeShift = 1 + 42
	maxOffset = 1<<42 - 1
	maxSize   = 1<<21 - 1 // stands for any larger one too
)

// header is the header as it is stored.
type header struct {
	Magic                           [format.MagicBytes]byte
	Version                         uint32
	Columns, Documents, Terms       uint32
	Dictionary, Postings, Directory int64
}

// Where fields of the header start, for errors.
const (
	headerColumnsAt = 12
	headerTermsAt   = 20
	headerOffsetsAt = 24
)

// directoryEntry is a column's entry as it is stored.
type directoryEntry struct {
	Column        uint32
	Lengths       int64
	ScaledAverage uint32
}

var le = binary.LittleEndian

// Codec is the infino format.
type Codec struct{}

// Traits implements format.Codec.
func (Codec) Traits() format.Traits {
	return format.Traits{Name: "infino", Magic: magic, LeastWithBounds: 2, ReservedPrefix: "inf."}
}
