package object

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"sync"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

// File is one version of an object. It holds nothing open, and is safe for concurrent use.
// If its Version is empty, any object of its size will do.
type File struct {
	Name string
	Info
}

func (f File) accepts(found Info) bool {
	return found.Size == f.Size && (f.Version == "" || found.Version == f.Version)
}

// ReadAt is that of io.ReaderAt, in one request. It fails with ErrChanged if the object is another version.
func (f File) ReadAt(ctx context.Context, p []byte, offset int64) (int, error) {
	inside := p[:min(int64(len(p)), max(f.Size-offset, 0))]
	r, err := f.Open(ctx, offset, offset+int64(len(inside)))
	if err != nil {
		return 0, err
	}
	defer r.Close()
	n, err := io.ReadFull(r, inside)
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// Open returns the bytes from offset up to end, or to the end of the file if that comes
// first. The stream resumes after a passing fault, and fails with ErrChanged as ReadAt does.
// It may be closed during a read, which that ends.
func (f File) Open(ctx context.Context, offset, end int64) (io.ReadCloser, error) {
	if offset < 0 || end < offset {
		return nil, named("read", f.Name, fmt.Errorf("there are no bytes from %d to %d", offset, end))
	}
	end = min(end, f.Size)
	if !IsURL(f.Name) {
		return openLocal(ctx, f, offset, end)
	}
	from, err := openOrigin(ctx, f.Name)
	if err != nil {
		return nil, named("read", f.Name, err)
	}
	s := newStream(ctx, from, f, offset, end)
	if offset < end {
		if err := s.connect(); err != nil {
			s.Close()
			return nil, named("read", f.Name, err)
		}
	}
	return s, nil
}

// ReadTail returns the last bytes of an object, or all if it has fewer, and which version they are of. It takes one request.
func ReadTail(ctx context.Context, name string, bytes int64) (File, []byte, error) {
	if !IsURL(name) || bytes <= 0 {
		info, err := Stat(ctx, name)
		if err != nil {
			return File{}, nil, err
		}
		f := File{name, info}
		tail := make([]byte, min(max(bytes, 0), f.Size))
		_, err = f.ReadAt(ctx, tail, f.Size-int64(len(tail)))
		return f, tail, err
	}
	info, tail, err := fetch(ctx, name, span{last: bytes})
	return File{name, info}, tail, named("open", name, err)
}

// ReadRange returns up to length bytes from offset on of whichever version of a URL is there,
// in one request. A negative offset asks for so many of the last bytes.
func ReadRange(ctx context.Context, url string, offset, length int64) ([]byte, Info, error) {
	want := span{start: offset, end: offset + length}
	if offset < 0 {
		want = span{last: -offset}
	}
	info, data, err := fetch(ctx, url, want)
	return data, info, named("read", url, err)
}

// ReadAll returns all of an object, in one request.
func ReadAll(ctx context.Context, name string) ([]byte, Info, error) {
	if !IsURL(name) {
		return readAllLocal(ctx, name)
	}
	info, data, err := fetch(ctx, name, whole)
	return data, info, named("open", name, err)
}

// readAllLocal starts again if the file is replaced under it, since any version will do.
func readAllLocal(ctx context.Context, path string) (data []byte, info Info, err error) {
	for range retry.Attempts {
		var f File
		if f, data, err = ReadTail(ctx, path, math.MaxInt64); !errors.Is(err, ErrChanged) {
			return data, f.Info, err
		}
	}
	return nil, Info{}, err
}

// fetch reads a span of whichever version is there.
func fetch(ctx context.Context, name string, want span) (info Info, data []byte, err error) {
	from, err := openOrigin(ctx, name)
	if err != nil {
		return Info{}, nil, err
	}
	var first answer
	err = retry.Do(ctx, from.attempts(), func() (err error) {
		first, err = ask(ctx, from, want)
		if errors.Is(err, errNoSuchRange) { // as for an empty object
			if first, err = ask(ctx, from, whole); err == nil {
				err = first.skipTo(want)
			}
		}
		return err
	})
	if err != nil {
		return Info{}, nil, err
	}
	start, end := want.within(first.Size)
	s := newStream(ctx, from, File{name, first.Info}, start, end)
	s.body, s.bodyEnd = first.body, first.end
	defer s.Close()
	const trustedBytes = 4 << 20 // room for more is made as it comes, whatever size the server claims
	buffer := bytes.NewBuffer(make([]byte, 0, min(end-start, trustedBytes)+bytes.MinRead))
	if _, err := buffer.ReadFrom(s); err != nil {
		return Info{}, nil, errors.Unwrap(err) // the caller names it
	}
	return first.Info, buffer.Bytes(), nil
}

// stream reads a range of one version of a far object, in as many requests as that takes.
type stream struct {
	cancel context.CancelFunc
	// mu guards the rest against a Close during a Read.
	mu sync.Mutex

	ctx         context.Context
	from        origin
	want        File
	offset, end int64
	backoff     retry.Backoff

	body    io.ReadCloser // nil between requests
	bodyEnd int64
	err     error
}

func newStream(ctx context.Context, from origin, f File, offset, end int64) *stream {
	ctx, cancel := context.WithCancel(ctx)
	return &stream{ctx: ctx, cancel: cancel, from: from, want: f, offset: offset, end: end, backoff: retry.Backoff{Limit: from.attempts()}}
}

func (s *stream) Read(p []byte) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.err == nil && n == 0 && len(p) > 0 {
		switch {
		case s.offset >= s.end:
			return 0, io.EOF
		case s.body == nil:
			s.err = s.connect()
		default:
			n, s.err = s.readBody(p)
		}
	}
	return n, named("read", s.want.Name, s.err)
}

// readBody may return nothing at all, after a fault that the next request is to mend.
func (s *stream) readBody(p []byte) (int, error) {
	end := min(s.end, s.bodyEnd)
	n, err := s.body.Read(p[:min(int64(len(p)), end-s.offset)])
	s.offset += int64(n)
	if n > 0 {
		s.backoff.Reset()
	}
	if s.offset == end || err != nil {
		s.hangUp()
	}
	if s.offset == end || err == nil {
		return n, nil
	}
	return n, s.backoff.Wait(s.ctx, brokenBody(err))
}

func (s *stream) connect() error {
	for {
		a, err := ask(s.ctx, s.from, span{start: s.offset, end: s.end})
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return errRemoved
		case errors.Is(err, errNoSuchRange):
			return ErrChanged
		case err != nil:
			if err := s.backoff.Wait(s.ctx, err); err != nil {
				return err
			}
		case !s.want.accepts(a.Info):
			a.body.Close()
			return ErrChanged
		default:
			s.want.Version = a.Version // if any would do, the rest must still be of the same
			s.body, s.bodyEnd = a.body, a.end
			return nil
		}
	}
}

func (s *stream) hangUp() {
	if s.body != nil {
		s.body.Close()
		s.body = nil
	}
}

func (s *stream) Close() error {
	s.cancel()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hangUp()
	s.err = fs.ErrClosed
	return nil
}
