// Package atomicfile replaces a file as a whole or not at all.
//
// [Write] does that by way of a temporary file beside it, and [Probe] tells
// beforehand whether it could start. A [Target] does it in a folder that is open.
package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/fspath"
	"github.com/ftsblob/ftsblob/internal/tempfile"
)

// Write has fill write a temporary file, syncs it, renames it to path and syncs
// the folder. Up to the rename, a failure leaves the old file and nothing else.
//
// A link is followed, even one that leads to nothing yet, and the old file's owner
// and permissions are kept. A device, a pipe or a descriptor such as /dev/fd/3 cannot
// be replaced, so it is written directly.
func Write(path string, fill func(io.Writer) error) error {
	out, err := examine(path)
	if err != nil {
		return err
	}
	if out.isDirect {
		return out.writeDirectly(fill)
	}
	return out.target().Write(fill)
}

// Probe reports whether Write could start on path, so that a long job need not
// find out at its end.
func Probe(path string) error {
	out, err := examine(path)
	if err != nil || out.isDirect {
		return err
	}
	target := out.target()
	temp, err := target.createTemp()
	if err == nil {
		target.discard(temp)
	}
	return err
}

// output is what a path leads to.
type output struct {
	path     string // past any links
	isDirect bool
	// descriptor is the zero value if the path names none.
	descriptor fspath.Descriptor
}

func examine(path string) (out output, err error) {
	if out.path, err = fspath.Follow(path); err != nil {
		return out, err
	}
	out.descriptor, out.isDirect = fspath.DescriptorAt(out.path)
	_, name := filepath.Split(out.path) // empty for a path that ends in a slash
	switch old, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist) && !out.isDirect && name != "":
	case err != nil:
		return out, err
	case old.IsDir():
		return out, &fs.PathError{Op: "write", Path: path, Err: syscall.EISDIR}
	case out.descriptor.IsOurs && !isWritable(out.descriptor.Number):
		return out, &fs.PathError{Op: "write", Path: path, Err: errors.New("the descriptor is not open for writing")}
	case !old.Mode().IsRegular():
		out.isDirect = true
	}
	return out, nil
}

func (out output) target() Target {
	return Target{Folder: fault.FolderAt(fspath.Dir(out.path)), Name: filepath.Base(out.path)}
}

func (out output) writeDirectly(fill func(io.Writer) error) error {
	if out.descriptor.IsOurs {
		if f := shareDescriptor(out.descriptor.Number, out.path); f != nil {
			defer f.Close()
			return cmp.Or(fill(f), f.Close())
		}
	}
	f, err := fault.OpenFile(out.path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return cmp.Or(fill(f), f.Close())
}

// Target is a file to replace. If it is a link, the link itself is replaced.
type Target struct {
	Folder *fault.Folder
	Name   string
	// Like is the file of the folder whose owner and permissions it gets, if that
	// is there. The default is the file that it replaces.
	Like string
	// Allow, if set, has the last word before the rename.
	Allow func() error
}

// Write is the function Write.
func (t Target) Write(fill func(io.Writer) error) error {
	if err := t.replace(fill); err != nil {
		return err
	}
	return Sync(t.Folder)
}

func (t Target) createTemp() (*fault.File, error) {
	tempfile.SweepIn(t.Folder)
	like := cmp.Or(t.Like, t.Name)
	perm := fs.FileMode(0o666)
	old, statErr := t.Folder.OS.Stat(like)
	if statErr == nil {
		perm = old.Mode().Perm() // from the start, since a later chmod shuts out nobody who has it open
	}
	temp, err := tempfile.CreateIn(t.Folder, t.Name, perm)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("create %s: %w", t.Folder.Path(t.Name), pathErr.Err)
	}
	if err == nil && statErr == nil {
		Inherit(temp.OS, t.Folder.Path(like), old)
	}
	return temp, err
}

func (t Target) replace(fill func(io.Writer) error) error {
	temp, err := t.createTemp()
	if err != nil {
		return err
	}
	defer t.discard(temp)
	if err := fill(&eagerWriter{file: temp}); err != nil {
		return err
	}
	if err := temp.Sync(); err != nil {
		return err
	}
	// Elsewhere the file stays open, so that no sweep takes it for dead.
	if runtime.GOOS == "windows" {
		if err := temp.Close(); err != nil {
			return err
		}
	}
	if t.Allow != nil {
		if err := t.Allow(); err != nil {
			return err
		}
	}
	return t.Folder.Rename(filepath.Base(temp.Name()), t.Name)
}

func (t Target) discard(temp *fault.File) {
	temp.Close()
	_ = t.Folder.OS.Remove(filepath.Base(temp.Name())) // it is gone if it was renamed
}

// SyncFolder makes the names in a folder durable, as far as the system can.
func SyncFolder(dir string) error { return Sync(fault.FolderAt(dir)) }

// Sync is SyncFolder for a folder that may be open.
func Sync(dir *fault.Folder) error {
	if runtime.GOOS == "windows" { // which cannot sync a folder
		return nil
	}
	folder, err := dir.Open(".")
	if errors.Is(err, fs.ErrPermission) { // a folder that may be written and not listed
		return nil
	} else if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Sync(); !meansNoSync(err) {
		return err
	}
	return nil
}

// meansNoSync reports whether err is how a file system says that it syncs no folders.
func meansNoSync(err error) bool {
	return errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.EBADF) || errors.Is(err, errors.ErrUnsupported)
}

// eagerWriter sends data on its way to the disk while more is being made, which
// leaves the final sync, a call that cannot be cancelled, little to wait for.
type eagerWriter struct {
	file             *fault.File
	written, started int64
}

func (w *eagerWriter) Write(p []byte) (int, error) {
	const step = 4 << 20
	n, err := w.file.Write(p)
	w.written += int64(n)
	if pending := (w.written - w.started) / step * step; pending > 0 {
		startWriteback(w.file.OS, w.started, pending)
		w.started += pending
	}
	return n, err
}
