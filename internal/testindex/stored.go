package testindex

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

// Absent is a cell that has no value, unlike "", which has an empty one.
const Absent = "\x1d"

// Values returns those of a cell.
func Values(cell []byte) [][]byte {
	if string(cell) == Absent {
		return nil
	}
	return bytes.Split(cell, []byte(NextValue))
}

func (r Row) cell(column int) string {
	if column >= len(r.Cells) {
		return Absent
	}
	return r.Cells[column]
}

// Noise returns one value that hardly compresses, and is not UTF-8.
func Noise(rng *rand.Rand, size int) string {
	text := make([]byte, size)
	for i := range text {
		if text[i] = byte(rng.Uint32()); strings.IndexByte(Absent+NextValue, text[i]) >= 0 {
			text[i] = ' '
		}
	}
	return string(text)
}

// WithStored stores the first column and some others, and leaves some of those unindexed.
// It makes some cells absent, empty, large or of many values.
func (c Corpus) WithStored(rng *rand.Rand) Corpus {
	c.Columns = slices.Clone(c.Columns)
	for i := range c.Columns {
		column := &c.Columns[i]
		column.Stored = i == 0 || rng.IntN(2) == 0
		column.Unindexed = column.Stored && !column.Positions && rng.IntN(3) == 0
	}
	c.Rows = slices.Clone(c.Rows)
	for i := range c.Rows {
		cells := slices.Clone(c.Rows[i].Cells)
		for column, cell := range cells {
			cells[column] = oddCell(rng, cell)
		}
		c.Rows[i].Cells = cells
	}
	return c
}

func oddCell(rng *rand.Rand, cell string) string {
	const frameBytes = 64 << 10
	switch n := rng.IntN(2000); {
	case n == 0:
		return Noise(rng, frameBytes-rng.IntN(30)) + strings.Repeat(NextValue+cell, rng.IntN(3))
	case n == 1:
		return strings.Repeat(cell+" ", rng.IntN(3*frameBytes)/(1+len(cell)))
	case n == 2:
		return strings.Repeat(NextValue, rng.IntN(20_000))
	case n < 10:
		return Noise(rng, rng.IntN(8000))
	case n < 100:
		return Absent
	case n < 200:
		return ""
	case n < 400:
		return strings.Replace(cell, " ", NextValue, rng.IntN(4)) + "\xff\x00"
	}
	return cell
}

// requireStored checks a column's text, both as it is looked up and as it is scanned.
func (c Corpus) requireStored(t testing.TB, column *blob.Column, number int) {
	scanned := map[uint32][][]byte{}
	require.NoError(t, column.EachStored(func(p blob.StoredPiece) error {
		values := scanned[p.Doc]
		if !p.Continues {
			values = append(values, nil)
		}
		values[len(values)-1] = append(values[len(values)-1], p.Text...)
		scanned[p.Doc] = values
		return nil
	}))
	var stats blob.StoredStats
	check := func(doc uint32, want [][]byte) {
		got, err := column.Stored(doc)
		require.True(t, err == nil && slices.EqualFunc(want, got, bytes.Equal), "the stored text of document %d: %v", doc, err)
		require.True(t, slices.EqualFunc(want, scanned[doc], bytes.Equal), "the scanned text of document %d", doc)
	}
	for i, row := range c.Rows {
		want := Values([]byte(row.cell(number)))
		check(row.Doc, want)
		if next := row.Doc + 1; next < c.Documents && (i+1 == len(c.Rows) || c.Rows[i+1].Doc > next) {
			check(next, nil)
		}
		stats.Cells += uint32(min(len(want), 1))
		stats.Values += int64(len(want))
		stats.Bytes += int64(len(bytes.Join(want, nil)))
	}
	require.Len(t, scanned, int(stats.Cells))
	require.Equal(t, stats, column.StoredStats())
}
