package search_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/search/syntax"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var wholeValues = search.HighlightOptions{Passages: search.MaxPassages, Bytes: math.MaxInt}

func passagesOf(t testing.TB, s *search.Searcher, q search.Query, o search.HighlightOptions, cell string) []search.Passage {
	t.Helper()
	h, err := s.Highlighter(t.Context(), q, o)
	require.NoError(t, err)
	passages, err := h.Passages(t.Context(), "body", testindex.Values([]byte(cell))...)
	require.NoError(t, err)
	return passages
}

// bracketed puts [ and ] around the matches, and | between the passages.
func bracketed(passages []search.Passage) string {
	var texts []string
	for _, p := range passages {
		var text strings.Builder
		done := 0
		for _, m := range p.Matches {
			text.WriteString(p.Text[done:m.Start] + "[" + p.Text[m.Start:m.End] + "]")
			done = m.End
		}
		texts = append(texts, text.String()+p.Text[done:])
	}
	return strings.Join(texts, "|")
}

func parsed(t testing.TB, text string) search.Query {
	t.Helper()
	tree, err := syntax.Parse(text, syntax.Options{})
	require.NoError(t, err)
	return search.Query{Tree: tree}
}

// None of these texts is in the blob, and neither are most of the terms.
func TestHighlightsOfTheCallersText(t *testing.T) {
	unmark := strings.NewReplacer("[", "", "]", "", "|", testindex.NextValue)
	for analyzer, cases := range map[analysis.Analyzer]map[string]string{
		analysis.English(): {
			`harbour light`:            "[Harbours], and [lighting] of a lighthouse",
			`"harbour lights"`:         "lights in the harbour; [Harbours,  light], and harbour red lights",
			`"harbour lights"~1`:       "[harbour] red [lights], and lights on a far harbour",
			`"lights of the harbour"`:  "[Lights in a harbour], lights harbour",
			`"night train" ferry`:      "a [ferry] by night|train and [ferries]",
			`ship -ferry -"red light"`: "a [ship], a ferry, a red light",
			`ship -(ferry OR harb*)`:   "a [ship], a ferry, a harbour",
			`title:ferry body:ship`:    "a [ship], a ferry",
			`-ferry`:                   "a ferry",
		},
		analysis.Unicode(): {
			`cafe strasse`:  "Im [CAFÉ] an der [Straße], im [cafe\u0301]",
			`ship`:          "\xff\xfe [ship]\x00\x1b [ｓｈｉｐ]",
			`Harb*`:         "[Harbour] [harb] har",
			`h?r*r`:         "[Harbour] [harder] harbours",
			`harbor~1`:      "[harbour] [Harbor] harper",
			`/[bc]at+/`:     "[bat] [catt] rat bats",
			`[ferry TO g]`:  "fen [ferry] [fog] gale",
			`"東京大学"`:        "大学と東京、[東京大学]の夜",
			`"東京"`:          "大学と[東京]、京都",
			`京`:             "東[京]と[京]都",
			`"น้ำแข็ง"`:     "ขอ[น้ำแข็ง]หน่อย",
			`"night train"`: "[night\ntrain]",
			`ง่าย`:          "ภาษาไทย[ง่าย]มาก",
			`ง่าย ship`:     "ภาษา [ship]",
			`ยาง`:           "ม[า]ก",
			`한국어`:           "[한국어] 영어 [한국]",
			`東京タワー`:         "[東京タワー]とコーヒー、[京]都",
		},
		analysis.Keyword(): {`"New York"`: "[New York]", `New*`: "[New York]|[Newark]", `York`: "New York"},
	} {
		s := placedSearcher(t, body(analyzer, "ship"), column{"title", analyzer, []string{"ferry"}})
		for query, want := range cases {
			assert.Equal(t, want, bracketed(passagesOf(t, s, parsed(t, query), wholeValues, unmark.Replace(want))), query)
		}
	}
}

func TestEachClauseIsMarkedOnItsOwn(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship"))
	term := func(text string) []search.Node { return []search.Node{search.Term{Text: text}} }
	q := search.Query{Tree: search.Bool{Must: term("train"), Should: term("ship"), Filter: term("fog"), MustNot: term("ferry")}}
	assert.Equal(t, "a [ship], a ferry, and [fog]", bracketed(passagesOf(t, s, q, wholeValues, "a ship, a ferry, and fog")))
}

func TestPlainTextIsHighlightedInBothFormats(t *testing.T) {
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, body(analysis.ASCII(), "ship")))
		q := search.Query{Text: "harb* Lights", Prefix: true}
		assert.Equal(t, "The [harbour] [lights]", bracketed(passagesOf(t, s, q, wholeValues, "The harbour lights")))
	})
}

