package paged

import (
	"context"
	"io"
	"math/bits"
)

// RoundBytes is about what object storage delivers in the time that it takes to
// answer at all. Up to there, one long read is cheaper than two short ones.
const RoundBytes = 512 << 10

// A long pass reads chunks, and has the next few on their way. It may be in three sections
// at once, and the chunks of all those must fit its share of the cache.
const (
	chunksAhead   = 2
	chunksInShare = 16
	maxChunkBytes = 2 << 20
)

// visit reads a far blob under one context.
type visit struct {
	*origin
	ctx        context.Context //nolint:containedctx // the reads that need it lie under many calls that take none
	chunkBytes int64
	round
}

func (o *origin) newVisit(ctx context.Context, passes int) *visit {
	chunk := min(max(o.cache.capacity/chunksInShare/int64(passes), PageBytes), maxChunkBytes)
	return &visit{origin: o, ctx: ctx, chunkBytes: 1 << (bits.Len64(uint64(chunk)) - 1)}
}

// IsFar reports whether f is read through a cache.
func (f *File) IsFar() bool { return f.far != nil }

// Cache returns that of a far file, or else nil.
func (f *File) Cache() *Cache {
	if f.far == nil {
		return nil
	}
	return f.far.cache
}

// View returns a far file again, with reads that give up when ctx ends. So many long passes,
// its own included, are to share the cache. Closing either file closes both.
func (f *File) View(ctx context.Context, passes int) *File {
	return f.through(f.far.newVisit(ctx, passes))
}

func (f *File) through(v *visit) *File {
	return &File{src: v, unmapped: v, far: v, size: f.size, paged: f.paged, sections: f.sections, release: f.release, closed: f.closed}
}

// reach is the most that a search reads ahead. That must not push out the blocks in use.
func (v *visit) reach() int64 {
	const partsOfCache = 4
	return min(RoundBytes, v.cache.capacity/partsOfCache)
}

// course is where a reader is heading, in offsets of the file.
type course struct {
	// likely is how far it will probably read, and limit how far it can.
	likely, limit int64
	// isLong is set for a pass that chunks are worth fetching for, and isSteady once it has
	// gone straight on for a while.
	isLong, isSteady bool
}

// ReadAt implements io.ReaderAt.
func (v *visit) ReadAt(p []byte, off int64) (int, error) { return v.readOn(p, off, course{}) }

func (v *visit) readOn(p []byte, off int64, c course) (n int, err error) {
	for end := min(off+int64(len(p)), v.size); off < end; {
		data, isChunk := v.held(off)
		if c.isSteady && (isChunk || data == nil) && !v.isProbing {
			v.readAhead(off, c.limit)
		}
		if data == nil {
			if data, err = v.miss(Span{off, end}, c); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], data)
		n += copied
		off += int64(copied)
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// held returns what the cache has from off to the end of a block, or nil.
func (v *visit) held(off int64) (data []byte, isChunk bool) {
	for _, size := range [...]int64{v.chunkBytes, PageBytes} {
		start := roundDown(off, size)
		if block := v.cache.get(v.block(start, size)); block != nil {
			return block[off-start:], size == v.chunkBytes
		}
	}
	return nil, false
}

// readAhead starts on the chunk at off and the next few, and waits for none.
func (v *visit) readAhead(off, limit int64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	first := roundDown(off, v.chunkBytes)
	for start := first; start <= first+chunksAhead*v.chunkBytes && start < limit; start += v.chunkBytes {
		if v.ctx.Err() == nil && v.lacks(start, v.chunkBytes) {
			v.launch(v.ctx, Span{start, start + v.chunkBytes}, v.chunkBytes)
		}
	}
}

// miss returns at least the first of the bytes that are needed.
func (v *visit) miss(needed Span, c course) ([]byte, error) {
	if err := v.ctx.Err(); err != nil {
		return nil, err
	}
	likely := min(max(needed.End, min(c.likely, needed.End+v.reach())), v.size)
	if v.isProbing {
		v.want(Span{needed.Start, likely})
		return nil, errMissing
	}
	data, f := v.board(needed, likely, c.isLong)
	if f == nil {
		return data, nil
	}
	if err := v.await(v.ctx, f); err != nil {
		return nil, err
	}
	return f.data[needed.Start-f.Start:], nil
}

// board joins or starts the flight that brings the first of the needed bytes. If those have
// come meanwhile, it returns them.
func (v *visit) board(needed Span, likely int64, isLong bool) (data []byte, f *flight) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if data, _ = v.held(needed.Start); data != nil {
		return data, nil
	}
	switch f = v.flightOver(needed.Start); {
	case f != nil:
	case isLong:
		start := roundDown(needed.Start, v.chunkBytes)
		f = v.launch(v.ctx, Span{start, start + v.chunkBytes}, v.chunkBytes)
	default:
		end := roundUp(needed.End, PageBytes)
		for end < likely && v.lacks(end, PageBytes) {
			end += PageBytes
		}
		f = v.launch(v.ctx, Span{roundDown(needed.Start, PageBytes), end}, PageBytes)
	}
	f.waiters++
	return nil, f
}

// isSmall reports whether a long pass had better fetch the section as it is than the chunks around it.
func (s *Section) isSmall() bool { return s.Size() <= min(s.file.far.chunkBytes, s.file.far.reach()) }

// Expect starts to fetch the first bytes of a far section for a long pass, and does not wait.
func (s *Section) Expect() {
	v := s.file.far
	if v == nil || s.Size() == 0 || v.ctx.Err() != nil {
		return
	}
	start := s.FileOffset(0)
	if !s.isSmall() {
		v.readAhead(start, start+1)
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	pages := Span{roundDown(start, PageBytes), roundUp(s.FileOffset(s.Size()-1)+1, PageBytes)}
	for pages.Size() > 0 && (v.keeps(pages.Start) || v.flightOver(pages.Start) != nil) {
		pages.Start += PageBytes
	}
	if pages.Size() > 0 {
		v.launch(v.ctx, pages, PageBytes)
	}
}

// farWindow is a visit that knows how a window is being used.
type farWindow struct{ Window }

// ReadAt implements io.ReaderAt.
func (w farWindow) ReadAt(p []byte, off int64) (int, error) {
	const (
		growth     = 3 // a reader that has come some way goes so many times as far again
		steadyPart = 8 // of a chunk
	)
	v := w.file.far
	c := course{limit: min(w.FileOffset(w.Size()), v.size), isLong: w.pass == Bulk || w.run > RoundBytes}
	c.likely = w.FileOffset(w.at) + max(w.BlockBytes, growth*w.run)
	switch {
	case c.isLong && w.isSmall():
		c.isLong, c.likely = false, c.limit
	case c.isLong:
		c.isSteady = w.at == 0 || w.run >= v.chunkBytes/steadyPart
	case w.Access == Onward && w.Until > 0:
		c.likely = max(c.likely, w.FileOffset(w.Until))
	}
	c.likely = min(c.likely, c.limit)
	return v.readOn(p, off, c)
}
