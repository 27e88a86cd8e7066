package packed

import "github.com/ftsblob/ftsblob/posting"

// Buffer hands out a block of postings in pieces. The zero value is empty.
type Buffer struct {
	Docs, Freqs, Lengths posting.Block
	left                 int
}

// Refill reports whether the buffer is used up. If so, the caller must fill it.
func (b *Buffer) Refill() bool {
	if b.left > 0 {
		return false
	}
	b.left = posting.BlockSize
	return true
}

// MoveTo appends at most n postings to dst, and returns their number.
func (b *Buffer) MoveTo(dst *posting.Chunk, n int) int {
	at := posting.BlockSize - b.left
	n = min(n, b.left)
	b.left -= n
	dst.Append(&posting.Chunk{Docs: b.Docs[:], Freqs: b.Freqs[:], Lengths: b.Lengths[:]}, at, at+n)
	return n
}
