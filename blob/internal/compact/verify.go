package compact

import (
	"cmp"
	"context"
	"errors"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/posting"
)

// audit is the format.Audit of a compact blob.
type audit struct {
	ctx  context.Context
	file *paged.File
	ids  *idStore // or nil

	column  *column
	listEnd int64 // of the column's last list so far
	impacts []posting.Impact
}

func (a *audit) Checksums() error {
	sections := a.file.Sections()
	last := len(sections) - 1 // the footer
	var sum uint32
	for i, s := range sections[:last] {
		err := s.Each(func(piece []byte) error {
			sum = crc.Update(sum, piece)
			return a.ctx.Err()
		})
		if err != nil {
			return nameNeighbours(err, sections[i+1:])
		}
	}
	var stored footer
	if err := sections[last].Decode(&stored); err != nil {
		return err
	}
	if stored.Sum != sum {
		return sections[last].Corrupt(0, "each page is sound, but they are not all of the same blob")
	}
	return nil
}

// nameNeighbours adds to the error of a damaged page the later sections that it holds.
func nameNeighbours(err error, later []*paged.Section) error {
	if damage, ok := errors.AsType[*paged.CorruptError](err); ok {
		for _, s := range later {
			if s.FileOffset(0) < damage.Offset+paged.PageBytes {
				damage.Reason += "; it also holds " + s.Label()
			}
		}
	}
	return err
}

func (a *audit) StartColumn(c format.Column, _ int64) {
	a.column = c.(*column)
	a.listEnd = 0
}

func (a *audit) Block(t *format.Term, l format.List, number int, b *format.Block, freqs, lengths []uint32) error {
	group := &l.(*list).groups[number/format.GroupBlocks]
	if !a.covers(b.Impacts, freqs, lengths) || !a.covers(group.impacts, freqs, lengths) {
		return format.LowBound(a.column.postings, t)
	}
	return nil
}

func (a *audit) covers(codedImpacts []byte, freqs, lengths []uint32) (ok bool) {
	if a.impacts, ok = readImpacts(a.impacts[:0], codedImpacts); !ok {
		return false
	}
	for i, freq := range freqs {
		if !posting.Covers(a.impacts, posting.Impact{Freq: freq, Length: lengths[i]}) {
			return false
		}
	}
	return true
}

func (a *audit) EndList(t *format.Term, postings uint32) error {
	start := a.listEnd
	a.listEnd += t.Ref.ListBytes()
	return format.CheckListPlace(a.column.postings, t, start, postings)
}

func (a *audit) EndColumn(found format.ColumnStats) error {
	c := a.column
	if found != c.totals {
		return c.dictionary.blocks.Corrupt(0, "the column has %+v, and the contents say %+v", found, c.totals)
	}
	if err := format.CheckListsEnd(c.postings, a.listEnd); err != nil {
		return err
	}
	return c.verifyDictionary(a.ctx, func(*format.Term) {})
}

func (a *audit) Finish() error {
	if a.ids == nil {
		return nil
	}
	return a.ids.verify(a.ctx)
}

// verifyDictionary shows use each term, and checks that the index leads to it.
func (c *column) verifyDictionary(ctx context.Context, use func(*format.Term)) error {
	terms := c.newTermReader(paged.Bulk)
	err := c.dictionary.verify(ctx, terms, func() (key []byte, err error) {
		t, err := terms.Next()
		if t == nil {
			return nil, err
		}
		use(t)
		return t.Text, nil
	})
	if err != nil || !c.info.Positions {
		return err
	}
	if terms.positionsStart != 0 {
		return c.positions.Corrupt(0, "bytes that belong to no term")
	}
	return format.CheckListsEnd(c.positions, terms.positionsEnd)
}

// blockPlace tells where a reader of a table is.
type blockPlace interface {
	blockOffset() int64
	atBlockEnd() bool
}

func (b *blockReader) blockOffset() int64 { return b.offset }

// verify checks that the index has a key for each block, and leads to the first
// and last entry of each. next gives the key of each entry that blocks reads, and
// then nil.
func (t *table) verify(ctx context.Context, blocks blockPlace, next func() ([]byte, error)) error {
	var count uint64
	offset := int64(-1)
	for {
		key, err := next()
		if err != nil {
			return err
		}
		if key == nil {
			return t.verifyKeys(ctx, count)
		}
		if blocks.blockOffset() != offset {
			offset = blocks.blockOffset()
			count++
		} else if !blocks.atBlockEnd() {
			continue
		}
		found, err := t.find(key)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if found != offset {
			return t.index.Corrupt(0, "it does not lead to the block at %d", offset)
		}
	}
}

// verifyKeys walks the whole index, since a key between two blocks may take a way
// through it that no entry's does.
func (t *table) verifyKeys(ctx context.Context, blocks uint64) error {
	if blocks == 0 && t.index.Size() == 0 {
		return nil
	}
	keys, err := t.loadKeys()
	if err != nil {
		return err
	}
	if keys.Len() != blocks {
		return t.index.Corrupt(0, "it has %d keys for %d blocks", keys.Len(), blocks)
	}
	it := keys.Seek(nil) // which fails past the keys that the index declares
	for isFirst := true; it.Next(); isFirst = false {
		// A lookup that finds no key also leads to the first block, so none has tried its key.
		if isFirst != (it.Value() == 0) {
			return t.index.Corrupt(0, "its first key must lead to the first block, and no other")
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return t.index.Blame(it.Err())
}

// verify checks that both ways of looking up give the same pairs.
func (s *idStore) verify(ctx context.Context) error {
	var fingerprint uint64
	var terms, ids int64
	err := s.terms.verifyDictionary(ctx, func(t *format.Term) {
		terms += int64(t.Ref.FirstFreq)
		fingerprint += xxh3.HashSeed(t.Text, uint64(t.Ref.FirstDoc)) * uint64(t.DocFreq)
	})
	if err != nil {
		return err
	}
	reader := s.newReader(paged.Bulk)
	var key []byte
	err = s.byDoc.verify(ctx, reader, func() ([]byte, error) {
		if ok, err := reader.next(); !ok {
			return nil, err
		}
		ids++
		fingerprint -= xxh3.HashSeed(reader.id, uint64(reader.doc))
		key = docKey(key[:0], reader.doc)
		return key, nil
	})
	if err == nil && (fingerprint != 0 || terms != int64(s.count) || ids != int64(s.count)) {
		return s.disagreement()
	}
	return err
}
