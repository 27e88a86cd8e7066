package segment

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/fspath"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// folder is the files of a segment folder. A reader finds them by their paths. A
// writer holds the folder open, so that it never touches another that has taken its
// place, and checks its lock before each change.
type folder struct {
	*fault.Folder
	lock *lock // nil for a reader
}

func folderAt(dir string) folder { return folder{Folder: fault.FolderAt(dir)} }

// segmentFiles returns the number of each file that is named as a segment's.
func (f folder) segmentFiles() (map[string]uint64, error) {
	entries, err := f.ReadDir()
	numbers := map[string]uint64{}
	for _, e := range entries {
		if number, ok := segmentdir.Number(e.Name()); ok && e.Type().IsRegular() {
			numbers[e.Name()] = number
		}
	}
	return numbers, err
}

// sweep removes the files of all segments but those to keep. What it cannot remove,
// as Windows cannot a file that a reader has open, is left for the next sweep.
func (f folder) sweep(keep map[uint64]bool) {
	files, _ := f.segmentFiles()
	for name, number := range files {
		if !keep[number] && f.lock.check() == nil {
			_ = f.Remove(name)
		}
	}
}

func (f folder) openSized(name string) (*fault.File, int64, error) {
	file, err := f.Open(name)
	if err != nil {
		return nil, 0, err
	}
	info, err := file.OS.Stat()
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return file, info.Size(), nil
}

func (f folder) readManifest() (*manifest, error) {
	file, size, err := f.openSized(segmentdir.Manifest)
	if err != nil {
		return nil, explainUnread(f.String(), err)
	}
	defer file.Close()
	if size > math.MaxInt {
		return nil, fmt.Errorf("%s: %w: the manifest has %d bytes", f, blob.ErrLimit, size)
	}
	data := make([]byte, size)
	if _, err := file.ReadAt(data, 0); err != nil {
		return nil, err
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f, err)
	}
	return m, nil
}

// explainUnread takes the error of a folder whose manifest could not be opened.
func explainUnread(dir string, err error) error {
	switch info, statErr := os.Stat(dir); {
	case statErr != nil:
		return statErr
	case !info.IsDir():
		return fmt.Errorf("%s: %w: it is a file", dir, ErrNotFolder)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w: it has no %s", dir, ErrNotFolder, segmentdir.Manifest)
	}
	return err
}

// writeFile gives the file the manifest's owner and permissions, so that whoever
// could read the folder still can, and nobody else.
func (f folder) writeFile(name string, fill func(io.Writer) error) error {
	if err := f.lock.check(); err != nil {
		return err
	}
	err := atomicfile.Target{Folder: f.Folder, Name: name, Like: segmentdir.Manifest, Allow: f.lock.check}.Write(fill)
	return cmp.Or(f.lock.check(), err) // a lost lock is the cause of whatever else went wrong
}

func (f folder) writeManifest(m *manifest) error {
	return f.writeFile(segmentdir.Manifest, m.writeTo)
}

func copyOf(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// claim opens and locks dir, and returns its last commit, or starts a new folder.
func claim(dir string, mustExist bool) (folder, *manifest, error) {
	if !mustExist {
		if err := makeFolder(dir); err != nil {
			return folder{}, nil, err
		}
	}
	// Before it is opened, which for a pipe would wait.
	if err := explainUnread(dir, nil); err != nil {
		return folder{}, nil, err
	}
	opened, err := fault.OpenFolder(dir)
	if err != nil {
		return folder{}, nil, err
	}
	f := folder{Folder: opened}
	m, err := f.lockAndRead(mustExist)
	if err != nil {
		return folder{}, nil, errors.Join(err, f.release())
	}
	return f, m, nil
}

// makeFolder follows a link that leads to nothing yet.
func makeFolder(dir string) error {
	target, err := fspath.Follow(cmp.Or(strings.TrimRight(dir, "/"), dir))
	if err != nil {
		return err
	}
	if err := fault.Mkdir(target, 0o777); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (f *folder) lockAndRead(mustExist bool) (m *manifest, err error) {
	// A folder that is refused is left without a lock file.
	if _, err := f.lastCommit(mustExist); err != nil {
		return nil, err
	}
	if f.lock, err = takeLock(f.Folder); err != nil {
		return nil, err
	}
	if m, err = f.lastCommit(mustExist); err != nil {
		return nil, err
	}
	if m == nil {
		return f.start()
	}
	// A writer that died may have swapped the manifest and not synced. What
	// the one before names must stay until it cannot come back.
	return m, atomicfile.Sync(f.Folder)
}

// release undoes claim.
func (f folder) release() (err error) {
	if f.lock != nil {
		err = f.lock.Unlock()
	}
	return errors.Join(err, f.OS.Close())
}

// lastCommit returns nil where a new folder may be started.
func (f folder) lastCommit(mustExist bool) (*manifest, error) {
	// Listed first, since another writer makes no segment before its manifest.
	files, listErr := f.segmentFiles()
	m, err := f.readManifest()
	switch {
	case mustExist || !errors.Is(err, ErrNotFolder):
		return m, err
	case listErr != nil:
		return nil, errors.Join(err, listErr)
	case len(files) > 0:
		return nil, fmt.Errorf("%w, but files that are named as segments, which a new one would clear", err)
	}
	return nil, nil
}

// start commits an empty folder, so that no segment is ever without a manifest.
func (f folder) start() (*manifest, error) {
	withoutLinks, err := filepath.EvalSymlinks(f.String())
	if err != nil {
		return nil, err
	}
	if err := atomicfile.SyncFolder(filepath.Join(withoutLinks, "..")); err != nil {
		return nil, err
	}
	m := &manifest{NextSegment: 1}
	return m, f.writeManifest(m)
}
