package remote

import (
	"cmp"
	"io"
	"slices"
	"sort"

	"github.com/ftsblob/ftsblob/cmd/internal/input/parquetscan"
)

const (
	// tailBytes is the first request, which has most footers.
	tailBytes = 128 << 10
	// A footer is read twice, so it is held unless it claims more than this.
	heldFooterBytes = 16 << 20
	// Chunks of up to smallBytes are joined across gaps of up to gapBytes.
	smallBytes = 1 << 20
	gapBytes   = 256 << 10
	// A page's header is read twice, and with some bytes after it. So a stream keeps
	// its last backBytes, and a span goes slackBytes past its chunk.
	backBytes  = 16 << 10
	slackBytes = 1 << 10
)

// Ranges reads a Parquet file. A long column chunk is streamed in one request, and short ones
// that lie together are fetched in one. It is right for any reads, but quick only for those of
// the footer and then of the chunks that it was told of. It is for one goroutine.
type Ranges struct {
	reader *Reader
	spans  []*span // by their start
	live   []*span // those that hold bytes or a request
	isTold bool
}

// span is what one request brings.
type span struct {
	start, end int64
	// It has chunks of the row groups between these two.
	firstGroup, lastGroup int
	isStreamed            bool

	held   []byte // the bytes just before offset
	offset int64
	body   io.ReadCloser
}

// Ranges returns another way to read the object, whose faults Err reports too.
func (r *Reader) Ranges() *Ranges {
	tail := &span{start: max(0, r.file.Size-tailBytes), end: r.file.Size}
	return &Ranges{reader: r, spans: []*span{tail}}
}

// Expect tells of the chunks that will be read, row group by row group. What it holds of
// them is about so much memory, or two short chunks of each column if that is more.
func (r *Ranges) Expect(chunks []parquetscan.Chunk, memory int64) {
	const liveGroups = 3
	r.Close()
	r.spans = nil
	r.isTold = true
	slices.SortFunc(chunks, func(a, b parquetscan.Chunk) int { return cmp.Compare(a.Start, b.Start) })
	var last *span
	for _, c := range chunks {
		end := min(c.End+slackBytes, r.reader.file.Size)
		isLong := c.End-c.Start > smallBytes
		if last == nil || last.isStreamed || isLong || c.Start-last.end > gapBytes || end-last.start > memory/liveGroups {
			last = &span{start: c.Start, firstGroup: c.Group, isStreamed: isLong}
			r.spans = append(r.spans, last)
		}
		last.end = max(last.end, end)
		last.firstGroup = min(last.firstGroup, c.Group)
		last.lastGroup = max(last.lastGroup, c.Group)
	}
}

// ReadAt is that of io.ReaderAt.
func (r *Ranges) ReadAt(into []byte, offset int64) (int, error) {
	inside := into[:min(int64(len(into)), max(0, r.reader.file.Size-offset))]
	s := r.spanOf(offset, offset+int64(len(inside)))
	if s == nil || len(inside) == 0 || r.reader.fetched != nil {
		return r.reader.ReadAt(into, offset)
	}
	if err := r.read(s, inside, offset); err != nil {
		s.release()
		return 0, r.reader.note(err)
	}
	if len(inside) < len(into) {
		return len(inside), io.EOF
	}
	return len(into), nil
}

// spanOf returns nil if no span has all the bytes between two offsets.
func (r *Ranges) spanOf(start, end int64) *span {
	if !r.isTold && start >= 0 && start < r.spans[0].start { // the footer is longer than the tail
		r.Close()
		size := r.reader.file.Size
		r.spans[0] = &span{start: start, end: size, isStreamed: size-start > heldFooterBytes}
	}
	i := sort.Search(len(r.spans), func(i int) bool { return r.spans[i].start > start }) - 1
	if i < 0 || end > r.spans[i].end {
		return nil
	}
	return r.spans[i]
}

func (r *Ranges) read(s *span, into []byte, offset int64) error {
	if s.held == nil || offset < s.offset-int64(len(s.held)) || offset > s.offset {
		if err := r.open(s, offset); err != nil {
			return err
		}
	}
	n := copy(into, s.held[len(s.held)-int(s.offset-offset):])
	if n == len(into) {
		return nil
	}
	fresh := into[n:]
	if _, err := io.ReadFull(s.body, fresh); err != nil {
		return err
	}
	s.offset += int64(len(fresh))
	fresh = fresh[max(0, len(fresh)-backBytes):]
	kept := s.held[max(0, len(s.held)+len(fresh)-backBytes):]
	s.held = append(append(s.held[:0], kept...), fresh...)
	return nil
}

// open makes the request of a span, and lets go of those that the columns have left behind.
func (r *Ranges) open(s *span, offset int64) (err error) {
	r.live = slices.DeleteFunc(r.live, func(other *span) bool {
		isDone := other == s || other.lastGroup < s.firstGroup-1 // one column may be a row group ahead
		if isDone {
			other.release()
		}
		return isDone
	})
	r.live = append(r.live, s)
	if s.isStreamed {
		s.held = make([]byte, 0, backBytes)
		s.offset = offset
		s.body, err = r.reader.file.Open(r.reader.ctx, offset, s.end)
		return err
	}
	s.held = make([]byte, s.end-s.start)
	s.offset = s.end
	_, err = r.reader.file.ReadAt(r.reader.ctx, s.held, s.start)
	return err
}

func (s *span) release() {
	if s.body != nil {
		if s.end-s.offset <= slackBytes {
			_, _ = io.Copy(io.Discard, s.body) // so that the connection serves the next request
		}
		_ = s.body.Close() // it was only read
	}
	s.body = nil
	s.held = nil
}

// Close ends the requests that are open.
func (r *Ranges) Close() {
	for _, s := range r.live {
		s.release()
	}
	r.live = nil
}
