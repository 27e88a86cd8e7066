package search_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
)

func readLines(t *testing.T, path ...string) []string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
}

func TestScoresAreInfinos(t *testing.T) {
	for _, name := range []string{"tiny", "block-edges", "three-columns"} {
		dir := filepath.Join("..", "..", "testdata", "reference", name)
		var o blob.OpenOptions
		for _, column := range readLines(t, dir, "columns.txt") {
			o.Columns = append(o.Columns, blob.ColumnInfo{Name: column})
		}
		r, err := o.Open(filepath.Join(dir, "infino.blob"))
		require.NoError(t, err)
		defer r.Close()
		for _, line := range readLines(t, dir, "hits.tsv") {
			assertSameHits(t, search.New(r), line)
		}
	}
}

// assertSameHits leaves infino its own choice among equal scores.
func assertSameHits(t *testing.T, s *search.Searcher, line string) {
	fields := strings.Split(line, "\t")
	q := search.Query{Columns: []search.Column{{Name: fields[0]}}, And: fields[1] == "and", Text: fields[2]}
	top := hitsOf(t, s, q)
	theirs := strings.Fields(fields[3])
	require.Len(t, top, len(theirs), line)

	q.K = everyHit
	scores := map[uint32]float64{}
	for _, hit := range hitsOf(t, s, q) {
		scores[hit.Doc] = hit.Score
	}
	for rank, text := range theirs {
		var want search.Hit
		_, err := fmt.Sscanf(text, "%d:%f", &want.Doc, &want.Score)
		require.NoError(t, err)
		assert.InDelta(t, want.Score, top[rank].Score, 0.001, line)
		assert.InDelta(t, want.Score, scores[want.Doc], 0.001, line)
	}
}
