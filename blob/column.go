package blob

import (
	"bytes"
	"iter"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// Column is the index of one column of a blob. It is safe for concurrent use.
type Column struct {
	reader    *Reader
	info      ColumnInfo
	documents uint32
	index     format.Column
	text      format.Stored // nil if the file holds none
	*columnMemory
}

// columnMemory is what a column shares with itself under other contexts.
type columnMemory struct {
	stripes format.Lazy[[]format.Lazy[lengthStripe]]
}

// Term is an entry of a column's dictionary.
type Term struct {
	Text []byte
	// DocFreq is the number of documents that hold the term.
	DocFreq uint32
	ref     format.TermRef
	column  *columnMemory
}

// Info returns the column's name and analyzer, and what it keeps.
func (c *Column) Info() ColumnInfo { return c.info }

// Stats returns the column's totals. For an infino blob, the first call counts them.
func (c *Column) Stats() (ColumnStats, error) {
	if err := c.checkOpen(); err != nil {
		return ColumnStats{}, err
	}
	return c.index.Stats()
}

// AverageLength returns the average length that scoring uses. In a compact blob
// it is that of the cells that are not empty. In an infino blob it is that of all
// cells, cut to three decimals.
func (c *Column) AverageLength() float64 { return c.index.AverageLength() }

// Lookup finds a term, which must be as the analyzer gives it. The Text of the
// result is text itself.
func (c *Column) Lookup(text []byte) (t Term, found bool, err error) {
	if err := c.checkOpen(); err != nil {
		return Term{}, false, err
	}
	entry, found, err := c.index.Lookup(text)
	if !found {
		return Term{}, false, err
	}
	return Term{Text: text, DocFreq: entry.DocFreq, ref: entry.Ref, column: c.columnMemory}, true, nil
}

// Terms visits in byte order the terms that start with prefix. A term's Text must
// not be changed, and is valid until the next; all else about it stays so. An error ends the visit.
func (c *Column) Terms(prefix []byte) iter.Seq2[Term, error] { return c.terms(prefix, prefix) }

// TermsFrom is Terms for all that are not below first.
func (c *Column) TermsFrom(first []byte) iter.Seq2[Term, error] { return c.terms(first, nil) }

func (c *Column) terms(first, prefix []byte) iter.Seq2[Term, error] {
	return func(yield func(Term, error) bool) {
		if err := c.visitTerms(first, prefix, yield); err != nil {
			yield(Term{}, err)
		}
	}
}

func (c *Column) visitTerms(first, prefix []byte, yield func(Term, error) bool) error {
	terms, err := c.index.Terms(first, paged.Sparing)
	if err != nil {
		return err
	}
	for {
		if err := c.checkOpen(); err != nil {
			return err
		}
		t, err := terms.Next()
		switch {
		case t == nil:
			return err
		case first != nil && bytes.Compare(t.Text, first) < 0:
		case !bytes.HasPrefix(t.Text, prefix), !yield(Term{Text: t.Text, DocFreq: t.DocFreq, ref: t.Ref, column: c.columnMemory}, nil):
			return nil
		default:
			first = nil
		}
	}
}

// Postings returns a cursor before the first posting of t, which must come from
// this column's Lookup or Terms. The zero Term has no postings.
func (c *Column) Postings(t Term) *Cursor {
	cursor := c.newCursor(paged.Sparing)
	cursor.Reset(t)
	return cursor
}

func (c *Column) newCursor(pass paged.Pass) *Cursor {
	return &Cursor{column: c, pass: pass, list: c.index.NewList(pass)}
}

func (c *Column) checkOpen() error { return c.reader.file.CheckOpen() }
