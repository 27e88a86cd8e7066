package format

import (
	"context"
	"fmt"
)

// Limits of one stored cell, which package blob exports under the same names.
const (
	MaxStoredBytes  = 1 << 30
	MaxStoredValues = 1 << 24
)

// StoredPiece is blob.StoredPiece, where its fields are documented.
type StoredPiece struct {
	Doc       uint32
	Text      []byte
	Continues bool
}

// StoredSource gives yield the stored text of a column, in order.
type StoredSource func(yield func(StoredPiece) error) error

// StoredStats is blob.StoredStats, where its fields are documented.
type StoredStats struct {
	Cells         uint32
	Values, Bytes int64
}

// Stored is the stored text of one column. It is safe for concurrent use.
type Stored interface {
	Stats() StoredStats
	// Cell returns the values of a document, in memory of their own.
	Cell(doc uint32) ([][]byte, error)
	// Each is a StoredSource that keeps nothing in memory.
	Each(yield func(StoredPiece) error) error
	Verify(ctx context.Context) error
}

// StoringEncoder is the Encoder of a format that holds stored text.
type StoringEncoder interface {
	// WriteStored is called for each stored column, in byte order of their names,
	// before the first StartColumn. It may use so many cores, and so much memory.
	WriteStored(column int, text StoredSource, threads int, memory int64) error
}

// StoredTooLarge returns the error for a cell that is over the limits.
func StoredTooLarge(column string, doc uint32) error {
	return fmt.Errorf("%w: document %d has more than %d bytes or %d values to store in column %q",
		ErrLimit, doc, MaxStoredBytes, MaxStoredValues, column)
}
