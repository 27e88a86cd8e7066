package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func (c corpus) withPositions(columns ...string) corpus {
	c.positions = columns
	return c
}

// requireRoundTrip returns the records of the export.
func requireRoundTrip(t *testing.T, data []byte, o Options) (records string) {
	path, folder := filepath.Join(t.TempDir(), "blob.fts"), t.TempDir()
	require.NoError(t, os.WriteFile(path, data, 0o666))
	result, err := Write(t.Context(), path, folder, o)
	require.NoError(t, err)
	require.Equal(t, featuresVersion, result.Version)
	for _, l := range []limits{roomy, cramped} {
		got, err := rebuild(t, folder, l)
		require.NoError(t, err)
		require.True(t, bytes.Equal(data, got), "the rebuilt blob differs")
	}
	files := contents(t, folder)
	for _, shard := range result.Shards {
		records += files[shard.Name]
	}
	return records
}

func TestExportedPositionsEqualTheModel(t *testing.T) {
	type place struct {
		column, term  string
		doc, position uint32
	}
	for seed := range 12 {
		rng := testutil.Rand(seed)
		c := testindex.Random(rng, 300, true).WithPositions(rng)
		pruning := []blob.Pruning{{}, {MaxTokens: 9, MaxDistinctTokens: 5}, {MaxDocShare: 0.1}}[seed%3]
		data, _ := c.Build(t, fts.Options{Pruning: pruning})
		got := map[place]int{}
		for line := range strings.Lines(requireRoundTrip(t, data, Options{ShardBytes: 32 << 10})) {
			var r struct {
				Column, Term  string
				Bytes         []byte `json:"term_base64"`
				Doc, Position []uint32
			}
			require.NoError(t, json.Unmarshal([]byte(line), &r))
			for i, position := range r.Position {
				got[place{r.Column, r.Term + string(r.Bytes), r.Doc[i], position}]++
			}
		}
		want := map[place]int{}
		for i, column := range c.Columns {
			if !column.Positions {
				continue
			}
			m := c.Model(i, pruning)
			for term, postings := range m.Postings {
				for j, p := range postings {
					for _, position := range m.Positions[term][j] {
						want[place{column.Name, term, p.Doc, position}]++
					}
				}
			}
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
}

func TestAPostingOfManyRecordsAndShards(t *testing.T) {
	b, err := fts.NewBuilder(t.Context(), fts.Options{})
	require.NoError(t, err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Positions: true})
	require.NoError(t, err)
	for doc, count := range []int{1, 128, 256, 200_000, 3} {
		require.NoError(t, b.AddDoc(body, uint32(40*doc), bytes.Repeat([]byte("fog "), count)))
	}
	last := fts.Token{Text: []byte("fog"), Position: math.MaxUint32}
	require.NoError(t, b.AddTokens(body, 200, []fts.Token{last, last}))
	data, _, err := b.Finish()
	require.NoError(t, err)
	for line := range strings.Lines(requireRoundTrip(t, data, Options{ShardBytes: 256 << 10})) {
		require.Less(t, len(line), 2*fullListBytes)
	}
	requireRoundTrip(t, data, Options{Compression: Zstd})
}

func TestPositionsSurviveAnotherJSONLibrary(t *testing.T) {
	c := tinyCorpus().withPositions("title", "body")
	d := newDraft(t, c)
	var rewritten strings.Builder
	for line := range strings.Lines(d.records) {
		var fields map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &fields))
		require.NoError(t, json.NewEncoder(&rewritten).Encode(fields))
	}
	d.records = rewritten.String()
	folder := t.TempDir()
	d.save(t, folder)
	assert.Equal(t, c.build(t), mustRebuild(t, folder))
}

func TestEditedPositions(t *testing.T) {
	record := func(column, term, docs, positions string) string {
		return fmt.Sprintf(`{"kind":"positions","column":%q,"term":%q,"doc":[%s],"position":[%s]}`+"\n", column, term, docs, positions)
	}
	fog, quay, tide := record("body", "fog", "0,0", "0,1"), record("body", "quay", "0,2", "2,0"), record("body", "tide", "2", "1")
	sound := newDraft(t, tinyCorpus().withPositions("body"))
	for _, edit := range []struct{ old, new, want string }{
		{fog, "", `"fog" in document 0 of column "body" end after 0, and its tf is 2`},
		{tide, "", `"tide" in document 2 of column "body" end after 0`},
		{fog, record("body", "fog", "0", "0"), "end after 1, and its tf is 2"},
		{fog, record("body", "fog", "0,2", "0,1"), "end after 1, and its tf is 2"},
		{fog, record("title", "fog", "0,0", "0,1"), "end after 0"},
		{fog, record("body", "fog", "0,0,0", "0,1,2"), `:3: the term "fog" has a position in document 0 that no tf counts`},
		{fog, fog + fog, ":4: the term \"fog\" has a position in document 0 that no tf counts"},
		{quay, record("body", "quay", "0,1", "2,0"), "in document 1 that no tf counts"},
		{tide, tide + tide, "in document 2 that no tf counts"},
		{tide, tide + record("title", "quay", "0", "0"), "a record of positions is out of place"},
		{fog, record("body", "fog", "0,0", "1,0"), `:3: the term "fog" goes back from position 1 to 0 in document 0`},
		{fog, record("body", "fog", "0", "1") + record("body", "fog", "0", "0"), "goes back from position 1 to 0"},
		{fog, record("body", "fog", "0,0", "0,4294967296"), `field "position": want a whole number from 0 to 4294967295`},
		{fog, record("body", "fog", "0,0", "-1,1"), "want a whole number"},
		{fog, record("body", "fog", "0,0", "0"), "2 documents and 1 values"},
		{`"position":[0,1]`, `"tf":[1,1]`, "has the fields column, term, doc and position"},
		{`"tf":[2]`, `"tf":[3]`, "its tf is 3"},
	} {
		d, folder := sound, t.TempDir()
		require.Contains(t, d.records, edit.old)
		d.records = strings.Replace(d.records, edit.old, edit.new, 1)
		d.save(t, folder)
		for _, l := range []limits{roomy, oneAtATime} {
			_, err := rebuild(t, folder, l)
			assert.ErrorContains(t, err, edit.want, edit.new)
		}
	}

	sound.manifest.Columns[1].Positions = false
	folder := t.TempDir()
	sound.save(t, folder)
	_, err := rebuild(t, folder, roomy)
	assert.ErrorContains(t, err, `:3: column "body" has a record of positions, and the manifest says that it keeps none`)
}
