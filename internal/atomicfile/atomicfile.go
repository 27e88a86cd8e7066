// Package atomicfile replaces a file as a whole or not at all.
//
// [Write] does that by way of a temporary file beside it, and [Probe] tells
// beforehand whether it could start.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/tempfile"
)

// Write has fill write a temporary file, syncs it, renames it to path and syncs
// the folder. Up to the rename, a failure leaves the old file and nothing else.
//
// A link is followed, and the old file's permissions are kept. A device or a
// pipe cannot be replaced, so it is written directly.
func Write(path string, fill func(io.Writer) error) error {
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		return writeDirectly(path, fill)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temp, err := createBeside(path)
	if err != nil {
		return err
	}
	if statErr == nil {
		_ = temp.OS.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	if err := replace(temp, path, fill); err != nil {
		return err
	}
	return SyncFolder(filepath.Dir(path))
}

// Probe reports whether Write could start on path, so that a long job need not
// find out at its end.
func Probe(path string) error {
	if old, err := os.Stat(path); err == nil && !old.Mode().IsRegular() {
		if old.IsDir() {
			return &fs.PathError{Op: "write", Path: path, Err: syscall.EISDIR}
		}
		return nil
	}
	temp, err := createBeside(path)
	if err != nil {
		return err
	}
	discard(temp)
	return nil
}

// SyncFolder makes the names in a folder durable.
func SyncFolder(dir string) error {
	if runtime.GOOS == "windows" { // which cannot sync a folder
		return nil
	}
	folder, err := fault.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

func createBeside(path string) (*fault.File, error) {
	dir := filepath.Dir(path)
	tempfile.Sweep(dir)
	temp, err := tempfile.Create(dir, filepath.Base(path), 0o666)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("create %s: %w", path, pathErr.Err)
	}
	return temp, err
}

func replace(temp *fault.File, path string, fill func(io.Writer) error) error {
	defer discard(temp)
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
	return fault.Rename(temp.Name(), path)
}

func discard(temp *fault.File) {
	temp.Close()
	os.Remove(temp.Name())
}

func writeDirectly(path string, fill func(io.Writer) error) error {
	f, err := fault.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return fill(f)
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
