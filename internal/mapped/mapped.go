// Package mapped reads memory-mapped files without the usual risk: a page that
// has gone from under the mapping is an error, not a dead process.
//
// A [File] maps all of a file, and copies from it. A [Window] maps a part at a
// time, and shows it in place.
package mapped

import (
	"errors"
	"io"
	"io/fs"
	"math/bits"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/edsrzf/mmap-go"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// ErrCutShort is the cause when mapped bytes cannot be read.
var ErrCutShort = errors.New("the file was cut short or became unreadable")

// alignment is where every platform lets a mapping start: Windows is coarsest.
const alignment = 64 << 10

// Window reads scattered ranges of a file through one mapping at a time. Each
// unmapping interrupts all cores, so it maps far more than it lets become resident.
type Window struct {
	File *fault.File
	// Resident is how many bytes are read before the mapping is dropped.
	Resident int

	region  mmap.MMap
	start   int64
	touched int
}

// windowBytes is address space: 1 GiB, or 32 MiB where that has only 32 bits.
const windowBytes = min(1<<30, addressSpace/128)

const addressSpace = 1 << bits.UintSize

// View calls use with n bytes at off, which it must not keep.
func (w *Window) View(off int64, n int, use func([]byte) error) error {
	if w.touched >= w.Resident || off < w.start || off+int64(n) > w.start+int64(len(w.region)) {
		if err := w.moveTo(off, n); err != nil {
			return err
		}
	}
	w.touched += n + 2*alignment // the system maps the pages around those asked for
	return guard(w.File, off+int64(n), func() error { return use(w.region[off-w.start:][:n]) })
}

func (w *Window) moveTo(off int64, n int) error {
	w.Close()
	info, err := w.File.OS.Stat()
	if err != nil {
		return err
	}
	if off+int64(n) > info.Size() {
		return &fs.PathError{Op: "mmap", Path: w.File.Name(), Err: ErrCutShort}
	}
	w.start = off - off%alignment
	w.region, err = mapRegion(w.File, w.start, int(min(info.Size()-w.start, windowBytes)))
	return err
}

// Close drops the mapping.
func (w *Window) Close() {
	if w.region != nil {
		_ = w.region.Unmap() // fails only for a region that is not mapped
	}
	w.region = nil
	w.touched = 0
}

// File is a file mapped whole. It is safe for concurrent use, Close included.
type File struct {
	file   *fault.File
	mu     sync.RWMutex
	region mmap.MMap
}

// Map maps the first size bytes of f, which must be at least one.
func Map(f *fault.File, size int) (*File, error) {
	region, err := mapRegion(f, 0, size)
	if err != nil {
		return nil, err
	}
	return &File{file: f, region: region}, nil
}

// ReadAt implements io.ReaderAt. It copies, so no mapped byte escapes the guard.
func (m *File) ReadAt(p []byte, off int64) (n int, err error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.region == nil {
		return 0, fs.ErrClosed
	}
	err = guard(m.file, int64(len(m.region)), func() error {
		n = copy(p, m.region[min(off, int64(len(m.region))):])
		return nil
	})
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// Close unmaps the file, and leaves it open.
func (m *File) Close() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.region == nil {
		return nil
	}
	return m.region.Unmap()
}

func mapRegion(f *fault.File, off int64, n int) (mmap.MMap, error) {
	if err := fault.Check("mmap", f.Name()); err != nil {
		return nil, err
	}
	region, err := mmap.MapRegion(f.OS, n, mmap.RDONLY, 0, off)
	if err != nil {
		return nil, &fs.PathError{Op: "mmap", Path: f.Name(), Err: err}
	}
	return region, nil
}

// guard runs read, which touches mapped bytes of f that lie before end.
func guard(f *fault.File, end int64, read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); isLostPage(r, f, end) {
			err = &fs.PathError{Op: "read", Path: f.Name(), Err: ErrCutShort}
		} else if r != nil {
			panic(r)
		}
	}()
	return read()
}

// isLostPage tells the panic of a fault in a mapping from that of a bug.
func isLostPage(recovered any, f *fault.File, end int64) bool {
	switch recovered.(type) {
	case interface{ Addr() uintptr }:
		return true
	case runtime.Error:
		// qemu gives arm64 no address, so there a fault looks like a nil pointer.
		info, err := f.OS.Stat()
		return err == nil && info.Size() < end
	}
	return false
}
