package search_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestCranfield(t *testing.T) {
	dir := testutil.External(t, "cranfield")
	var ids, bodies []string
	for _, line := range readLines(t, dir, "docs.jsonl") {
		var doc struct{ ID, Body string }
		require.NoError(t, json.Unmarshal([]byte(line), &doc))
		ids, bodies = append(ids, doc.ID), append(bodies, doc.Body)
	}
	relevant := readJudgements(t, dir)
	queries := readLines(t, dir, "queries.tsv")

	for a, least := range map[analysis.Analyzer]float64{analysis.Unicode(): 0.345, analysis.English(): 0.370} {
		s := searcherOf(t, body(a, bodies...))
		var mean float64
		for _, line := range queries {
			id, text, _ := strings.Cut(line, "\t")
			var ranking []string
			for _, doc := range docsOf(t, s, search.Query{Text: text}) {
				ranking = append(ranking, ids[doc])
			}
			mean += ndcgAt10(ranking, relevant[id]) / float64(len(queries))
		}
		t.Logf("%s: nDCG@10 %.4f", a.Name(), mean)
		assert.GreaterOrEqual(t, mean, least, a.Name())
	}
}

// readJudgements returns the set of relevant documents of each query.
func readJudgements(t *testing.T, dir string) map[string]map[string]bool {
	relevant := map[string]map[string]bool{}
	for _, line := range readLines(t, dir, "qrels.txt") {
		fields := strings.Fields(line)
		query, doc, grade := fields[0], fields[2], fields[3]
		if relevant[query] == nil {
			relevant[query] = map[string]bool{}
		}
		if grade == "1" {
			relevant[query][doc] = true
		}
	}
	return relevant
}

func ndcgAt10(ranking []string, relevant map[string]bool) float64 {
	var gain, ideal float64
	for rank := range 10 {
		discount := 1 / math.Log2(float64(rank+2))
		if rank < len(ranking) && relevant[ranking[rank]] {
			gain += discount
		}
		if rank < len(relevant) {
			ideal += discount
		}
	}
	return gain / ideal
}

func TestAPieceOfAParagraphFindsIt(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(testutil.External(t, "udhr"), "*.txt"))
	require.NoError(t, err)
	require.Len(t, paths, 16)
	for _, path := range paths {
		paragraphs := readLines(t, path)
		s := searcherOf(t, body(analysis.Unicode(), paragraphs...))
		for doc, paragraph := range paragraphs {
			for i, piece := range append([]string{paragraph}, piecesOf(paragraph)...) {
				if i%4 == 0 && strings.ContainsFunc(piece, unicode.IsLetter) {
					q := search.Query{Text: piece, And: true, Live: func(d uint32) bool { return int(d) == doc }}
					require.Len(t, hitsOf(t, s, q), 1, "%s: %q", filepath.Base(path), piece)
				}
			}
		}
	}
}

// piecesOf returns each word, and substrings of 1 to 5 characters in scripts without spaces.
func piecesOf(paragraph string) []string {
	pieces := strings.Fields(paragraph)
	for _, sequence := range strings.FieldsFunc(paragraph, func(r rune) bool {
		return !unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Khmer)
	}) {
		chars := []rune(sequence)
		for i := range chars {
			pieces = append(pieces, string(chars[i:min(i+1+i%5, len(chars))]))
		}
	}
	return pieces
}
