package passage

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestPassagesAreCutAtGoodPlaces(t *testing.T) {
	for _, c := range []struct {
		text, term string
		size       int
		want       string
	}{
		{"The fog came in at night. The harbour lights went out. Nobody saw the ship come in.", "lights", 50, "The harbour [lights] went out."},
		{"one two three four five six seven eight nine ten", "five", 22, "four [five] six seven"},
		{"one two three four five six seven eight nine ten", "ten", 20, "seven eight nine [ten]"},
		{"first line here\nsecond line here\nthird line here", "second", 24, "[second] line here"},
		{"  short  ", "short", 50, "[short]"},
		{"a harbourmaster b", "harbourmaster", 3, "[harbourmaster]"},
		{"昨日は雨でした。今日は東京へ行きます。明日は晴れです。", "東京", 45, "今日は[東京]へ行きます。"},
		{"ที่ที่ที่ขที่ที่ที่", "ข", 26, "ที่[ข]ที่"},
		{"\n No match here at all. None.", "fog", 25, "No match here at all."},
		{"e\u0301\u0302e\u0301\u0302", "fog", 1, "e\u0301\u0302"},
		{"abcdefghij", "fog", 4, "abcd"},
	} {
		assert.Equal(t, []string{c.want}, bracketed(find(t, subjects[0], termsQuery(c.term), 3, c.size, c.text), c.text))
	}
	assert.Empty(t, find(t, subjects[0], termsQuery("fog"), 3, 50))
	assert.Empty(t, find(t, subjects[0], termsQuery("fog"), 3, 50, "", " \n"))
}

func TestDistinctAndRareMatchesComeFirst(t *testing.T) {
	q := termsQuery("sea", "ship")
	q.AddTerm("fog", 1.5)
	values := []string{"ship", "sea sea sea", "fog", "sea ship", "sea"}
	assert.Equal(t, []string{"[sea] [ship]", "[fog]", "[sea] [sea] [sea]", "[ship]"}, bracketed(find(t, subjects[0], q, 4, 50, values...), values...))
}

func TestAHugeTextTakesLittleMemory(t *testing.T) {
	filler := strings.Repeat("sea and more sea. ", 8000)
	text := "old " + filler + "The old ship met fog at sea. " + filler + "Fog lay on the sea. " + filler
	for _, needs := range []Context{WordContext, AnyContext} {
		q := termsQuery("sea", "fog")
		q.AddPhrase([]Slot{{0, []string{"old"}}, {1, []string{"ship"}}}, 0, 1)
		var f *Finder
		most := 0
		q.AddPattern(func([]byte) bool {
			most = max(most, len(f.matches))
			return false
		}, 1)
		f = NewFinder(q, analysis.Unicode().NewTokenizer(), needs)
		passages, err := f.Find(t.Context(), toBytes(text), 2, 30)
		require.NoError(t, err)
		assert.Equal(t, []string{"The [old ship] met [fog] at [sea].", "[sea] and more [sea]. [Fog] lay on"}, bracketed(passages, text))
		assert.LessOrEqual(t, most, mostMatches)
	}
}

func TestNoMatchInAPassageIsLostByThinning(t *testing.T) {
	for seed := range 20 {
		rng := testutil.Rand(seed)
		values := make([]string, 1+seed%3)
		for i := range values {
			words := make([]string, rng.IntN(12_000))
			for j := range words {
				words[j] = string(rune('a' + int(math.Pow(26, rng.Float64())) - 1))
			}
			values[i] = strings.Join(words, " ")
		}
		const sought = "abcxy"
		passages := find(t, subject{analysis.Unicode(), Context(seed % 2)}, termsQuery(strings.Split(sought, "")...), 5, 20+rng.IntN(500), values...)
		require.Len(t, passages, 5)
		for _, p := range passages {
			var want []Span
			for at := p.Start; at < p.End; at++ {
				if strings.IndexByte(sought, values[p.Value][at]) >= 0 {
					want = append(want, Span{at, at + 1})
				}
			}
			require.Equal(t, want, p.Marks)
		}
	}
}

func TestACancelStopsTheReading(t *testing.T) {
	for _, filler := range []string{"sea ", "東", "x", "\u0301"} {
		ctx, cancel := context.WithCancel(t.Context())
		read := 0
		tokenizer := own(func(text string) []string {
			read += len(text)
			cancel()
			return strings.Fields(text)
		})
		text := strings.Repeat(filler, 4*sectionBytes)
		_, err := NewFinder(termsQuery("sea"), tokenizer, AnyContext).Find(ctx, toBytes(text, text), 3, 100)
		require.ErrorIs(t, err, context.Canceled)
		assert.LessOrEqual(t, read, sectionBytes)
	}
}

