package plan

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// indexed returns a task of a plan whose stage 0 has run, with a part for each list of ids.
func indexed(t testing.TB, parts ...[]string) *task {
	folder := t.TempDir()
	r := Request{
		Recipe: Recipe{Output: filepath.Join(folder, "index"), Input: input.Options{ID: "id"}},
		Tuning: Tuning{Memory: blob.MinMemory, Threads: 1},
		Work:   filepath.Join(folder, "work"),

		Analyzer:     func(string) analysis.Analyzer { return nil },
		CheckColumns: func([]string) error { return nil },
	}
	for i, ids := range parts {
		var text strings.Builder
		for _, id := range ids {
			fmt.Fprintf(&text, `{"id":%q,"body":"text"}`+"\n", id)
		}
		r.Inputs = append(r.Inputs, filepath.Join(folder, fmt.Sprintf("%d.jsonl", i)))
		r.PartBytes = int64(text.Len())
		require.NoError(t, os.WriteFile(r.Inputs[i], []byte(text.String()), 0o666))
	}
	p, _, err := Make(t.Context(), r)
	require.NoError(t, err)
	require.Equal(t, len(parts), p.Parts())
	for part := range parts {
		_, err := p.Run(t.Context(), 0, part, Watcher{})
		require.NoError(t, err)
	}
	return &task{Plan: p}
}

func numbered(first, count int) (ids []string) {
	for n := range count {
		ids = append(ids, fmt.Sprintf("%06d", first+n))
	}
	return ids
}

func TestAListOfIDsDoesNotDependOnMemory(t *testing.T) {
	p := indexed(t, numbered(0, 3000), numbered(3000, 3000))
	r, err := blob.Open(p.partBlob(1))
	require.NoError(t, err)
	defer r.Close()
	var list bytes.Buffer
	require.NoError(t, writeIDs(t.Context(), &list, r, 100*entryBytes))
	assert.Equal(t, startsBytes+3000*entryBytes, list.Len())
	assert.True(t, bytes.Equal(testutil.ReadFile(t, p.idsFile(1)), list.Bytes()))
}

func TestExactlyOneCheckerFindsARepeatWhateverItsMemory(t *testing.T) {
	for seed := range 3 {
		rng := testutil.Rand(seed)
		parts := make([][]string, 18)
		for i := range parts {
			parts[i] = numbered(40*i, 40)
		}
		repeated := parts[rng.IntN(9)][rng.IntN(40)]
		parts[9+rng.IntN(9)][rng.IntN(40)] = repeated
		p := indexed(t, parts...)
		p.Tuning.Memory = 100 * hashedIDBytes
		var failures []string
		for checker := range p.idCheckers() {
			if err := p.checkIDs(t.Context(), checker); err != nil {
				failures = append(failures, err.Error())
			}
		}
		require.Len(t, failures, 1)
		assert.Contains(t, failures[0], fmt.Sprintf("the id %q is repeated", repeated))
	}
}

func TestIDsThatOnlyShareAHashAreNoRepeat(t *testing.T) {
	p := indexed(t, []string{"a", "b"}, []string{"c", "a"})
	hash := xxh3.HashString("a")
	require.NoError(t, p.findRepeat(t.Context(), []hashedID{{hash, 0, 0}, {hash, 1, 0}, {hash, 0, 1}}))
	require.ErrorContains(t, p.findRepeat(t.Context(), []hashedID{{hash, 1, 1}, {hash, 1, 0}, {hash, 0, 0}}), `"a" is repeated`)
}

func FuzzListOfIDs(f *testing.F) {
	p := indexed(f, numbered(0, 5), numbered(5, 5))
	list := testutil.ReadFile(f, p.idsFile(0))
	f.Add(uint16(0), []byte{0xff, 0xff, 0xff, 0x7f}, uint16(0))
	f.Add(uint16(startsBytes), list[startsBytes+entryBytes:], uint16(1))
	f.Fuzz(func(t *testing.T, at uint16, damage []byte, cut uint16) {
		damaged := bytes.Clone(list)
		copy(damaged[int(at)%len(list):], damage)
		require.NoError(t, os.WriteFile(p.idsFile(0), damaged[:len(list)-int(cut)%len(list)], 0o666))
		if err := p.checkIDs(t.Context(), 0); err != nil {
			assert.NotContains(t, err.Error(), "is repeated")
		}
	})
}

func FuzzDecode(f *testing.F) {
	p := indexed(f, numbered(0, 1))
	text, err := json.Marshal(p.Plan)
	require.NoError(f, err)
	f.Add(text)
	f.Fuzz(func(t *testing.T, text []byte) {
		if decoded, err := decode(text, p.Program); err == nil {
			assert.Equal(t, decoded.ID, decoded.digest())
			assert.Positive(t, decoded.Stages()[0])
		}
	})
}
