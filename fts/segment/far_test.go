package segment

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testfar"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// inBubble empties the pools before and after, since a decoder's channel cannot cross a bubble's wall.
func inBubble(t *testing.T, test func(*testing.T)) {
	emptyPools := func() {
		runtime.GC()
		runtime.GC()
	}
	emptyPools()
	defer emptyPools()
	synctest.Test(t, test)
}

// farIndex is a blob or a folder.
type farIndex interface {
	SearchAndCount(context.Context, search.Query) ([]search.Hit, uint64, error)
	Search(context.Context, search.Query) ([]search.Hit, error)
	Count(context.Context, search.Query) (uint64, error)
	Records(context.Context, []uint32, ...string) ([]blob.Record, error)
	Close() error
}

type blobIndex struct {
	*blob.Reader
	*search.Searcher
}

func indexOf(r *blob.Reader, err error) (farIndex, error) {
	if err != nil {
		return nil, err
	}
	return blobIndex{r, search.New(r)}, nil
}

// farCorpus is the same documents as the blob "all.fts" and the folder "dir/".
type farCorpus struct {
	testfar.Storage
	whole       []byte
	folderBytes int64
}

func newFarCorpus(t *testing.T, segments, documents int, like fts.Column, text func(words int) string) *farCorpus {
	c := &farCorpus{}
	var inputs []blob.MergeInput
	var pieces []Piece
	for number := range uint64(segments) {
		b, err := fts.NewBuilder(t.Context(), fts.Options{Threads: 1})
		require.NoError(t, err)
		for i, name := range []string{"title", "body"} {
			like.Name, like.Analyzer = name, analysis.ASCII()
			column, err := b.RegisterColumn(like)
			require.NoError(t, err)
			for doc := range uint32(documents / segments) {
				require.NoError(t, b.AddDoc(column, doc, []byte(text(4+20*i))))
			}
		}
		for doc := range uint32(documents / segments) {
			require.NoError(t, b.SetID(doc, fmt.Appendf(nil, "%d-%d", number, doc)))
		}
		data, _, err := b.Finish()
		require.NoError(t, err)
		require.NoError(t, b.Close())
		r, err := blob.FromBytes(data)
		require.NoError(t, err)
		var filter bytes.Buffer
		piece, err := WriteFilter(t.Context(), &filter, r, number+1, 0)
		require.NoError(t, err)
		c.Put("dir/"+segmentdir.Blob(number+1), data)
		c.Put("dir/"+segmentdir.Filter(number+1), filter.Bytes())
		c.folderBytes += r.Size()
		inputs, pieces = append(inputs, blob.MergeInput{Reader: r}), append(pieces, piece)
	}
	var manifest, whole bytes.Buffer
	require.NoError(t, WriteManifest(&manifest, nil, inputs[0].Reader.Schema().Columns, pieces))
	c.Put("dir/"+segmentdir.Manifest, manifest.Bytes())
	_, err := blob.Merge(t.Context(), &whole, inputs, blob.MergeOptions{})
	require.NoError(t, err)
	c.whole = whole.Bytes()
	c.Put("all.fts", c.whole)
	return c
}

var farWays = []string{"blob", "reader at", "folder"}

func (c *farCorpus) open(t *testing.T, way string, cacheBytes int64) (index farIndex) {
	var err error
	o := blob.OpenOptions{Cache: blob.NewCache(cacheBytes)}
	switch way {
	case "blob":
		index, err = indexOf(o.FromStorage(t.Context(), c, "all.fts"))
	case "reader at":
		index, err = indexOf(o.FromReaderAt(testfar.File{Storage: &c.Storage, Name: "all.fts"}, int64(len(c.whole))))
	case "folder":
		index, err = OpenOptions{Cache: o.Cache}.FromStorage(t.Context(), c, "dir/")
	default:
		index, err = indexOf(blob.FromBytes(c.whole))
	}
	require.NoError(t, err)
	t.Cleanup(func() { index.Close() })
	return index
}

type farPage struct {
	hits    []search.Hit
	records []blob.Record
}

func pageOf(ctx context.Context, index farIndex, q search.Query, columns ...string) (page farPage, err error) {
	if page.hits, err = index.Search(ctx, q); err != nil {
		return page, err
	}
	var docs []uint32
	for _, hit := range page.hits {
		docs = append(docs, hit.Doc)
	}
	page.records, err = index.Records(ctx, docs, columns...)
	return page, err
}

