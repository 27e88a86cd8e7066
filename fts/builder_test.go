package fts_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var small = testindex.Lines(10, func(doc int) string { return fmt.Sprintf("harbour lights %d", doc) })

// wordy has enough terms and text to fill a shrunken lane, and to start the others.
var wordy = testindex.Lines(5000, func(doc int) string {
	return fmt.Sprintf("all the harbour lights w%d w%d only%d", doc%7, doc%1000, doc)
})

func TestBadOptionsAreRefused(t *testing.T) {
	for message, o := range map[string]fts.Options{
		"power of two, not 100": {Partitions: 100},
		"power of two, not -2":  {Partitions: -2},
		"minimum is 16 MiB":     {Memory: blob.MinMemory - 1},
		"threads":               {Threads: -1},
		"spill threshold":       {SpillThreshold: -1},
		"partition limit":       {MaxPartitionBytes: -1},
		"Format(7)":             {Format: 7},
		"NaN":                   {Pruning: blob.Pruning{MaxDocShare: math.NaN()}},
		"no-such-folder":        {ScratchDir: "no-such-folder"},
	} {
		_, err := fts.NewBuilder(t.Context(), o)
		assert.ErrorIs(t, err, fts.ErrOptions)
		assert.ErrorContains(t, err, message)
	}
}

func TestWrongCallsLeaveTheBuilderAsItWas(t *testing.T) {
	o := fts.Options{Format: blob.Infino}
	want, _ := small.Build(t, o)
	b := small.Builder(t, o)
	require.NoError(t, small.Add(b))
	register := func(name string) error {
		_, err := b.RegisterColumn(fts.Column{Name: name})
		return err
	}
	text := []byte("stray")
	for _, c := range []struct {
		err, want error
		message   string
	}{
		{b.AddDoc(0, 9, text), fts.ErrDocOrder, `column "body" already has document 9`},
		{b.AddDoc(0, 3, text), fts.ErrDocOrder, "cannot take document 3"},
		{b.AddDoc(1, 50, text), fts.ErrUnknownColumn, "unknown column 1"},
		{b.AddDoc(-1, 50, text), fts.ErrUnknownColumn, "unknown column -1"},
		{b.AddDoc(0, blob.MaxDocuments, text), blob.ErrLimit, "4294967295 documents"},
		{register(""), blob.ErrSchema, "is empty"},
		{register("body"), blob.ErrSchema, "is repeated"},
		{register("a\x1fb"), blob.ErrSchema, "control byte"},
		{register("a\nb"), blob.ErrSchema, `"a\nb"`},
		{register("inf.score"), blob.ErrSchema, "reserves"},
		{register(strings.Repeat("n", 256)), blob.ErrSchema, "255 bytes"},
		{b.SetID(50, text), blob.ErrSchema, "cannot hold ids"},
		{b.AddBatch(0, 50, fts.Batch{Data: text, Offsets: []int32{0, 2, 9}}), fts.ErrBatch, "value 1"},
		{b.AddBatch(0, 50, fts.Batch{Data: text, Offsets: []int32{0, 3, 2}}), fts.ErrBatch, "value 1"},
		{b.AddBatch(0, 50, fts.Batch{Data: text, Offsets: []int32{0, 5}, Validity: []byte{1}, ValidityOffset: 8}), fts.ErrBatch, "validity"},
		{b.AddBatch(0, blob.MaxDocuments-1, fts.Batch{Data: text, Offsets: []int32{0, 2, 5}}), blob.ErrLimit, "documents"},
		{second(b.FinishFile("no-such-folder/out.fts")), os.ErrNotExist, "no-such-folder/out.fts"},
	} {
		assert.ErrorIs(t, c.err, c.want)
		assert.ErrorContains(t, c.err, c.message)
	}
	got, _, err := b.Finish()
	require.NoError(t, err)
	require.Equal(t, want, got)

	requireEnded := func(want error) {
		for _, err := range []error{register("late"), b.AddDoc(0, 50, text), b.SetID(50, text), b.EnsureDocuments(50),
			b.AddBatch(0, 50, fts.Batch{}), second(b.FinishTo(io.Discard)), second(b.FinishFile("unwritten"))} {
			assert.ErrorIs(t, err, want)
		}
	}
	requireEnded(fts.ErrFinished)
	require.NoError(t, errors.Join(b.Close(), b.Close()))
	requireEnded(fts.ErrClosed)
	require.ErrorIs(t, b.Reset(t.Context()), fts.ErrClosed)
}

