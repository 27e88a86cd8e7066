package blob

import (
	"bytes"
	"slices"

	"github.com/ftsblob/ftsblob/fst"
)

// infinoColumn is the columnIndex of the infino format.
type infinoColumn struct {
	*infinoBlob
	prefix        []byte // of its keys
	scaledAverage uint32
	lengths       *summedSection
	totals        lazy[ColumnStats]
}

func (c *infinoColumn) averageLength() float64 { return float64(c.scaledAverage) / infinoScale }

func (c *infinoColumn) listSection() *section { return c.postings.section }

// stats counts what the format does not store.
func (c *infinoColumn) stats(column *Column) (ColumnStats, error) {
	totals, err := c.totals.get(func() (*ColumnStats, error) {
		var totals ColumnStats
		for t, err := range column.Terms(nil) {
			if err != nil {
				return nil, err
			}
			totals.Terms++
			totals.Postings += int64(t.DocFreq)
		}
		return &totals, column.eachLength(allDocs, func(_, length uint32) {
			totals.NonEmpty++
			totals.Tokens += int64(length)
		})
	})
	if err != nil {
		return ColumnStats{}, err
	}
	return *totals, nil
}

func (c *infinoColumn) segments() (int, error) {
	return segmentCount(c.documents), c.lengths.check()
}

func (c *infinoColumn) readSegment(dst []uint32, segment int, w *window) ([]uint32, error) {
	src, err := w.read(4*segmentDocs*int64(segment), 4*int64(segmentSize(c.documents, segment)))
	for length := range slices.Chunk(src, 4) {
		dst = append(dst, le.Uint32(length))
	}
	return dst, err
}

func (c *infinoColumn) lookup(text []byte) (t Term, found bool, err error) {
	key := slices.Concat(c.prefix, text)
	value, found, err := c.keys.Get(key)
	if !found || err != nil {
		return Term{}, false, c.dictionary.blame(err)
	}
	it := infinoTerms{column: c, entries: window{section: c.postings.section}}
	_, err = it.resolve(key, value)
	return it.term, err == nil, err
}

func (c *infinoColumn) terms(from []byte, bulk bool) (termIterator, error) {
	keys, err := c.openKeys(bulk)
	if err != nil {
		return nil, err
	}
	return &infinoTerms{
		column:  c,
		keys:    keys.Seek(slices.Concat(c.prefix, from)),
		entries: window{section: c.postings.section, bulk: bulk},
	}, nil
}

func (c *infinoColumn) newList(bulk bool) listReader {
	w := window{section: c.postings.section, bulk: bulk}
	return &infinoList{column: c, blocks: w, skips: w}
}

type infinoTerms struct {
	column   *infinoColumn
	keys     *fst.Iterator
	entries  window
	entryEnd int64 // of the last term that has one
	term     Term
}

func (it *infinoTerms) next() (*Term, error) {
	if !it.keys.Next() || !bytes.HasPrefix(it.keys.Key(), it.column.prefix) {
		return nil, it.column.dictionary.blame(it.keys.Err())
	}
	return it.resolve(it.keys.Key(), it.keys.Value())
}

// resolve reads what a dictionary value stands for.
func (it *infinoTerms) resolve(key []byte, value uint64) (*Term, error) {
	c, t := it.column, &it.term
	t.Text = key[len(c.prefix):]
	if len(t.Text) == 0 {
		return nil, c.dictionary.corrupt(0, "an empty term")
	}
	if value&1 == 1 {
		t.DocFreq, t.ref = 1, termRef{firstDoc: uint32(value >> 1), firstFreq: uint32(value >> infinoFreqShift)}
		if t.ref.firstDoc >= c.documents {
			return nil, c.dictionary.corrupt(0, "the term %q is in a document that does not exist", t.Text)
		}
		return t, nil
	}

	if err := c.postings.check(); err != nil {
		return nil, err
	}
	offset := int64(value >> 1 & infinoMaxOffset)
	head, err := it.entries.read(offset, infinoEntryBytes)
	if err != nil {
		return nil, err
	}
	t.DocFreq = le.Uint32(head)
	size, blocks := int64(le.Uint32(head[12:])), int64(le.Uint32(head[16:]))
	t.ref = termRef{offset: offset, skipBytes: infinoSkipBytes * blocks}
	t.ref.blockBytes = size - infinoEntryBytes - t.ref.skipBytes
	if t.DocFreq < 2 || t.DocFreq > c.documents || blocks != int64(blockCount(t.DocFreq)) ||
		le.Uint64(head[4:]) != uint64(offset) || uint64(min(size, infinoMaxSize)) != value>>infinoSizeShift ||
		t.ref.blockBytes < 0 || offset < it.entryEnd || offset+size > c.postings.size() {
		return nil, c.postings.corrupt(offset, "malformed entry of the term %q", t.Text)
	}
	it.entryEnd = offset + size
	return t, nil
}
