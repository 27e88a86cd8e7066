package fault

import (
	"errors"
	"io/fs"
	"os"

	"github.com/ftsblob/ftsblob/internal/fspath"
)

// Folder reaches files by their names in one folder. It is safe for concurrent use.
type Folder struct {
	OS   Names
	path string
}

// Names is the part of os.Root that a Folder needs.
type Names interface {
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	Lstat(name string) (fs.FileInfo, error)
	Stat(name string) (fs.FileInfo, error)
	Rename(from, to string) error
	Remove(name string) error
	Close() error
}

// FolderAt returns whichever folder is at path when it is used. It needs no closing.
func FolderAt(path string) *Folder { return &Folder{byPath(path), path} }

// OpenFolder returns the folder that is at path now, and stays with it if it is
// moved or another takes its place.
func OpenFolder(path string) (*Folder, error) {
	if err := Check("open", path); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(path)
	if err != nil {
		return nil, err
	}
	return &Folder{byHandle{root}, path}, nil
}

// String returns the path that the folder was given by.
func (f *Folder) String() string { return f.path }

// Path returns what to call a file of the folder. The name "." is the folder itself.
func (f *Folder) Path(name string) string { return fspath.Join(f.path, name) }

// OpenFile is os.OpenFile.
func (f *Folder) OpenFile(name string, flag int, perm fs.FileMode) (*File, error) {
	path := f.Path(name)
	if err := Check("open", path); err != nil {
		return nil, err
	}
	file, err := f.OS.OpenFile(name, flag, perm)
	if err != nil {
		return nil, failed("open", path, err)
	}
	return &File{file, path}, nil
}

// Open is os.Open.
func (f *Folder) Open(name string) (*File, error) { return f.OpenFile(name, os.O_RDONLY, 0) }

// Rename is os.Rename.
func (f *Folder) Rename(from, to string) error {
	if err := Check("rename", f.Path(to)); err != nil {
		return err
	}
	return failed("rename", f.Path(to), f.OS.Rename(from, to))
}

// Remove is os.Remove.
func (f *Folder) Remove(name string) error {
	if err := Check("remove", f.Path(name)); err != nil {
		return err
	}
	return failed("remove", f.Path(name), f.OS.Remove(name))
}

// ReadDir is os.ReadDir, in no order.
func (f *Folder) ReadDir() ([]fs.DirEntry, error) {
	if err := Check("readdir", f.path); err != nil {
		return nil, err
	}
	self, err := f.OS.OpenFile(".", os.O_RDONLY, 0)
	if err != nil {
		return nil, failed("open", f.path, err)
	}
	defer self.Close()
	return self.ReadDir(0)
}

// failed gives an error of package os the whole path, where os.Root has only the name.
func failed(op, path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return &fs.PathError{Op: op, Path: path, Err: cause}
	}
	return err
}

type byPath string

func (p byPath) of(name string) string { return fspath.Join(string(p), name) }

func (p byPath) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(p.of(name), flag, perm)
}

func (p byPath) Lstat(name string) (fs.FileInfo, error) { return os.Lstat(p.of(name)) }
func (p byPath) Stat(name string) (fs.FileInfo, error)  { return os.Stat(p.of(name)) }
func (p byPath) Rename(from, to string) error           { return os.Rename(p.of(from), p.of(to)) }
func (p byPath) Remove(name string) error               { return os.Remove(p.of(name)) }
func (byPath) Close() error                             { return nil }

// byHandle is an os.Root that also reads through links that lead out of it, as in a
// folder that "cp -s" made.
type byHandle struct{ *os.Root }

func (h byHandle) isLink(name string) bool {
	info, err := h.Lstat(name)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

func (h byHandle) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	file, err := h.Root.OpenFile(name, flag, perm)
	if err != nil && flag == os.O_RDONLY && h.isLink(name) {
		return byPath(h.Name()).OpenFile(name, flag, perm)
	}
	return file, err
}

func (h byHandle) Stat(name string) (fs.FileInfo, error) {
	info, err := h.Root.Stat(name)
	if err != nil && h.isLink(name) {
		return byPath(h.Name()).Stat(name)
	}
	return info, err
}