func second[T any](_ T, err error) error { return err }

func TestLimitsOfColumnsAndIDs(t *testing.T) {
	b := testindex.Corpus{}.Builder(t, fts.Options{})
	for i := range blob.MaxColumns {
		id, err := b.RegisterColumn(fts.Column{Name: fmt.Sprint("inf.", i)})
		require.NoError(t, err)
		require.NoError(t, b.AddDoc(id, 0, []byte("x")))
	}
	require.ErrorContains(t, second(b.RegisterColumn(fts.Column{Name: "more"})), "the limit is 10000")
	require.ErrorIs(t, b.SetID(0, make([]byte, blob.MaxIDBytes+1)), blob.ErrLimit)
	require.NoError(t, b.SetID(0, make([]byte, blob.MaxIDBytes)))
	require.ErrorIs(t, b.SetID(0, []byte("again")), fts.ErrDocOrder)
	data, stats, err := b.Finish()
	require.NoError(t, err)
	require.EqualValues(t, blob.MaxColumns, stats.Terms)
	require.NoError(t, testindex.Corpus{}.Open(t, data).Verify(t.Context()))
}

func TestARepeatedIDIsAnError(t *testing.T) {
	b := wordy.Builder(t, fts.Options{})
	b.Shrink(2, 128<<10)
	for doc := range uint32(20_000) {
		require.NoError(t, b.SetID(doc, fmt.Append(nil, "id", doc%19_999)))
	}
	_, err := b.FinishTo(io.Discard)
	duplicate, _ := errors.AsType[*blob.DuplicateIDError](err)
	require.Equal(t, &blob.DuplicateIDError{ID: "id0", First: 0, Second: 19_999}, duplicate)
}

func TestStatsCountWhatWasLeftOut(t *testing.T) {
	corpus := testindex.Lines(4, func(doc int) string {
		return []string{"the café " + strings.Repeat("x", 2000), "the a b a c d", "the", "e"}[doc]
	})
	pruning := blob.Pruning{MaxTokens: 5, MaxDistinctTokens: 2, MaxDocShare: 0.5}
	data, s := corpus.Build(t, fts.Options{Pruning: pruning})
	require.Equal(t, []int64{1, 1, 1, 2, 1}, []int64{s.CutTokens, s.DroppedWords, s.CappedTokens, s.CappedDistinctTokens, s.DroppedTerms})
	require.Equal(t, pruning, corpus.Open(t, data).Schema().Pruning)
}

func TestATermInExactlyTheLargestShareStays(t *testing.T) {
	corpus := testindex.Lines(100, func(doc int) string { return []string{"kept dropped", "dropped", ""}[min(doc/29+doc/30, 2)] })
	data, stats := corpus.Build(t, fts.Options{Pruning: blob.Pruning{MaxDocShare: 0.29}})
	term, _, err := corpus.Open(t, data).Columns()[0].Lookup([]byte("kept"))
	require.NoError(t, err)
	require.Equal(t, []int64{29, 1}, []int64{int64(term.DocFreq), stats.DroppedTerms})
}

func TestTheThresholdOfASmallBuildDoesNotDependOnThreads(t *testing.T) {
	_, stats := testindex.Lines(2000, func(int) string { return "x" }).Build(t, fts.Options{SpillThreshold: 25_000, Threads: 8})
	require.Zero(t, stats.SpilledBytes)
}

