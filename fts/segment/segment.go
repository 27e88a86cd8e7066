// Package segment keeps an index that grows: a folder of blobs, and a manifest
// that says which of them count.
//
// One [Writer] adds, replaces and deletes documents, merges segments in the
// background, and commits. Any number of processes [Open] a [Snapshot] of the last
// commit, and search it as one blob. docs/segments.md tells more.
package segment

import (
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
)

// Errors, for use with errors.Is. Those of package blob serve a folder too: damage
// to any of its files is a blob.ErrCorrupt, and a manifest from a later release a
// blob.ErrUnsupported.
var (
	// ErrNotFolder is a folder without a manifest, or something that is no folder.
	ErrNotFolder = errors.New("not a segment folder")
	// ErrLocked is a folder that another Writer has open.
	ErrLocked = errors.New("another writer has the folder open")
	// ErrClosed is any use of a Writer or a Snapshot after Close.
	ErrClosed = errors.New("the segment folder is closed")
	// ErrMerge wraps the cause of a failed merge, which has changed nothing.
	ErrMerge = errors.New("a merge failed")
)

// damage is a blob.ErrCorrupt outside any blob.
type damage struct{ reason string }

func damaged(format string, args ...any) error { return damage{fmt.Sprintf(format, args...)} }

func (d damage) Error() string { return "damaged segment folder: " + d.reason }

func (damage) Unwrap() error { return blob.ErrCorrupt }
