package paged

import (
	"io"
	"sync/atomic"
)

// farReadAhead is about what object storage delivers in the time that it takes to
// answer at all. Up to there, one long read is cheaper than two short ones.
const farReadAhead = 512 << 10

// cachedSource reads a blob through a Cache, in few and long reads.
type cachedSource struct {
	cache *Cache
	id    atomic.Uint64 // of its blocks
	src   io.ReaderAt
	size  int64
	// reach is the most blocks to read ahead. They must not push out those in use.
	reach int64
}

func newCachedSource(cache *Cache, src io.ReaderAt, size int64) *cachedSource {
	const partsOfCache = 4 // one read ahead fills at most one of them
	reach := min(farReadAhead/cacheBlockBytes, cache.capacity/partsOfCache)
	s := &cachedSource{cache: cache, src: src, size: size, reach: reach}
	s.forget()
	return s
}

// fetchEnds loads the header and the table of contents, which opening needs. The
// first column's lengths lie beside the one and the last column's term index
// beside the other, and any search needs those next.
func (s *cachedSource) fetchEnds() error {
	const partsOfBlob = 256 // about one of them is fetched at each end
	blocks := blocksIn(s.size)
	n := max(min(blocksIn(s.size/partsOfBlob), s.reach), 1)
	if blocks <= 2*n+1 {
		_, err := s.fetch(0, blocks)
		return err
	}
	if _, err := s.fetch(0, n); err != nil {
		return err
	}
	_, err := s.fetch(blocks-n-1, blocks) // the last block may be nearly empty
	return err
}

// ReadAt implements io.ReaderAt.
func (s *cachedSource) ReadAt(p []byte, off int64) (int, error) { return s.read(p, off, off, off) }

// read is ReadAt for a reader that will probably go on to the offset likely, and
// perhaps to the offset possible.
func (s *cachedSource) read(p []byte, off, likely, possible int64) (n int, err error) {
	for end := min(off+int64(len(p)), s.size); off < end; {
		first := off / cacheBlockBytes
		data := s.cache.get(s.key(first))
		if data == nil {
			stop := s.fetchEnd(first, blocksIn(end), blocksIn(likely), blocksIn(possible))
			if data, err = s.fetch(first, stop); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], data[off%cacheBlockBytes:])
		n += copied
		off += int64(copied)
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// fetchEnd returns the block before which a fetch stops. A long list has its skips
// after it, and lengths their index, and those are read first. So a block that is
// held, not far ahead, most likely marks the end of what is being read now.
func (s *cachedSource) fetchEnd(first, needed, likely, possible int64) int64 {
	limit := max(min(possible, needed+s.reach), needed)
	if held, ok := s.cache.nextHeld(s.key(max(needed-1, first+1)), limit); ok {
		return held
	}
	return min(max(likely, needed), limit)
}

func (s *cachedSource) fetch(first, end int64) ([]byte, error) {
	off := first * cacheBlockBytes
	data := make([]byte, min(end*cacheBlockBytes, s.size)-off)
	if err := readExactly(s.src, data, off); err != nil {
		return nil, err
	}
	s.cache.put(s.key(first), data)
	return data, nil
}

// forget starts afresh, with no block in the cache.
func (s *cachedSource) forget() { s.id.Store(s.cache.newReader()) }

func (s *cachedSource) key(number int64) blockKey { return blockKey{s.id.Load(), number} }

// farWindow is a cachedSource that knows how a window is being used.
type farWindow struct {
	source *cachedSource
	*Section
	ahead int64
}

// ReadAt implements io.ReaderAt.
func (w farWindow) ReadAt(p []byte, off int64) (int, error) {
	likely := off + w.ahead*(farReadAhead/maxReadAhead)
	possible := off
	if w.Access == Onward || w.ahead > PageBytes {
		possible = min(w.FileOffset(w.Size())+cacheBlockBytes, w.file.size)
	}
	return w.source.read(p, off, likely, possible)
}