func TestASmallBuildTouchesNoDiskAndStartsNoGoroutine(t *testing.T) {
	defer fault.Inject(func(op, path string) error { return fmt.Errorf("%s of %s", op, path) })()
	for _, format := range formats {
		goroutines := runtime.NumGoroutine()
		b := small.Builder(t, fts.Options{Format: format, Threads: 8})
		require.NoError(t, small.Add(b))
		require.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
		require.NoError(t, second(b.FinishTo(io.Discard)))
	}
}

func TestFinishToAPipe(t *testing.T) {
	for _, format := range formats {
		want, _ := wordy.Build(t, fts.Options{Format: format})
		r, w, err := os.Pipe()
		require.NoError(t, err)
		got := make(chan []byte)
		go func() {
			defer r.Close()
			data, _ := io.ReadAll(r)
			got <- data
		}()
		b := wordy.Builder(t, fts.Options{Format: format})
		require.NoError(t, wordy.Add(b))
		stats, err := b.FinishTo(w)
		require.NoError(t, errors.Join(err, w.Close()))
		require.True(t, bytes.Equal(want, <-got))
		require.EqualValues(t, len(want), stats.Bytes)
	}
}

func TestResetStartsAfresh(t *testing.T) {
	b := small.Builder(t, fts.Options{SpillThreshold: 10_000})
	for round, corpus := range []testindex.Corpus{small, wordy, small, small, wordy} {
		if round%2 == 1 { // drop a build half way
			require.NoError(t, errors.Join(wordy.Add(b), b.SetID(0, []byte("id")), b.Reset(t.Context())))
		}
		want, wantStats := corpus.Build(t, fts.Options{SpillThreshold: 10_000})
		got, stats := corpus.Finish(t, b)
		require.True(t, bytes.Equal(want, got))
		require.Equal(t, wantStats.Columns, stats.Columns)
		require.NoError(t, b.Reset(t.Context()))
	}
}

func TestAddingAllocatesNothingPerDocument(t *testing.T) {
	for _, p := range paths[:2] {
		p.options.Threads = 1
		b := small.Builder(t, p.options)
		var doc uint32
		text := []byte("Ships wait in the harbour; the lights stay on.")
		require.Zero(t, testing.AllocsPerRun(20_000, func() {
			doc++
			_ = b.AddDoc(0, doc, text)
		}), p.name)
	}
}

// reversed is an analyzer of the caller's own, which cannot be compared with ==.
type reversed struct{ separators []rune }

func (reversed) Name() string                       { return "reversed" }
func (reversed) Version() int                       { return 3 }
func (r reversed) NewTokenizer() analysis.Tokenizer { return r }

func (r reversed) Tokenize(text []byte, sink analysis.Sink) {
	for word := range bytes.FieldsFuncSeq(text, func(c rune) bool { return slices.Contains(r.separators, c) }) {
		word = bytes.Clone(word)
		slices.Reverse(word)
		sink.Add(word)
		sink.Add(nil)
	}
}

func TestAnAnalyzerOfTheCallersOwn(t *testing.T) {
	corpus := wordy
	corpus.Columns = []fts.Column{{Name: "body", Analyzer: reversed{[]rune{' ', 'w'}}}}
	data, _ := corpus.Build(t, fts.Options{})
	corpus.RequireHeldBy(t, corpus.Open(t, data), blob.Pruning{})
}

type panicky struct{ reversed }

func (p panicky) NewTokenizer() analysis.Tokenizer { return p }

func (panicky) Tokenize(text []byte, sink analysis.Sink) {
	sink.Add(text)
	if bytes.HasSuffix(text, []byte("only4999")) {
		panic("out of words")
	}
}