// zipfText gives texts of about so many words, from w0 to w99998.
func zipfText(rng *rand.Rand) func(words int) string {
	return func(words int) string {
		var text strings.Builder
		for range words/2 + rng.IntN(words) {
			fmt.Fprint(&text, "w", int(math.Pow(100_000, rng.Float64()))-1, " ")
		}
		return text.String()
	}
}

// coldPage returns what opening, a query and the records of its hits take.
func (c *farCorpus) coldPage(t *testing.T, way string, q search.Query, columns ...string) (use testfar.Use) {
	inBubble(t, func(t *testing.T) {
		want, err := pageOf(t.Context(), c.open(t, "near", 0), q, columns...)
		require.NoError(t, err)
		require.NotEmpty(t, want.hits)
		use = c.Measure(func() {
			got, err := pageOf(t.Context(), c.open(t, way, 64<<20), q, columns...)
			require.NoError(t, err)
			require.Equal(t, want, got)
		})
	})
	t.Logf("%s, %s%v: %+v", way, q.Text, q.Tree, use)
	return use
}

func TestAColdFarQueryTakesFewRounds(t *testing.T) {
	c := newFarCorpus(t, 20, scaled(100_000, 500_000), fts.Column{}, zipfText(testutil.Rand(1)))
	for _, q := range []search.Query{
		{Text: "w0 w1 w2 w3 w4"},
		{Text: "w0 w1 w2 w3 w40", And: true},
		{Text: "w3 w40 w500 w6000 w70000"},
		{Text: "w3 w40 w500 w6000 w70000", Live: func(doc uint32) bool { return doc%2 == 0 }},
	} {
		for _, way := range []string{"blob", "reader at"} {
			use := c.coldPage(t, way, q)
			assert.LessOrEqual(t, use.Rounds, 5)
			assert.Less(t, use.Bytes, int64(len(c.whole))/10)
		}
		use := c.coldPage(t, "folder", q)
		assert.LessOrEqual(t, use.Rounds, 6)
		assert.Less(t, use.Bytes, c.folderBytes/int64(scaled(2, 5))) // small segments are few pages
	}
}

func TestFarPhrasesPatternsAndTextTakeFewRounds(t *testing.T) {
	c := newFarCorpus(t, 2, 80_000, fts.Column{Positions: true, Stored: true}, zipfText(testutil.Rand(2)))
	for _, tree := range []search.Node{
		search.Phrase{Text: "w0 w1"},
		search.Phrase{Text: "w0 w3000", Slop: 3},
		search.Bool{Must: []search.Node{search.Text{Text: "w900"}}, MustNot: []search.Node{search.Phrase{Text: "w1 w0"}}},
		search.Prefix{Text: "w12"},
		search.Fuzzy{Text: "w12345", Edits: 1},
	} {
		assert.LessOrEqual(t, c.coldPage(t, "blob", search.Query{Tree: tree}, "title", "body").Rounds, 6)
		assert.LessOrEqual(t, c.coldPage(t, "folder", search.Query{Tree: tree}, "title", "body").Rounds, 8)
	}
}

func TestARareWordNarrowsDownWhatIsFetched(t *testing.T) {
	b, err := fts.NewBuilder(t.Context(), fts.Options{Threads: 1})
	require.NoError(t, err)
	defer b.Close()
	column, err := b.RegisterColumn(fts.Column{Name: "body", Analyzer: analysis.Whitespace()})
	require.NoError(t, err)
	rng := testutil.Rand(4)
	for doc := range uint32(1 << 20) {
		// Large weights make a long list and long lengths of few documents.
		terms := []fts.WeightedTerm{{Text: []byte("common"), Weight: 1 + rng.Uint32N(1<<24)}}
		if doc%400_000 == 7 {
			terms = append(terms, fts.WeightedTerm{Text: []byte("rare"), Weight: 1})
		}
		require.NoError(t, b.AddWeights(column, doc, terms))
	}
	c := &farCorpus{}
	c.whole, _, err = b.Finish()
	require.NoError(t, err)
	c.Put("all.fts", c.whole)
	for _, q := range []search.Query{{Text: "rare"}, {Text: "common rare", And: true}} {
		use := c.coldPage(t, "blob", q)
		assert.LessOrEqual(t, use.Rounds, 5)
		assert.Less(t, use.Bytes, int64(len(c.whole))/6)
	}
}

