package fts_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func placed(a analysis.Analyzer, cells ...string) testindex.Corpus {
	c := testindex.Lines(len(cells), func(doc int) string { return cells[doc] })
	c.Columns = []fts.Column{{Name: "body", Analyzer: a, Positions: true}}
	return c
}

// positionsIn returns each term's positions in a document.
func positionsIn(t *testing.T, data []byte, doc uint32) map[string][]uint32 {
	r, err := blob.FromBytes(data)
	require.NoError(t, err)
	positions := map[string][]uint32{}
	for term, err := range r.Columns()[0].Terms(nil) {
		require.NoError(t, err)
		if cursor := r.Columns()[0].Postings(term); cursor.Advance(doc) && cursor.Doc() == doc {
			positions[string(term.Text)] = cursor.Positions()
		}
	}
	return positions
}

func TestTokensTakeTheRightPlaces(t *testing.T) {
	type places = map[string][]uint32
	const next = testindex.NextValue
	cut := strings.Repeat("x", analysis.MaxTokenBytes)
	long := strings.Repeat(cut, 5)
	for _, c := range []struct {
		analyzer analysis.Analyzer
		text     string
		want     places
	}{
		{analysis.Unicode(), "To be, or not to be", places{"to": {0, 4}, "be": {1, 5}, "or": {2}, "not": {3}}},
		{analysis.English(), "The lights of the harbour", places{"light": {1}, "harbour": {4}}},
		{analysis.ASCII(), "black café table", places{"black": {0}, "table": {2}}},
		{analysis.Unicode(), "in 東京都 now", places{"in": {0}, "東": {1}, "東京": {1}, "京": {2}, "京都": {2}, "都": {3}, "now": {4}}},
		{analysis.English(), "the 東京 ships", places{"東": {1}, "東京": {1}, "京": {2}, "ship": {3}}},
		{analysis.Unicode(), next + "new york" + next + "!" + next + "york", places{"new": {0}, "york": {1, 258}}},
		{analysis.English(), "sea of" + next + "the" + next + "the fog", places{"sea": {0}, "fog": {516}}},
		{analysis.Unicode(), "東" + next + "京", places{"東": {0}, "京": {257}}},
		{analysis.Unicode(), "a " + long + " b", places{"a": {0}, cut: {1}, "b": {2}}},
		{analysis.ASCII(), "a " + long + " b", places{"a": {0}, cut: {1}, "b": {2}}},
		{analysis.Keyword(), "red" + next + "dark blue", places{"red": {0}, "dark blue": {257}}},
		{testindex.Thesaurus{}, "a1 00 b", places{"a1": {0, 0}, "one": {0}, "b": {3}}},
	} {
		data, _ := placed(c.analyzer, c.text).Build(t, fts.Options{})
		require.Equal(t, c.want, positionsIn(t, data, 0), c.text)
	}
}

// finds reports whether the tokens of phrase stand in a document as they do in phrase.
func finds(doc map[string][]uint32, phrase string) bool {
	tokens := testindex.Tokens(analysis.Unicode().NewTokenizer(), phrase, true)
	return slices.ContainsFunc(doc[string(tokens[0].Text)], func(start uint32) bool {
		return !slices.ContainsFunc(tokens, func(token fts.Token) bool {
			_, found := slices.BinarySearch(doc[string(token.Text)], start+token.Position-tokens[0].Position)
			return !found
		})
	})
}

func TestAPhraseWithoutSpacesIsNotItsPairsElsewhere(t *testing.T) {
	data, _ := placed(analysis.Unicode(), "私は東京都に住む", "東京と京都", "東京、京都", "東京"+testindex.NextValue+"都").Build(t, fts.Options{})
	for doc, want := range []bool{true, false, false, false} {
		require.Equal(t, want, finds(positionsIn(t, data, uint32(doc)), "東京都"), doc)
	}
}

// So few characters make most pairs occur in most texts. The longer texts span the
// scanner's windows, with and without a space to cut them at.
func TestAPhraseWithoutSpacesIsFoundOnlyInTextsThatHaveIt(t *testing.T) {
	rng := testutil.Rand(1)
	unspaced := []string{"東", "京", "の", "ก"}
	others := []string{"、", " ", "the", "x é", strings.Repeat("y", 2000), testindex.NextValue}
	random := func(parts, oneOtherIn int) string {
		var text strings.Builder
		for range parts {
			text.WriteString(unspaced[rng.IntN(len(unspaced))])
			if oneOtherIn > 0 && rng.IntN(oneOtherIn) == 0 {
				text.WriteString(others[rng.IntN(len(others))])
			}
		}
		return text.String()
	}
	texts := make([]string, 20)
	for i := range texts {
		texts[i] = random(rng.IntN(1000), 1<<rng.IntN(10))
	}
	for _, a := range []analysis.Analyzer{analysis.Unicode(), analysis.English()} {
		data, _ := placed(a, texts...).Build(t, fts.Options{})
		for doc, text := range texts {
			positions := positionsIn(t, data, uint32(doc))
			for range 50 {
				phrase := random(1+rng.IntN(6), 0)
				require.Equal(t, strings.Contains(text, phrase), finds(positions, phrase), "%s in document %d", phrase, doc)
			}
		}
	}
}

