// Package compact reads and writes this library's own format, whose every byte is
// in docs/format-compact.md. The file is a row of checksummed pages, and their
// payload is
//
//	header     magic (8), version (4)
//	stored     text, text-table, text-index, for each stored column in byte order of the names
//	a column   lengths, length-index, positions, postings, terms, term-index
//	...        the other columns, in byte order of their names
//	the ids    id-terms, id-term-index, ids, id-index
//	contents   counts, features, and where each section is
//	footer     offset of the contents (8), CRC32C of all before the footer (4), magic (8)
//
// Each kind of section has a file here, which draws it and holds its reader. Its writer
// is there too, or beside it in a file that ends in _write.go.
// A new section also gets a span in toc.go, and is then opened in open.go,
// written in write.go and checked in verify.go. A block of terms or ids is coded in coder.go.
package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

const (
	magic       = "FTSBLOB\x00"
	version     = 1
	headerBytes = format.HeadBytes
	footerBytes = 20
)

// footer is the footer as it is stored.
type footer struct {
	Contents int64
	// Sum ties the pages together: each alone is as sound in another blob.
	Sum   uint32
	Magic [format.MagicBytes]byte
}

// Codec is the compact format.
type Codec struct{}

// Traits implements format.Codec.
func (Codec) Traits() format.Traits {
	return format.Traits{
		Name:              "compact",
		Magic:             magic,
		HoldsIDs:          true,
		HoldsPositions:    true,
		HoldsStored:       true,
		HoldsGivenLengths: true,
		RecordsSchema:     true,
		LeastWithBounds:   posting.BlockSize,
	}
}
