// Package segment keeps an index that grows: a folder of blobs, and a manifest
// that says which of them count.
//
// One [Writer] adds, replaces and deletes documents, merges segments in the
// background, and commits. Any number of processes [Open] a [Snapshot] of the last
// commit, and search it as one blob. docs/segments.md tells more.
//
// # Inside
//
// A segment is an open blob with its Bloom filter, which lets a lookup pass over
// segments that lack a key. It never changes, so all who use it share it. The writer
// gathers new documents in pending, and holds each segment as a part, whose deletions
// still grow. A snapshot holds it as a view, whose deletions are fixed. The store
// writes and opens segments, and a commit swaps the manifest that lists them.
// Package segmentdir names the files.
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
	// ErrLockLost is a Writer whose folder or lock file was moved, removed or replaced,
	// so that another may have taken over. It changes nothing from then on.
	ErrLockLost = errors.New("the writer has lost its lock")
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
