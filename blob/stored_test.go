package blob_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

// withStored adds a column that is only stored, with every kind of piece in its first rows.
func withStored(c testindex.Corpus, rows int) testindex.Corpus {
	c.Columns = append(slices.Clone(c.Columns), fts.Column{Name: "kept", Analyzer: analysis.ASCII(), Stored: true, Unindexed: true})
	c.Rows = slices.Clone(c.Rows)
	for i := range c.Rows[:min(len(c.Rows), rows)] {
		cells := make([]string, len(c.Columns))
		copy(cells, c.Rows[i].Cells)
		cells[len(cells)-1] = []string{fmt.Sprint("the tide turns at ", i), testindex.Absent, "", "ebb" + testindex.NextValue + "flood"}[i%4]
		if i == 20 {
			cells[len(cells)-1] = strings.Repeat("wave ", 14_000)
		}
		c.Rows[i].Cells = cells
	}
	return c
}

func onlyStored(documents int) testindex.Corpus {
	rows := testindex.Lines(documents, func(int) string { return "" }).Rows
	return withStored(testindex.Corpus{Documents: uint32(documents), Rows: rows}, documents)
}

func readStored(r *blob.Reader, column *blob.Column) (err error) {
	if !column.Info().Stored {
		return nil
	}
	for doc := range min(r.Documents(), 24) {
		_, cellErr := column.Stored(doc + doc/22*(r.Documents()-doc-1))
		err = cmp.Or(err, cellErr)
	}
	return cmp.Or(err, column.EachStored(func(blob.StoredPiece) error { return nil }))
}

func TestMadeUpStoredText(t *testing.T) {
	for _, documents := range []int{8, 600} {
		data := build(t, onlyStored(documents), blob.Compact)
		rng := testutil.Rand(documents)
		for range 600 {
			changed := slices.Clone(data)
			changed[rng.IntN(len(changed))] ^= 1 << rng.IntN(8)
			exercise(t, blob.OpenOptions{}, repair(changed, blob.Compact))
		}
	}
}

func FuzzStored(f *testing.F) {
	for _, documents := range []int{0, 1, 8, 30, 600} {
		f.Add(build(f, onlyStored(documents), blob.Compact))
	}
	long := testindex.Lines(70, func(int) string { return strings.Repeat("a", 4000) })
	long.Columns[0].Stored = true
	f.Add(build(f, long, blob.Compact))
	f.Fuzz(func(t *testing.T, data []byte) { exercise(t, blob.OpenOptions{}, repair(data, blob.Compact)) })
}

type noTerms struct{ posting.Stream }

func (noTerms) Next() ([]byte, uint32) { return nil, 0 }
func (noTerms) Err() error             { return nil }

// writePieces has a source that passes over the errors that it is given.
func writePieces(t *testing.T, c testindex.Corpus, pieces []blob.StoredPiece) ([]byte, error) {
	var out bytes.Buffer
	_, err := blob.Write(t.Context(), &out, blob.Contents{
		Schema:    blob.Schema{Columns: c.OpenOptions().Columns},
		Documents: c.Documents,
		Terms:     func(int) posting.Stream { return noTerms{} },
		Stored: func(_ int, yield func(blob.StoredPiece) error) error {
			for _, p := range pieces {
				_ = yield(p)
			}
			return nil
		},
	}, blob.Resources{})
	return out.Bytes(), err
}

func TestThePiecesThatTextComesInDoNotChangeTheBytes(t *testing.T) {
	for seed := range 10 {
		rng := testutil.Rand(seed)
		corpus := testindex.Lines(4000, func(doc int) string { return fmt.Sprint("a b c ", doc) }).WithStored(rng)
		corpus.Columns[0].Unindexed = true
		var pieces []blob.StoredPiece
		for _, row := range corpus.Rows {
			for _, value := range testindex.Values([]byte(row.Cells[0])) {
				for continues := false; !continues || len(value) > 0 || rng.IntN(4) == 0; continues = true {
					n := min(len(value), rng.IntN(1<<rng.IntN(18)))
					pieces = append(pieces, blob.StoredPiece{Doc: row.Doc, Text: value[:n], Continues: continues})
					value = value[n:]
				}
			}
		}
		got, err := writePieces(t, corpus, pieces)
		require.NoError(t, err)
		require.True(t, bytes.Equal(build(t, corpus, blob.Compact), got), "seed %d", seed)
	}
}

