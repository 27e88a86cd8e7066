// Package testfar is a blob.Storage for tests. In a bubble of testing/synctest, whose clock
// moves only while all wait, the time that a call takes is exactly its round trips.
package testfar

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/blob"
)

// Latency is what each read takes.
const Latency = 50 * time.Millisecond

// Storage has files in memory. The zero value has none.
type Storage struct {
	mu       sync.Mutex
	files    map[string]file
	versions int
	before   func(ctx context.Context, name string) error
	use      Use
	inFlight int
}

type file struct {
	data    []byte
	version int
}

// Use is what some reads took.
type Use struct {
	Rounds, Reads, MostAtOnce int
	Bytes                     int64
}

// Put stores a file as a new version, or removes it for nil.
func (s *Storage) Put(name string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.files == nil {
		s.files = map[string]file{}
	}
	s.versions++
	s.files[name] = file{data, s.versions}
}

// Before has each read start with a call, which may stall or fail it. It may be nil.
func (s *Storage) Before(call func(ctx context.Context, name string) error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.before = call
}

// Measure returns what work takes.
func (s *Storage) Measure(work func()) Use {
	s.mu.Lock()
	s.use = Use{}
	s.mu.Unlock()
	start := time.Now()
	work()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.use.Rounds = int(time.Since(start) / Latency)
	return s.use
}

// ReadRange implements blob.Storage.
func (s *Storage) ReadRange(ctx context.Context, name string, offset, length int64) (blob.Range, error) {
	err := s.travel(ctx, name)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.inFlight--
	f := s.files[name]
	if err == nil && f.data == nil {
		err = fs.ErrNotExist
	}
	if err != nil {
		return blob.Range{}, err
	}
	size := int64(len(f.data))
	if offset < 0 {
		offset = max(size+offset, 0)
	}
	data := bytes.Clone(f.data[min(offset, size):min(offset+length, size)])
	s.use.Bytes += int64(len(data))
	return blob.Range{Data: data, FileSize: size, Version: fmt.Sprint(f.version)}, nil
}

func (s *Storage) travel(ctx context.Context, name string) error {
	s.mu.Lock()
	before := s.before
	s.inFlight++
	s.use.Reads++
	s.use.MostAtOnce = max(s.use.MostAtOnce, s.inFlight)
	s.mu.Unlock()
	if before != nil {
		if err := before(ctx, name); err != nil {
			return err
		}
	}
	select {
	case <-time.After(Latency):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// File is one file of a Storage as a plain io.ReaderAt.
type File struct {
	*Storage
	Name string
}

// ReadAt is only for bytes that the file has.
func (f File) ReadAt(p []byte, offset int64) (int, error) {
	got, err := f.ReadRange(context.Background(), f.Name, offset, int64(len(p)))
	return copy(p, got.Data), err
}
