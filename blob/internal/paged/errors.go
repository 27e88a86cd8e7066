package paged

import (
	"errors"
	"fmt"
)

// Errors that package blob exports under the same names.
var (
	ErrCorrupt = errors.New("damaged blob")
	ErrClosed  = errors.New("the blob is closed")
)

// CorruptError is blob.CorruptError, where its fields are documented.
type CorruptError struct {
	Section, Column string
	Offset          int64
	Reason          string
}

func (e *CorruptError) Error() string {
	return fmt.Sprintf("%v: section %s, offset %d: %s", ErrCorrupt, sectionLabel(e.Section, e.Column), e.Offset, e.Reason)
}

// Unwrap returns ErrCorrupt.
func (e *CorruptError) Unwrap() error { return ErrCorrupt }

func sectionLabel(name, column string) string {
	if column == "" {
		return name
	}
	return fmt.Sprintf("%s of column %q", name, column)
}
