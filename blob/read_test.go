package blob_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var formats = []blob.Format{blob.Compact, blob.Infino}

// graded has lists of every length and density, from one posting to several groups.
func graded(documents int) testindex.Corpus {
	rng := testutil.Rand(1)
	return testindex.Lines(documents, func(doc int) string {
		text := fmt.Sprintf("only%d ", doc)
		for _, every := range []int{1, 2, 3, 10, 70, 200, 3000} {
			if rng.IntN(every) == 0 {
				text += strings.Repeat(fmt.Sprintf("every%d ", every), 1+int(rng.ExpFloat64()*float64(doc%3)))
			}
		}
		return text
	})
}

func build(t testing.TB, c testindex.Corpus, format blob.Format) []byte {
	data, _ := c.Build(t, fts.Options{Format: format})
	return data
}

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "test.fts")
	require.NoError(t, os.WriteFile(path, data, 0o666))
	return path
}

func lookup(t *testing.T, c *blob.Column, text string) blob.Term {
	term, found, err := c.Lookup([]byte(text))
	require.NoError(t, err)
	require.True(t, found, text)
	return term
}

func TestCursorsAgreeWithTheModel(t *testing.T) {
	corpus := graded(20_000)
	model := corpus.Model(0, blob.Pruning{})
	for _, format := range formats {
		column := corpus.Open(t, build(t, corpus, format)).Columns()[0]
		for _, text := range []string{"every1", "every2", "every10", "every70", "every200", "every3000", "only7"} {
			for seed := range 30 {
				walk(t, seed, column.Postings(lookup(t, column, text)), model.Postings[text], model.Lengths)
			}
		}
	}
}

// walk mixes steps, jumps and questions about bounds.
func walk(t *testing.T, seed int, cursor *blob.Cursor, list []testindex.Posting, lengths map[uint32]uint32) {
	rng := testutil.Rand(seed)
	from := func(doc uint32) int { return sort.Search(len(list), func(i int) bool { return list[i].Doc >= doc }) }
	for at := -1; at < len(list); {
		target := cursor.Doc() + rng.Uint32N(1<<rng.IntN(14)) - min(cursor.Doc(), 2)
		b := float64(rng.IntN(5)) / 4
		norm, last := blob.Norm{Base: 1 - b, Slope: b / (1 + 20*rng.Float64())}, target+rng.Uint32N(1<<rng.IntN(13))
		bound := cursor.Bound(target, last, norm)
		for _, p := range list[from(target):from(last+1)] {
			require.True(t, norm.Density(p.Freq, lengths[p.Doc]) <= bound)
		}

		var more bool
		if rng.IntN(2) == 0 {
			at, more = at+1, cursor.Next()
		} else {
			at, more = max(at, from(target)), cursor.Advance(target)
		}
		require.Equal(t, at < len(list), more)
		require.True(t, !more || list[at] == testindex.Posting{Doc: cursor.Doc(), Freq: cursor.Freq()})
	}
	require.False(t, cursor.Next() || cursor.Advance(0))
	require.EqualValues(t, uint32(blob.NoDoc), cursor.Doc())
	require.NoError(t, cursor.Err())
}

type countingReader struct {
	*bytes.Reader
	bytes int
}

func (c *countingReader) ReadAt(p []byte, off int64) (int, error) {
	c.bytes += len(p)
	return c.Reader.ReadAt(p, off)
}

func TestAdvanceAndLookupReadLittle(t *testing.T) {
	corpus := testindex.Lines(400_000, func(doc int) string {
		return strings.Repeat("all ", 1+doc%13) + fmt.Sprintf("%x", uint32(doc)*2654435761)
	})
	for _, format := range formats {
		data := build(t, corpus, format)
		src := &countingReader{Reader: bytes.NewReader(data)}
		r, err := blob.FromReaderAt(src, int64(len(data)))
		require.NoError(t, err)
		column := r.Columns()[0]
		term := lookup(t, column, "all")
		if format == blob.Compact {
			require.Less(t, src.bytes, len(data)/10, "finding a term")
		}
		var listBytes int64
		for block, err := range column.Blocks(term) {
			require.NoError(t, err)
			listBytes += block.Bytes
		}
		src.bytes = 0
		require.True(t, column.Postings(term).Advance(399_000))
		require.Less(t, int64(src.bytes), listBytes/3, "skipping in %v", format)
	}
}

func TestLookupsAndPrefixes(t *testing.T) {
	for seed := range 10 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 1500, false)
		r := corpus.Open(t, build(t, corpus, formats[seed%2]))
		for i, column := range r.Columns() {
			model := corpus.Model(i, blob.Pruning{})
			terms := slices.Sorted(maps.Keys(model.Postings))
			for range min(len(terms), 40) {
				text := terms[rng.IntN(len(terms))]
				for _, probe := range []string{text, text[:rng.IntN(len(text))], text + "\x00", "\xff"} {
					term, found, err := column.Lookup([]byte(probe))
					require.NoError(t, err)
					require.True(t, found == (model.Postings[probe] != nil) && int(term.DocFreq) == len(model.Postings[probe]), "%q", probe)

					at, _ := slices.BinarySearch(terms, probe)
					for term, err := range column.Terms([]byte(probe)) {
						require.True(t, err == nil && string(term.Text) == terms[at] && strings.HasPrefix(terms[at], probe))
						at++
					}
					require.True(t, at == len(terms) || !strings.HasPrefix(terms[at], probe))
				}
			}
		}
	}
}

