// Package stream brings the bytes of an input to its parser: it waits on pipes,
// decompresses, reads ahead, and holds a window that grows to fit one record.
//
// A [Stream] is the content of one input. A [Peeker] lets the start of it be looked at
// before it is read, to tell its format and encoding. A [Window] shows the next bytes
// as one slice, and keeps them in a [Buffer].
package stream

import (
	"fmt"
	"math"

	"github.com/edsrzf/mmap-go"
)

// maxHeapBytes is the largest buffer that lives on the Go heap.
const maxHeapBytes = 1 << 20

// Buffer is a byte slice that grows without leaving garbage. A large one is
// mapped outside the Go heap, so the memory it outgrows is returned at once and
// not at the next collection. The zero value is an empty buffer.
type Buffer struct {
	// B is the content. It may be resliced and appended to within its capacity.
	B      []byte
	mapped mmap.MMap
}

// Grow makes room for n more bytes. Earlier slices of B become invalid.
func (b *Buffer) Grow(n int) error {
	if n <= cap(b.B)-len(b.B) {
		return nil
	}
	size := int(min(2*(int64(len(b.B))+int64(n)), math.MaxInt))
	if size <= maxHeapBytes {
		b.B = append(make([]byte, 0, size), b.B...)
		return nil
	}
	mapped, err := mmap.MapRegion(nil, size, mmap.COPY, mmap.ANON, 0)
	if err != nil {
		return fmt.Errorf("no memory for a document of over %d bytes: %w", len(b.B), err)
	}
	length := copy(mapped, b.B)
	b.Reset()
	b.B = mapped[:length]
	b.mapped = mapped
	return nil
}

// Reset empties the buffer and, if it is large, returns its memory.
func (b *Buffer) Reset() {
	if b.mapped != nil {
		_ = b.mapped.Unmap() // fails only for an address that is not mapped
		*b = Buffer{}
	}
	b.B = b.B[:0]
}
