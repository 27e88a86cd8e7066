package blob

import (
	"bytes"
	"iter"
)

// Column is the index of one column of a blob. It is safe for concurrent use.
type Column struct {
	reader   *Reader
	info     ColumnInfo
	index    columnIndex
	lengths  *section
	segments lazy[[]lazy[lengthSegment]]
}

// columnIndex is all that differs between the formats, as a reader sees them. A
// bulk reader passes over much of the blob, and leaves none of it in memory.
type columnIndex interface {
	stats(c *Column) (ColumnStats, error)
	averageLength() float64
	// lookup gives a term whose Text must not be used.
	lookup(text []byte) (t Term, found bool, err error)
	// terms starts at from, or a little before.
	terms(from []byte, bulk bool) (termIterator, error)
	newList(bulk bool) listReader
	listSection() *section
	// segments counts the segments of lengths; later ones are all zero.
	segments() (int, error)
	// readSegment appends one to dst, but may leave out zeros at its end.
	readSegment(dst []uint32, segment int, lengths *window) ([]uint32, error)
}

type termIterator interface {
	// next returns nil at the end. The term is valid until the next call.
	next() (*Term, error)
}

// Term is an entry of a column's dictionary.
type Term struct {
	Text []byte
	// DocFreq is the number of documents that hold the term.
	DocFreq uint32
	ref     termRef
	column  *Column
}

// termRef leads to a term's postings, or is its only one.
type termRef struct {
	firstDoc, firstFreq               uint32
	offset                            int64
	blockBytes, skipBytes, groupBytes int64
}

// Info returns the column's name and analyzer.
func (c *Column) Info() ColumnInfo { return c.info }

// Stats returns the column's totals. For an infino blob, the first call counts them.
func (c *Column) Stats() (ColumnStats, error) {
	if err := c.reader.checkOpen(); err != nil {
		return ColumnStats{}, err
	}
	return c.index.stats(c)
}

// AverageLength returns the average length that scoring uses. In a compact blob
// it is that of the cells that are not empty. In an infino blob it is that of all
// cells, cut to three decimals.
func (c *Column) AverageLength() float64 { return c.index.averageLength() }

// Lookup finds a term, which must be as the analyzer gives it. The Text of the
// result is text itself.
func (c *Column) Lookup(text []byte) (t Term, found bool, err error) {
	if err := c.reader.checkOpen(); err != nil {
		return Term{}, false, err
	}
	if t, found, err = c.index.lookup(text); !found {
		return Term{}, false, err
	}
	t.Text, t.column = text, c
	return t, true, nil
}

// Terms visits in byte order the terms that start with prefix. A term's Text must
// not be changed, and is valid until the next; all else about it stays so. An error ends the visit.
func (c *Column) Terms(prefix []byte) iter.Seq2[Term, error] {
	return func(yield func(Term, error) bool) {
		it, err := c.index.terms(prefix, false)
		for err == nil {
			var t *Term
			if err = c.reader.checkOpen(); err == nil {
				t, err = it.next()
			}
			switch {
			case err != nil:
			case t == nil:
				return
			case bytes.HasPrefix(t.Text, prefix):
				if t.column = c; !yield(*t, nil) {
					return
				}
			case bytes.Compare(t.Text, prefix) > 0:
				return
			}
		}
		yield(Term{}, err)
	}
}

// Postings returns a cursor before the first posting of t, which must come from
// this column's Lookup or Terms. The zero Term has no postings.
func (c *Column) Postings(t Term) *Cursor {
	cursor := c.newCursor(false)
	cursor.Reset(t)
	return cursor
}

func (c *Column) newCursor(bulk bool) *Cursor {
	return &Cursor{column: c, list: c.index.newList(bulk)}
}
