package blob_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func merge(t *testing.T, inputs []blob.MergeInput, o blob.MergeOptions) []byte {
	var out bytes.Buffer
	summary, err := blob.Merge(t.Context(), &out, inputs, o)
	require.NoError(t, err)
	require.EqualValues(t, out.Len(), summary.Bytes)
	return out.Bytes()
}

// survivors returns what a merge keeps of parts, as its DocMap tells.
func survivors(t *testing.T, parts []testindex.Corpus, inputs []blob.MergeInput) testindex.Corpus {
	docs, err := blob.NewDocMap(inputs)
	require.NoError(t, err)
	kept := testindex.Corpus{Columns: parts[0].Columns}
	for i, part := range parts {
		dropped := slices.Compact(slices.Sorted(slices.Values(inputs[i].Drop)))
		for _, row := range part.Rows {
			before, isDropped := slices.BinarySearch(dropped, row.Doc)
			doc, live := docs.Map(i, row.Doc)
			require.True(t, live != isDropped && (!live || doc == kept.Documents+row.Doc-uint32(before)))
			if live {
				row.Doc = doc
				kept.Rows = append(kept.Rows, row)
			}
		}
		kept.Documents += part.Documents - uint32(len(dropped))
	}
	require.Equal(t, kept.Documents, docs.Documents())
	return kept
}

func TestAMergeEqualsASingleBuild(t *testing.T) {
	throughRuns := 0
	for seed := range 80 {
		rng := testutil.Rand(seed)
		withIDs := seed%3 == 0
		format := func() blob.Format { return formats[rng.IntN(2)*min(seed%3, 1)] }
		corpus := testindex.Random(rng, 3000, withIDs)
		if seed >= 40 {
			corpus = corpus.WithPositions(rng)
			format = func() blob.Format { return blob.Compact }
		}
		if seed >= 60 {
			corpus = corpus.WithStored(rng)
		}
		cuts := []uint32{0, corpus.Documents}
		for range rng.IntN(1 << rng.IntN(7)) {
			cuts = append(cuts, rng.Uint32N(corpus.Documents+1))
		}
		slices.Sort(cuts)

		var parts []testindex.Corpus
		var inputs []blob.MergeInput
		for i, end := range cuts[1:] {
			part := corpus.Slice(cuts[i], end)
			in := blob.MergeInput{Reader: part.Open(t, build(t, part, format()))}
			for range []uint32{0, part.Documents / 3, 5 * part.Documents}[rng.IntN(3)*(seed%2)] {
				in.Drop = append(in.Drop, rng.Uint32N(part.Documents))
			}
			parts, inputs = append(parts, part), append(inputs, in)
		}

		var log bytes.Buffer
		o := blob.MergeOptions{Format: format()}
		o.Memory, o.Threads, o.Logger = blob.MinMemory, 1+rng.IntN(3), slog.New(slog.NewTextHandler(&log, nil))
		require.True(t, bytes.Equal(build(t, survivors(t, parts, inputs), o.Format), merge(t, inputs, o)), "seed %d", seed)
		throughRuns += min(log.Len(), 1)
	}
	require.Greater(t, throughRuns, 2)
}

// spread has more documents than the smallest budget can hold the lengths of.
func spread(withIDs bool) testindex.Corpus {
	c := graded(6000)
	for i := range c.Rows {
		c.Rows[i].Doc *= 200
		if withIDs {
			c.Rows[i].ID = fmt.Sprint("id", i)
		}
	}
	c.Documents *= 200
	return c
}

func TestABlobTooLongForTheBudgetIsMergedInStretches(t *testing.T) {
	for _, format := range formats {
		corpus := spread(format == blob.Compact)
		inputs := []blob.MergeInput{{Reader: corpus.Open(t, build(t, corpus, format)), Drop: []uint32{0, 7, 524_400, 1_000_000}}}
		var log bytes.Buffer
		o := blob.MergeOptions{Resources: blob.Resources{Memory: blob.MinMemory, Logger: slog.New(slog.NewTextHandler(&log, nil))}}
		got := merge(t, inputs, o)
		require.True(t, bytes.Equal(build(t, survivors(t, []testindex.Corpus{corpus}, inputs), blob.Compact), got))
		require.Equal(t, 3, bytes.Count(log.Bytes(), []byte("sealed a run")))
	}
}

func TestLengthsOfEveryWidthSurviveAMerge(t *testing.T) {
	for _, longest := range []int{255, 256, 65_535, 65_536} {
		corpus := testindex.Lines(5, func(doc int) string { return strings.Repeat("x ", []int{3, 0, longest, 1, longest - 1}[doc]) })
		want := build(t, corpus, blob.Compact)
		require.Equal(t, want, merge(t, []blob.MergeInput{{Reader: corpus.Open(t, want)}}, blob.MergeOptions{}))
	}
}

func TestInfinosOwnBlobConverts(t *testing.T) {
	columns := blob.OpenOptions{Columns: []blob.ColumnInfo{{Name: "title"}, {Name: "body"}, {Name: "author"}}}
	theirs, err := columns.Open("../testdata/reference/three-columns/infino.blob")
	require.NoError(t, err)
	defer theirs.Close()
	compact, err := blob.FromBytes(merge(t, []blob.MergeInput{{Reader: theirs}}, blob.MergeOptions{}))
	require.NoError(t, err)
	require.NoError(t, compact.Verify(t.Context()))
	toInfino := blob.MergeOptions{Format: blob.Infino}
	require.Equal(t, merge(t, []blob.MergeInput{{Reader: theirs}}, toInfino), merge(t, []blob.MergeInput{{Reader: compact}}, toInfino))
}

