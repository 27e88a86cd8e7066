package export

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/tempfile"
)

const (
	// BackupSuffix turns the path of an export into that of its backup.
	BackupSuffix = ".bak"

	lockStem = "export-lock"
)

// destination replaces the export in a folder. New shards are staged, and then
// moved beside the old ones; one rename, that of the manifest, decides which of
// them count. So the folder itself stays, and may be a mount point, the working
// folder or the home of the blob.
type destination struct {
	folder  string
	created bool
	lock    *fault.File
	old     earlier
	staged  []string
	// moved lists the shards that a failure has to take back.
	moved []string
}

func openDestination(folder, blobPath string) (*destination, error) {
	d := &destination{folder: folder}
	if err := d.prepare(blobPath); err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

func (d *destination) prepare(blobPath string) (err error) {
	// A first look, so that nothing is written to a folder that will be refused.
	if _, err = survey(d.folder, blobPath); errors.Is(err, fs.ErrNotExist) {
		d.created = true
		err = os.MkdirAll(d.folder, 0o777)
	}
	if err != nil {
		return err
	}
	if err := d.takeLock(blobPath); err != nil {
		return err
	}
	if err := os.RemoveAll(d.stagingPath("")); err != nil {
		return err
	}
	return os.Mkdir(d.stagingPath(""), 0o777)
}

// takeLock makes its own mark before it looks for others, so that of two
// exports that start at once, at most one goes on.
func (d *destination) takeLock(blobPath string) error {
	tempfile.Sweep(d.folder)
	lock, err := tempfile.Create(d.folder, lockStem, 0o666)
	if err != nil {
		return err
	}
	d.old, err = survey(d.folder, blobPath)
	for _, name := range d.old.temporaries {
		if strings.HasPrefix(name, "."+lockStem) && name != filepath.Base(lock.Name()) {
			err = fmt.Errorf("another export is writing to %s; if none is, remove %s from it", d.folder, name)
		}
	}
	if err != nil {
		discard(lock)
		return err
	}
	d.lock = lock
	return nil
}

func (d *destination) path(name string) string { return filepath.Join(d.folder, name) }

func (d *destination) stagingPath(name string) string {
	return filepath.Join(d.folder, stagingName, name)
}

// create starts a file whose name is not known yet.
func (d *destination) create() (*fault.File, error) {
	return fault.OpenFile(d.stagingPath("unfinished"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// stage closes a file from create, and gives it its name.
func (d *destination) stage(f *fault.File, name string) error {
	if err := cmp.Or(f.Sync(), f.Close()); err != nil {
		return err
	}
	d.staged = append(d.staged, name)
	return fault.Rename(f.Name(), d.stagingPath(name))
}

func (d *destination) stageFile(name string, fill func(io.Writer) error) error {
	f, err := d.create()
	if err != nil {
		return err
	}
	if err := fill(f); err != nil {
		f.Close()
		return err
	}
	return d.stage(f, name)
}

// stageCopy links the file at path, or copies it where links do not work.
func (d *destination) stageCopy(path string) error {
	name := filepath.Base(path)
	if fault.Check("link", path) == nil && os.Link(resolve(path), d.stagingPath(name)) == nil {
		d.staged = append(d.staged, name)
		return nil
	}
	source, size, err := openRegular(path)
	if err != nil {
		return err
	}
	defer source.Close()
	return d.stageFile(name, func(w io.Writer) error {
		_, err := io.Copy(w, io.NewSectionReader(source, 0, size))
		return err
	})
}

// copyOldTo makes the export that d replaces that of backup.
func (d *destination) copyOldTo(backup *destination) error {
	for _, name := range slices.Concat(d.old.shards, []string{manifestName}) {
		if err := backup.stageCopy(d.path(name)); err != nil {
			return err
		}
	}
	return backup.commit()
}

// commit puts the staged files in the place of the old export. The manifest must
// be the last of them.
func (d *destination) commit() error {
	shards := d.staged[:len(d.staged)-1]
	for _, name := range shards {
		if _, isOld := slices.BinarySearch(d.old.shards, name); !isOld {
			d.moved = append(d.moved, name)
		}
		if err := fault.Rename(d.stagingPath(name), d.path(name)); err != nil {
			return err
		}
	}
	if err := atomicfile.SyncFolder(d.folder); err != nil {
		return err
	}
	if err := fault.Rename(d.stagingPath(manifestName), d.path(manifestName)); err != nil {
		return err
	}
	d.moved = nil
	if err := d.settle(shards); err != nil {
		return fmt.Errorf("the new export is in place in %s, but: %w", d.folder, err)
	}
	return nil
}

// settle makes the new export durable, and removes the shards that it lacks.
func (d *destination) settle(shards []string) error {
	err := atomicfile.SyncFolder(d.folder)
	if d.created {
		err = cmp.Or(err, atomicfile.SyncFolder(filepath.Dir(resolve(d.folder))))
	}
	for _, name := range d.old.shards {
		if _, kept := slices.BinarySearch(shards, name); !kept {
			err = cmp.Or(err, remove(d.path(name)))
		}
	}
	return err
}

// close takes back whatever was not committed.
func (d *destination) close() {
	for _, name := range d.moved {
		os.Remove(d.path(name))
	}
	if d.lock != nil {
		os.RemoveAll(d.stagingPath(""))
		discard(d.lock)
	}
	if d.created {
		os.Remove(d.folder) // which fails if it holds an export by now
	}
}

func remove(path string) error {
	if err := fault.Check("remove", path); err != nil {
		return err
	}
	return os.Remove(path)
}

func discard(f *fault.File) {
	f.Close()
	os.Remove(f.Name())
}
