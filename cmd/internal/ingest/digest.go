package ingest

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// digester hashes records, and not the bytes they came from, so one way of resuming
// serves every format, compression and folder. A cell counts with its column's
// name, since a column's number depends on the inputs that were read before.
type digester struct{ nameHashes []uint64 }

// extend returns the digest of the records before r, and r.
func (d *digester) extend(digest uint64, r *input.Record, columns []string) uint64 {
	for _, name := range columns[len(d.nameHashes):] {
		d.nameHashes = append(d.nameHashes, xxh3.HashString(name))
	}
	var cells uint64
	for i, text := range r.Cells {
		if len(text) > 0 {
			cells += hashPair(d.nameHashes[i], xxh3.Hash(text))
		}
	}
	return hashPair(digest, hashPair(xxh3.Hash(r.ID), cells))
}

func hashPair(a, b uint64) uint64 {
	const hashBytes = 8
	var pair [2 * hashBytes]byte
	binary.LittleEndian.PutUint64(pair[:], a)
	binary.LittleEndian.PutUint64(pair[hashBytes:], b)
	return xxh3.Hash(pair[:])
}
