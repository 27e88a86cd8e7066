package compact

import (
	"cmp"
	"encoding/binary"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// A table is sorted entries in two sections:
//
//	blocks   for each 64 entries: their size (varint), and the entries
//	index    an FST that maps a key for each block to the block's offset
//
// An entry is in the block of the last key not above its own. An empty table has
// no bytes in either section.
const tableBlockEntries = 64

// likelyBlockBytes is read at first, so that one read mostly gets all of a block.
const likelyBlockBytes = 12 * tableBlockEntries

const docKeyBytes = 4

// docKey appends the key of a table that is sorted by document.
func docKey(dst []byte, doc uint32) []byte { return binary.BigEndian.AppendUint32(dst, doc) }

type tableSpans struct{ blocks, index paged.Span }

type tableWriter struct {
	blocks, index *scratch.Spool
	keys          *fst.Builder
	keysErr       error
	size          [binary.MaxVarintLen64]byte
}

// addBlock takes a block in two parts.
func (t *tableWriter) addBlock(key, head, entries []byte) {
	if t.keys == nil {
		t.keys = format.StartFST(t.index)
	}
	t.keysErr = cmp.Or(t.keysErr, t.keys.Add(key, uint64(t.blocks.Size())))
	t.blocks.Add(appendNumber(t.size[:0], len(head)+len(entries)))
	t.blocks.Add(head)
	t.blocks.Add(entries)
}

func (t *tableWriter) err() error { return cmp.Or(t.keysErr, t.blocks.Err()) }

// finish writes the table out, and starts another.
func (t *tableWriter) finish(out *paged.Output) (spans tableSpans, err error) {
	if t.keys != nil {
		t.keysErr = cmp.Or(t.keysErr, format.FinishFST(t.keys))
	}
	spans.blocks = out.AddAll(t.blocks)
	spans.index = out.AddAll(t.index)
	t.blocks.Reset()
	t.index.Reset()
	t.keys = nil
	return spans, cmp.Or(t.err(), out.Err())
}

// table reads one. Its index, about 10 bytes a block, is loaded at the
// first lookup and then kept.
type table struct {
	blocks, index *paged.Section
	*loadedIndex
}

type loadedIndex struct {
	keys format.Lazy[fst.Reader]
	flat flatIndex
}

// newTable takes the number of its entries, if that is known.
func newTable(blocks, index *paged.Section, entries int64) table {
	if entries > 0 {
		const leeway = 2 // over the average
		blocks.BlockBytes = leeway * blocks.Size() / (entries/tableBlockEntries + 1)
	}
	return table{blocks, index, new(loadedIndex)}
}

func (t table) in(view *paged.File) table {
	return table{t.blocks.In(view), t.index.In(view), t.loadedIndex}
}

func (t *table) loadKeys() (*fst.Reader, error) {
	return t.keys.Get(func() (*fst.Reader, error) {
		data, err := t.index.ReadAll()
		if err != nil {
			return nil, err
		}
		keys, err := fst.FromBytes(data)
		return keys, t.index.Blame(err)
	})
}

// find returns the offset of the block that may hold key, or of the first.
func (t *table) find(key []byte) (offset int64, err error) {
	if t.blocks.Size() == 0 {
		return 0, nil
	}
	keys, err := t.loadKeys()
	if err != nil {
		return 0, err
	}
	value, ok := t.flat.floor(keys, key)
	if !ok {
		value, _, err = keys.Floor(key)
	}
	if err == nil && value >= uint64(t.blocks.Size()) {
		return 0, t.index.Corrupt(0, "a key leads outside its table")
	}
	return int64(value), t.index.Blame(err)
}

// blockReader steps through the blocks of a table.
type blockReader struct {
	paged.Window
	offset, following int64 // of the current block, and of the one after
	entries           fields
}

func (b *blockReader) atBlockEnd() bool { return len(b.entries.rest) == 0 }

// advance loads the next block into entries, and reports whether there is one.
func (b *blockReader) advance() (bool, error) {
	b.offset = b.following
	if b.offset >= b.Size() {
		return false, nil
	}
	head, err := b.ReadUpTo(b.offset, likelyBlockBytes)
	if err != nil {
		return false, err
	}
	size, n := binary.Uvarint(head)
	if n <= 0 || size == 0 {
		return false, b.malformed()
	}
	b.following += int64(n) + int64(size)
	b.entries.rest, err = b.Read(b.offset+int64(n), int64(size))
	return err == nil, err
}

func (b *blockReader) malformed() error { return b.Corrupt(b.offset, "malformed block") }
