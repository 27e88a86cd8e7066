// Package tempfile makes temporary files that another process can tell from those
// of one that died. [Create] makes a live one, and [Sweep] clears the dead ones.
package tempfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// Suffix ends the name of every temporary file.
const Suffix = ".ftsblob-tmp"

// Create makes the file ".<stem>.<random>.ftsblob-tmp" in dir. It counts as
// live for as long as it is open.
func Create(dir, stem string, perm fs.FileMode) (*fault.File, error) {
	return CreateIn(fault.FolderAt(dir), stem, perm)
}

// CreateIn is Create in a folder that may be open.
func CreateIn(dir *fault.Folder, stem string, perm fs.FileMode) (*fault.File, error) {
	const maxStem = 200 // leaves room within the usual limit on a name
	stem = strings.ToValidUTF8(stem[:min(len(stem), maxStem)], "")
	for {
		name := fmt.Sprintf(".%s.%016x%s", stem, rand.Uint64(), Suffix)
		f, err := dir.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
		if err != nil {
			return nil, err
		}
		markLive(f.OS)
		// A sweep can come between creating the file and marking it.
		if _, err := dir.OS.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
			return f, nil
		}
		f.Close()
	}
}

// Sweep removes from dir the temporary files of dead processes. It is a
// courtesy, so whatever it cannot do is left for the next one.
func Sweep(dir string) { SweepIn(fault.FolderAt(dir)) }

// SweepIn is Sweep in a folder that may be open.
func SweepIn(dir *fault.Folder) {
	folder, err := dir.OS.OpenFile(".", os.O_RDONLY, 0)
	if err != nil {
		return
	}
	defer folder.Close()
	const entriesAtOnce = 256 // a huge folder is never held whole
	for err == nil {
		var entries []fs.DirEntry
		entries, err = folder.ReadDir(entriesAtOnce)
		for _, entry := range entries {
			name := entry.Name()
			if entry.Type().IsRegular() && strings.HasPrefix(name, ".") && strings.HasSuffix(name, Suffix) {
				removeIfDead(dir.OS, name)
			}
		}
	}
}
