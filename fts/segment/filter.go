package segment

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"sync/atomic"

	"github.com/bits-and-blooms/bloom/v3"
	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/fault"
)

// A segment's filter is a row of small Bloom filters: those for its ids, then
// those for the terms of all its columns. A key's hash picks one block, so a test
// reads 1 KiB however large the segment is.
//
//	file   id block | id block | ... | term block | term block | ...
//	block  bits, in 128 words (1024) | CRC32C, which starts from the block's number (4)
//
// Numbers are little-endian. The manifest says how many blocks there are of each
// kind, and a key's block is its XXH3 modulo that. docs/segments.md says which bits
// it sets there.
const (
	wordBytes    = 8
	blockWords   = 128
	bitsBytes    = blockWords * wordBytes
	blockBits    = 8 * bitsBytes
	blockBytes   = bitsBytes + crc.Bytes
	filterHashes = 7
	// Ten bits a key let about one in a hundred absent keys through.
	bitsPerKey   = 10
	keysPerBlock = blockBits / bitsPerKey
)

// filterShape says how many blocks there are of each kind.
type filterShape struct {
	IDBlocks   uint32 `json:"id_blocks"`
	TermBlocks uint32 `json:"term_blocks"`
}

func (s filterShape) blocks() int64 { return int64(s.IDBlocks) + int64(s.TermBlocks) }

// blockOf returns -1 if there is no key of that kind.
func (s filterShape) blockOf(kind keyKind, hash uint64) int64 {
	first, count := int64(0), s.IDBlocks
	if kind == termKey {
		first, count = int64(s.IDBlocks), s.TermBlocks
	}
	if count == 0 {
		return -1
	}
	return first + int64(hash%uint64(count))
}

type keyKind int

const (
	idKey keyKind = iota
	termKey
)

// probe is a key, hashed once for all segments.
type probe struct {
	kind      keyKind
	hash      uint64
	locations []uint64
}

func newProbe(kind keyKind, key []byte) probe {
	return probe{kind, xxh3.Hash(key), bloom.Locations(key, filterHashes)}
}

// eachKey calls use for all that the filter of r holds.
func eachKey(ctx context.Context, r *blob.Reader, use func(keyKind, []byte) error) error {
	visit := func(kind keyKind, key []byte) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return use(kind, key)
	}
	for _, c := range r.Columns() {
		for term, err := range c.Terms(nil) {
			if err == nil {
				err = visit(termKey, term.Text)
			}
			if err != nil {
				return err
			}
		}
	}
	return r.EachID(func(_ uint32, id []byte) error { return visit(idKey, id) })
}

func shapeFor(r *blob.Reader) filterShape {
	blocksFor := func(keys int64) uint32 { return uint32((keys + keysPerBlock - 1) / keysPerBlock) }
	shape := filterShape{TermBlocks: blocksFor(totals(r).Terms)}
	if r.HasIDs() {
		shape.IDBlocks = blocksFor(int64(r.Documents()))
	}
	return shape
}

// writeFilter makes as many passes over the keys of r as it takes to stay within
// memory.
func writeFilter(ctx context.Context, w io.Writer, r *blob.Reader, shape filterShape, memory int64) error {
	perPass := max(memory/(2*blockBytes), 1)
	for first := int64(0); first < shape.blocks(); first += perPass {
		blocks := make([]*bloom.BloomFilter, min(perPass, shape.blocks()-first))
		for i := range blocks {
			blocks[i] = bloom.New(blockBits, filterHashes)
		}
		err := eachKey(ctx, r, func(kind keyKind, key []byte) error {
			if i := shape.blockOf(kind, xxh3.Hash(key)) - first; i >= 0 && i < int64(len(blocks)) {
				blocks[i].Add(key)
			}
			return nil
		})
		if err != nil {
			return err
		}
		coded := make([]byte, 0, len(blocks)*blockBytes)
		for i, block := range blocks {
			coded = appendBlock(coded, block, first+int64(i))
		}
		if _, err := w.Write(coded); err != nil {
			return err
		}
	}
	return nil
}

func appendBlock(dst []byte, block *bloom.BloomFilter, number int64) []byte {
	start := len(dst)
	for _, word := range block.BitSet().Words() {
		dst = binary.LittleEndian.AppendUint64(dst, word)
	}
	return binary.LittleEndian.AppendUint32(dst, crc.Update(uint32(number), dst[start:]))
}

// filter reads one. It is safe for concurrent use.
type filter struct {
	filterShape
	file *fault.File
	kept []atomic.Pointer[bloom.BloomFilter]
	// room is the bytes that the filters of a folder may still keep.
	room *atomic.Int64
}

// newFilter takes over file.
func newFilter(file *fault.File, size int64, shape filterShape, room *atomic.Int64) (*filter, error) {
	if want := shape.blocks() * blockBytes; size != want {
		file.Close()
		return nil, damaged("%s has %d bytes, and the manifest says %d", file.Name(), size, want)
	}
	return &filter{shape, file, make([]atomic.Pointer[bloom.BloomFilter], shape.blocks()), room}, nil
}

// mayHave is true of every key for a nil filter, and of those of a damaged block.
func (f *filter) mayHave(p probe) (bool, error) {
	if f == nil {
		return true, nil
	}
	number := f.blockOf(p.kind, p.hash)
	if number < 0 {
		return false, nil
	}
	block, err := f.block(number)
	if errors.Is(err, blob.ErrCorrupt) {
		return true, nil
	}
	return err == nil && block.TestLocations(p.locations), err
}

func (f *filter) block(number int64) (*bloom.BloomFilter, error) {
	if block := f.kept[number].Load(); block != nil {
		return block, nil
	}
	data := make([]byte, blockBytes)
	if _, err := f.file.ReadAt(data, number*blockBytes); errors.Is(err, io.EOF) {
		return nil, damaged("%s was cut short", f.file.Name())
	} else if err != nil {
		return nil, err
	}
	bits := data[:bitsBytes]
	sum := binary.LittleEndian.Uint32(data[bitsBytes:])
	if sum != crc.Update(uint32(number), bits) {
		return nil, damaged("block %d of %s fails its checksum", number, f.file.Name())
	}
	words := make([]uint64, blockWords)
	for i := range words {
		words[i] = binary.LittleEndian.Uint64(bits[i*wordBytes:])
	}
	block := bloom.From(words, filterHashes)
	if f.room.Add(-blockBytes) < 0 || !f.kept[number].CompareAndSwap(nil, block) {
		f.room.Add(blockBytes)
	}
	return block, nil
}

// verify checks every block, and that no key of r is missing.
func (f *filter) verify(ctx context.Context, r *blob.Reader) error {
	for number := range f.blocks() {
		if _, err := f.block(number); err != nil {
			return err
		}
	}
	return eachKey(ctx, r, func(kind keyKind, key []byte) error {
		ok, err := f.mayHave(newProbe(kind, key))
		if err == nil && !ok {
			err = damaged("%s lacks the key %q", f.file.Name(), key)
		}
		return err
	})
}

func (f *filter) close() {
	for i := range f.kept {
		if f.kept[i].Swap(nil) != nil {
			f.room.Add(blockBytes)
		}
	}
	f.file.Close()
}
