package paged

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/workers"
)

// TailBytes is what opening reads from the end of a far blob. It holds the contents of
// about two hundred columns.
const TailBytes = 16 << 10

// Ends are the first and the last bytes of a far blob, which is all that opening needs.
type Ends struct {
	// Head is the first page, and Tail at least the last.
	Head, Tail []byte
	Size       int64
	// Version names these very bytes, wherever they lie. If it is empty, no other File
	// shares their blocks in the cache.
	Version string
}

// NewFarFile reads through a cache the blob whose ends have been fetched.
func NewFarFile(read ReadFunc, ends Ends, cache *Cache) *File {
	o := newOrigin(read, ends.Size, cache)
	if ends.Version != "" {
		// A compact blob ends in a checksum of the whole, which makes up for a version that is
		// only a time of change.
		lastPage := ends.Tail[max(len(ends.Tail)-PageBytes, 0):]
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %d %s", ends.Version, ends.Size, lastPage))
		copy(o.key[:], sum[:])
	}
	tailStart := ends.Size - int64(len(ends.Tail))
	firstWhole := min(roundUp(tailStart, PageBytes), ends.Size)
	cache.countRead(len(ends.Tail))
	cache.put(o.block(firstWhole, PageBytes), ends.Tail[firstWhole-tailStart:])
	cache.countRead(len(ends.Head))
	cache.put(o.block(0, PageBytes), ends.Head)
	return o.newFile()
}

// newCachedFile fetches both ends side by side. The first column's lengths may lie beside the
// one and the last column's term index beside the other, and any search needs those next.
func newCachedFile(src io.ReaderAt, size int64, cache *Cache) (*File, error) {
	const partsOfBlob = 256 // about one of them is fetched at each end
	f := newOrigin(readerAtFunc(src), size, cache).newFile()
	atEachEnd := min(size/partsOfBlob, f.far.reach())
	f.far.want(Span{0, max(atEachEnd, 1)})
	f.far.want(Span{max(size-max(atEachEnd, min(TailBytes, f.far.reach())), 0), size})
	if err := f.FetchWanted(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func readerAtFunc(src io.ReaderAt) ReadFunc {
	return func(_ context.Context, span Span) ([]byte, error) {
		data := make([]byte, span.Size())
		return data, readExactly(src, data, span.Start)
	}
}

func newOrigin(read ReadFunc, size int64, cache *Cache) *origin {
	o := &origin{read: read, size: size, cache: cache, reads: workers.New(maxBlobReads)}
	cache.open.Add(1)
	_, _ = rand.Read(o.key[:]) // it never fails
	return o
}

func (o *origin) newFile() *File {
	base := File{size: o.size, release: o.close, closed: new(atomic.Bool)}
	return base.through(o.newVisit(context.Background(), 1))
}
