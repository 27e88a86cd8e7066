package engine

import (
	"bytes"
	"errors"
	"sync"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search/internal/termset"
)

// Column is a column of a blob, with what searches of it share.
type Column struct {
	*blob.Column
	cursors sync.Pool
}

// cursor is Postings with a cursor from the pool, where it should go back.
func (c *Column) cursor(t blob.Term) *blob.Cursor {
	cursor, ok := c.cursors.Get().(*blob.Cursor)
	if !ok {
		return c.Postings(t)
	}
	cursor.Reset(t)
	return cursor
}

// Term is a term of a column, or a set of them that counts as one.
type Term struct {
	Column *Column
	// Text is the term, or else a name for the Set.
	Text string
	Set  *termset.Set
	// DocFreq is that in this blob. Find sets it.
	DocFreq uint32
	// Statistics are the caller's to set, before Weigh.
	Statistics Statistics

	entry blob.Term
	union *union // of a set
}

// ErrExpansions is more terms than Find was told to allow.
var ErrExpansions = errors.New("too many terms")

// Find looks a term up. The sets of a run may together match up to limit terms.
func (r *Run) Find(t *Term, limit int) error {
	if r.hasStopped() {
		return r.err
	}
	if t.Set == nil {
		return t.lookUp()
	}
	t.union = &union{}
	cursor := r.cursor(t)
	r.walk(t.Column, t.Set, func(entry blob.Term) {
		r.expanded++
		if r.expanded > limit {
			r.fail(ErrExpansions)
		}
		cursor.Reset(entry)
		for cursor.NextBlock() && !r.hasStopped() {
			t.union.add(cursor.Block())
		}
		r.fail(cursor.Err())
	})
	t.DocFreq = t.union.docFreq
	return r.endPass()
}

func (t *Term) lookUp() (err error) {
	t.entry, _, err = t.Column.Lookup([]byte(t.Text))
	t.DocFreq = t.entry.DocFreq
	return err
}

// walk visits the terms of a set.
func (r *Run) walk(c *Column, set *termset.Set, visit func(blob.Term)) {
	for from, more := []byte(set.From), true; more; {
		from, more = r.walkFrom(c, set, from, visit)
	}
	for _, other := range set.Others {
		entry, found, err := c.Lookup([]byte(other))
		r.fail(err)
		if found {
			visit(entry)
		}
	}
}

// walkFrom goes on until the set ends, or until a seek is the quicker way to its next term.
func (r *Run) walkFrom(c *Column, set *termset.Set, from []byte, visit func(blob.Term)) (seekTo []byte, more bool) {
	const seekCost = 24 // in terms passed over
	var skipTo []byte
	passed := 0
	for entry, err := range c.TermsFrom(from) {
		r.fail(err)
		if r.hasStopped() || set.EndsBefore(entry.Text) {
			break
		}
		if bytes.Compare(entry.Text, skipTo) < 0 {
			passed++
			if passed == seekCost {
				return bytes.Clone(skipTo), true
			}
			continue
		}
		passed = 0
		var has bool
		has, skipTo = set.Test(entry.Text)
		if has {
			visit(entry)
		}
	}
	return nil, false
}
