package blob

import (
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Errors, for use with errors.Is.
var (
	// ErrCorrupt matches every CorruptError.
	ErrCorrupt = paged.ErrCorrupt
	// ErrNotBlob is a file that starts as neither format does.
	ErrNotBlob = errors.New("not a blob")
	// ErrUnsupported is a blob with a version or a feature from a later release.
	ErrUnsupported = format.ErrUnsupported
	// ErrClosed is any use of a Reader, or of what it returned, after Close.
	ErrClosed = paged.ErrClosed
	// ErrChanged is a blob in a Storage that was replaced or removed while it was open.
	ErrChanged = errors.New("the blob has changed since it was opened")
	// ErrOptions is a setting that cannot work.
	ErrOptions = errors.New("invalid options")
	// ErrNoDocument is a document number that a blob does not have.
	ErrNoDocument = errors.New("no such document")
	// ErrSchema is a column or a setting that a blob cannot have, or columns
	// that do not match a blob's.
	ErrSchema = format.ErrSchema
	// ErrColumnsNeeded is an infino blob of several columns that was opened
	// without their names.
	ErrColumnsNeeded = format.ErrColumnsNeeded
	// ErrLimit is something larger than a blob can hold.
	ErrLimit = format.ErrLimit
	// ErrNoPositions is a call for the positions of a column that keeps none.
	ErrNoPositions = errors.New("it was built without positions")
	// ErrNotStored is a call for the text of a column that keeps none.
	ErrNotStored = errors.New("it was built without stored text")
	// ErrStream is a term stream that breaks the rules of posting.Stream, ids that
	// do not match their stream, or stored text out of order.
	ErrStream = errors.New("invalid term stream")
	// ErrFinal is a merge of a blob from which common terms were dropped.
	ErrFinal = errors.New("the blob is final")
)

// CorruptError says where a blob is damaged. A pointer to it is an error that
// unwraps to ErrCorrupt. Its fields are:
//
//	Section string // the name of a Section
//	Column  string // that of the section's column, if it has one
//	Offset  int64  // a place in the file at or shortly before the damage
//	Reason  string
type CorruptError = paged.CorruptError

// DuplicateIDError is a string id that two documents share.
type DuplicateIDError struct {
	ID string
	// First and Second are their numbers in the blob that was being written.
	First, Second uint32
}

func (e *DuplicateIDError) Error() string {
	return fmt.Sprintf("the id %q is repeated: documents %d and %d both have it", e.ID, e.First, e.Second)
}
