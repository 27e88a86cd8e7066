package segment

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestOneWriterAtATime(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{})
	_, err := OpenWriter(t.Context(), dir, Options{})
	assert.ErrorIs(t, err, ErrLocked)
	require.NoError(t, w.Close())
	require.NoError(t, w.Close())
	assert.ErrorIs(t, w.Commit(nil), ErrClosed)
	openWriter(t, dir, Options{MustExist: true})
}

func TestOnlyOurFilesAreCleared(t *testing.T) {
	dir := t.TempDir()
	plant := func(names ...string) {
		for _, name := range names {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("text"), 0o666))
		}
	}
	foreign := []string{"0001.fts", "notes.txt", "segment-7.fts", "segment-00000007.fts.bak", "segment-00000000.fts"}
	plant(foreign...)
	w := openWriter(t, dir, Options{}, columns[0])
	commitEach(t, w, 0, 1)
	require.NoError(t, w.Close())
	plant("segment-00000002.fts", "segment-00000009.bloom", ".segment-00000003.fts.00.ftsblob-tmp")

	require.NoError(t, openWriter(t, dir, Options{}).Close())
	want := append([]string{segmentdir.Manifest, segmentdir.Lock, "segment-00000001.fts", "segment-00000001.bloom"}, foreign...)
	assert.ElementsMatch(t, want, testutil.Names(t, dir))

	require.NoError(t, os.Remove(filepath.Join(dir, segmentdir.Manifest)))
	_, err := OpenWriter(t.Context(), dir, Options{})
	assert.ErrorIs(t, err, ErrNotFolder, "segments that have lost their manifest are not cleared")
	assert.Len(t, testutil.Names(t, dir), len(want)-1)
}

func TestWhatIsNoSegmentFolder(t *testing.T) {
	dir := t.TempDir()
	file, missing := filepath.Join(dir, "file"), filepath.Join(dir, "missing")
	require.NoError(t, os.WriteFile(file, nil, 0o666))
	for path, want := range map[string]error{dir: ErrNotFolder, file: ErrNotFolder, missing: os.ErrNotExist} {
		_, err := Open(path)
		assert.ErrorIs(t, err, want)
		_, err = OpenWriter(t.Context(), path, Options{MustExist: true})
		assert.ErrorIs(t, err, want)
	}
	_, err := OpenWriter(t.Context(), file, Options{})
	assert.ErrorIs(t, err, ErrNotFolder)
	_, err = OpenWriter(t.Context(), missing, Options{Resources: blob.Resources{Memory: 1}})
	assert.ErrorIs(t, err, fts.ErrOptions)
	assert.Equal(t, []string{"file"}, testutil.Names(t, dir))
}

func TestARefusalChangesNothing(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[0])
	commitEach(t, w, 0, 1)
	require.NoError(t, w.Close())

	w = openWriter(t, dir, Options{})
	assert.ErrorContains(t, register(w, []fts.Column{{Name: "title"}}), "has the analyzer english")
	assert.ErrorIs(t, register(w, []fts.Column{{Name: ""}}), blob.ErrSchema)
	assert.ErrorIs(t, register(w, []fts.Column{columns[0], columns[0]}), blob.ErrSchema)
	assert.ErrorIs(t, w.Add(document("d0", "one", "too many")), fts.ErrUnknownColumn)
	assert.ErrorIs(t, w.Add(document(strings.Repeat("x", blob.MaxIDBytes+1))), blob.ErrLimit)
	require.NoError(t, w.Commit(nil))
	assert.EqualValues(t, 1, open(t, dir).Generation())
}

func TestEachWriterNumbersItsOwnColumns(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, commitAndClose(openWriter(t, dir, Options{}, columns[:2]...), document("a", "ships", "harbour")))
	require.NoError(t, commitAndClose(openWriter(t, dir, Options{}, columns[2], columns[0]), document("b", "red", "trains")))
	m := model{columns: 3}
	m.add("a", "ships", "harbour")
	m.add("b", "trains", "", "red")
	m.requireHeldBy(t, open(t, dir))
}

