package segment

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var update = flag.Bool("update", false, "write the folder of testdata/released if it is missing")

const released = "../../testdata/released/v1/folder"

// writeReleased must never change. It returns what it wrote.
func writeReleased(t *testing.T, dir string) (m model) {
	w := openWriter(t, dir, takingTurns)
	for part := range 3 {
		require.NoError(t, register(w, columns[part:][:1]))
		m.columns++
		for i := range 12 {
			id := fmt.Sprintf("notes/%d.txt", part*10+i%11)
			if i == 5 {
				id = ""
			}
			cells := []string{fmt.Sprintf("The harbours of %d", part), fmt.Sprintf("ships w%d w%d", i, i*part), "red lamp"}[:m.columns]
			require.NoError(t, w.Add(document(id, cells...)))
			m.add(id, cells...)
		}
		_, err := w.Delete(fmt.Sprintf("notes/%d.txt", 3+4*part))
		require.NoError(t, err)
		m.delete(fmt.Sprintf("notes/%d.txt", 3+4*part))
		require.NoError(t, w.Commit(fmt.Appendf(nil, "part %d\xff", part)))
	}
	require.NoError(t, w.Close())
	require.NoError(t, os.Remove(filepath.Join(dir, segmentdir.Lock)))
	return m
}

func copyOfReleased(t *testing.T) string {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(released)))
	return dir
}

// The released folder must open, and take changes, in every later release. For as
// long as its version is the one written, it also pins every byte.
func TestTheReleasedFolder(t *testing.T) {
	if _, err := os.Stat(released); *update && err != nil {
		writeReleased(t, released)
	}
	fresh := t.TempDir()
	m := writeReleased(t, fresh)
	for _, name := range testutil.Names(t, fresh) {
		assert.True(t, bytes.Equal(testutil.ReadFile(t, filepath.Join(released, name)), testutil.ReadFile(t, filepath.Join(fresh, name))), name)
	}
	s := open(t, released)
	require.NoError(t, s.Verify(t.Context()))
	m.requireHeldBy(t, s)
	assert.Equal(t, "part 2\xff", string(s.Note()))
	hits, err := s.Search(t.Context(), search.Query{Text: "w22"})
	require.NoError(t, err)
	assert.Equal(t, []uint32{s.Documents() - 1}, docsOf(hits))

	dir := copyOfReleased(t)
	require.NoError(t, commitAndClose(openWriter(t, dir, Options{}, columns...), document("notes/1.txt", "again")))
	m.add("notes/1.txt", "again")
	m.requireHeldBy(t, open(t, dir))
}

func TestDamageToAnyFileIsFound(t *testing.T) {
	dir, rng := copyOfReleased(t), testutil.Rand(1)
	verify := func() error {
		s, err := Open(dir)
		if err != nil {
			return err
		}
		defer s.Close()
		return s.Verify(t.Context())
	}
	for _, name := range []string{segmentdir.Manifest, "segment-00000002.fts", "segment-00000002.bloom"} {
		path := filepath.Join(dir, name)
		sound := testutil.ReadFile(t, path)
		other := testutil.ReadFile(t, filepath.Join(dir, "segment-00000001"+strings.Replace(filepath.Ext(name), ".manifest", ".fts", 1)))
		variants := [][]byte{sound[:len(sound)-1], sound[:len(sound)/2], other}
		for range 30 {
			flipped := bytes.Clone(sound)
			flipped[8+rng.IntN(len(sound)-8)] ^= 1 << rng.IntN(8)
			variants = append(variants, flipped)
		}
		for i, data := range variants {
			require.NoError(t, os.WriteFile(path, data, 0o666))
			require.ErrorIs(t, verify(), blob.ErrCorrupt, "%s, variant %d", name, i)
		}
		if name != segmentdir.Manifest {
			require.NoError(t, os.Remove(path))
			require.ErrorIs(t, verify(), blob.ErrCorrupt)
		}
		if filepath.Ext(name) == ".fts" {
			_, err := OpenWriter(t.Context(), dir, Options{})
			require.ErrorIs(t, err, blob.ErrCorrupt)
		}
		require.NoError(t, os.WriteFile(path, sound, 0o666))
	}
	assert.NoError(t, verify())
}

