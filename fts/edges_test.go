package fts_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

var formats = []blob.Format{blob.Compact, blob.Infino}

func TestCasesThatBrokeOtherBuilders(t *testing.T) {
	farApart := testindex.Lines(3, func(int) string { return "far apart" })
	farApart.Rows[1].Doc = 65_536
	farApart.Rows[2].Doc = 300_000
	farApart.Documents = 400_000
	cases := map[string]testindex.Corpus{
		"no columns":           {Documents: 3},
		"no documents":         testindex.Lines(0, nil),
		"no tokens":            testindex.Lines(300, func(doc int) string { return strings.Repeat("-", doc%3) }),
		"descending terms":     testindex.Lines(3000, func(doc int) string { return fmt.Sprintf("t%05d t%05d", 3001-doc, 3000-doc) }),
		"tf above 65,535":      testindex.Lines(3, func(doc int) string { return strings.Repeat(fmt.Sprintf("both only%d ", doc), 70_000) }),
		"documents far apart":  farApart,
		"long common prefixes": testindex.Lines(400, func(doc int) string { return strings.Repeat("a", 1+doc*3) + fmt.Sprint(doc%7) }),
		"a list of whole jobs": testindex.Lines(2*32_768, func(int) string { return "a b" }),
		"one past a whole block": testindex.Lines(129, func(doc int) string {
			return "a" + strings.Repeat(" b", min(doc, 1)) + strings.Repeat(" c", min(doc/2, 1))
		}),
	}
	for name, corpus := range cases {
		t.Run(name, func(t *testing.T) {
			for _, format := range formats {
				want := paths[0].build(t, corpus, format)
				corpus.RequireHeldBy(t, corpus.Open(t, want), blob.Pruning{})
				for _, p := range paths[1:] {
					require.True(t, bytes.Equal(want, p.build(t, corpus, format)), "%v, %s", format, p.name)
				}
			}
		})
	}
}

func TestPartitionsOfExactSizes(t *testing.T) {
	for _, triples := range []int{0, 1, 255, 256, 257} {
		corpus := testindex.Lines(triples, func(doc int) string { return fmt.Sprint("t", doc%5) })
		want, _ := corpus.Build(t, fts.Options{})
		got, stats := corpus.Build(t, fts.Options{SpillThreshold: 1, Partitions: 1, MaxPartitionBytes: 256 * 12})
		require.Equal(t, want, got)
		require.EqualValues(t, 12*triples, stats.SpilledBytes)
		require.Equal(t, triples/257, stats.MergedPartitions)
	}
}

func TestOneTermInFiveMillionDocuments(t *testing.T) {
	const documents = 5_000_000
	corpus := testindex.Lines(0, nil)
	for _, format := range formats {
		b := corpus.Builder(t, fts.Options{Format: format})
		for doc := range uint32(documents) {
			if err := b.AddDoc(0, doc, []byte("x")); err != nil {
				t.Fatal(err)
			}
		}
		data, _, err := b.Finish()
		require.NoError(t, err)
		r := corpus.Open(t, data)
		require.NoError(t, r.Verify(t.Context()))
		if format == blob.Infino {
			parts := splitInfino(t, data)
			require.Greater(t, len(parts.postings), 1<<21)
			require.Equal(t, fmt.Sprintf("body\tx\t%d\n", uint64(1<<21-1)<<43), parts.dictionary)
		}
		column := r.Columns()[0]
		term, _, err := column.Lookup([]byte("x"))
		require.NoError(t, err)
		require.EqualValues(t, documents, term.DocFreq)
		cursor := column.Postings(term)
		require.True(t, cursor.Advance(documents-2))
		require.Equal(t, []testindex.Posting{{Doc: documents - 1, Freq: 1}}, testindex.ReadAll(t, cursor))
	}
}

func TestTheLastDocumentNumber(t *testing.T) {
	corpus := testindex.Lines(2, func(int) string { return "first and last" })
	corpus.Rows[1].Doc = blob.MaxDocuments - 1
	corpus.Rows[1].ID = "last"
	corpus.Documents = blob.MaxDocuments
	data, _ := corpus.Build(t, fts.Options{})
	corpus.RequireHeldBy(t, corpus.Open(t, data), blob.Pruning{})
	require.Less(t, len(data), 100<<10)
}

func TestADocumentWithMoreTermsThanTheBudgetHolds(t *testing.T) {
	var huge strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&huge, "common w%d é%d ", i, i%100)
	}
	corpus := testindex.Lines(3, func(doc int) string { return []string{"common w1", huge.String(), "w2 common"}[doc] })
	for _, o := range []fts.Options{
		{},
		{SpillThreshold: 1},
		{Pruning: blob.Pruning{MaxTokens: 90_000}},
		{Pruning: blob.Pruning{MaxDistinctTokens: 20_000}},
		{Pruning: blob.Pruning{MaxDistinctTokens: 20_000, MaxTokens: 90_000}},
		{Pruning: blob.Pruning{MaxDistinctTokens: 1 << 30}},
	} {
		want, wantStats := corpus.Build(t, o)
		b := corpus.Builder(t, o)
		b.Shrink(1, 256<<10)
		got, stats := corpus.Finish(t, b)
		require.True(t, bytes.Equal(want, got))
		require.Equal(t, counts(wantStats), counts(stats))
		require.Greater(t, stats.Runs, 1)
	}
}

func TestAPartitionThatGrowsTooLargeIsSealed(t *testing.T) {
	corpus := testindex.Lines(3000, func(int) string { return "a b c d e f g h i j k l m n o p q r s t u v w x y z" })
	want, _ := corpus.Build(t, fts.Options{})
	b := corpus.Builder(t, fts.Options{SpillThreshold: 1, Partitions: 1, Threads: 1})
	b.Shrink(1, 256<<10)
	got, stats := corpus.Finish(t, b)
	require.Equal(t, want, got)
	require.Equal(t, 2, stats.Runs)
}