func commitAndClose(w *Writer, d Document) error {
	return cmp.Or(w.Add(d), w.Commit(nil), w.Close())
}

func TestSmallSegmentsStayInMemoryWithinTheBudget(t *testing.T) {
	dir, rng := t.TempDir(), testutil.Rand(1)
	w := openWriter(t, dir, takingTurns, columns[1])
	addAndSnapshot := func() {
		for range 3000 {
			require.NoError(t, w.Add(document("", fmt.Sprintf("%x%x", rng.Uint64(), rng.Uint64()))))
		}
		s, err := w.Snapshot()
		require.NoError(t, err)
		assert.Equal(t, w.Stats().Documents, s.Documents())
		assert.LessOrEqual(t, w.bytesInMemory(), w.budget.inMemory)
		s.Close()
	}
	addAndSnapshot()
	assert.Equal(t, []string{segmentdir.Lock, segmentdir.Manifest}, testutil.Names(t, dir))
	for range 10 {
		addAndSnapshot()
	}
	assert.Regexp(t, `segment-\d+\.fts`, testutil.Names(t, dir))
	assert.Zero(t, open(t, dir).Documents())
	require.NoError(t, w.Close())
	assert.Equal(t, []string{segmentdir.Lock, segmentdir.Manifest}, testutil.Names(t, dir))
}

func TestManyIDsEndASegment(t *testing.T) {
	w := openWriter(t, t.TempDir(), takingTurns)
	for i := range 25_000 {
		require.NoError(t, w.Add(document(fmt.Sprint(i%22_000))))
	}
	assert.Equal(t, []int64{2, 22_000, 3000}, []int64{int64(w.Stats().Segments), int64(w.Stats().Documents), w.Stats().Replaced})
}

func TestTheSharesFitTheBudget(t *testing.T) {
	for total := int64(20 << 20); total < 1<<40; total += total / 7 {
		b := Options{Resources: blob.Resources{Memory: total}}.budget()
		atOnce := b.builder + b.merge
		if b.takeTurns {
			atOnce = max(b.builder, b.merge)
		}
		require.LessOrEqual(t, atOnce+b.pendingIDs+b.inMemory+b.filters, total)
		require.GreaterOrEqual(t, min(b.builder, b.merge), int64(blob.MinMemory))
	}
}

func TestTheEndOfTheContextSticks(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	w, err := OpenWriter(ctx, dir, Options{})
	require.NoError(t, err)
	require.NoError(t, w.Add(document("a")))
	cancel()
	assert.ErrorIs(t, w.Commit(nil), context.Canceled)
	require.NoError(t, w.Close())
	assert.Zero(t, open(t, dir).Documents())
}

func TestOpenStartsOverWhenAMergeRemovesItsFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file is not removed there")
	}
	dir := t.TempDir()
	w := openWriter(t, dir, takingTurns, columns[0])
	commitEach(t, w, 0, fanIn-1)
	before, raced := open(t, dir), false
	defer fault.Inject(func(op, path string) error {
		if !raced && op == "open" && filepath.Base(path) == "segment-00000005.bloom" {
			raced = true
			commitEach(t, w, fanIn-1, fanIn)
		}
		return nil
	})()
	assert.Len(t, ids(t, open(t, dir)), fanIn)
	assert.NotContains(t, testutil.Names(t, dir), "segment-00000001.fts")
	assert.Len(t, ids(t, before), fanIn-1)
	assert.NoError(t, before.Verify(t.Context()))
}

func TestAnIDPastTheEnd(t *testing.T) {
	s := open(t, released)
	for _, doc := range []uint32{s.Documents(), blob.MaxDocuments} {
		_, err := s.ID(doc)
		assert.ErrorIs(t, err, blob.ErrNoDocument)
	}
}

func TestInvalidOptionsAreSaidOnce(t *testing.T) {
	_, err := OpenWriter(t.Context(), t.TempDir(), Options{Resources: blob.Resources{Threads: -1}})
	assert.EqualError(t, err, "invalid options: the number of threads cannot be -1")
}
