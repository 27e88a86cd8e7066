package blob

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/internal/crc"
)

func (r *Reader) verifyPages(ctx context.Context) error {
	var sum uint32
	footer := r.sections[len(r.sections)-1]
	for i, s := range r.sections[:len(r.sections)-1] {
		w := window{section: s, bulk: true}
		err := w.each(func(piece []byte) error {
			sum = crc.Update(sum, piece)
			return ctx.Err()
		})
		if damage, ok := errors.AsType[*CorruptError](err); ok {
			for _, next := range r.sections[i+1:] {
				if next.fileOffset(0) < damage.Offset+pageBytes {
					damage.Reason += fmt.Sprintf("; it also holds %s", sectionLabel(next.name, next.column))
				}
			}
		}
		if err != nil {
			return err
		}
	}
	var stored compactFooter
	if err := readStruct(footer, &stored); err != nil || stored.Sum == sum {
		return err
	}
	return footer.corrupt(0, "each page is sound, but they are not all of the same blob")
}

func (c *compactColumn) verifyTotals(ctx context.Context, found ColumnStats, listEnd int64) error {
	if found != c.totals {
		return c.dictionary.blocks.corrupt(0, "the column has %+v, and the contents say %+v", found, c.totals)
	}
	if listEnd != c.postings.size() {
		return c.postings.corrupt(listEnd, "bytes that belong to no term")
	}
	return c.verifyDictionary(ctx, func(*Term) {})
}

// verifyDictionary shows use each term, and checks that the index leads to it.
func (c *compactColumn) verifyDictionary(ctx context.Context, use func(*Term)) error {
	terms := c.termsAt(0, true)
	return c.dictionary.verify(ctx, &terms.blockReader, func() (key []byte, err error) {
		t, err := terms.next()
		if t == nil {
			return nil, err
		}
		use(t)
		return t.Text, nil
	})
}

// verify checks that the index has a key for each block, and leads to the first
// and last entry of each. next gives the key of each entry that blocks reads, and
// then nil.
func (t *table) verify(ctx context.Context, blocks *blockReader, next func() ([]byte, error)) error {
	var count uint64
	for offset := int64(-1); ; {
		key, err := next()
		if err != nil {
			return err
		}
		if key == nil {
			break
		}
		if blocks.offset != offset {
			offset = blocks.offset
			count++
		} else if len(blocks.entries.rest) > 0 {
			continue
		}
		if found, err := t.find(key); err != nil || found != offset || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err(), t.index.corrupt(0, "it does not lead to the block at %d", offset))
		}
	}
	if count == 0 && t.index.size() == 0 {
		return nil
	}
	keys, err := t.loadKeys()
	if err == nil && keys.Len() != count {
		return t.index.corrupt(0, "it has %d keys for %d blocks", keys.Len(), count)
	}
	return err
}

// verify checks that both ways of looking up give the same pairs.
func (s *idStore) verify(ctx context.Context) error {
	var fingerprint uint64
	var terms, ids int64
	err := s.terms.index.(*compactColumn).verifyDictionary(ctx, func(t *Term) {
		terms += int64(t.ref.firstFreq)
		fingerprint += xxh3.HashSeed(t.Text, uint64(t.ref.firstDoc)) * uint64(t.DocFreq)
	})
	if err != nil {
		return err
	}
	reader := s.reader(0, true)
	var key []byte
	err = s.byDoc.verify(ctx, &reader.blockReader, func() ([]byte, error) {
		if ok, err := reader.next(); !ok {
			return nil, err
		}
		ids++
		fingerprint -= xxh3.HashSeed(reader.id, uint64(reader.doc))
		key = idKey(key[:0], reader.doc)
		return key, nil
	})
	if err == nil && (fingerprint != 0 || terms != int64(s.count) || ids != int64(s.count)) {
		return s.terms.lengthsDisagree()
	}
	return err
}
