package infino

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
)

// column is the format.Column of an infino blob.
type column struct {
	*shared
	info          format.ColumnInfo
	prefix        []byte // of its keys
	scaledAverage uint32
	lengths       *summedSection
	totals        *format.Lazy[format.ColumnStats]
}

func (c *column) Info() format.ColumnInfo { return c.info }

func (c *column) AverageLength() float64 { return float64(c.scaledAverage) / scale }

func (c *column) Stats() (format.ColumnStats, error) {
	totals, err := c.totals.Get(c.countTotals)
	if err != nil {
		return format.ColumnStats{}, err
	}
	return *totals, nil
}

// countTotals counts what the format does not store.
func (c *column) countTotals() (*format.ColumnStats, error) {
	terms, err := c.Terms(nil, paged.Sparing)
	if err != nil {
		return nil, err
	}
	var totals format.ColumnStats
	for {
		t, err := terms.Next()
		if err != nil {
			return nil, err
		}
		if t == nil {
			break
		}
		totals.Terms++
		totals.Postings += int64(t.DocFreq)
	}
	return &totals, format.EachLength(c, format.AllDocs, func(_, length uint32) {
		totals.NonEmpty++
		totals.Tokens += int64(length)
	})
}

func (c *column) Lookup(text []byte) (t format.Term, found bool, err error) {
	keys, err := c.sparingKeys()
	if err != nil {
		return format.Term{}, false, err
	}
	key := slices.Concat(c.prefix, text)
	value, found, err := keys.Get(key)
	if !found || err != nil {
		return format.Term{}, false, c.dictionary.Blame(err)
	}
	terms := termReader{column: c, entries: c.postings.window(paged.Sparing)}
	_, err = terms.resolve(key, value)
	return terms.term, err == nil, err
}

func (c *column) Terms(from []byte, pass paged.Pass) (format.Terms, error) {
	keys, err := c.openKeys(pass)
	if err != nil {
		return nil, err
	}
	return &termReader{column: c, keys: keys.Seek(slices.Concat(c.prefix, from)), entries: c.postings.window(pass)}, nil
}

func (c *column) NewList(pass paged.Pass) format.List {
	return &list{column: c, blocks: c.postings.window(pass), skips: c.postings.window(pass)}
}

func (c *column) NewLengths(pass paged.Pass) format.Lengths {
	return &lengthReader{column: c, window: c.lengths.window(pass)}
}

// NewPositions returns nil: the format has none.
func (c *column) NewPositions(paged.Pass) format.Positions { return nil }

func (c *column) Disagreement() error {
	if c.columns > 1 {
		return c.lengths.Corrupt(0, "the lengths disagree with the postings; were the columns named in the wrong order?")
	}
	return c.lengths.Corrupt(0, "the lengths disagree with the postings")
}

// lengthReader is the format.Lengths of a column.
type lengthReader struct {
	column *column
	window window
}

func (r *lengthReader) Stripes() (int, error) {
	_, err := r.column.lengths.open()
	return format.StripeCount(r.column.documents), err
}

func (r *lengthReader) ReadStripe(dst []uint32, stripe int) ([]uint32, error) {
	docs := format.StripeSize(r.column.documents, stripe)
	src, err := r.window.Read(lengthBytes*format.StripeDocs*int64(stripe), lengthBytes*int64(docs))
	for length := range slices.Chunk(src, lengthBytes) {
		dst = append(dst, le.Uint32(length))
	}
	return dst, err
}
