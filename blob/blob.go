// Package blob writes, reads, verifies and merges full-text index blobs, in the
// compact format and in infino's. docs/format-compact.md and
// docs/format-infino.md give their bytes.
//
// Open, FromBytes, FromReaderAt and OpenOptions.FromStorage give a Reader. It has a Column
// for each column of text, a Column finds a Term, and a Cursor steps through the term's
// postings. Merge makes one blob of several Readers. Write makes one of term streams; most
// programs leave that to fts.Builder. A Schema says what a blob's columns are, and Resources
// bound the work of writing it.
package blob

import (
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
)

// Limits of a blob.
const (
	// MaxDocuments, 2^32 - 1, is the most documents; they are numbered from zero.
	MaxDocuments = format.MaxDocuments
	// MaxColumns, 10,000, is the most columns.
	MaxColumns = format.MaxColumns
	// MaxNameBytes, 255, is the longest name of a column or an analyzer.
	MaxNameBytes = format.MaxNameBytes
	// MaxIDBytes, 1,024, is the longest string id.
	MaxIDBytes = format.MaxIDBytes
)

// ColumnInfo is what a blob records of a column besides its index. Its fields are:
//
//	Name            string
//	Analyzer        string // the Name of an analysis.Analyzer
//	AnalyzerVersion int    // and its Version
//	BuiltinAnalyzer bool   // whether it is a built-in one, other than unicode, unicode-accents, english, ascii and keyword
//	Positions       bool   // whether it keeps where in a cell each term occurs
//	Stored          bool   // whether it keeps its text
//	Unindexed       bool   // whether it keeps only that, and has no terms
//	GivenLengths    bool   // whether its lengths came with its postings, and need not be the sums of their frequencies
//
// BuiltinAnalyzer tells such an analyzer from a program's own of the same name.
// fts.Column.Info fills in all fields but GivenLengths, which is for indexes from other
// engines. Such a column has no positions, and a cell with a posting has a length of 1 or
// more. Write cannot check that its postings carry the lengths of its empty term.
type ColumnInfo = format.ColumnInfo

// Pruning says what a build leaves out of the index. The zero value leaves out
// nothing. Its fields are:
//
//	// MaxTokens keeps only that many tokens of a cell, the first.
//	MaxTokens uint32
//	// MaxDistinctTokens keeps only the first so many different tokens of a
//	// cell, each with all its repeats.
//	MaxDistinctTokens uint32
//	// MaxDocShare, above 0 and below 1, drops the terms of a column that are
//	// in more than that share of all documents. Lengths still count them. Such
//	// a blob cannot be merged, since the terms cannot be brought back.
//	MaxDocShare float64
type Pruning = format.Pruning

// ColumnStats are the totals of a column. Its fields are:
//
//	Terms    int64  // distinct terms
//	Postings int64  // (term, document) pairs
//	Tokens   int64  // the sum of the lengths of its cells
//	NonEmpty uint32 // documents that have a token in it
type ColumnStats = format.ColumnStats

// Schema is all that is settled before the first term is written.
type Schema struct {
	Format  Format
	Columns []ColumnInfo
	Pruning Pruning
}

// Check reports what is wrong with the schema, as an ErrSchema.
func (s Schema) Check() error {
	if !s.Format.known() {
		return fmt.Errorf("%w: unknown %v", ErrSchema, s.Format)
	}
	return s.Format.traits().CheckSchema(s.Columns, s.Pruning)
}
