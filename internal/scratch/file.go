// Package scratch keeps many byte streams in one temporary file.
//
// A [Folder] makes a [File], in which a [Chain] locates one stream. A [Spool] writes
// a stream, and keeps its start in memory. A [Reader] copies a stream back, and a
// [Mapper] shows it in place.
//
// The file is a row of slots. A stream is a chain of extents, one to a
// slot, each of them full but the last:
//
//	CRC32C (4) | offset of the next extent (8) | payload
//
// An extent names its successor before that is written, so a chain of any
// length costs a few words of memory. The checksum covers the rest of the extent
// and starts from the extent's own offset, so a misplaced one fails too.
package scratch

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/guard"
	"github.com/ftsblob/ftsblob/internal/mapped"
)

// HeaderBytes is the room that an extent needs before its payload.
const HeaderBytes = crc.Bytes + 8

// ErrDamaged is the cause when scratch does not read back as it was written.
var ErrDamaged = errors.New("scratch data is damaged")

// File is a scratch file, created at the first write. It is safe for concurrent
// use, up to Close; a Chain is not.
type File struct {
	*slots
	extentBytes int
}

// slots is the file itself, which views with other extents share.
type slots struct {
	folder Folder
	end    atomic.Int64 // of the slots that are reserved

	create sync.Once
	file   *fault.File
	err    error
}

// Chain locates one stream. The zero value is an empty one.
type Chain struct {
	first, next int64
	size        int64
}

// Size returns the payload bytes of the chain.
func (c Chain) Size() int64 { return c.size }

// NewFile returns a file whose extents take extentBytes, header included.
func (d Folder) NewFile(extentBytes int) *File {
	return &File{slots: &slots{folder: d}, extentBytes: extentBytes}
}

// WithExtents returns a view of the same file whose extents have another size. A
// chain must be read through the view that wrote it. Closing either closes both.
func (f *File) WithExtents(extentBytes int) *File {
	return &File{slots: f.slots, extentBytes: extentBytes}
}

// Append adds an extent to c: HeaderBytes of room, then the payload. One that
// is not full must be the last.
func (f *File) Append(c *Chain, extent []byte) error {
	if len(extent) == HeaderBytes {
		return nil
	}
	f.create.Do(f.open)
	if f.err != nil {
		return f.err
	}
	if c.size == 0 {
		c.first = f.reserve()
		c.next = c.first
	}
	at := c.next
	if len(extent) == f.extentBytes {
		c.next = f.reserve()
	}
	c.size += int64(len(extent) - HeaderBytes)
	binary.LittleEndian.PutUint64(extent[crc.Bytes:], uint64(c.next))
	binary.LittleEndian.PutUint32(extent, checksum(extent, at))
	if _, err := f.file.WriteAt(extent, at); err != nil {
		return fmt.Errorf("scratch: %w", err)
	}
	return nil
}

// Mapper reads the chains of a file in place. It must be closed before the file is.
type Mapper struct {
	file   *File
	window mapped.Window
}

// NewMapper returns a mapper that keeps about resident bytes mapped, and one extent
// at least.
func (f *File) NewMapper(resident int) *Mapper {
	return &Mapper{f, mapped.Window{File: f.file, Resident: resident}}
}

// Close drops what is mapped.
func (m *Mapper) Close() { m.window.Close() }

// Map calls use with the payload of the first extent of c, and returns the rest of
// the chain.
func (m *Mapper) Map(c Chain, use func(payload []byte) error) (rest Chain, err error) {
	f := m.file
	err = m.window.View(c.first, f.firstExtentBytes(c), func(extent []byte) error {
		if rest, err = f.check(c, extent); err != nil {
			return err
		}
		return use(extent[HeaderBytes:])
	})
	if errors.Is(err, mapped.ErrCutShort) {
		err = f.damaged(c, "is cut short")
	}
	return rest, err
}

// read is Mapper.Map by copying into buf, whose size must be firstExtentBytes.
func (f *File) read(c Chain, buf []byte) (rest Chain, err error) {
	switch _, err := f.file.ReadAt(buf, c.first); {
	case errors.Is(err, io.EOF):
		return Chain{}, f.damaged(c, "is cut short")
	case err != nil:
		return Chain{}, fmt.Errorf("scratch: %w", err)
	}
	return f.check(c, buf)
}

// Close removes the file, unless its folder keeps it.
func (f *File) Close() {
	if f.file == nil {
		return
	}
	f.file.Close()
	if !f.folder.Keep {
		os.Remove(f.file.Name())
	}
	f.file = nil
}

func (f *File) open() {
	// The first write may come from any goroutine, and may call the user's logger.
	f.err = guard.Call("creating a file", func() (err error) {
		f.file, err = f.folder.Create()
		return err
	})
	if f.err != nil {
		f.err = fmt.Errorf("scratch: %w", f.err)
	}
}

func (f *File) reserve() int64 {
	return f.end.Add(int64(f.extentBytes)) - int64(f.extentBytes)
}

func (f *File) firstExtentBytes(c Chain) int {
	return int(min(int64(f.extentBytes), HeaderBytes+c.size))
}

func (f *File) check(c Chain, extent []byte) (rest Chain, err error) {
	if binary.LittleEndian.Uint32(extent) != checksum(extent, c.first) {
		return Chain{}, f.damaged(c, "fails its checksum")
	}
	c.first = int64(binary.LittleEndian.Uint64(extent[crc.Bytes:]))
	c.size -= int64(len(extent) - HeaderBytes)
	return c, nil
}

func (f *File) damaged(c Chain, how string) error {
	return fmt.Errorf("%w: %s: the extent at offset %d %s", ErrDamaged, f.file.Name(), c.first, how)
}

func checksum(extent []byte, at int64) uint32 {
	return crc.Update(uint32(at)^uint32(at>>32), extent[crc.Bytes:])
}

// ExtentBytes returns a good size for extents, near want. It is whole pages, and
// its payload is whole 12-byte triples.
func ExtentBytes(want int64) int {
	const (
		pageBytes = 4 << 10
		unit      = 3 * pageBytes // the fewest pages that 12 divides
		maxUnits  = 20
	)
	return int(min(max(want/unit, 1), maxUnits)) * unit
}
