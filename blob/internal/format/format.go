// Package format is what the two formats share: the interface that each implements,
// and the types that pass through it. Package blob stands above that interface, and
// packages compact and infino below.
//
// A Codec is a format. To read, it opens a file as a Blob, which has a Column for
// each column. A Column finds Terms, and a List reads a term's postings, Block by
// Block. An Audit is the format's part in verifying all that. To write, a Codec
// gives an Encoder, which package blob feeds with Jobs cut from the term streams.
package format

import (
	"context"

	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Codec is a format.
type Codec interface {
	Traits() Traits
	// Open reads a file whose head starts with the format's magic. A format that
	// does not record its schema takes it from given.
	Open(f *paged.File, head []byte, given []ColumnInfo) (*Blob, error)
	NewEncoder(t Target) Encoder
}

// Traits are the facts about a format that code above it needs.
type Traits struct {
	Name  string
	Magic string
	// HoldsIDs is set if documents may have string ids.
	HoldsIDs bool
	// HoldsPositions is set if a column may keep positions.
	HoldsPositions bool
	// HoldsStored is set if a column may be stored. The Encoder is then a StoringEncoder.
	HoldsStored bool
	// HoldsGivenLengths is set if a column's lengths may be other than the sums of its frequencies.
	HoldsGivenLengths bool
	// RecordsSchema is set if a blob tells its own columns, analyzers and pruning.
	RecordsSchema bool
	// LeastWithBounds is the fewest postings of a list that stores score bounds.
	LeastWithBounds uint32
	// ReservedPrefix, if set, starts no column's name.
	ReservedPrefix string
}

// Every blob starts with its head: a magic, and a version of 4 bytes.
const (
	MagicBytes = 8
	HeadBytes  = MagicBytes + 4
)

// Blob is an open blob. All of it is safe for concurrent use.
type Blob struct {
	Documents uint32
	Pruning   Pruning
	// Columns is in order of registration.
	Columns []Column
	// Stored has the text of each stored column, by its number.
	Stored map[int]Stored
	// IDs is nil if no document has one.
	IDs IDs
	// HasUnknownFeatures is set if parts from a later release were passed over.
	HasUnknownFeatures bool
	NewAudit           func(ctx context.Context) Audit
	// View returns the blob as it is read through a view of its file. The two share all
	// that either loads.
	View func(view *paged.File) *Blob
	// WantHitTables, unless it is nil, wants the tables that lead to ids and stored text, as
	// far as they are small. It is for a far file.
	WantHitTables func()
}

// IDs are the string ids of a blob.
type IDs interface {
	// Terms has each id as a term, whose one posting is its document.
	Terms() Column
	// ID returns "" for a document that has none.
	ID(doc uint32) (string, error)
	// Each calls use with the ids of docs, in order, and keeps none in memory.
	Each(docs DocRange, use func(doc uint32, id []byte) error) error
}

// Audit checks what only the format knows of a blob, while package blob walks over
// its postings. The methods are listed in the order of their calls, and the columns
// come in byte order of their names.
type Audit interface {
	Checksums() error
	// StartColumn takes the sum of the column's lengths.
	StartColumn(c Column, tokens int64)
	// Block checks the stored bounds of a block, the given one of an open list.
	Block(t *Term, list List, number int, b *Block, freqs, lengths []uint32) error
	// EndList checks the place of a list, in which so many postings were found.
	EndList(t *Term, postings uint32) error
	EndColumn(found ColumnStats) error
	Finish() error
}