func TestAnyPieceOfATextWithoutSpacesIsFoundAsAPhrase(t *testing.T) {
	texts := []string{"ผู้ที่อยู่ในน้ำรู้สึกดีที่สุด", "コンピューターで東京の地図を見る", "春眠不觉晓处处闻啼鸟"}
	if external := os.Getenv("FTSBLOB_EXTERNAL"); external != "" {
		for _, name := range []string{"cmn_hans.txt", "jpn.txt", "tha.txt"} {
			texts = append(texts, string(testutil.ReadFile(t, filepath.Join(external, "udhr", name))))
		}
	}
	for _, text := range texts {
		data, _ := placed(analysis.Unicode(), text).Build(t, fts.Options{})
		doc := positionsIn(t, data, 0)
		isSpaced := func(r rune) bool { return r < 0xe00 || r >= 0xff00 }
		for sequence := range strings.FieldsFuncSeq(text, isSpaced) {
			runes := []rune(sequence)
			for start := range runes {
				for end := start + 1; end <= min(start+6, len(runes)); end++ {
					if piece := string(runes[start:end]); len(analysis.Tokens(analysis.Unicode(), piece)) > 0 {
						require.True(t, finds(doc, piece), "%+q", piece)
					}
				}
			}
		}
	}
}

func TestReadyTokensGiveTheBlobOfTheirText(t *testing.T) {
	for seed := range 6 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 3000, false).WithPositions(rng)
		o := fts.Options{Pruning: randomPruning(rng)}
		want, _ := corpus.Build(t, o)
		b := randomBuilder(t, rng, corpus, o)
		for i, column := range corpus.Columns {
			tokenizer := column.Analyzer.NewTokenizer()
			for _, row := range corpus.Rows {
				if i < len(row.Cells) {
					require.NoError(t, b.AddTokens(fts.ColumnID(i), row.Doc, testindex.Tokens(tokenizer, row.Cells[i], column.Positions)))
				}
			}
		}
		require.NoError(t, b.EnsureDocuments(corpus.Documents))
		got, _, err := b.Finish()
		require.NoError(t, err)
		require.True(t, bytes.Equal(want, got), "seed %d", seed)
	}
}

func TestReadyTokensMayReachTheLastPlaceButNotGoBack(t *testing.T) {
	a := []byte("a")
	b := placed(analysis.ASCII()).Builder(t, fts.Options{})
	err := b.AddTokens(0, 0, []fts.Token{{Text: a, Position: 5}, {Text: []byte("b"), Position: 4}})
	require.ErrorIs(t, err, fts.ErrPosition)
	require.ErrorContains(t, err, "from position 5 to 4")
	require.NoError(t, b.AddTokens(0, 0, []fts.Token{{Text: a}, {Position: 3}, {Text: a, Position: math.MaxUint32}}))
	data, _, err := b.Finish()
	require.NoError(t, err)
	require.Equal(t, map[string][]uint32{"a": {0, math.MaxUint32}}, positionsIn(t, data, 0))
}

// skipper makes its skips between two tokens.
type skipper struct {
	testindex.Thesaurus
	skips []int
}

func (s skipper) NewTokenizer() analysis.Tokenizer { return s }

func (s skipper) Tokenize(text []byte, sink analysis.Sink) {
	sink.Add(text)
	for _, places := range s.skips {
		analysis.Skip(sink, places)
	}
	sink.Add(text)
}

func TestAnAnalyzerThatGoesBackOrTooFarFailsTheBuild(t *testing.T) {
	const half = math.MaxInt32
	data, _ := placed(skipper{skips: []int{half, half}}, "a").Build(t, fts.Options{})
	require.Equal(t, []uint32{0, math.MaxUint32}, positionsIn(t, data, 0)["a"])

	for _, skips := range [][]int{{-1}, {half, half, 1}, {math.MaxInt, math.MaxInt, math.MaxInt}} {
		corpus := placed(skipper{skips: skips}, "a")
		b := corpus.Builder(t, fts.Options{})
		require.ErrorIs(t, corpus.Add(b), fts.ErrPosition)
		require.ErrorContains(t, second2(b.Finish()), `document 0 in column "body"`)

		corpus.Columns[0].Positions = false
		corpus.Build(t, fts.Options{})
	}
}

func second2[A, B any](_ A, _ B, err error) error { return err }

func TestTheInfinoFormatRefusesPositions(t *testing.T) {
	b := testindex.Corpus{}.Builder(t, fts.Options{Format: blob.Infino})
	_, err := b.RegisterColumn(fts.Column{Name: "body", Positions: true})
	require.ErrorIs(t, err, blob.ErrSchema)
	require.ErrorContains(t, err, "keeps positions, which the infino format cannot hold")
}

// One cell has more terms than a lane, and one more positions than a slab or a job.
func TestHugeCellsKeepTheirPositions(t *testing.T) {
	var many strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&many, "w%d the common ", i*7919%30_000)
	}
	corpus := placed(analysis.English(), "common w1", many.String(), strings.Repeat("common ", 300_000), "w2 common")
	for _, pruning := range []blob.Pruning{{}, {MaxDistinctTokens: 20_000}, {MaxDocShare: 0.75}} {
		o := fts.Options{Pruning: pruning}
		want, _ := corpus.Build(t, o)
		corpus.RequireHeldBy(t, corpus.Open(t, want), pruning)
		b := corpus.Builder(t, o)
		b.Shrink(1, 256<<10)
		got, stats := corpus.Finish(t, b)
		require.True(t, bytes.Equal(want, got))
		require.Greater(t, stats.Runs, 1)
	}
}

func TestPositionsAllocateNothingForAToken(t *testing.T) {
	text := []byte(strings.Repeat("The harbour lights of 東京都 ", 1000))
	for _, a := range analysis.Builtin() {
		b := placed(a).Builder(t, fts.Options{Threads: 1})
		doc := uint32(0)
		allocations := testing.AllocsPerRun(50, func() {
			require.NoError(t, b.AddDoc(0, doc, text))
			doc++
		})
		require.Less(t, allocations, 5.0, a.Name())
	}
}
