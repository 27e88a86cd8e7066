package ciff

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

const lengthBytes = 4

// ledger tells, in fixed memory, how a file's lengths stand to its postings.
type ledger struct {
	// fingerprint sums a hash of its document for each token of a length, less that
	// for each token of a posting.
	fingerprint       uint64
	hasZero, hasAbove bool // lengths of 0, and above 0
}

func (l *ledger) addLength(doc, length uint32) {
	l.fingerprint += scramble(doc) * uint64(length)
	l.hasZero = l.hasZero || length == 0
	l.hasAbove = l.hasAbove || length > 0
}

func (l *ledger) addPosting(p sortx.Pair) { l.fingerprint -= scramble(p.Doc) * uint64(p.Freq) }

// areSums reports whether each length is the sum of its document's frequencies.
// blob.Write checks that again, with another hash.
func (l *ledger) areSums() bool { return l.fingerprint == 0 }

// scramble is a step of SplitMix64.
func scramble(doc uint32) uint64 {
	h := (uint64(doc) + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

// HasOwnLengths reports whether the file has lengths, and they are not the sums of its frequencies.
func (x *Index) HasOwnLengths() bool { return x.ledger.hasAbove && !x.ledger.areSums() }

// lengthTable has the lengths of a range of documents.
type lengthTable struct {
	first   uint32
	lengths []uint32
}

// fillZeros gives a length to each document that has postings and none: 1, which is
// the nearest that a blob can have, or in a file without lengths the sum of its frequencies.
func (x *Index) fillZeros(t lengthTable, lists posting.Stream) error {
	chunk := posting.NewChunk(x.limits.piecePostings)
	for _, unread := lists.Next(); unread > 0; _, unread = lists.Next() {
		for ; unread > 0; unread -= uint32(chunk.Len()) {
			chunk.Truncate(0)
			lists.Read(&chunk, int(min(unread, uint32(x.limits.piecePostings))))
			if err := cmp.Or(lists.Err(), x.ctx.Err()); err != nil {
				return err
			}
			if err := x.fillZerosOf(t, chunk); err != nil {
				return err
			}
		}
	}
	return lists.Err()
}

func (x *Index) fillZerosOf(t lengthTable, postings posting.Chunk) error {
	for i, doc := range postings.Docs {
		length := &t.lengths[doc-t.first]
		if *length == 0 {
			x.ZeroLengths++
		}
		switch freq := postings.Freqs[i]; {
		case x.ledger.hasAbove:
			*length = max(*length, 1)
		case freq > math.MaxUint32-*length:
			return fmt.Errorf("the file has no lengths, and the frequencies of document %d add up to 2^32 or more", doc)
		default:
			*length += freq
		}
	}
	return nil
}

// lengthStream puts the empty term before the lists of a range, and gives each posting its length.
type lengthStream struct {
	posting.Stream
	lengthTable
	started bool
	// nextCell is a place in the table while the empty term is read, and then negative.
	nextCell int
}

func (s *lengthStream) Next() (term []byte, docFreq uint32) {
	if !s.started {
		s.started = true
		for _, length := range s.lengths {
			docFreq += min(length, 1)
		}
		if docFreq > 0 {
			return nil, docFreq
		}
	}
	s.nextCell = -1
	return s.Stream.Next()
}

func (s *lengthStream) Read(dst *posting.Chunk, n int) {
	if s.nextCell >= 0 {
		s.readCells(dst.Extend(n))
		return
	}
	s.Stream.Read(dst, n)
	added := dst.Slice(dst.Len()-n, dst.Len())
	for i, doc := range added.Docs {
		if at := doc - s.first; at < uint32(len(s.lengths)) { // it is, unless scratch failed
			added.Lengths[i] = s.lengths[at]
		}
	}
}

func (s *lengthStream) readCells(docs, freqs, lengths []uint32) {
	for got := 0; got < len(docs); s.nextCell++ {
		if length := s.lengths[s.nextCell]; length > 0 {
			docs[got], freqs[got], lengths[got] = s.first+uint32(s.nextCell), length, length
			got++
		}
	}
}
