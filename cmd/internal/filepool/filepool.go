// Package filepool reads any number of files through a few descriptors.
//
// A [Pool] gives a [File] for each path, which is an io.ReaderAt. The pool keeps open
// only the files that were read last, and opens another again when it is read. So a
// merge may have more sources than the process may have open files.
package filepool

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/ftsblob/ftsblob/internal/fault"
)

const maxOpen = 20

// Pool keeps the files that were read last open. The zero value is ready. It is
// safe for concurrent use, but reads take turns.
type Pool struct {
	mu   sync.Mutex
	open []*File // the longest unused first
}

// File is a file of a pool.
type File struct {
	pool *Pool
	path string
	info fs.FileInfo
	file *fault.File // nil while it is not open
}

// Add returns the regular file at path, as it is now.
func (p *Pool) Add(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	return &File{pool: p, path: path, info: info}, nil
}

// Close closes all files.
func (p *Pool) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.open) > 0 {
		p.evict()
	}
}

func (p *Pool) evict() {
	p.open[0].file.Close()
	p.open[0].file = nil
	p.open = slices.Delete(p.open, 0, 1)
}

// Size returns the file's size.
func (f *File) Size() int64 { return f.info.Size() }

// ReadAt implements io.ReaderAt. A file that was replaced since Add is an error.
func (f *File) ReadAt(dst []byte, off int64) (int, error) {
	p := f.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(p.open, f); i >= 0 {
		p.open = slices.Delete(p.open, i, i+1)
	} else if err := f.reopen(); err != nil {
		return 0, err
	}
	p.open = append(p.open, f)
	if len(p.open) > maxOpen {
		p.evict()
	}
	return f.file.ReadAt(dst, off)
}

func (f *File) reopen() error {
	file, err := fault.Open(f.path)
	if err != nil {
		return err
	}
	now, err := file.OS.Stat()
	if err == nil && (!os.SameFile(now, f.info) || !now.ModTime().Equal(f.info.ModTime())) {
		err = fmt.Errorf("%s changed while it was being read", f.path)
	}
	if err != nil {
		file.Close()
		return err
	}
	f.file = file
	return nil
}