func withChecksum(text []byte) []byte { return fmt.Appendf(text, checksumLine, crc.Update(0, text)) }

func encode(t *testing.T, m *manifest) []byte {
	var out bytes.Buffer
	require.NoError(t, m.writeTo(&out))
	return out.Bytes()
}

func TestManifestsWithASoundChecksum(t *testing.T) {
	const v1 = "ftsblob folder 1\n"
	for text, want := range map[string]error{
		v1 + `{"next_segment":1,"from_a_later_release":[]}`: nil,
		"ftsblob folder 3\nanything":                        blob.ErrUnsupported,
		"something else\n{}":                                blob.ErrCorrupt,
		v1 + `{}`:                                           blob.ErrCorrupt,

		v1 + `{"next_segment":2,"segments":[{"number":2}]}`:                                blob.ErrCorrupt,
		v1 + `{"next_segment":2,"segments":[{"number":1},{"number":1}]}`:                   blob.ErrCorrupt,
		v1 + `{"next_segment":2,"segments":[{"number":1,"documents":1,"deleted":"AQ=="}]}`: blob.ErrCorrupt,
		v1 + `{"next_segment":2,"columns":[{"name":""}]}`:                                  blob.ErrCorrupt,
	} {
		_, err := decodeManifest(withChecksum([]byte(text)))
		assert.ErrorIs(t, err, want, text)
	}
}

func FuzzManifest(f *testing.F) {
	sound := testutil.ReadFile(f, filepath.Join(released, segmentdir.Manifest))
	f.Add(sound[:len(sound)-checksumBytes])
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := decodeManifest(withChecksum(bytes.Clone(text)))
		if err != nil {
			return
		}
		again, err := decodeManifest(encode(t, m))
		require.NoError(t, err)
		require.True(t, m.equals(again))
		for _, e := range m.Segments {
			require.IsIncreasing(t, []uint32(e.Deleted))
		}
		if s, err := newStore(folderAt(released), true, 0).openAll(m); err == nil {
			releaseAll(s)
		}
	})
}

func TestAFilterIsTheSameInAnyMemory(t *testing.T) {
	corpus := testindex.Lines(20_000, func(doc int) string { return fmt.Sprint("w", doc) })
	data, _ := corpus.Build(t, fts.Options{})
	r := corpus.Open(t, data)
	var atOnce, inPasses bytes.Buffer
	require.NoError(t, writeFilter(t.Context(), &atOnce, r, shapeFor(r), 1<<20))
	require.NoError(t, writeFilter(t.Context(), &inPasses, r, shapeFor(r), 10*blockBytes))
	require.True(t, bytes.Equal(atOnce.Bytes(), inPasses.Bytes()))

	path := filepath.Join(t.TempDir(), "filter")
	require.NoError(t, os.WriteFile(path, atOnce.Bytes(), 0o666))
	file, size, err := folderAt(filepath.Dir(path)).openSized("filter")
	require.NoError(t, err)
	var room atomic.Int64
	room.Store(20 * blockBytes)
	f, err := newFilter(file, size, shapeFor(r), &room)
	require.NoError(t, err)
	require.NoError(t, f.verify(t.Context(), r))
	var passed int
	for i := range 10_000 {
		if ok, _ := f.mayHave(newProbe(termKey, fmt.Append(nil, "absent", i))); ok {
			passed++
		}
	}
	assert.Less(t, passed, 150)
	assert.Zero(t, room.Load())
	f.close()
	assert.EqualValues(t, 20*blockBytes, room.Load())
}
