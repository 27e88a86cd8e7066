package packed

import "github.com/ftsblob/ftsblob/posting"

// FlatWriter writes one long row of values, handed over in pieces of any size.
type FlatWriter struct {
	Writer
	block  posting.Block
	filled int
}

// Fill has read supply the next n values, as many at a time as a block has room for.
func (w *FlatWriter) Fill(n int, read func(dst []uint32)) {
	for n > 0 {
		count := min(n, posting.BlockSize-w.filled)
		read(w.block[w.filled:][:count])
		w.filled += count
		n -= count
		if w.filled == posting.BlockSize {
			w.Flush()
		}
	}
}

// Flush writes the last block, padded. No value may follow.
func (w *FlatWriter) Flush() {
	if w.filled > 0 {
		w.Values(&w.block)
		w.filled = 0
	}
}

// FlatReader reads a row of values in pieces of any size. It takes a block from its
// Reader only when it needs a value of it.
type FlatReader struct {
	Reader
	block posting.Block
	left  int
}

// Read fills dst with the next values.
func (r *FlatReader) Read(dst []uint32) {
	for {
		n := copy(dst, r.block[posting.BlockSize-r.left:])
		r.left -= n
		dst = dst[n:]
		for len(dst) >= posting.BlockSize {
			r.Values((*posting.Block)(dst))
			dst = dst[posting.BlockSize:]
		}
		if len(dst) == 0 {
			return
		}
		r.Values(&r.block)
		r.left = posting.BlockSize
	}
}
