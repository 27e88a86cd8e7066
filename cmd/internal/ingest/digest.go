package ingest

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// digester hashes records, and not the bytes they came from, so one way of resuming
// serves every format, compression and folder. A cell counts with its column's
// name, since a column's number depends on the inputs that were read before.
type digester struct {
	nameHashes []uint64
	numbers    []byte // those of a cell with weights
}

// of returns the digest of one record. The values of a cell must still be joined.
func (d *digester) of(r *input.Record, columns []string) uint64 {
	for _, name := range columns[len(d.nameHashes):] {
		d.nameHashes = append(d.nameHashes, xxh3.HashString(name))
	}
	var cells uint64
	for i, text := range r.Cells {
		if len(text) > 0 {
			cells += hashPair(d.nameHashes[i], xxh3.Hash(text))
		}
	}
	if l, ok := r.Weights(); ok {
		cells += d.ofWeights(l)
	}
	return hashPair(xxh3.Hash(r.ID), cells)
}

func (d *digester) ofWeights(l input.List) uint64 {
	d.numbers = d.numbers[:0]
	for i, weight := range l.Values.Weights {
		d.numbers = binary.LittleEndian.AppendUint32(d.numbers, uint32(l.Values.Offsets[i+1]))
		d.numbers = binary.LittleEndian.AppendUint32(d.numbers, weight)
	}
	return hashPair(xxh3.Hash(l.Values.Data), xxh3.Hash(d.numbers))
}

// ofList returns a digest of where a list's values part, which that of its record lacks.
func (d *digester) ofList(l input.List) uint64 {
	digest := d.nameHashes[l.Column]
	for _, offset := range l.Values.Offsets {
		digest = hashPair(digest, uint64(offset))
	}
	return digest
}

// hashPair also extends the digest a of some records by that of the next.
func hashPair(a, b uint64) uint64 {
	var pair [2 * hashBytes]byte
	binary.LittleEndian.PutUint64(pair[:], a)
	binary.LittleEndian.PutUint64(pair[hashBytes:], b)
	return xxh3.Hash(pair[:])
}