func TestAnAnalyzersPanicIsAnError(t *testing.T) {
	corpus := wordy
	corpus.Columns = []fts.Column{{Name: "body", Analyzer: panicky{}}}
	for _, threads := range []int{1, 4} {
		b := corpus.Builder(t, fts.Options{Threads: threads})
		require.ErrorContains(t, errors.Join(corpus.Add(b), second(b.FinishTo(io.Discard))), `column "body": out of words`)
	}
}

// wordByWord holds a word until a space ends it, and panics at a "!".
type wordByWord struct {
	reversed
	word []byte
}

func (*wordByWord) NewTokenizer() analysis.Tokenizer { return new(wordByWord) }

func (w *wordByWord) Tokenize(text []byte, sink analysis.Sink) {
	for _, c := range text {
		switch c {
		case '!':
			panic("too loud")
		case ' ':
			sink.Add(w.word)
			w.word = nil
		default:
			w.word = append(w.word, c)
		}
	}
}

func TestNoTextOutlivesAPanicAndAReset(t *testing.T) {
	corpus := testindex.Lines(1, func(int) string { return "harbour " })
	corpus.Columns = []fts.Column{{Name: "body", Analyzer: new(wordByWord)}}
	want, _ := corpus.Build(t, fts.Options{})

	b := corpus.Builder(t, fts.Options{})
	require.ErrorContains(t, b.AddDoc(0, 0, []byte("first secret!")), "too loud")
	require.NoError(t, b.Reset(t.Context()))
	require.NoError(t, corpus.Add(b))
	got, _, err := b.Finish()
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func TestProgressCoversFinish(t *testing.T) {
	var phases []fts.Phase
	last := map[fts.Phase]fts.Progress{}
	b := wordy.Builder(t, fts.Options{SpillThreshold: 1, Progress: func(p fts.Progress) {
		phases = append(phases, p.Phase)
		last[p.Phase] = p
	}})
	require.NoError(t, wordy.Add(b))
	require.NoError(t, b.AddDoc(0, wordy.Documents, bytes.Repeat([]byte("long "), 1<<18)))
	stats, err := b.FinishFile(t.TempDir() + "/out.fts")
	require.NoError(t, err)
	require.Equal(t, []fts.Phase{fts.PhaseAdd, fts.PhaseSort, fts.PhaseWrite, fts.PhaseSync}, slices.Compact(phases))
	require.Equal(t, fts.Progress{Phase: fts.PhaseSort, Done: stats.SpilledBytes, Total: stats.SpilledBytes}, last[fts.PhaseSort])
	require.Equal(t, fts.Progress{Phase: fts.PhaseWrite, Done: stats.Postings, Total: stats.Postings}, last[fts.PhaseWrite])
}

func TestALaneNeedsOneFileOrTwo(t *testing.T) {
	require.LessOrEqual(t, filesWhileWriting(t, false), 64+5)
	require.LessOrEqual(t, filesWhileWriting(t, true), 2*64+5)
}

func filesWhileWriting(t *testing.T, positions bool) int {
	before := testutil.OpenFiles()
	b := testindex.Corpus{}.Builder(t, fts.Options{SpillThreshold: 1, Threads: 64, Memory: 1 << 30, Partitions: 4})
	for i := range 40 {
		id, err := b.RegisterColumn(fts.Column{Name: fmt.Sprint("c", i), Positions: positions})
		require.NoError(t, err)
		for _, row := range wordy.Rows {
			require.NoError(t, b.AddDoc(id, row.Doc, []byte(row.Cells[0])))
		}
	}
	var during int
	stats, err := b.FinishTo(writerFunc(func([]byte) error {
		during = max(during, testutil.OpenFiles())
		return nil
	}))
	require.NoError(t, err)
	require.Equal(t, 12*stats.Postings, stats.SpilledBytes)
	return during - before
}

type writerFunc func([]byte) error

func (f writerFunc) Write(p []byte) (int, error) { return len(p), f(p) }
