package compact

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/fst"
)

// flatIndex is the keys of a table again, in a form that is quicker to search than
// their FST. It is made once the FST has taken about as long as making it does.
type flatIndex struct {
	lookups atomic.Uint64
	keys    atomic.Pointer[flatKeys]
}

// flatKeys has the head of each key, and the offset of its block.
type flatKeys struct{ heads, offsets []uint64 }

const (
	keysPerLookup = 4       // that can be listed in the time of a lookup
	maxFlatKeys   = 1 << 18 // which take 4 MiB
)

// floor is that of keys, unless it cannot tell.
func (f *flatIndex) floor(keys *fst.Reader, key []byte) (offset uint64, ok bool) {
	if flat := f.keys.Load(); flat != nil {
		return flat.floor(headOf(key))
	}
	if keys.Len() <= maxFlatKeys && f.lookups.Add(1) == keys.Len()/keysPerLookup+1 {
		f.keys.Store(flatten(keys))
	}
	return 0, false
}

// flatten gives no keys for a malformed FST, which is then left to its own lookups.
func flatten(keys *fst.Reader) *flatKeys {
	flat := &flatKeys{make([]uint64, 0, keys.Len()), make([]uint64, 0, keys.Len())}
	it := keys.Seek(nil)
	var before []byte
	for it.Next() {
		if len(flat.heads) > 0 && bytes.Compare(it.Key(), before) <= 0 {
			return &flatKeys{}
		}
		before = append(before[:0], it.Key()...)
		flat.heads = append(flat.heads, headOf(it.Key()))
		flat.offsets = append(flat.offsets, it.Value())
	}
	if it.Err() != nil {
		return &flatKeys{}
	}
	return flat
}

// headOf returns the first eight bytes of a key. Where two heads differ, they sort as their keys do.
func headOf(key []byte) uint64 {
	var head [8]byte
	copy(head[:], key)
	return binary.BigEndian.Uint64(head[:])
}

func (f *flatKeys) floor(head uint64) (offset uint64, ok bool) {
	if len(f.heads) == 0 {
		return 0, false
	}
	// A binary search without branches, which would be mispredicted.
	at := 0
	for n := len(f.heads); n > 1; n -= n / 2 {
		_, isPast := bits.Sub64(head, f.heads[at+n/2], 0)
		at += n / 2 & int(isPast-1)
	}
	return f.offsets[at], f.heads[at] < head
}
