package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

// withPositions writes sample.fts in a new current folder. Its column body has positions,
// among them 128 and 30,000 of fog, and tag has none.
func withPositions(t *testing.T, o fts.Options) (clitest.Command, testindex.Corpus) {
	lines := []string{"fog quay tide quay", strings.Repeat("fog ", 128), strings.Repeat("fog ", 30_000), "quay", "fog"}
	corpus := testindex.Lines(len(lines), func(doc int) string { return lines[doc] })
	corpus.Columns[0].Positions = true
	corpus.Columns = append(corpus.Columns, fts.Column{Name: "tag", Analyzer: analysis.Keyword()})
	corpus.Rows[1].Cells = append(corpus.Rows[1].Cells, "quay")
	data, _ := corpus.Build(t, o)
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("sample.fts", data, 0o666))
	return clitest.Command{T: t, New: newRoot}, corpus
}

func TestPostingsHaveTheirPositions(t *testing.T) {
	dump, corpus := withPositions(t, fts.Options{})
	assert.Equal(t, "body\t0\t2\t1,3\nbody\t3\t1\t0\ntag\t1\t1\n", dump.OK("postings sample.fts quay").Out)
	assert.Equal(t, `{"column":"body","doc":0,"tf":1,"positions":[2]}`+"\n", dump.OK("postings sample.fts tide --json").Out)
	var got [][]uint32
	for line := range strings.Lines(dump.OK("postings sample.fts fog --json").Out) {
		var record struct{ Positions []uint32 }
		require.NoError(t, json.Unmarshal([]byte(line), &record))
		got = append(got, record.Positions)
	}
	assert.Equal(t, corpus.Model(0, blob.Pruning{}).Positions["fog"], got)
}

// positionFields are those that the summaries of a blob and a folder share.
type positionFields struct {
	Positions bool
	Bits      float64 `json:"bits_per_position"`
}

func decode[T any](t *testing.T, text string) (v T) {
	require.NoError(t, json.Unmarshal([]byte(text), &v))
	return v
}

func positionBits(t *testing.T, dump clitest.Command, path string) (bits float64) {
	for _, s := range decode[struct{ Sections []blob.Section }](t, dump.OK("layout --json "+path).Out).Sections {
		if s.Name == "positions" && s.Column == "body" {
			bits += 8 * float64(s.Bytes)
		}
	}
	require.Positive(t, bits)
	return bits
}

func TestSummaryHasBitsPerPosition(t *testing.T) {
	for share, positions := range map[float64]float64{0: 30_134, 0.5: 4} { // the second drops fog
		dump, _ := withPositions(t, fts.Options{Pruning: blob.Pruning{MaxDocShare: share}})
		want := positionBits(t, dump, "sample.fts") / positions
		got := decode[struct {
			positionFields
			Columns []positionFields
		}](t, dump.OK("sample.fts --json").Out)
		assert.Equal(t, []positionFields{{true, want}, {}}, got.Columns)
		assert.InDelta(t, want, got.Bits, 1e-9)
		assert.Regexp(t, fmt.Sprintf(`(?s)column body .*, with positions\).* %.2f bits per position\n.*column tag \(analyzer keyword, version 1\)`, want),
			dump.OK("sample.fts").Out)
	}
}

func TestAFoldersSummaryHasBitsPerPosition(t *testing.T) {
	t.Chdir(t.TempDir())
	w, err := segment.OpenWriter(t.Context(), ".", segment.Options{})
	require.NoError(t, err)
	defer w.Close()
	var cells [][]byte
	for _, c := range []fts.Column{{Name: "tag"}, {Name: "body", Positions: true}} { // the first segment lacks body
		_, err := w.RegisterColumn(c)
		require.NoError(t, err)
		cells = append(cells, []byte("fog quay fog"))
		require.NoError(t, w.Add(segment.Document{Cells: cells}))
		require.NoError(t, w.Commit(nil))
	}
	dump := clitest.Command{T: t, New: newRoot}
	want := positionBits(t, dump, "segment-00000002.fts") / 3
	assert.Equal(t, []positionFields{{}, {true, want}}, decode[struct{ Columns []positionFields }](t, dump.OK(". --json").Out).Columns)
	assert.Contains(t, dump.OK(".").Out, fmt.Sprintf(", with positions): 2 postings, 3 tokens, %.2f bits per position", want))
}