func TestTheRarestOrMostBoostedMatchComesFirst(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship", "ship", "ship ferry"))
	cell := "A ship came in. " + strings.Repeat("Nothing else did. ", 20) + "A ferry went out."
	short := search.HighlightOptions{Bytes: 20}
	assert.Equal(t, "A [ferry] went out.|A [ship] came in.", bracketed(passagesOf(t, s, parsed(t, "ship ferry"), short, cell)))
	short.Passages = 1
	assert.Equal(t, "A [ship] came in.", bracketed(passagesOf(t, s, parsed(t, "ship^9 ferry"), short, cell)))
	assert.Equal(t, "A ship came in.", bracketed(passagesOf(t, s, parsed(t, "train"), short, cell)))
	assert.Empty(t, passagesOf(t, s, parsed(t, "ship"), short, " \n"))
}

func TestAHighlighterRefusesWhatCannotWork(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship"))
	q := search.Query{Text: "ship"}
	for _, o := range []search.HighlightOptions{{Passages: -1}, {Passages: search.MaxPassages + 1}, {Bytes: -1}} {
		_, err := s.Highlighter(t.Context(), q, o)
		require.ErrorIs(t, err, search.ErrQuery)
	}
	_, err := s.Highlighter(t.Context(), parsed(t, `"night train"`), wholeValues)
	require.ErrorIs(t, err, blob.ErrNoPositions)

	h, err := s.Highlighter(t.Context(), q, wholeValues)
	require.NoError(t, err)
	_, err = h.Passages(t.Context(), "title", []byte("ship"))
	require.ErrorIs(t, err, blob.ErrSchema)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = h.Passages(cancelled, "body", []byte("ship"))
	require.ErrorIs(t, err, context.Canceled)

	unknown := search.New(build(t, blob.Compact, body(matching(`\w+`), "ship")))
	h, err = unknown.Highlighter(t.Context(), search.Query{Tree: search.Term{Text: "ship"}}, wholeValues)
	require.NoError(t, err)
	_, err = h.Passages(t.Context(), "body", []byte("ship"))
	require.ErrorContains(t, err, `the analyzer "own"`)
}

// The search reads the index and the highlighter reads the text, so each checks the other.
func TestALeafMarksJustTheDocumentsThatItFinds(t *testing.T) {
	rng := testutil.Rand(1)
	cells := make([]string, 60)
	for doc := range cells {
		cells[doc] = testquery.Words(rng, 1, 12) + testindex.NextValue + testquery.Words(rng, 1, 4)
	}
	s := placedSearcher(t, body(analysis.Unicode(), cells...))
	for range 150 {
		q := search.Query{Tree: testquery.Tree(rng, 0, "body"), K: len(cells)}
		if text, isText := q.Tree.(search.Text); isText && text.And || q.Tree == (search.All{}) {
			continue
		}
		var marked []int
		for doc, cell := range cells {
			if len(passagesOf(t, s, q, wholeValues, cell)[0].Matches) > 0 {
				marked = append(marked, doc)
			}
		}
		require.ElementsMatch(t, docsOf(t, s, q), marked, "%v", q.Tree)
	}
}

func FuzzHighlighter(f *testing.F) {
	f.Add(`"harbour lights"~2 -ferry`, "Lights of the harbour."+testindex.NextValue+"A ferry", uint8(0), uint8(20))
	f.Add(`"東京大学" caf* /l.+s/ [a TO c]`, "東京大学の Café \xff lights", uint8(1), uint8(7))
	f.Add(`harbor~2^3 AND (น้ำ OR h?r*)`, "ขอน้ำแข็ง harbour\r\n\r\nhair", uint8(2), uint8(0))
	var searchers []*search.Searcher
	for _, analyzer := range analysis.Builtin() {
		searchers = append(searchers, placedSearcher(f, body(analyzer, "harbour lights")))
	}
	f.Fuzz(func(t *testing.T, query, cell string, analyzer, size uint8) {
		tree, err := syntax.Parse(query, syntax.Options{})
		if err != nil {
			return
		}
		s := searchers[int(analyzer)%len(searchers)]
		q := search.Query{Tree: tree}
		_, searchErr := s.Search(t.Context(), q)
		h, err := s.Highlighter(t.Context(), q, search.HighlightOptions{Bytes: int(size)})
		require.Equal(t, searchErr, err)
		if err != nil {
			return
		}
		values := testindex.Values([]byte(cell))
		passages, err := h.Passages(t.Context(), "body", values...)
		require.NoError(t, err)
		requireSound(t, values, passages)
		again, err := h.Passages(t.Context(), "body", values...)
		require.NoError(t, err)
		require.Equal(t, passages, again)
	})
}

// requireSound checks what the type Passage promises, and that no two passages overlap.
func requireSound(t *testing.T, values [][]byte, passages []search.Passage) {
	for i, p := range passages {
		end := p.Offset + len(p.Text)
		require.Equal(t, string(values[p.Value][p.Offset:end]), p.Text)
		done := -1
		for _, m := range p.Matches {
			require.True(t, done < m.Start && m.Start < m.End && m.End <= len(p.Text), "%+v", p)
			done = m.End
		}
		for _, other := range passages[:i] {
			require.True(t, other.Value != p.Value || other.Offset >= end || other.Offset+len(other.Text) <= p.Offset, "%+v", passages)
		}
	}
}
