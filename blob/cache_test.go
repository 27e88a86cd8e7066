package blob_test

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var farBlob = flag.String("far-blob", "", "the compact `blob` of the linux corpus, to count the reads of queries on")

// farSource counts its reads, and lets a test spoil them.
type farSource struct {
	data         []byte
	reads, bytes atomic.Int64
	spoil        func(p []byte) error
}

func (s *farSource) ReadAt(p []byte, off int64) (int, error) {
	s.reads.Add(1)
	s.bytes.Add(int64(len(p)))
	n, err := bytes.NewReader(s.data).ReadAt(p, off)
	if s.spoil != nil {
		if err := s.spoil(p); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (s *farSource) open(t *testing.T, cache *blob.Cache) *blob.Reader {
	r, err := blob.OpenOptions{Cache: cache}.FromReaderAt(s, int64(len(s.data)))
	require.NoError(t, err)
	return r
}

func farCorpus(documents int) testindex.Corpus {
	return testindex.Lines(documents, func(doc int) string {
		mixed := uint32(doc) * 2654435761
		return strings.Repeat("all ", 1+int(mixed>>28)) + fmt.Sprintf("some%d %x", mixed>>12%20, mixed)
	})
}

// countQuery returns what opening data and answering a query takes.
func countQuery(t *testing.T, data []byte, text string) (reads int64, share float64) {
	near, err := blob.FromBytes(data)
	require.NoError(t, err)
	want, err := search.New(near).Search(t.Context(), search.Query{Text: text})
	require.NoError(t, err)
	require.NotEmpty(t, want)

	src, cache := &farSource{data: data}, blob.NewCache(64<<20)
	searcher := search.New(src.open(t, cache))
	for again := range 2 {
		got, err := searcher.Search(t.Context(), search.Query{Text: text})
		require.NoError(t, err)
		require.Equal(t, want, got)
		if again == 0 {
			reads = src.reads.Load()
		}
	}
	require.Equal(t, reads, src.reads.Load(), "the same query again reads nothing")
	stats := cache.Stats()
	assert.Equal(t, []int64{reads, src.bytes.Load()}, []int64{stats.Misses, stats.FetchedBytes})
	assert.Positive(t, stats.Hits)
	return reads, float64(stats.FetchedBytes) / float64(len(data))
}

func TestAFarQueryTakesFewReads(t *testing.T) {
	data := build(t, farCorpus(100_000), blob.Compact)
	for _, text := range []string{"all some3", "some4 9e3779b1"} {
		reads, share := countQuery(t, data, text)
		assert.LessOrEqual(t, reads, int64(12), text)
		assert.Less(t, share, 0.4, text)
	}
}

func TestFarQueriesOnLinux(t *testing.T) {
	if *farBlob == "" {
		t.Skip("-far-blob is not set")
	}
	data, err := os.ReadFile(*farBlob)
	require.NoError(t, err)
	for _, text := range []string{
		"mutex deadlock", "page fault", "usb driver", "memory barrier", "harbour lights", "spinlock interrupt",
		"static int", "the license", "struct return", "include linux", "0 1",
	} {
		reads, share := countQuery(t, data, text)
		t.Logf("%-20s %2d reads, %.2f%%", text, reads, 100*share)
		assert.LessOrEqual(t, reads, int64(12), text)
		assert.LessOrEqual(t, share, 0.02, text)
	}
}

func TestReadersShareACacheOfAnySize(t *testing.T) {
	corpora := []testindex.Corpus{farCorpus(5000), farCorpus(3000)}
	for _, size := range []int64{0, 80 << 10, 8 << 20} {
		cache := blob.NewCache(size)
		var running sync.WaitGroup
		for i, format := range []blob.Format{blob.Compact, blob.Infino} {
			src := &farSource{data: build(t, corpora[i], format)}
			r := src.open(t, cache)
			running.Go(func() {
				var out bytes.Buffer
				_, err := blob.Merge(t.Context(), &out, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{Format: format})
				assert.NoError(t, err)
				assert.True(t, bytes.Equal(src.data, out.Bytes()))
			})
		}
		running.Wait()
		assert.LessOrEqual(t, cache.Stats().Bytes, max(size, 16<<10))
		assert.Positive(t, cache.Stats().Bytes)
	}
}

func TestABadReadFromFarIsNotKept(t *testing.T) {
	data := build(t, farCorpus(20_000), blob.Compact)
	for want, spoil := range map[error]func([]byte) error{
		testutil.ErrInjected: func([]byte) error { return testutil.ErrInjected },
		io.ErrUnexpectedEOF:  func([]byte) error { return io.EOF },
		blob.ErrCorrupt:      func(p []byte) error { clear(p); return nil },
	} {
		src := &farSource{data: data}
		r := src.open(t, blob.NewCache(8<<20))
		src.spoil = spoil
		require.ErrorIs(t, r.Verify(t.Context()), want)
		src.spoil = nil
		require.NoError(t, r.Verify(t.Context()))
	}
}

func TestWithColumnsKeepsTheBlobsOwn(t *testing.T) {
	r, err := blob.FromBytes(build(t, farCorpus(10), blob.Compact))
	require.NoError(t, err)
	body, title := r.Schema().Columns[0], blob.ColumnInfo{Name: "title", Analyzer: "ascii", AnalyzerVersion: 1}
	for _, columns := range [][]blob.ColumnInfo{{title}, {body, title, title}, {{Name: "body", Analyzer: "other"}}} {
		_, err := r.WithColumns(columns)
		assert.ErrorIs(t, err, blob.ErrSchema)
	}
	wide, err := r.WithColumns([]blob.ColumnInfo{title, body})
	require.NoError(t, err)
	assert.Equal(t, []blob.ColumnInfo{title, body}, wide.Schema().Columns)
	assert.NoError(t, wide.Verify(t.Context()))
	require.NoError(t, wide.Close())
	assert.ErrorIs(t, r.EachID(nil), blob.ErrClosed)
}
