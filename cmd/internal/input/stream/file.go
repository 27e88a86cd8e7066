package stream

import (
	"io"
	"math"
	"os"
)

// File is the content of a stream that is an uncompressed regular file. It can also be
// read at any offset, from any goroutine, and the stream can be moved past such a part.
type File struct {
	file    Seekable
	raw     *Peeker
	counter *countingReader

	offset  int64 // of the file's next read
	counted int64 // the offset up to which bytes count as read
	countTo int64
	// shortRead is what the read after a move is cut to. A read shows what is wrong with its
	// encoding at once, so reads must end where they would have for warnings to keep their order.
	shortRead int
}

// Seekable is a source that can be read as a regular file can.
type Seekable interface {
	io.ReadSeeker
	io.ReaderAt
	Size() int64
}

type diskFile struct{ *os.File }

func (f diskFile) Size() int64 {
	info, err := f.Stat()
	if err != nil {
		return 0
	}
	return info.Size()
}

// newFile returns nil if source is no regular file.
func newFile(source io.Reader, raw *Peeker, counter *countingReader) *File {
	file, ok := source.(*os.File)
	if !ok {
		return nil
	}
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	offset, err := file.Seek(0, io.SeekCurrent) // standard input may start anywhere
	if err != nil {
		return nil
	}
	return &File{file: diskFile{file}, raw: raw, counter: counter, offset: offset, counted: offset, countTo: math.MaxInt64}
}

// ReadAt neither moves the stream nor counts as progress.
func (f *File) ReadAt(into []byte, offset int64) (int, error) { return f.file.ReadAt(into, offset) }

// Size returns the present size, or 0 if that cannot be told.
func (f *File) Size() int64 { return f.file.Size() }

// Offset returns that of the stream's next byte.
func (f *File) Offset() int64 { return f.offset - int64(f.raw.Held()) }

// MoveTo makes the stream go on at an offset, and counts all before it as read.
func (f *File) MoveTo(offset int64) error {
	if _, err := f.file.Seek(offset, io.SeekStart); err != nil {
		return err
	}
	f.raw.Forget()
	f.shortRead = int((f.offset + int64(f.shortRead) - offset) & (readBytes - 1))
	f.reach(offset)
	return nil
}

// CountOnly makes progress that of the bytes between two offsets. What was read before does not count.
func (f *File) CountOnly(from, to int64) {
	f.counter.add(-f.counter.own.Load())
	f.counted = from
	f.countTo = to
}

// Read is for the stream alone.
func (f *File) Read(into []byte) (int, error) {
	if f.shortRead > 0 {
		into = into[:min(len(into), f.shortRead)]
	}
	n, err := f.file.Read(into)
	f.shortRead = max(0, f.shortRead-n)
	f.reach(f.offset + int64(n))
	return n, err
}

func (f *File) reach(offset int64) {
	f.offset = offset
	if offset = min(offset, f.countTo); offset > f.counted {
		f.counter.add(offset - f.counted)
		f.counted = offset
	}
}
