package blob

import (
	"errors"
	"fmt"
)

// Errors, for use with errors.Is.
var (
	// ErrCorrupt matches every CorruptError.
	ErrCorrupt = errors.New("damaged blob")
	// ErrNotBlob is a file that starts as neither format does.
	ErrNotBlob = errors.New("not a blob")
	// ErrUnsupported is a blob with a version or a feature from a later release.
	ErrUnsupported = errors.New("unsupported blob")
	// ErrClosed is any use of a Reader, or of what it returned, after Close.
	ErrClosed = errors.New("the blob is closed")
	// ErrOptions is a setting that cannot work.
	ErrOptions = errors.New("invalid options")
	// ErrNoDocument is a document number that a blob does not have.
	ErrNoDocument = errors.New("no such document")
	// ErrSchema is a column or a setting that a blob cannot have, or columns
	// that do not match a blob's.
	ErrSchema = errors.New("invalid schema")
	// ErrColumnsNeeded is an infino blob of several columns that was opened
	// without their names.
	ErrColumnsNeeded = errors.New("the infino format does not store which column is which")
	// ErrLimit is something larger than a blob can hold.
	ErrLimit = errors.New("over the limit")
	// ErrFinal is a merge of a blob from which common terms were dropped.
	ErrFinal = errors.New("the blob is final")
)

// CorruptError says where a blob is damaged.
type CorruptError struct {
	// Section is the name of a Section, and Column that of its column, if any.
	Section, Column string
	// Offset is a place in the file at or shortly before the damage.
	Offset int64
	Reason string
}

func (e *CorruptError) Error() string {
	return fmt.Sprintf("%v: section %s, offset %d: %s", ErrCorrupt, sectionLabel(e.Section, e.Column), e.Offset, e.Reason)
}

func sectionLabel(name, column string) string {
	if column == "" {
		return name
	}
	return fmt.Sprintf("%s of column %q", name, column)
}

// Unwrap returns ErrCorrupt.
func (e *CorruptError) Unwrap() error { return ErrCorrupt }

// DuplicateIDError is a string id that two documents share.
type DuplicateIDError struct {
	ID string
	// First and Second are their numbers in the blob that was being written.
	First, Second uint32
}

func (e *DuplicateIDError) Error() string {
	return fmt.Sprintf("the id %q is repeated: documents %d and %d both have it", e.ID, e.First, e.Second)
}
