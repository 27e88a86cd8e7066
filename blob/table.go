package blob

import (
	"cmp"
	"encoding/binary"
	"errors"
	"sync"

	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// A table is sorted entries in two sections. The first has them in blocks, each
// after its size as a varint. The second is an FST that maps a key for each block
// to the block's offset; an entry is in the block of the last key not above its
// own. An empty table has no bytes in either.
const tableBlockEntries = 64

type tableSpans struct{ blocks, index span }

// fstPool holds builders between blobs, since a new one costs more than all the
// rest of a small blob.
var fstPool = sync.Pool{New: func() any { return new(fst.Builder) }}

type tableWriter struct {
	blocks, index *scratch.Spool
	keys          *fst.Builder
	keysErr       error
	// block is for the caller to append entries to.
	block   []byte
	entries int
	size    [binary.MaxVarintLen64]byte
}

func newTableWriter(blocks, index *scratch.Spool) tableWriter {
	return tableWriter{blocks: blocks, index: index}
}

// nextEntry counts an entry, and reports whether it needs startBlock first.
func (t *tableWriter) nextEntry() (startsBlock bool) {
	t.entries++
	return t.entries%tableBlockEntries == 1
}

func (t *tableWriter) startBlock(key []byte) {
	if t.keys == nil {
		t.keys = fstPool.Get().(*fst.Builder)
		t.keys.Reset(t.index)
	} else {
		t.endBlock()
	}
	t.keysErr = cmp.Or(t.keysErr, t.keys.Add(key, uint64(t.blocks.Size())))
}

func (t *tableWriter) endBlock() {
	t.blocks.Add(appendNumber(t.size[:0], len(t.block)))
	t.blocks.Add(t.block)
	t.block = t.block[:0]
}

func (t *tableWriter) err() error { return cmp.Or(t.keysErr, t.blocks.Err()) }

// finish writes the table out, and starts another.
func (t *tableWriter) finish(out *output) (tableSpans, error) {
	if t.keys != nil {
		t.endBlock()
		t.keysErr = cmp.Or(t.keysErr, t.keys.Finish())
		t.keys.Reset(nil)
		fstPool.Put(t.keys)
	}
	spans := tableSpans{out.addAll(t.blocks), out.addAll(t.index)}
	t.blocks.Reset()
	t.index.Reset()
	t.keys, t.entries = nil, 0
	return spans, cmp.Or(t.err(), out.err)
}

// table reads one. Its index, about a hundredth of its size, is loaded at the
// first lookup and then kept.
type table struct {
	blocks, index *section
	keys          lazy[fst.Reader]
}

func (t *table) loadKeys() (*fst.Reader, error) {
	return t.keys.get(func() (*fst.Reader, error) {
		data, err := t.index.readAll()
		if err != nil {
			return nil, err
		}
		keys, err := fst.FromBytes(data)
		return keys, t.index.blame(err)
	})
}

// find returns the offset of the block that may hold key, or of the first.
func (t *table) find(key []byte) (offset int64, err error) {
	if t.blocks.size() == 0 {
		return 0, nil
	}
	keys, err := t.loadKeys()
	if err != nil {
		return 0, err
	}
	value, _, err := keys.Floor(key)
	if err == nil && value >= uint64(t.blocks.size()) {
		return 0, t.index.corrupt(0, "a key leads outside its table")
	}
	return int64(value), t.index.blame(err)
}

// blame gives an FST's complaint the place of the section that holds the FST.
func (s *section) blame(err error) error {
	if errors.Is(err, fst.ErrCorrupt) {
		return s.corrupt(0, "%v", err)
	}
	return err
}

// blockReader steps through the blocks of a table.
type blockReader struct {
	window
	offset, following int64 // of the current block, and of the one after
	entries           fields
}

// advance loads the next block into entries, and reports whether there is one.
func (b *blockReader) advance() (bool, error) {
	if b.offset = b.following; b.offset >= b.size() {
		return false, nil
	}
	head, err := b.readUpTo(b.offset, binary.MaxVarintLen32)
	if err != nil {
		return false, err
	}
	size, n := binary.Uvarint(head)
	if n <= 0 || size == 0 {
		return false, b.malformed()
	}
	b.following += int64(n) + int64(size)
	b.entries.rest, err = b.read(b.offset+int64(n), int64(size))
	return err == nil, err
}

func (b *blockReader) malformed() error { return b.corrupt(b.offset, "malformed block") }
