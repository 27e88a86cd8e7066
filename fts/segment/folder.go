package segment

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// folder is the path of a segment folder.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

// segmentFiles returns the number of each file that is named as a segment's.
func (f folder) segmentFiles() (map[string]uint64, error) {
	entries, err := fault.ReadDir(string(f))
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
		if !keep[number] {
			_ = fault.Remove(f.path(name))
		}
	}
}

func (f folder) readManifest() (*manifest, error) {
	data, err := fault.ReadFile(f.path(segmentdir.Manifest))
	if err != nil {
		return nil, f.explain(err)
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f, err)
	}
	return m, nil
}

// explain takes the error of a manifest that could not be read.
func (f folder) explain(err error) error {
	switch info, statErr := os.Stat(string(f)); {
	case statErr != nil:
		return statErr
	case !info.IsDir():
		return fmt.Errorf("%s: %w: it is a file", f, ErrNotFolder)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w: it has no %s", f, ErrNotFolder, segmentdir.Manifest)
	}
	return err
}

func (f folder) writeManifest(m *manifest) error {
	return atomicfile.Write(f.path(segmentdir.Manifest), copyOf(m.encode()))
}

func copyOf(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// claim takes the lock, and returns the last commit, or starts a new folder.
func (f folder) claim(mustExist bool) (*flock.Flock, *manifest, error) {
	if !mustExist {
		if err := fault.Mkdir(string(f), 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, nil, err
		}
	}
	// A folder that is refused is left without a lock file.
	if _, err := f.lastCommit(mustExist); err != nil {
		return nil, nil, err
	}
	lock, err := f.lock()
	if err != nil {
		return nil, nil, err
	}
	m, err := f.lastCommit(mustExist)
	if err == nil && m == nil {
		m, err = f.start()
	} else if err == nil {
		// A writer that died may have swapped the manifest and not synced. What
		// the one before names must stay until it cannot come back.
		err = atomicfile.SyncFolder(string(f))
	}
	if err != nil {
		return nil, nil, errors.Join(err, lock.Unlock())
	}
	return lock, m, nil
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

func (f folder) lock() (*flock.Flock, error) {
	lock := flock.New(f.path(segmentdir.Lock), flock.SetPermissions(0o666))
	if err := fault.Check("lock", lock.Path()); err != nil {
		return nil, err
	}
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = fmt.Errorf("%s: %w", f, ErrLocked)
	}
	return lock, err
}

// start commits an empty folder, so that no segment is ever without a manifest.
func (f folder) start() (*manifest, error) {
	if err := atomicfile.SyncFolder(f.path("..")); err != nil && !errors.Is(err, fs.ErrPermission) {
		return nil, err
	}
	m := &manifest{NextSegment: 1}
	return m, f.writeManifest(m)
}
