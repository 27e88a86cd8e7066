package blob

import (
	"cmp"
	"context"

	"github.com/ftsblob/ftsblob/posting"
)

// Verify reads the whole blob. It checks every checksum, and that the parts agree
// with each other: indexes with what they index, skips and score bounds with their
// postings, postings with lengths, and totals with all. Damage is a *CorruptError.
func (r *Reader) Verify(ctx context.Context) error {
	if err := r.verifyChecksums(ctx); err != nil {
		return err
	}
	v := verifier{ctx: ctx, reader: r}
	order := r.Schema().StreamOrder()
	for _, i := range order[:len(r.columns)] {
		if err := v.column(r.columns[i]); err != nil {
			return err
		}
	}
	if r.infino != nil {
		if v.listEnd != r.infino.postings.size() {
			return r.infino.postings.corrupt(v.listEnd, "bytes that belong to no term")
		}
		if uint64(v.terms) != r.infino.keys.Len() {
			return r.infino.dictionary.corrupt(0, "it has %d terms, and declares %d", v.terms, r.infino.keys.Len())
		}
	}
	if r.ids != nil {
		return r.ids.verify(ctx)
	}
	return nil
}

func (r *Reader) verifyChecksums(ctx context.Context) error {
	if r.format == Compact {
		return r.verifyPages(ctx)
	}
	for _, s := range r.sections[1:] { // the header has none
		if err := withSum(s).checkNow(ctx); err != nil {
			return err
		}
	}
	return nil
}

type verifier struct {
	ctx     context.Context
	reader  *Reader
	terms   int64
	listEnd int64 // of the last list, in its section

	// Of the column being checked.
	found       ColumnStats
	unaccounted int64
	// fingerprint sums a hash of the document for each token. Lengths add to it,
	// and postings take away.
	fingerprint uint64
	impacts     []posting.Impact
}

func docHash(doc uint32) uint64 {
	h := (uint64(doc) + 1) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

func (v *verifier) column(c *Column) error {
	v.found, v.fingerprint = ColumnStats{}, 0
	err := c.eachLength(allDocs, func(doc, length uint32) {
		v.found.NonEmpty++
		v.found.Tokens += int64(length)
		v.fingerprint += docHash(doc) * uint64(length)
	})
	if err != nil {
		return err
	}
	v.unaccounted = v.found.Tokens
	compact, isCompact := c.index.(*compactColumn)
	if isCompact {
		v.listEnd = 0
	}
	if err := v.lists(c); err != nil {
		return err
	}
	v.terms += v.found.Terms

	// An infino blob does not say whether terms were dropped from it.
	mayLackTerms := !isCompact || v.reader.pruning.MaxDocShare > 0
	if v.unaccounted < 0 || v.unaccounted > 0 && !mayLackTerms || v.unaccounted == 0 && v.fingerprint != 0 {
		return c.lengthsDisagree()
	}
	if isCompact {
		return compact.verifyTotals(v.ctx, v.found, v.listEnd)
	}
	if want := scaleInfinoAverage(infinoAverage(v.found.Tokens, v.reader.documents)); c.index.(*infinoColumn).scaledAverage != want {
		return c.lengths.corrupt(0, "their average is not that in the directory")
	}
	return nil
}

func (c *Column) lengthsDisagree() error {
	if c.lengths == nil {
		return c.reader.ids.byDoc.blocks.corrupt(0, "the ids disagree with their dictionary")
	}
	if c.reader.format == Infino && len(c.reader.columns) > 1 {
		return c.lengths.corrupt(0, "the lengths disagree with the postings; were the columns named in the wrong order?")
	}
	return c.lengths.corrupt(0, "the lengths disagree with the postings")
}

func (v *verifier) lists(c *Column) error {
	terms, err := c.index.terms(nil, true)
	if err != nil {
		return err
	}
	cursor := c.newCursor(true)
	for {
		t, err := terms.next()
		if t == nil {
			return err
		}
		v.found.Terms++
		v.found.Postings += int64(t.DocFreq)
		if err := v.list(c, cursor, t); err != nil {
			return err
		}
	}
}

func (v *verifier) list(c *Column, cursor *Cursor, t *Term) error {
	var lengths posting.Block
	var postings uint32
	for cursor.reset(t); cursor.NextBlock(); {
		docs, freqs := cursor.Block()
		if err := cmp.Or(cursor.Err(), v.ctx.Err(), c.Lengths(lengths[:], docs)); err != nil {
			return err
		}
		for i, freq := range freqs {
			if freq == 0 || freq > lengths[i] {
				return c.lengthsDisagree()
			}
			v.unaccounted -= int64(freq)
			v.fingerprint -= docHash(docs[i]) * uint64(freq)
		}
		postings += uint32(len(docs))
		if !cursor.short && !v.bounded(cursor, freqs, lengths[:len(freqs)]) {
			return c.index.listSection().corrupt(t.ref.offset, "a score bound of the term %q is too low", t.Text)
		}
	}
	if err := cursor.Err(); err != nil || t.DocFreq == 1 {
		return err
	}
	if postings != t.DocFreq || t.ref.offset != v.listEnd {
		return c.index.listSection().corrupt(t.ref.offset, "the list of the term %q is out of place", t.Text)
	}
	v.listEnd += t.ref.blockBytes + t.ref.skipBytes + t.ref.groupBytes
	if v.reader.format == Infino {
		v.listEnd += infinoEntryBytes
	}
	return nil
}

// bounded reports whether the stored bounds hold for the cursor's block.
func (v *verifier) bounded(cursor *Cursor, freqs, lengths []uint32) bool {
	block := cursor.nextBlock - 1
	e := cursor.entry(block)
	if e == nil {
		return false
	}
	if list, ok := cursor.list.(*infinoList); ok {
		average := infinoAverage(v.found.Tokens, v.reader.documents)
		return e.score >= infinoBlockBound(list.idf, average, freqs, lengths)
	}
	for _, coded := range [][]byte{e.impacts, cursor.list.(*compactList).groups[block/groupBlocks].impacts} {
		var ok bool
		if v.impacts, ok = readImpacts(v.impacts[:0], coded); !ok {
			return false
		}
		for i, freq := range freqs {
			if !posting.Covers(v.impacts, posting.Impact{Freq: freq, Length: lengths[i]}) {
				return false
			}
		}
	}
	return true
}