// requireSoundPassages seeks some of the text's own tokens, so there must be a mark.
func requireSoundPassages(t *testing.T, s subject, values []string, which, size int) {
	tokens := testindex.Tokens(s.NewTokenizer(), values[which%len(values)], true)
	q := &Query{}
	if len(tokens) > 0 {
		var slots []Slot
		sought := tokens[which%len(tokens):]
		for _, token := range sought[:min(len(sought), 1+which%4)] {
			slots = append(slots, Slot{token.Position - sought[0].Position, []string{string(token.Text)}})
		}
		q.AddPhrase(slices.CompactFunc(slots, func(a, b Slot) bool { return a.Offset == b.Offset }), which%3, 1)
	}
	passages := find(t, s, q, 3, size, values...)
	require.LessOrEqual(t, len(passages), 3)
	require.Equal(t, len(tokens) > 0, len(passages) > 0 && len(passages[0].Marks) > 0, "%s %+q", s.Name(), values)
	for i, p := range passages {
		text := values[p.Value]
		edges := []int{p.Start}
		for j, m := range p.Marks {
			edges = append(edges, m.Start, m.End)
			require.True(t, m.Start < m.End && (j == 0 || p.Marks[j-1].End < m.Start))
		}
		edges = append(edges, p.End)
		require.True(t, slices.IsSorted(edges) && p.Start < p.End, "%v", p)
		require.False(t, slices.ContainsFunc(edges, func(at int) bool { return splitsCharacter(text, at) }), "%v in %+q", p, text)
		if p.size() > size && len(p.Marks) > 0 {
			require.Equal(t, p.Span, Span{p.Marks[0].Start, p.Marks[len(p.Marks)-1].End}, "only a match makes a passage longer")
		}
		for _, other := range passages[:i] {
			require.True(t, other.Value != p.Value || other.End <= p.Start || p.End <= other.Start)
		}
	}
}

func TestPassagesAreSound(t *testing.T) {
	for seed := range 300 {
		rng := testutil.Rand(seed)
		values := randomValues(rng)
		for _, s := range subjects {
			requireSoundPassages(t, s, values, rng.IntN(1000), 1+rng.IntN(120))
		}
	}
}

func FuzzPassages(f *testing.F) {
	for seed := range subjects {
		f.Add(strings.Join(randomValues(testutil.Rand(seed)), testindex.NextValue), uint8(seed), uint16(seed), uint8(40))
	}
	f.Fuzz(func(t *testing.T, cell string, analyzer uint8, which uint16, size uint8) {
		const longest = 4096
		values := strings.Split(cell[:min(len(cell), longest)], testindex.NextValue)
		s := subjects[int(analyzer)%len(subjects)]
		requireSoundSpans(t, s, values)
		requireSoundPassages(t, s, values, int(which), 1+int(size))
	})
}

func BenchmarkFind(b *testing.B) {
	const sentence = "Fog came in over the water, and one by one all lamps along that old quay went out. "
	const chinese = "雾从海上来，码头上的灯一盏一盏地灭了，谁也没有看见那条船。"
	for _, c := range []struct {
		name, text, term string
		needs            Context
	}{
		{"2KB", strings.Repeat(sentence, 24), "lamps", WordContext},
		{"2KB/own", strings.Repeat(sentence, 24), "lamps", AnyContext},
		{"rare", strings.Repeat(sentence, 50_000) + "ship", "ship", WordContext},
		{"common", strings.Repeat(sentence, 50_000), "the", WordContext},
		{"common/own", strings.Repeat(sentence, 50_000), "the", AnyContext},
		{"common/chinese", strings.Repeat(chinese, 50_000), "码头", WordContext},
		{"all", strings.Repeat("a ", 1<<20), "a", WordContext},
		{"all/chinese", strings.Repeat("東", 1<<18), "東東", WordContext},
	} {
		b.Run(c.name, func(b *testing.B) {
			f := NewFinder(termsQuery(c.term), analysis.Unicode().NewTokenizer(), c.needs)
			values := toBytes(c.text)
			b.SetBytes(int64(len(c.text)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := f.Find(b.Context(), values, 3, 200)
				require.NoError(b, err)
			}
		})
	}
}
