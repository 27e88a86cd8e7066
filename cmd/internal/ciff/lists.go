package ciff

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// The lengths come after the lists, and may not fit in memory. So the sorter of the lists
// has a column for each range of documents whose lengths do. Before those comes one
// that has the number of each list under its term, and so shows a term that has two.
const (
	vocabularyColumn = 0
	firstRangeColumn = 1
)

// ranges counts the ranges of documents.
func (x *Index) ranges() int {
	return int((x.Documents + x.limits.rangeDocs - 1) / x.limits.rangeDocs)
}

func (x *Index) readLists(d *decoder) error {
	columns := []int{vocabularyColumn}
	for number := range x.ranges() {
		columns = append(columns, firstRangeColumn+number)
	}
	x.lists = x.newSorter(columns...)
	held := heldPostings{piece: make([]sortx.Pair, 0, x.limits.piecePostings), earlier: x.spools.NewSpool(x.limits.spoolBytes)}
	hold := func(p sortx.Pair) {
		if p.Freq == 0 {
			x.ZeroFreqs++
		} else {
			held.add(p)
		}
	}
	var l list
	for number := range x.Lists {
		offset := d.offset()
		if d.list(&l, x.Documents, hold); d.err != nil {
			return locate(nameTerm(d.err, l.term), "postings list", number, x.Lists, offset)
		}
		if x.admit(&l, held.isEmpty()) {
			x.lists.add(vocabularyColumn, l.term, sortx.Pair{Doc: number})
			if err := held.each(func(piece []sortx.Pair) { x.addPiece(l.term, piece) }); err != nil {
				return err
			}
		}
		if x.lists.err != nil {
			return x.lists.err
		}
		held.reset()
	}
	return x.lists.finish()
}

func nameTerm(err error, term []byte) error {
	if len(term) == 0 {
		return err
	}
	return fmt.Errorf("the term %.100q: %w", term, err)
}

// admit reports whether a blob can have the list, and counts what is odd about it.
func (x *Index) admit(l *list, isEmpty bool) bool {
	if l.claimed.postings != 0 && l.claimed.postings != l.found.postings || l.claimed.tokens != 0 && l.claimed.tokens != l.found.tokens {
		x.WrongTotals++
	}
	switch {
	case isEmpty:
		x.EmptyLists++
	case len(l.term) == 0:
		x.EmptyTerms++
	case !l.termIsWhole:
		x.LongTerms++
	default:
		return true
	}
	return false
}

// addPiece cuts postings where a range of documents ends.
func (x *Index) addPiece(term []byte, piece []sortx.Pair) {
	x.Postings += int64(len(piece))
	for _, p := range piece {
		x.ledger.addPosting(p)
	}
	for len(piece) > 0 {
		number := piece[0].Doc / x.limits.rangeDocs
		end := (number + 1) * x.limits.rangeDocs
		count, _ := slices.BinarySearchFunc(piece, end, func(p sortx.Pair, doc uint32) int { return cmp.Compare(p.Doc, doc) })
		x.lists.add(firstRangeColumn+int(number), term, piece[:count]...)
		piece = piece[count:]
	}
}

// checkVocabulary reads that column to its end.
func (x *Index) checkVocabulary(terms posting.Stream) error {
	numbers := posting.NewChunk(2)
	for term, lists := terms.Next(); lists > 0; term, lists = terms.Next() {
		numbers.Truncate(0)
		terms.Read(&numbers, int(min(lists, 2)))
		if err := cmp.Or(terms.Err(), x.ctx.Err()); err != nil {
			return err
		}
		if lists > 1 {
			return fmt.Errorf("postings lists %d and %d have the same term, %.100q", numbers.Docs[0]+1, numbers.Docs[1]+1, term)
		}
	}
	return terms.Err()
}

// heldPostings keeps a list until its message ends, since only then is its term known.
type heldPostings struct {
	piece []sortx.Pair
	// earlier has the full pieces before it, as: document (4) | frequency (4) | ...
	earlier *scratch.Spool
	coded   []byte
}

const (
	docBytes     = 4
	postingBytes = docBytes + 4
)

var le = binary.LittleEndian

func (h *heldPostings) isEmpty() bool { return len(h.piece) == 0 }

func (h *heldPostings) add(p sortx.Pair) {
	if len(h.piece) == cap(h.piece) {
		h.spool()
	}
	h.piece = append(h.piece, p)
}

func (h *heldPostings) spool() {
	h.coded = h.coded[:0]
	for _, p := range h.piece {
		h.coded = le.AppendUint32(h.coded, p.Doc)
		h.coded = le.AppendUint32(h.coded, p.Freq)
	}
	h.earlier.Add(h.coded)
	h.piece = h.piece[:0]
}

// each gives use all pieces, the last one first.
func (h *heldPostings) each(use func(piece []sortx.Pair)) error {
	use(h.piece)
	if h.earlier.Size() == 0 {
		return nil
	}
	full := h.piece[:cap(h.piece)]
	r := h.earlier.ReaderAt(scratch.Mark{})
	for range h.earlier.Size() / int64(len(full)*postingBytes) {
		coded := r.Take(len(full) * postingBytes)
		if r.Err() != nil {
			break
		}
		for i := range full {
			full[i] = sortx.Pair{Doc: le.Uint32(coded[i*postingBytes:]), Freq: le.Uint32(coded[i*postingBytes+docBytes:])}
		}
		use(full)
	}
	return r.Err()
}

func (h *heldPostings) reset() {
	h.piece = h.piece[:0]
	h.earlier.Reset()
}
