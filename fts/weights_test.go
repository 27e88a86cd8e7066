package fts_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var vectorColumn = fts.Column{Name: "vector", Analyzer: analysis.Whitespace()}

func builderOf(t *testing.T, o fts.Options, c fts.Column) *fts.Builder {
	b, err := fts.NewBuilder(t.Context(), o)
	require.NoError(t, err)
	t.Cleanup(func() { b.Close() })
	require.NoError(t, second(b.RegisterColumn(c)))
	return b
}

func blobOf(t *testing.T, b *fts.Builder) ([]byte, fts.Stats) {
	var out bytes.Buffer
	stats, err := b.FinishTo(&out)
	require.NoError(t, err)
	return out.Bytes(), stats
}

// randomVectors has repeated, empty and long terms, weights of 0, and one huge cell.
func randomVectors(rng *rand.Rand) [][]fts.WeightedTerm {
	vectors := make([][]fts.WeightedTerm, 600)
	huge := rng.IntN(len(vectors))
	for doc := range vectors {
		terms := rng.IntN(60)
		if doc == huge {
			terms = 12_000
		}
		for range terms {
			text := fmt.Sprint("##Té.", rng.IntN(1<<rng.IntN(24)))
			switch rng.IntN(500) {
			case 0:
				text = ""
			case 1:
				text = strings.Repeat("é", 500+rng.IntN(30))
			}
			vectors[doc] = append(vectors[doc], fts.WeightedTerm{Text: []byte(text), Weight: rng.Uint32N(6)})
		}
	}
	return vectors
}

func repeatedText(terms []fts.WeightedTerm) (text []byte) {
	for _, term := range terms {
		for range term.Weight {
			text = append(append(text, term.Text...), ' ')
		}
	}
	return text
}

func mapBatch(vectors ...[]fts.WeightedTerm) fts.Batch {
	batch := fts.Batch{Offsets: []int32{0}, Lists: []int32{0}}
	for _, terms := range vectors {
		for _, term := range terms {
			batch.Data = append(batch.Data, term.Text...)
			batch.Offsets = append(batch.Offsets, int32(len(batch.Data)))
			batch.Weights = append(batch.Weights, term.Weight)
		}
		batch.Lists = append(batch.Lists, int32(len(batch.Weights)))
	}
	return batch
}

// addInAnyWay mixes the three calls that take weights.
func addInAnyWay(t *testing.T, rng *rand.Rand, b *fts.Builder, vectors [][]fts.WeightedTerm) {
	for doc := 0; doc < len(vectors); {
		some := vectors[doc:min(doc+1+rng.IntN(8), len(vectors))]
		switch rng.IntN(3) {
		case 0:
			require.NoError(t, b.AddBatch(0, uint32(doc), mapBatch(some...)))
		case 1:
			require.NoError(t, b.LendBatch(0, uint32(doc), mapBatch(some...), nil))
		default:
			some = some[:1]
			require.NoError(t, b.AddWeights(0, uint32(doc), some[0]))
		}
		doc += len(some)
	}
}

func TestWeightsGiveTheBytesOfRepeatedTerms(t *testing.T) {
	prunings := []blob.Pruning{{}, {MaxTokens: 50}, {MaxDistinctTokens: 9}, {MaxTokens: 25_000, MaxDistinctTokens: 3000}, {MaxDocShare: 0.1}}
	var runs, spilled int64
	for seed := range 2 * len(prunings) {
		rng := testutil.Rand(seed)
		vectors := randomVectors(rng)
		o := fts.Options{Format: blob.Format(seed % 2), Pruning: prunings[seed/2]}
		b := builderOf(t, o, vectorColumn)
		for doc, terms := range vectors {
			require.NoError(t, b.AddDoc(0, uint32(doc), repeatedText(terms)))
		}
		want, wantStats := blobOf(t, b)

		for _, isTight := range []bool{false, true} {
			o.Threads = 1 + rng.IntN(4)
			o.SpillThreshold = rng.Int64N(1<<16) * rng.Int64N(2)
			b = builderOf(t, o, vectorColumn)
			if isTight {
				b.Shrink(o.Threads, 128<<10)
			}
			addInAnyWay(t, rng, b, vectors)
			got, stats := blobOf(t, b)
			require.True(t, bytes.Equal(want, got), "seed %d: the bytes differ: %+v", seed, stats)
			require.Equal(t, wantStats.CappedTokens, stats.CappedTokens)
			require.Equal(t, wantStats.CappedDistinctTokens, stats.CappedDistinctTokens)
			require.Equal(t, wantStats.CutTokens > 0, stats.CutTokens > 0)
			runs += int64(stats.Runs)
			spilled += stats.SpilledBytes
		}
	}
	require.Positive(t, runs)
	require.Positive(t, spilled)
}

