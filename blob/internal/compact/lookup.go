package compact

import (
	"encoding/binary"
	"math/bits"

	"github.com/ftsblob/ftsblob/blob/internal/dense"
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// find looks for a term in the block that seek has named.
func (r *termReader) find(text []byte) (t format.Term, found bool, err error) {
	if ok, err := r.enterBlock(); !ok {
		return format.Term{}, false, err
	}
	if dense.Starts(r.entries.rest) {
		found = r.findDense(text)
	} else if found = r.passTo(text); found {
		r.readEntry()
	}
	if r.entries.bad {
		return format.Term{}, false, r.malformed()
	}
	return r.term, found, nil
}

// findDense reads the entry of a term in a dense block, and reports whether there is one.
func (r *termReader) findDense(text []byte) bool {
	if !r.openDense() {
		r.entries.fail()
		return false
	}
	i, found, ok := r.dense.Search(text)
	if !ok {
		r.entries.fail()
	}
	if !found {
		return false
	}
	counts := r.entries.rest
	var sums entrySums
	at := sums.addManyCounts(counts, r.dense.CountedBefore(i), r.hasPositions)
	if at > len(counts) {
		r.entries.fail()
		return false
	}
	r.entries.rest = counts[at:]
	r.passOver(&sums)
	r.readDenseEntry(i, r.dense.Doc(i))
	return true
}

// passTo moves to just after the text of a term, and reports whether the block has it. Most of
// a short query's time goes here, so it spells out none of the terms before, and only adds up
// those of their numbers that later terms depend on.
func (r *termReader) passTo(text []byte) (found bool) {
	data := r.entries.rest
	var sums entrySums
	var positionNumbers uint64 // of an entry
	if r.hasPositions {
		positionNumbers = 1
	}
	matched := 0 // the bytes of text that the term before starts with
	for at := 0; at < len(data); {
		shared, added := uint64(data[at]>>4), uint64(data[at]&longCount)
		at++
		if shared == longCount {
			shared, at = uvarintAt(data, at)
			shared += longCount
		}
		if added == longCount {
			added, at = uvarintAt(data, at)
			added += longCount
		}
		if uint64(at)+added >= uint64(len(data)) {
			r.entries.fail()
			return false
		}
		suffix := data[at:][:added]
		at += len(suffix)

		// A term that shares more with the one before is below text for the same reason.
		if shared <= uint64(matched) {
			rest := text[shared:]
			same := sharedPrefix(suffix, rest)
			matched = int(shared) + same
			if same == len(rest) && same == len(suffix) {
				r.entries.rest = data[at:]
				r.passOver(&sums)
				return true
			}
			if same == len(rest) || same < len(suffix) && suffix[same] > rest[same] {
				return false
			}
		}
		if at+wordBytes <= len(data) {
			if size := sums.addSmall(binary.LittleEndian.Uint64(data[at:]), positionNumbers); size > 0 {
				at += size
				continue
			}
		}
		if at = sums.add(data, at, r.hasPositions); at > len(data) {
			r.entries.fail()
		}
	}
	return false
}

const (
	wordBytes = 8
	once      = 1<<1 | 1 // the count of one posting with a frequency of 1
)

// entrySums is what the numbers of some entries add up to.
type entrySums struct {
	firstDoc                 int64
	listBytes, positionBytes uint64
	// seen has each bit of each size, which tells whether their sums may have wrapped.
	seen uint64
}

// add takes the numbers of one entry, and returns the offset after them.
func (s *entrySums) add(data []byte, at int, hasPositions bool) (next int) {
	step, at := uvarintAt(data, at)
	s.firstDoc += unzigzag(step >> 1)
	if isPlain := step&1 == 1; !isPlain {
		return s.addCounts(data, at, hasPositions)
	}
	if hasPositions {
		_, at = uvarintAt(data, at)
	}
	return at
}

// addCounts takes what follows the step of an entry that is not plain.
func (s *entrySums) addCounts(data []byte, at int, hasPositions bool) (next int) {
	var size uint64
	count, at := uvarintAt(data, at)
	docFreq := uint64(1)
	if isLone := count&1 == 1; !isLone {
		docFreq = count >> 1
		parts := 1
		if docFreq >= posting.BlockSize {
			parts = 3 // blocks, skips and groups
		}
		for range parts {
			size, at = uvarintAt(data, at)
			s.listBytes += size
			s.seen |= size
		}
	}
	if hasPositions {
		size, at = uvarintAt(data, at)
		if count != once {
			s.positionBytes += size + uint64(offsetTableBytes(uint32(docFreq), int64(size)))
			s.seen |= size
		}
	}
	return at
}

// addManyCounts takes the first counts of a dense block, and returns the offset after them.
func (s *entrySums) addManyCounts(data []byte, entries int, hasPositions bool) (next int) {
	var positionNumbers, listBytes, positionBytes uint32
	if hasPositions {
		positionNumbers = 1
	}
	for range entries {
		// As in addSmall, there is no branch on the kind of entry where each number has one byte.
		word := wordAt(data, next)
		hasList := ^word & 1
		numbers := 1 + hasList + positionNumbers
		word &= 1<<(8*numbers&31) - 1
		if word&0x808080 != 0 || byte(word) <= once {
			next = s.addCounts(data, next, hasPositions)
			continue
		}
		listBytes += word >> 8 & 0xff & -hasList
		positionBytes += word >> ((8 + 8*hasList) & 31)
		next += int(numbers)
	}
	s.listBytes += uint64(listBytes)
	s.positionBytes += uint64(positionBytes)
	return next
}

// addSmall is add for a rare term, whose step has up to four bytes and whose other numbers have
// one each. It takes the first bytes of the entry's numbers, and returns their size, or else zero.
// It has no branch on the kind of entry, which would be mispredicted.
func (s *entrySums) addSmall(word, positionNumbers uint64) (size int) {
	const (
		goesOn = 0x80808080
		low    = 0x7f
	)
	stepBits := uint(bits.TrailingZeros64(^word&goesOn|1<<39)) + 1
	step := word & (1<<(stepBits&63) - 1)
	step = step&low | step>>1&(low<<7) | step>>2&(low<<14) | step>>3&(low<<21)
	rest := word >> (stepBits & 63)

	// Each of these is 0 or 1.
	hasCount := ^step & 1
	hasList := hasCount &^ rest
	numbers := hasCount + hasList + positionNumbers
	rest &= 1<<(8*numbers&63) - 1
	if stepBits > 32 || rest&goesOn != 0 || rest&low&-hasCount == once {
		return 0
	}
	s.firstDoc += unzigzag(step >> 1)
	s.listBytes += rest >> 8 & low & -hasList
	s.positionBytes += rest >> ((8 + 8*hasList) & 63) & -hasCount
	return int(stepBits/8) + int(numbers)
}

// passOver moves on by what some entries add up to.
func (r *termReader) passOver(s *entrySums) {
	const maxSize = 1 << 56 // of which a block's entries cannot add up to 64 bits
	if s.seen >= maxSize || uint64(s.firstDoc) >= uint64(r.documents) ||
		s.listBytes > uint64(r.postingBytes-r.listEnd) || s.positionBytes > uint64(r.positionBytes-r.positionsEnd) {
		r.entries.fail()
		return
	}
	r.term.Ref.FirstDoc = uint32(s.firstDoc)
	r.listEnd += int64(s.listBytes)
	r.positionsEnd += int64(s.positionBytes)
}
