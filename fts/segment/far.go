package segment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/far"
	"github.com/ftsblob/ftsblob/internal/guard"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// FromStorage is Open for a folder that is slow to reach. The name of each of its files is
// prefix and the file's own, so prefix mostly ends in a slash. Errors show those names.
//
// Opening takes two round trips, and the context is for those alone. The segments are then
// read side by side. A storage holds no file open, so once a writer has removed a segment,
// a read of that is a blob.ErrChanged: open the folder again.
func (o OpenOptions) FromStorage(ctx context.Context, storage blob.Storage, prefix string) (*Snapshot, error) {
	f := &farFolder{storage: storage, prefix: prefix, cache: o.Cache}
	if f.cache == nil {
		f.cache = blob.NewCache(far.DefaultCacheBytes)
	}
	s, err := o.openLast(
		func() (*manifest, error) { return f.readManifest(ctx) },
		func(m *manifest) ([]*segment, error) { return f.openAll(ctx, m) })
	if err == nil {
		s.far = f
	}
	return s, err
}

// farFolder is the files of a folder in a storage. Only Verify reads their filters: to
// ask one takes as long as to ask the segment itself.
type farFolder struct {
	storage blob.Storage
	prefix  string
	cache   *blob.Cache
}

// farReadBytes is read at once of a manifest or a filter.
const farReadBytes = 4 << 20

func (f *farFolder) readManifest(ctx context.Context) (*manifest, error) {
	var got blob.Range
	var err error
	// A long one is read again from its start, so that all of it is of one commit.
	for length := int64(farReadBytes); ; length *= 4 {
		got, err = f.storage.ReadRange(ctx, f.prefix+segmentdir.Manifest, 0, length)
		if err != nil || got.FileSize <= length || int64(len(got.Data)) < length {
			break
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w: it has no %s", f.prefix, ErrNotFolder, segmentdir.Manifest)
	}
	if err != nil {
		return nil, err
	}
	m, err := decodeManifest(got.Data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.prefix, err)
	}
	return m, nil
}

func (f *farFolder) openAll(ctx context.Context, m *manifest) ([]*segment, error) {
	columns := m.columns()
	segments := make([]*segment, len(m.Segments))
	err := sideBySide(ctx, len(segments), func(ctx context.Context, i int) (err error) {
		segments[i], err = f.open(ctx, m.Segments[i].identity, columns)
		return err
	})
	if err != nil {
		releaseAll(slices.DeleteFunc(segments, func(s *segment) bool { return s == nil }))
		return nil, err
	}
	return segments, nil
}

func (f *farFolder) open(ctx context.Context, want identity, columns []blob.ColumnInfo) (_ *segment, err error) {
	s := &segment{identity: want, name: f.prefix + segmentdir.Blob(want.Number)}
	if s.reader, err = (blob.OpenOptions{Cache: f.cache}).FromStorage(ctx, f.storage, s.name); err != nil {
		return nil, s.blame(err)
	}
	if err := s.checkAgainst(want, columns); err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// verifyFilter makes the filter again and compares the two, since testing each key would read at random.
func (f *farFolder) verifyFilter(ctx context.Context, s *segment) error {
	name := f.prefix + segmentdir.Filter(s.Number)
	var offset int64
	compare := func(made []byte) (int, error) {
		for want := range slices.Chunk(made, farReadBytes) {
			got, err := f.storage.ReadRange(ctx, name, offset, int64(len(want)))
			if err != nil {
				return 0, missingIsDamage(err)
			}
			if got.FileSize != s.Filter.blocks()*blockBytes || !bytes.Equal(got.Data, want) {
				return 0, damaged("%s is not the filter of its segment", name)
			}
			offset += int64(len(want))
		}
		return len(made), nil
	}
	return writeFilter(ctx, writerFunc(compare), s.reader.WithContext(ctx), s.Filter, snapshotFilterBytes)
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

// segmentsAtOnce bounds the segments of a far folder that one call reads side by side.
const segmentsAtOnce = 64

// sideBySide does n jobs. The first to fail cancels the others.
func sideBySide(ctx context.Context, n int, job func(ctx context.Context, i int) error) (failure error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var taken atomic.Int64
	var failed sync.Once
	var running sync.WaitGroup
	for range min(n, segmentsAtOnce) {
		running.Go(func() {
			for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
				if err := guard.Call("reading a segment", func() error { return job(ctx, i) }); err != nil {
					failed.Do(func() { failure = err })
					cancel()
					return
				}
			}
		})
	}
	running.Wait()
	return failure
}

// inTurn is sideBySide on the caller's goroutine.
func inTurn(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	for i := range n {
		if err := job(ctx, i); err != nil {
			return err
		}
	}
	return nil
}

// each does a job for each of n segments, in the way that suits the folder.
func (s *Snapshot) each(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	if s.far == nil {
		return inTurn(ctx, n, job)
	}
	return sideBySide(ctx, n, job)
}