func TestWriteHoldsStoredTextToItsRules(t *testing.T) {
	for want, pieces := range map[string][]blob.StoredPiece{
		"past the last document": {{Doc: 3}},
		"out of order":           {{Doc: 1}, {Doc: 0}, {Doc: 2}},
		"continues no value":     {{Doc: 0}, {Doc: 1, Continues: true}},
	} {
		_, err := writePieces(t, onlyStored(3), pieces)
		require.ErrorIs(t, err, blob.ErrStream)
		require.ErrorContains(t, err, want)
	}
	_, err := writePieces(t, onlyStored(3), slices.Repeat([]blob.StoredPiece{{Text: make([]byte, 1<<20)}}, 1025))
	require.ErrorIs(t, err, blob.ErrLimit)
}

// If only the version of the compressor's module changed, take the new sum, and say in the
// changelog that stored text has other bytes.
func TestStoredTextHasTheSameBytesOnEveryMachine(t *testing.T) {
	rng := testutil.Rand(1)
	corpus := testindex.Lines(20_000, func(int) string {
		return strings.Repeat(fmt.Sprintf("word%d and %x ", rng.IntN(50), rng.IntN(1<<rng.IntN(30))), 1+rng.IntN(3))
	}).WithStored(rng)
	corpus.Columns[0].Unindexed = true
	require.Equal(t, "0a9a0488afe5f453", fmt.Sprintf("%016x", xxh3.Hash(build(t, corpus, blob.Compact))))
}

func TestMergingStoredWithUnstoredTextMustBeAskedFor(t *testing.T) {
	plain := graded(50)
	stored := withStored(plain, 50)
	stored.Columns[0].Stored = true
	inputs := []blob.MergeInput{{Reader: stored.Open(t, build(t, stored, blob.Compact))}, {Reader: plain.Open(t, build(t, plain, blob.Compact))}}
	_, err := blob.Merge(t.Context(), io.Discard, inputs, blob.MergeOptions{})
	require.ErrorIs(t, err, blob.ErrSchema)
	require.ErrorContains(t, err, "drop the stored text")
	_, err = blob.Merge(t.Context(), io.Discard, inputs[:1], blob.MergeOptions{Format: blob.Infino})
	require.ErrorContains(t, err, "the infino format cannot hold stored text")

	want := survivors(t, []testindex.Corpus{plain, plain}, inputs)
	for _, format := range formats {
		require.Equal(t, build(t, want, format), merge(t, inputs, blob.MergeOptions{Format: format, DropStored: true}))
	}
}

func TestReadingStoredText(t *testing.T) {
	corpus := withStored(graded(3000), 3000)
	r := corpus.Open(t, build(t, corpus, blob.Compact))
	kept := r.Columns()[1]
	var readers sync.WaitGroup
	for seed := range 4 {
		readers.Go(func() {
			rng := testutil.Rand(seed)
			for range 500 {
				row := corpus.Rows[rng.IntN(len(corpus.Rows))]
				got, err := kept.Stored(row.Doc)
				assert.True(t, err == nil && slices.EqualFunc(testindex.Values([]byte(row.Cells[1])), got, bytes.Equal), row.Doc)
				for _, value := range got {
					clear(value) // it is the caller's
				}
			}
		})
	}
	readers.Wait()

	_, err := r.Columns()[0].Stored(0)
	require.ErrorIs(t, err, blob.ErrNotStored)
	_, err = kept.Stored(r.Documents())
	require.ErrorIs(t, err, blob.ErrNoDocument)

	view, err := r.WithColumns(append(r.Schema().Columns, blob.ColumnInfo{Name: "later", Analyzer: "ascii", Stored: true}))
	require.NoError(t, err)
	values, err := view.Columns()[2].Stored(0)
	require.True(t, values == nil && err == nil)

	require.NoError(t, r.Close())
	_, err = kept.Stored(0)
	require.ErrorIs(t, err, blob.ErrClosed)
}

type readCounter struct {
	io.ReaderAt
	reads int
}

func (c *readCounter) ReadAt(p []byte, off int64) (int, error) {
	c.reads++
	return c.ReaderAt.ReadAt(p, off)
}

func TestACellTakesFewReads(t *testing.T) {
	corpus := onlyStored(100_000)
	data := build(t, corpus, blob.Compact)
	source := &readCounter{ReaderAt: bytes.NewReader(data)}
	r, err := blob.FromReaderAt(source, int64(len(data)))
	require.NoError(t, err)
	for i, doc := range []uint32{50_000, 4, 20, 99_996} {
		source.reads = 0
		values, err := r.Columns()[0].Stored(doc)
		require.True(t, err == nil && len(values) == 1)
		require.LessOrEqual(t, source.reads, 2+max(1-i, 0), "the table and the text, and the first time the index")
	}
}
