package ciff

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// foreign is an index whose lengths have nothing to do with its frequencies.
type foreign struct {
	freqs   [][]int64 // by term and document
	lengths []int64
}

func randomForeign(rng *rand.Rand, documents int) (f foreign) {
	for range documents {
		f.lengths = append(f.lengths, 1+rng.Int64N(1<<rng.IntN(6)))
	}
	for term := range 8 {
		freqs := make([]int64, documents)
		for doc := range freqs {
			if rng.IntN(1<<term) == 0 {
				freqs[doc] = 1 + rng.Int64N(1<<rng.IntN(9))
			}
		}
		f.freqs = append(f.freqs, freqs)
	}
	return f
}

// build gives the blob of some of the documents.
func (f foreign) build(t *testing.T, first, end int) []byte {
	messages := [][]byte{headerOf(int64(len(f.freqs)), int64(end-first))}
	for term, freqs := range f.freqs {
		var pairs []int64
		var last int
		for doc, freq := range freqs[first:end] {
			if freq > 0 {
				pairs = append(pairs, int64(doc-last), freq)
				last = doc
			}
		}
		messages = append(messages, listOf(fmt.Sprint("t", term), pairs...))
	}
	for doc, length := range f.lengths[first:end] {
		messages = append(messages, recordOf(int64(doc), "", length))
	}
	data, _ := mustBuild(t, 300, messages...)
	return data
}

// scores returns those of all documents, the best first.
func (f foreign) scores(scoring search.Scoring, terms ...int) []float64 {
	const k1, b = 1.2, 0.75
	documents := float64(len(f.lengths))
	var average float64
	for _, length := range f.lengths {
		average += float64(length) / documents
	}
	scores := make([]float64, len(f.lengths))
	for _, term := range terms {
		var docFreq float64
		for _, freq := range f.freqs[term] {
			docFreq += float64(min(freq, 1))
		}
		idf := math.Log1p((documents - docFreq + 0.5) / (docFreq + 0.5))
		for doc, freq := range f.freqs[term] {
			tf := float64(freq)
			if scoring == search.ScoreByWeights {
				scores[doc] += tf
			} else {
				scores[doc] += idf * (k1 + 1) * tf / (tf + k1*(1-b+b*float64(f.lengths[doc])/average))
			}
		}
	}
	slices.Sort(scores)
	slices.Reverse(scores)
	return scores
}

func TestScoresGoByTheFilesLengths(t *testing.T) {
	f := randomForeign(testutil.Rand(1), 5000)
	searcher := search.New(open(t, f.build(t, 0, 5000)))
	for _, scoring := range []search.Scoring{search.ScoreByBM25, search.ScoreByWeights} {
		for first := range f.freqs {
			for second := range first {
				hits, err := searcher.Search(t.Context(), search.Query{Text: fmt.Sprintf("t%d t%d", first, second), K: 3, Scoring: scoring})
				require.NoError(t, err)
				require.Len(t, hits, 3)
				for i, want := range f.scores(scoring, first, second)[:3] {
					require.InEpsilon(t, want, hits[i].Score, 1e-5, "t%d t%d", first, second)
				}
			}
		}
	}
}

func merge(t *testing.T, inputs ...blob.MergeInput) []byte {
	var out bytes.Buffer
	_, err := blob.Merge(t.Context(), &out, inputs, blob.MergeOptions{})
	require.NoError(t, err)
	require.NoError(t, open(t, out.Bytes()).Verify(t.Context()))
	return out.Bytes()
}

func TestGivenLengthsMergeAndExport(t *testing.T) {
	f := randomForeign(testutil.Rand(2), 700)
	whole := f.build(t, 0, 700)
	assert.Equal(t, whole, merge(t,
		blob.MergeInput{Reader: open(t, f.build(t, 0, 202)), Drop: []uint32{200, 201}},
		blob.MergeInput{Reader: open(t, f.build(t, 200, 700))}))

	ordinary := blob.MergeInput{Reader: open(t, blobOf(t, row(0, "", "t0 t1")))}
	mixed := merge(t, ordinary, blob.MergeInput{Reader: open(t, whole)}, ordinary)
	assert.True(t, open(t, mixed).Columns()[0].Info().GivenLengths)

	_, err := blob.Merge(t.Context(), new(bytes.Buffer), []blob.MergeInput{ordinary, {Reader: open(t, whole)}}, blob.MergeOptions{Format: blob.Infino})
	require.ErrorContains(t, err, "not the sums of its frequencies, which the infino format cannot hold")

	file, err := exportOf(t, whole, nil)
	require.NoError(t, err)
	again, _ := mustBuild(t, 300, file)
	assert.Equal(t, whole, again)

	folder := t.TempDir()
	_, err = export.Write(t.Context(), save(t, whole), folder, export.Options{})
	require.NoError(t, err)
	exported, err := export.Open(folder)
	require.NoError(t, err)
	var rebuilt bytes.Buffer
	_, err = exported.Rebuild(t.Context(), &rebuilt, export.RebuildOptions{})
	require.NoError(t, err)
	assert.Equal(t, whole, rebuilt.Bytes())
}

func TestALengthOfZeroBecomesOne(t *testing.T) {
	data, oddities := mustBuild(t, 2, headerOf(1, 3), listOf("a", 0, 5, 2, 5), recordOf(0, "", 3), recordOf(1, "", 0), recordOf(2, "", 0))
	assert.Equal(t, Oddities{ZeroLengths: 1}, oddities)
	lengths := make([]uint32, 3)
	require.NoError(t, open(t, data).Columns()[0].Lengths(lengths, []uint32{0, 1, 2}))
	assert.Equal(t, []uint32{3, 0, 1}, lengths)
}