func TestNullTermsAreLeftOut(t *testing.T) {
	terms := []fts.WeightedTerm{{Text: []byte("null"), Weight: math.MaxUint32}, {Text: []byte("a"), Weight: 3}}
	batch := mapBatch(terms)
	batch.Validity = []byte{0b10}
	b := builderOf(t, fts.Options{}, vectorColumn)
	require.NoError(t, b.AddBatch(0, 0, batch))
	_, stats := blobOf(t, b)
	require.EqualValues(t, 3, stats.Tokens)
}

func TestTheLargestWeightsAreKept(t *testing.T) {
	const docs = 5000
	weightOf := func(doc uint32) uint32 { return math.MaxUint32 - 1 - doc%3*(doc<<18) }
	for _, format := range []blob.Format{blob.Compact, blob.Infino} {
		var first []byte
		for _, isTight := range []bool{false, true} {
			o := fts.Options{Format: format, Threads: 2}
			if isTight {
				o.SpillThreshold = 1
			}
			b := builderOf(t, o, vectorColumn)
			if isTight {
				b.Shrink(2, 128<<10)
			}
			var sum int64
			for doc := range uint32(docs) {
				terms := []fts.WeightedTerm{{Text: []byte("new york"), Weight: weightOf(doc)}, {Text: fmt.Append(nil, doc), Weight: 1}}
				require.NoError(t, b.AddWeights(0, doc, terms))
				sum += int64(weightOf(doc)) + 1
			}
			data, stats := blobOf(t, b)
			require.Equal(t, sum, stats.Tokens)
			if first != nil {
				require.True(t, bytes.Equal(first, data))
			}
			first = data
		}
		requireFrequencies(t, first, "new york", docs, weightOf)
	}
}

func TestWeightsThatAreRefusedChangeNothing(t *testing.T) {
	one := []fts.WeightedTerm{{Text: []byte("a"), Weight: 1}}
	for _, c := range []fts.Column{
		{Name: "default"},
		{Name: "positions", Analyzer: analysis.Whitespace(), Positions: true},
		{Name: "stored", Analyzer: analysis.Whitespace(), Stored: true},
	} {
		b := builderOf(t, fts.Options{}, c)
		require.ErrorIs(t, b.AddWeights(0, 0, one), blob.ErrSchema)
		require.ErrorIs(t, b.LendBatch(0, 0, mapBatch(one), nil), blob.ErrSchema)
	}

	b := builderOf(t, fts.Options{}, vectorColumn)
	tooHeavy := []fts.WeightedTerm{one[0], {Text: []byte("b"), Weight: math.MaxUint32}}
	require.ErrorIs(t, b.AddWeights(0, 0, tooHeavy), blob.ErrLimit)
	require.ErrorIs(t, b.AddBatch(0, 0, mapBatch(one, tooHeavy)), blob.ErrLimit)
	uneven := mapBatch(one, one)
	uneven.Weights = uneven.Weights[:1]
	require.ErrorIs(t, b.AddBatch(0, 0, uneven), fts.ErrBatch)
	require.NoError(t, b.AddWeights(0, 0, one))
	_, stats := blobOf(t, b)
	require.EqualValues(t, 1, stats.Tokens)
}

func requireFrequencies(t *testing.T, data []byte, text string, docs uint32, want func(doc uint32) uint32) {
	r, err := blob.OpenOptions{Columns: []blob.ColumnInfo{{Name: "vector"}}}.FromBytes(data)
	require.NoError(t, err)
	require.NoError(t, r.Verify(t.Context()))
	term, _, err := r.Columns()[0].Lookup([]byte(text))
	require.NoError(t, err)
	cursor := r.Columns()[0].Postings(term)
	for doc := range docs {
		require.True(t, cursor.Next())
		require.Equal(t, want(doc), cursor.Freq())
	}
}