func TestWhatCannotBeMergedSaysWhy(t *testing.T) {
	input := func(name string, o fts.Options, change func(*testindex.Corpus)) blob.MergeInput {
		c := testindex.Lines(3, func(doc int) string { return fmt.Sprint("common ", doc) })
		change(&c)
		data, _ := c.Build(t, o)
		return blob.MergeInput{Reader: c.Open(t, data), Name: name}
	}
	same := func(*testindex.Corpus) {}
	plain := input("plain", fts.Options{}, same)
	wider := input("wider", fts.Options{}, func(c *testindex.Corpus) {
		c.Columns = append(c.Columns, fts.Column{Name: "title", Analyzer: analysis.ASCII()})
	})
	stemmed := input("stemmed", fts.Options{}, func(c *testindex.Corpus) { c.Columns[0].Analyzer = analysis.English() })
	named := input("named", fts.Options{}, func(c *testindex.Corpus) { c.Rows[1].ID = "one" })
	huge := input("huge", fts.Options{}, func(c *testindex.Corpus) { c.Documents = blob.MaxDocuments - 1 })
	final := blob.Pruning{MaxDocShare: 0.5}

	for _, c := range []struct {
		inputs  []blob.MergeInput
		format  blob.Format
		want    error
		message string
	}{
		{nil, blob.Compact, blob.ErrSchema, "at least one"},
		{[]blob.MergeInput{plain, wider}, blob.Compact, blob.ErrSchema, `wider does not match plain: it has the extra column "title"`},
		{[]blob.MergeInput{wider, plain}, blob.Compact, blob.ErrSchema, `it lacks the column "title"`},
		{[]blob.MergeInput{plain, stemmed}, blob.Compact, blob.ErrSchema, `"body" has the analyzer english, version 1, not ascii`},
		{[]blob.MergeInput{plain, input("capped", fts.Options{Pruning: blob.Pruning{MaxTokens: 9}}, same)}, blob.Compact, blob.ErrSchema, "MaxTokens:9"},
		{[]blob.MergeInput{plain, named}, blob.Infino, blob.ErrSchema, "named has ids"},
		{[]blob.MergeInput{huge, plain}, blob.Compact, blob.ErrLimit, "plain brings the documents to 4294967297"},
		{[]blob.MergeInput{input("final", fts.Options{Pruning: final}, same)}, blob.Compact, blob.ErrFinal, "final: "},
		{[]blob.MergeInput{input("final", fts.Options{Pruning: final, Format: blob.Infino}, same)}, blob.Compact, blob.ErrFinal, "final: "},
	} {
		_, err := blob.Merge(t.Context(), io.Discard, c.inputs, blob.MergeOptions{Format: c.format})
		assert.ErrorIs(t, err, c.want)
		assert.ErrorContains(t, err, c.message)
	}

	again := blob.MergeInput{Reader: named.Reader, Name: "again"}
	_, err := blob.Merge(t.Context(), io.Discard, []blob.MergeInput{named, plain, again}, blob.MergeOptions{})
	duplicate, _ := errors.AsType[*blob.DuplicateIDError](err)
	assert.Equal(t, &blob.DuplicateIDError{ID: "one", First: 1, Second: 7}, duplicate)
	assert.ErrorContains(t, err, "from named and again")
	again.Drop = []uint32{1}
	merge(t, []blob.MergeInput{named, again}, blob.MergeOptions{})
	merge(t, []blob.MergeInput{named, named}, blob.MergeOptions{Format: blob.Infino, DropIDs: true})

	_, err = blob.NewDocMap([]blob.MergeInput{{Reader: plain.Reader, Drop: []uint32{3}}})
	assert.ErrorContains(t, err, "input 0: cannot drop document 3")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = blob.Merge(cancelled, io.Discard, []blob.MergeInput{plain}, blob.MergeOptions{})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestEachFileOperationOfAMergeMayFail(t *testing.T) {
	parts := []testindex.Corpus{spread(true).Slice(0, 600_000), graded(300)}
	paths := []string{writeFile(t, build(t, parts[0], blob.Compact)), writeFile(t, build(t, parts[1], blob.Infino))}
	dir, old := t.TempDir(), []byte("the old output")
	out := filepath.Join(dir, "out.fts")
	work := func() error {
		require.NoError(t, os.WriteFile(out, old, 0o666))
		var inputs []blob.MergeInput
		for _, path := range paths {
			r, err := blob.Open(path)
			if err != nil {
				return err
			}
			defer r.Close()
			inputs = append(inputs, blob.MergeInput{Reader: r})
		}
		_, err := blob.MergeFile(t.Context(), out, inputs, blob.MergeOptions{Resources: blob.Resources{Memory: blob.MinMemory, ScratchDir: dir}})
		return err
	}
	require.NoError(t, work())
	want := testutil.ReadFile(t, out)

	failures := testutil.FailEachOperation(t, work, func(op string, err error) {
		got := testutil.ReadFile(t, out)
		require.Equal(t, []string{"out.fts"}, testutil.Names(t, dir))
		require.True(t, bytes.Equal(got, want) || err != nil && bytes.Equal(got, old), "a wrong output after %v", err)
		if op != "" && op != "mmap" { // a file that cannot be mapped is read
			require.ErrorIs(t, err, testutil.ErrInjected)
		}
	})
	for _, op := range []string{"open", "write", "read", "mmap", "sync", "rename"} {
		require.Positive(t, failures[op], op)
	}
	t.Log(failures)
}
