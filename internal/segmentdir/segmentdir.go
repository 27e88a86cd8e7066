// Package segmentdir names the files of a segment folder. Package segment writes
// them, and the commands must know them so as not to index or overwrite them.
//
//	ftsblob.manifest        the last commit
//	ftsblob.lock            empty; the one writer holds a lock on it
//	segment-00000012.fts    the blob of segment 12
//	segment-00000012.bloom  its filter
//
// No file of another name is ever touched.
package segmentdir

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ftsblob/ftsblob/internal/fspath"
)

// The files that every folder has.
const (
	Manifest = "ftsblob.manifest"
	Lock     = "ftsblob.lock"
)

const (
	segmentPrefix = "segment-"
	leastDigits   = 8
	blobSuffix    = ".fts"
	filterSuffix  = ".bloom"
)

// Blob returns the name of a segment's blob.
func Blob(number uint64) string { return stem(number) + blobSuffix }

// Filter returns the name of a segment's filter.
func Filter(number uint64) string { return stem(number) + filterSuffix }

func stem(number uint64) string { return fmt.Sprintf("%s%0*d", segmentPrefix, leastDigits, number) }

// Number undoes Blob and Filter. Segments count from 1.
func Number(name string) (number uint64, ok bool) {
	digits, _ := cutDigits(name)
	number, err := strconv.ParseUint(digits, 10, 64)
	if err != nil || number == 0 || name != Blob(number) && name != Filter(number) {
		return 0, false
	}
	return number, true
}

// cutDigits returns the digits of a name that has the form of a segment's.
func cutDigits(name string) (digits string, ok bool) {
	rest, hasPrefix := strings.CutPrefix(name, segmentPrefix)
	suffix := strings.TrimLeft(rest, "0123456789")
	digits = strings.TrimSuffix(rest, suffix)
	return digits, hasPrefix && len(digits) >= leastDigits && (suffix == blobSuffix || suffix == filterSuffix)
}

// Is reports whether dir has a manifest, even a damaged one.
func Is(dir string) bool {
	_, err := os.Stat(fspath.Join(dir, Manifest))
	return err == nil
}

// Owns reports whether path is in a segment folder, under a name of the folder's
// own. Writing there either damages the folder, or is cleared by its next writer.
func Owns(path string) bool {
	if target, err := fspath.Follow(path); err == nil {
		path = target
	}
	return IsOwnName(filepath.Base(path)) && Is(fspath.Dir(path))
}

// IsOwnName reports whether a segment folder keeps a name for its own files.
func IsOwnName(name string) bool {
	_, namedAsSegment := cutDigits(name)
	return name == Manifest || name == Lock || namedAsSegment
}
