package plan

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob"
)

// A part's ids are listed by their hashes, so that the task that seeks repeats in a share of all
// hashes reads one stretch of each list. The top bits of a hash are its bucket.
//
//	starts    for each bucket, and for the end: the entries before it (4 bytes)
//	entries   by bucket: the XXH3 of an id (8 bytes), and its document (4)
//
// Numbers are little-endian.
const (
	bucketBits = 12
	buckets    = 1 << bucketBits

	startBytes  = 4
	startsBytes = (buckets + 1) * startBytes
	hashBytes   = 8
	entryBytes  = hashBytes + 4
)

func (p *Plan) idsFile(part int) string { return p.file(fmt.Sprintf("part-%d.ids", part)) }

func bucketOf(hash uint64) int { return int(hash >> (64 - bucketBits)) }

// writeIDs makes as many passes over the ids as it takes to stay within memory.
func writeIDs(ctx context.Context, w io.Writer, r *blob.Reader, memory int64) error {
	eachHash := func(use func(hash uint64, doc uint32)) error {
		return r.EachID(func(doc uint32, id []byte) error {
			use(xxh3.Hash(id), doc)
			return ctx.Err()
		})
	}
	starts := make([]uint32, buckets+1)
	if err := eachHash(func(hash uint64, _ uint32) { starts[bucketOf(hash)+1]++ }); err != nil {
		return err
	}
	for bucket := range buckets {
		starts[bucket+1] += starts[bucket]
	}
	if err := binary.Write(w, binary.LittleEndian, starts); err != nil {
		return err
	}

	entriesIn := func(first, end int) int64 { return int64(starts[end] - starts[first]) }
	var entries []byte
	for first, end := range stretches(buckets, memory/entryBytes, entriesIn) {
		entries = resized(entries, entriesIn(first, end)*entryBytes)
		filled := make([]int64, buckets)
		err := eachHash(func(hash uint64, doc uint32) {
			if bucket := bucketOf(hash); bucket >= first && bucket < end {
				entry := entries[(entriesIn(first, bucket)+filled[bucket])*entryBytes:]
				binary.LittleEndian.PutUint64(entry, hash)
				binary.LittleEndian.PutUint32(entry[hashBytes:], doc)
				filled[bucket]++
			}
		})
		if err == nil {
			_, err = w.Write(entries)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// stretches cuts so many buckets into runs of up to most entries, and of one bucket at least.
func stretches(count int, most int64, entriesIn func(first, end int) int64) func(yield func(first, end int) bool) {
	return func(yield func(first, end int) bool) {
		for first, end := 0, 0; first < count; first = end {
			end = first + 1
			for end < count && entriesIn(first, end+1) <= most {
				end++
			}
			if !yield(first, end) {
				return
			}
		}
	}
}

// resized reuses the memory of s where it can, and keeps none of its values.
func resized[T any](s []T, length int64) []T {
	if int64(cap(s)) < length {
		const spareShare = 16 // the next stretch may be a little longer
		return make([]T, length, length+length/spareShare)
	}
	return s[:length]
}