func TestATermOfAnotherColumnIsAnError(t *testing.T) {
	corpus := sample(100, blob.Compact)
	columns := corpus.Open(t, build(t, corpus, blob.Compact)).Columns()
	for _, term := range []blob.Term{lookup(t, columns[0], "every1"), {Text: []byte("made up"), DocFreq: 1}} {
		cursor := columns[1].Postings(term)
		require.False(t, cursor.Next())
		require.ErrorContains(t, cursor.Err(), `did not come from column "also"`)
	}
}

func TestLayoutAccountsForEveryByte(t *testing.T) {
	for seed := range 20 {
		corpus := testindex.Random(testutil.Rand(seed), 500, seed%2 == 0)
		data := build(t, corpus, formats[seed%2])
		var end, checksums int64
		for _, s := range corpus.Open(t, data).Layout() {
			require.Equal(t, end, s.Offset)
			end, checksums = end+s.Bytes, checksums+s.ChecksumBytes
		}
		require.EqualValues(t, len(data), end)
		require.EqualValues(t, 4*[]int{(len(data) + 4095) / 4096, 3 + len(corpus.Columns)}[seed%2], checksums)
	}
}

func TestAnInfinoBlobMustBeToldItsColumns(t *testing.T) {
	const path = "../testdata/reference/three-columns/infino.blob"
	open := func(names ...string) (*blob.Reader, error) {
		var o blob.OpenOptions
		for _, name := range names {
			o.Columns = append(o.Columns, blob.ColumnInfo{Name: name})
		}
		return o.Open(path)
	}
	_, err := open()
	assert.ErrorIs(t, err, blob.ErrColumnsNeeded)
	assert.ErrorContains(t, err, `["author" "body" "title"]`)
	for _, wrong := range [][]string{{"title", "body"}, {"title", "body", "writer"}} {
		_, err = open(wrong...)
		assert.ErrorIs(t, err, blob.ErrSchema)
	}

	r, err := open("body", "title", "author")
	require.NoError(t, err)
	defer r.Close()
	assert.ErrorContains(t, r.Verify(t.Context()), "wrong order")

	one, err := blob.Open("../testdata/reference/block-edges/infino.blob")
	require.NoError(t, err)
	defer one.Close()
	assert.Equal(t, []blob.ColumnInfo{{Name: "body", Analyzer: "ascii", AnalyzerVersion: 1}}, one.Schema().Columns)
}

func TestWhatIsNoBlobIsRefused(t *testing.T) {
	for _, path := range []string{writeFile(t, nil), writeFile(t, []byte("plain text, and no blob")), t.TempDir()} {
		_, err := blob.Open(path)
		assert.ErrorIs(t, err, blob.ErrNotBlob)
		assert.ErrorContains(t, err, path)
	}
}

func TestAFileCutShortUnderItsMappingIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	corpus := graded(20_000)
	for _, format := range formats {
		path := writeFile(t, build(t, corpus, format))
		r, err := blob.Open(path)
		require.NoError(t, err)
		column := r.Columns()[0]
		term := lookup(t, column, "every2")
		require.NoError(t, os.Truncate(path, 100))

		cursor := column.Postings(term)
		require.False(t, cursor.Next())
		require.ErrorContains(t, cursor.Err(), "cut short")
		require.ErrorContains(t, r.Verify(t.Context()), "cut short")
		require.NoError(t, r.Close())
	}
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	corpus := graded(5000)
	for _, format := range formats {
		r, err := blob.Open(writeFile(t, build(t, corpus, format)))
		require.NoError(t, err)
		column := r.Columns()[0]
		term := lookup(t, column, "every1")
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				var err error
				for err == nil {
					cursor := column.Postings(term)
					for cursor.NextBlock() {
						cursor.Block()
					}
					err = cursor.Err()
				}
				assert.ErrorIs(t, err, blob.ErrClosed)
			})
		}
		require.NoError(t, errors.Join(r.Close(), r.Close()))
		readers.Wait()

		_, _, lookupErr := column.Lookup(term.Text)
		_, lengthErr := column.Length(0)
		_, statsErr := column.Stats()
		_, idErr := r.ID(0)
		failures := []error{lookupErr, lengthErr, statsErr, idErr, r.Verify(t.Context())}
		for _, err := range column.Terms(nil) {
			failures = append(failures, err)
		}
		require.Len(t, failures, 6)
		for _, err := range failures {
			assert.ErrorIs(t, err, blob.ErrClosed)
		}
	}
}