func TestFarResultsAreThoseOfANearBlob(t *testing.T) {
	rng := testutil.Rand(3)
	text := func(words int) string { return testquery.Words(rng, 0, 2*words) }
	c := newFarCorpus(t, 3, 24_000, fts.Column{Positions: true, Stored: true}, text)
	for _, way := range farWays {
		for _, cacheBytes := range []int64{0, 200 << 10, 64 << 20} {
			inBubble(t, func(t *testing.T) {
				near, far := c.open(t, "near", 0), c.open(t, way, cacheBytes)
				for range scaled(12, 200) {
					c.compare(t, rng, near, far)
				}
			})
		}
	}
}

// compare asks a random query, first while some reads fail.
func (c *farCorpus) compare(t *testing.T, rng *rand.Rand, near, far farIndex) {
	q := search.Query{Tree: testquery.Tree(rng, rng.IntN(3), "", "title", "body"), Scoring: search.Scoring(rng.IntN(2))}
	if rng.IntN(3) == 0 {
		q = search.Query{Text: testquery.Words(rng, 1, 5) + testquery.Pick(rng, "", "*"), And: rng.IntN(2) == 0, Prefix: true}
	}
	want, err := pageOf(t.Context(), near, q, "body")
	require.NoError(t, err)
	_, wantCount, err := near.SearchAndCount(t.Context(), q)
	require.NoError(t, err)

	var reads atomic.Int64
	every := 1 + rng.Int64N(30)
	c.Before(func(context.Context, string) error {
		if reads.Add(1)%every == 0 {
			return testutil.ErrInjected
		}
		return nil
	})
	if got, err := pageOf(t.Context(), far, q, "body"); err != nil {
		require.ErrorIs(t, err, testutil.ErrInjected)
	} else {
		require.Equal(t, want, got, q)
	}
	synctest.Wait()
	c.Before(nil)

	var both sync.WaitGroup
	both.Go(func() {
		count, err := far.Count(t.Context(), q)
		assert.NoError(t, err)
		assert.Equal(t, wantCount, count, q)
	})
	got, err := pageOf(t.Context(), far, q, "body")
	both.Wait()
	require.NoError(t, err)
	require.Equal(t, want, got, q)
}

// mirror makes a storage hold what a folder does.
func mirror(t *testing.T, dir string, storage *testfar.Storage, segments uint64) {
	names := []string{segmentdir.Manifest}
	for number := range segments {
		names = append(names, segmentdir.Blob(number+1), segmentdir.Filter(number+1))
	}
	for _, name := range names {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			require.ErrorIs(t, err, os.ErrNotExist)
		}
		storage.Put("dir/"+name, data)
	}
}

func TestAFarFolderFollowsItsWriter(t *testing.T) {
	dir := t.TempDir()
	storage := &testfar.Storage{}
	_, err := OpenOptions{}.FromStorage(t.Context(), storage, "dir/")
	require.ErrorIs(t, err, ErrNotFolder)

	w := openWriter(t, dir, takingTurns, columns...)
	commitEach(t, w, 0, 3)
	mirror(t, dir, storage, 9)
	require.NoError(t, w.Add(document("gone", "all")))
	require.NoError(t, w.Add(document("d1", "all again")))
	_, err = w.Delete("gone")
	require.NoError(t, err)
	require.NoError(t, w.Commit(nil))

	// The writer comes between the manifest and its segments.
	var once sync.Once
	storage.Before(func(_ context.Context, name string) error {
		if name != "dir/"+segmentdir.Manifest {
			once.Do(func() { mirror(t, dir, storage, 9) })
		}
		return nil
	})
	far, err := OpenOptions{}.FromStorage(t.Context(), storage, "dir/")
	require.NoError(t, err)
	defer far.Close()
	near := open(t, dir)
	assert.Equal(t, near.Generation(), far.Generation())
	assert.Equal(t, []string{"d0", "d2", "d1"}, ids(t, far))
	assert.Equal(t, merged(t, near), merged(t, far))
	doc, _, err := far.Doc("d1")
	require.NoError(t, err)
	assert.EqualValues(t, 2, doc)
	require.NoError(t, far.Verify(t.Context()))

	storage.Put("dir/"+segmentdir.Filter(1), make([]byte, 2*blockBytes))
	assert.ErrorIs(t, far.Verify(t.Context()), blob.ErrCorrupt)
	storage.Put("dir/"+segmentdir.Blob(1), nil)
	_, err = OpenOptions{}.FromStorage(t.Context(), storage, "dir/")
	assert.ErrorIs(t, err, blob.ErrCorrupt)
}
