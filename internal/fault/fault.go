// Package fault is the way to the file system for everything that a test may
// want to fail. Without a hook, it is package os.
//
// Its functions, and the methods of [File] and [Folder], first ask the [Hook] that a test has
// set with [Inject].
package fault

import (
	"io/fs"
	"os"
	"sync/atomic"
)

// Hook is called before each file operation, from any goroutine. An error that
// it returns takes the place of the operation.
type Hook func(op, path string) error

var hook atomic.Pointer[Hook]

// Inject installs h for the whole process, until restore is called.
func Inject(h Hook) (restore func()) {
	old := hook.Swap(&h)
	return func() { hook.Store(old) }
}

// Check asks the hook whether an operation should fail.
func Check(op, path string) error {
	if h := hook.Load(); h != nil {
		if err := (*h)(op, path); err != nil {
			return &fs.PathError{Op: op, Path: path, Err: err}
		}
	}
	return nil
}

// File is an os.File whose reads, writes and syncs can be made to fail.
type File struct {
	OS   *os.File
	path string
}

// OpenFile is os.OpenFile.
func OpenFile(path string, flag int, perm fs.FileMode) (*File, error) {
	if err := Check("open", path); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, flag, perm)
	if err != nil {
		return nil, err
	}
	return &File{f, path}, nil
}

// Open is os.Open.
func Open(path string) (*File, error) { return OpenFile(path, os.O_RDONLY, 0) }

// Rename is os.Rename.
func Rename(from, to string) error {
	if err := Check("rename", to); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// Mkdir is os.Mkdir.
func Mkdir(path string, perm fs.FileMode) error {
	if err := Check("mkdir", path); err != nil {
		return err
	}
	return os.Mkdir(path, perm)
}

// Name returns the path that the file was opened by.
func (f *File) Name() string { return f.path }

// Close closes the file.
func (f *File) Close() error { return f.OS.Close() }

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, off int64) (int, error) {
	if err := Check("read", f.Name()); err != nil {
		return 0, err
	}
	return f.OS.ReadAt(p, off)
}

// Write implements io.Writer.
func (f *File) Write(p []byte) (int, error) {
	if err := Check("write", f.Name()); err != nil {
		return 0, err
	}
	return f.OS.Write(p)
}

// WriteAt implements io.WriterAt.
func (f *File) WriteAt(p []byte, off int64) (int, error) {
	if err := Check("write", f.Name()); err != nil {
		return 0, err
	}
	return f.OS.WriteAt(p, off)
}

// Sync makes the file durable.
func (f *File) Sync() error {
	if err := Check("sync", f.Name()); err != nil {
		return err
	}
	return f.OS.Sync()
}
