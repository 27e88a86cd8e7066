package segment

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/gofrs/flock"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/fspath"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// lock is a writer's hold on its folder. It is a lock on a file, and so keeps others
// out only while that file is the one that they would open.
type lock struct {
	*flock.Flock
	folder *fault.Folder
	file   fs.FileInfo
	// resolved still leads to the file after the program has changed its working folder.
	resolved string
}

func takeLock(folder *fault.Folder) (*lock, error) {
	path := folder.Path(segmentdir.Lock)
	if err := fault.Check("lock", path); err != nil {
		return nil, err
	}
	// NFS locks only a file that is open for writing. Elsewhere reading will do,
	// which may be all that another user's lock file allows.
	held, err := tryLock(path, os.O_RDWR)
	if errors.Is(err, fs.ErrPermission) {
		if readOnly, readErr := tryLock(path, os.O_RDONLY); readErr == nil {
			held, err = readOnly, nil
		}
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("lock %s: %w", folder, err)
	case !held.Locked():
		return nil, fmt.Errorf("%s: %w", folder, ErrLocked)
	}
	l := &lock{Flock: held, folder: folder}
	l.resolved, _ = fspath.Resolve(path) // if not, the path as given has to do
	if l.file, err = held.Stat(); err == nil {
		err = l.check()
	}
	if err != nil {
		return nil, errors.Join(err, held.Unlock())
	}
	return l, nil
}

func tryLock(path string, access int) (*flock.Flock, error) {
	l := flock.New(path, flock.SetFlag(os.O_CREATE|access), flock.SetPermissions(0o666))
	_, err := l.TryLock()
	return l, err
}

// check fails unless the locked file is still in the folder, and the folder in its place.
func (l *lock) check() error {
	if !l.is(l.folder.OS.Stat(segmentdir.Lock)) {
		return fmt.Errorf("%s: %w: its %s was removed or replaced", l.folder, ErrLockLost, segmentdir.Lock)
	}
	if !l.is(os.Stat(l.Path())) && !l.is(os.Stat(l.resolved)) {
		return fmt.Errorf("%s: %w: the folder was moved", l.folder, ErrLockLost)
	}
	return nil
}

func (l *lock) is(info fs.FileInfo, err error) bool { return err == nil && os.SameFile(info, l.file) }
