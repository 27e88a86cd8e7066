package blob

import (
	"cmp"
	"context"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/posting"
)

// Verify reads the whole blob. It checks every checksum, and that the parts agree
// with each other: indexes with what they index, skips and score bounds with their
// postings, postings with lengths and positions, and totals with all. It decompresses all
// stored text. Damage is a *CorruptError.
func (r *Reader) Verify(ctx context.Context) error {
	r = r.WithContext(ctx)
	audit := r.stored.NewAudit(ctx)
	if err := audit.Checksums(); err != nil {
		return err
	}
	byName := func(a, b *Column) int { return cmp.Compare(a.info.Name, b.info.Name) }
	for _, c := range slices.SortedFunc(slices.Values(r.own), byName) {
		v := verifier{ctx: ctx, audit: audit, column: c, cursor: c.newCursor(paged.Bulk)}
		if err := v.verify(); err != nil {
			return err
		}
		if c.text == nil {
			continue
		}
		if err := c.text.Verify(ctx); err != nil {
			return err
		}
	}
	return audit.Finish()
}

// verifier holds one column's postings against its lengths, and shows both to the
// format's audit.
type verifier struct {
	ctx    context.Context
	audit  format.Audit
	column *Column
	cursor *Cursor

	found              ColumnStats
	tokens             account
	lengths, positions posting.Block
}

func (v *verifier) verify() error {
	err := format.EachLength(v.column.index, format.AllDocs, func(doc, length uint32) {
		v.found.NonEmpty++
		v.found.Tokens += int64(length)
		v.tokens.credit(uint64(doc), length)
	})
	if err != nil {
		return err
	}
	v.audit.StartColumn(v.column.index, v.found.Tokens)
	if err := v.verifyLists(); err != nil {
		return err
	}
	r := v.column.reader
	if !v.column.info.GivenLengths && !v.tokens.balances(r.format.mayLackTerms(r.stored.Pruning)) {
		return v.column.index.Disagreement()
	}
	return v.audit.EndColumn(v.found)
}

func (v *verifier) verifyLists() error {
	terms, err := v.column.index.Terms(nil, paged.Bulk)
	if err != nil {
		return err
	}
	for {
		t, err := terms.Next()
		if t == nil {
			return err
		}
		v.found.Terms++
		v.found.Postings += int64(t.DocFreq)
		if err := v.verifyList(t); err != nil {
			return err
		}
	}
}

func (v *verifier) verifyList(t *format.Term) error {
	var postings uint32
	v.cursor.reset(t)
	for v.cursor.NextBlock() {
		docs, freqs := v.cursor.Block()
		if err := v.verifyBlock(t, docs, freqs); err != nil {
			return err
		}
		postings += uint32(len(docs))
	}
	if err := v.cursor.Err(); err != nil || t.DocFreq == 1 {
		return err
	}
	return v.audit.EndList(t, postings)
}

func (v *verifier) verifyBlock(t *format.Term, docs, freqs []uint32) error {
	lengths := v.lengths[:len(docs)]
	if err := cmp.Or(v.cursor.Err(), v.ctx.Err(), v.column.Lengths(lengths, docs)); err != nil {
		return err
	}
	for i, freq := range freqs {
		if freq == 0 || lengths[i] == 0 || freq > lengths[i] && !v.column.info.GivenLengths {
			return v.column.index.Disagreement()
		}
		v.tokens.debit(uint64(docs[i]), freq)
	}
	if v.column.info.Positions {
		if err := v.readPositions(len(docs)); err != nil {
			return err
		}
	}
	number := v.cursor.blockNumber()
	b := v.cursor.block(number)
	if b == nil { // a short list, which stores no bounds
		return v.cursor.Err()
	}
	return v.audit.Block(t, v.cursor.list, number, b, freqs, lengths)
}

// readPositions decodes all positions of the cursor's block, which checks them.
func (v *verifier) readPositions(postings int) error {
	for at := range postings {
		for v.cursor.readPositions(at, v.positions[:]) == len(v.positions) {
			if err := v.ctx.Err(); err != nil {
				return err
			}
		}
	}
	return v.cursor.Err()
}

// account tells, in fixed memory, whether the tokens that lengths promise are those
// that postings claim.
type account struct {
	unclaimed int64
	// fingerprint sums a hash of each unclaimed token's key.
	fingerprint uint64
}

func (a *account) credit(key uint64, tokens uint32) {
	a.unclaimed += int64(tokens)
	a.fingerprint += mix(key) * uint64(tokens)
}

func (a *account) debit(key uint64, tokens uint32) {
	a.unclaimed -= int64(tokens)
	a.fingerprint -= mix(key) * uint64(tokens)
}

func (a *account) balances(mayLackTerms bool) bool {
	if a.unclaimed > 0 {
		return mayLackTerms
	}
	return a.unclaimed == 0 && a.fingerprint == 0
}

func mix(key uint64) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	h := (key + 1) * goldenRatio
	return h ^ h>>29
}

// mayLackTerms reports whether tokens may be left unclaimed. They are where common
// terms were dropped, and a format that does not record that cannot rule it out.
func (f Format) mayLackTerms(p Pruning) bool { return p.MaxDocShare > 0 || !f.traits().RecordsSchema }
