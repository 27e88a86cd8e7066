package search_test

import (
	"bytes"
	"context"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testquery"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type matchCase struct {
	tree search.Node
	docs []int
}

func assertMatches(t *testing.T, s *search.Searcher, cases ...matchCase) {
	t.Helper()
	for _, c := range cases {
		assert.ElementsMatch(t, c.docs, docsOf(t, s, search.Query{Tree: c.tree}), "%v", c.tree)
	}
}

func docs(numbers ...int) []int { return numbers }

func TestPatternsAreFoldedLikeTheirColumn(t *testing.T) {
	cells := []string{"Harbour", "Café", "Straße", "Delta"}
	for _, analyzer := range []analysis.Analyzer{analysis.Unicode(), analysis.UnicodeWithAccents(), analysis.English(), analysis.ASCII()} {
		assertMatches(t, searcherOf(t, body(analyzer, cells...)),
			matchCase{search.Prefix{Text: "Harb"}, docs(0)},
			matchCase{search.Wildcard{Pattern: "Har?OUR"}, docs(0)},
			matchCase{search.Regexp{Pattern: "H[A-C]r.*"}, docs(0)},
			matchCase{search.Regexp{Pattern: `[^HCS]\D+`}, docs(3)},
			matchCase{search.Fuzzy{Text: "HARBOR", Edits: 1}, docs(0)},
			matchCase{search.Range{Low: "D", High: "I"}, docs(0, 3)},
			matchCase{search.Term{Text: "Harbour"}, nil})
	}
	for _, analyzer := range []analysis.Analyzer{analysis.Unicode(), analysis.UnicodeWithAccents()} {
		assertMatches(t, searcherOf(t, body(analyzer, cells...)),
			matchCase{search.Wildcard{Pattern: "?AFE\u0301"}, docs(1)},
			matchCase{search.Regexp{Pattern: "caf[ÉÈ]|.*ße"}, docs(1, 2)})
	}
	assertMatches(t, searcherOf(t, body(analysis.Keyword(), "New York", "new york", "a*b")),
		matchCase{search.Wildcard{Pattern: "New *"}, docs(0)},
		matchCase{search.Wildcard{Pattern: `?\*?`}, docs(2)},
		matchCase{search.Prefix{}, docs(0, 1, 2)},
		matchCase{search.Range{Low: "A", High: "Z"}, docs(0)})
}

func TestNearerTermsScoreHigher(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "harper", "harbor", "harbour", "harbour", "harbour", "haven"))
	assert.Equal(t, docs(1, 2, 3, 4, 0), docsOf(t, s, search.Query{Tree: search.Fuzzy{Text: "harbor", Edits: 2}}))
}

func TestPhrases(t *testing.T) {
	s := placedSearcher(t, body(analysis.English(),
		"lights of the harbour", "harbour lights", "lights harbour", "harbour"+testindex.NextValue+"lights", "harbour red lights",
		"東京大学", "大学と東京", "東、京大、学", "น้ำแข็ง", "แข็ง น้ำ"))
	assertMatches(t, s,
		matchCase{search.Phrase{Text: "Harbours light"}, docs(1)},
		matchCase{search.Phrase{Text: "harbour lights", Slop: 1}, docs(1, 4)},
		matchCase{search.Phrase{Text: "harbour lights", Slop: 2}, docs(1, 2, 4)},
		matchCase{search.Phrase{Text: "harbour lights", Slop: search.MaxSlop}, docs(0, 1, 2, 4)},
		matchCase{search.Phrase{Text: "the lights in a harbour"}, docs(0)},
		matchCase{search.Phrase{Text: "harbour harbour", Slop: 5}, nil},
		matchCase{search.Phrase{Text: "東京大学"}, docs(5)},
		matchCase{search.Phrase{Text: "東京 大学", Slop: 5}, docs(5, 6)},
		matchCase{search.Phrase{Text: "น้ำแข็ง"}, docs(8)})
}

func TestNoPhraseRunsIntoTheNextValue(t *testing.T) {
	b, err := fts.NewBuilder(t.Context(), fts.Options{})
	require.NoError(t, err)
	defer b.Close()
	tags, err := b.RegisterColumn(fts.Column{Name: "tags", Analyzer: analysis.English(), Positions: true})
	require.NoError(t, err)
	require.NoError(t, b.AddValues(tags, 0, []byte("red sea"), []byte("fog")))
	data, _, err := b.Finish()
	require.NoError(t, err)
	r, err := blob.FromBytes(data)
	require.NoError(t, err)
	s := search.New(r)

	apart := func(stopWords, slop int) search.Query {
		return search.Query{Tree: search.Phrase{Text: "sea " + strings.Repeat("the ", stopWords) + "fog", Slop: slop}}
	}
	for _, slop := range []int{0, 1, search.MaxSlop} {
		assert.Empty(t, hitsOf(t, s, apart(fts.ValueGap-slop-1, slop)))
		_, err := s.Search(t.Context(), apart(fts.ValueGap-slop, slop))
		assert.ErrorIs(t, err, search.ErrQuery)
	}
}

func TestAPhraseScoresAsInLucene(t *testing.T) {
	s := placedSearcher(t, body(analysis.Unicode(), "a b a c b", "a", "d"))
	hits := hitsOf(t, s, search.Query{Tree: search.Phrase{Text: "a b", Slop: 1}, BM25: &search.BM25{K1: 1}})
	idf, tf := math.Log(1+1.5/2.5)+math.Log(1+2.5/1.5), 1+1/2.0
	assert.InDelta(t, idf*tf*2/(tf+1), hits[0].Score, 1e-9)
}

func TestPhrasesNeedPositions(t *testing.T) {
	flat := column{"flat", analysis.English(), []string{"harbour lights", "", "who", ""}}
	city := column{"flat city", analysis.Keyword(), []string{"", "", "", "harbour lights"}}
	s := placedSearcher(t, flat, city, body(analysis.Unicode(), "", "harbour lights"))
	assertMatches(t, s,
		matchCase{search.Phrase{Text: "harbour lights"}, docs(1, 3)},
		matchCase{search.Phrase{Text: "harbour"}, docs(0, 1)},
		matchCase{search.Phrase{Text: "the who"}, nil})
	for searcher, name := range map[*search.Searcher]string{s: "flat", placedSearcher(t, flat, city): ""} {
		_, err := searcher.Search(t.Context(), search.Query{Tree: search.Phrase{Column: name, Text: "absent words"}})
		require.ErrorIs(t, err, blob.ErrNoPositions)
		assert.ErrorContains(t, err, "--positions")
	}
}

func TestStopWordsAreLeftOut(t *testing.T) {
	the, ship := search.Text{Text: "the"}, search.Text{Text: "ship"}
	text := body(analysis.English(), "the ship", "the shore")
	assertMatches(t, searcherOf(t, text),
		matchCase{the, nil},
		matchCase{search.Bool{Must: []search.Node{the, search.Phrase{Text: "of the"}, &ship}}, docs(0)},
		matchCase{search.Bool{Should: []search.Node{the, ship}, MinShould: 2}, docs(0)},
		matchCase{search.Bool{MustNot: []search.Node{the, ship}}, docs(1)})

	s := searcherOf(t, text, column{"tag", analysis.Keyword(), []string{"", "the"}})
	assert.Equal(t, hitsOf(t, s, search.Query{Text: "the ship", And: true}),
		hitsOf(t, s, search.Query{Tree: search.Bool{Must: []search.Node{the, ship}}}))
	assertMatches(t, s, matchCase{search.Bool{Must: []search.Node{the}}, docs(1)})
}

func TestReadyTermsNeedNoAnalyzer(t *testing.T) {
	r, err := blob.FromBytes(buildPlaced(t, body(testindex.Thesaurus{}, "a b", "b a")))
	require.NoError(t, err)
	assertMatches(t, search.New(r),
		matchCase{search.Term{Text: "a"}, docs(0, 1)},
		matchCase{search.TermPhrase{}, nil},
		matchCase{search.TermPhrase{Terms: []search.PlacedTerm{{Text: "a", Position: 9}, {Text: "b", Position: 8}}}, docs(1)})
}

func TestTreesPastALimitAreRefused(t *testing.T) {
	loop := search.Bool{Must: make([]search.Node, 2)}
	loop.Must[0], loop.Must[1] = loop, loop
	var wide search.Node = search.Bool{}
	for range 40 {
		wide = search.Bool{Should: []search.Node{wide, wide}}
	}
	many := func(n int, node search.Node) search.Node {
		return search.Bool{Should: slices.Repeat([]search.Node{node}, n)}
	}
	s := placedSearcher(t, body(analysis.Unicode(), "a"))
	assertMatches(t, s, matchCase{many(search.MaxClauses, search.Term{Text: "a"}), docs(0)})
	for want, tree := range map[string]search.Node{
		"64 nodes deep":          loop,
		"more than 1024 clauses": wide,
		"1024 clauses":           many(search.MaxClauses+1, search.All{}),
		"more than 64 prefixes":  many(search.MaxPatterns+1, search.Prefix{}),
		"more than 1024 terms":   search.Phrase{Text: strings.Repeat("a ", search.MaxClauses+1)},
		"slop of 101":            search.Phrase{Slop: search.MaxSlop + 1},
		"slop of -1":             search.TermPhrase{Slop: -1},
		"3 edits":                search.Fuzzy{Edits: 3},
		"the limit is 256":       search.Wildcard{Pattern: strings.Repeat("a", 257)},
		"repeats written out":    search.Regexp{Pattern: "(abc){900}"},
		"missing closing )":      search.Regexp{Pattern: "(a"},
		"edges of words":         search.Regexp{Pattern: `a\b`},
		"a boost is NaN":         search.Boost{Node: search.All{}, Factor: math.NaN()},
		"boosts around":          search.Boost{Node: search.Boost{Node: search.All{}, Factor: 1e9}, Factor: 10},
		"is nil":                 search.Bool{Must: []search.Node{(*search.Term)(nil)}},
		"MinShould is -1":        search.Bool{MinShould: -1},
	} {
		_, err := s.Search(t.Context(), search.Query{Tree: tree})
		require.ErrorIs(t, err, search.ErrQuery, want)
		assert.ErrorContains(t, err, want)
	}
	for _, q := range []search.Query{{Text: "a", Tree: search.All{}}, {Offset: -1}, {After: &search.Hit{Score: math.NaN()}}} {
		assert.ErrorIs(t, q.Check(), search.ErrQuery)
	}
}

func manyTerms(n int) (cell string) {
	var text strings.Builder
	for i := range n {
		text.WriteString("t" + strconv.Itoa(i) + " ")
	}
	return text.String()
}

func TestTooManyExpansionsAreRefused(t *testing.T) {
	t.Parallel()
	s := searcherOf(t, body(analysis.ASCII(), manyTerms(search.MaxExpansions/search.MaxPatterns+1)))
	var tree search.Bool
	for i := range search.MaxPatterns {
		tree.Should = append(tree.Should, search.Range{Low: strconv.Itoa(i)})
	}
	_, err := s.Count(t.Context(), search.Query{Tree: tree})
	require.ErrorIs(t, err, search.ErrQuery)
	assert.ErrorContains(t, err, "more than 1048576 terms")
}

func TestPatternsSeekInALargeDictionary(t *testing.T) {
	t.Parallel()
	cells := strings.Fields(manyTerms(30_000))
	inBothFormats(t, func(t *testing.T, format blob.Format) {
		s := search.New(build(t, format, body(analysis.ASCII(), cells...)))
		for tree, want := range map[search.Node]uint64{
			search.Regexp{Pattern: "t[129]0?77"}: 6, search.Wildcard{Pattern: "?2?345"}: 10, search.Fuzzy{Text: "t12345x", Edits: 1}: 1,
		} {
			count, err := s.Count(t.Context(), search.Query{Tree: tree})
			require.NoError(t, err)
			assert.Equal(t, want, count, "%v", tree)
		}
	})
}

// watchedReader calls a function for each read.
type watchedReader struct {
	io.ReaderAt
	onRead func(off int64, n int)
}

func (w *watchedReader) ReadAt(p []byte, off int64) (int, error) {
	if w.onRead != nil {
		w.onRead(off, len(p))
	}
	return w.ReaderAt.ReadAt(p, off)
}

func TestCancelEndsLongWalksAndLongPositions(t *testing.T) {
	t.Parallel()
	rng := testutil.Rand(1)
	var long strings.Builder
	for range 1_500_000 {
		long.WriteString(pick(rng, "a ", "b ", "c "))
	}
	data := buildPlaced(t, body(analysis.ASCII(), manyTerms(100_000), long.String()))
	for _, tree := range []search.Node{search.Wildcard{Pattern: "*x"}, search.Phrase{Text: "a b"}, search.Phrase{Text: "a b a", Slop: 3}} {
		src := &watchedReader{ReaderAt: bytes.NewReader(data)}
		r, err := blob.FromReaderAt(src, int64(len(data)))
		require.NoError(t, err)
		ctx, cancel := context.WithCancel(t.Context())
		const cancelAt = 8
		reads := 0
		src.onRead = func(int64, int) {
			if reads++; reads == cancelAt {
				cancel()
			}
		}
		_, err = search.New(r).Search(ctx, search.Query{Tree: tree})
		cancel()
		require.ErrorIs(t, err, context.Canceled, "%v", tree)
		assert.LessOrEqual(t, reads, cancelAt+4, "%v", tree)
	}
}

// cancelling is an analyzer that ends a context at its first text, and counts all.
type cancelling struct {
	analysis.Analyzer
	analysis.Tokenizer
	cancel context.CancelFunc
	texts  int
}

func (c *cancelling) NewTokenizer() analysis.Tokenizer { return c }

func (c *cancelling) Tokenize(text []byte, sink analysis.Sink) {
	c.texts++
	c.cancel()
	c.Tokenizer.Tokenize(text, sink)
}

func TestCancelEndsTheMakingOfAutomata(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	own := &cancelling{Analyzer: analysis.Unicode(), Tokenizer: analysis.Unicode().NewTokenizer(), cancel: cancel}
	s := search.New(build(t, blob.Compact, body(analysis.Unicode(), "ship")), own)
	var words []search.Node
	for i := range search.MaxPatterns {
		words = append(words, search.Fuzzy{Text: "harbour" + strconv.Itoa(i), Edits: 2})
	}
	_, err := s.Search(ctx, search.Query{Tree: search.Bool{Should: words}})
	require.ErrorIs(t, err, context.Canceled)
	assert.Less(t, own.texts, len(words))
}

func TestAWrongColumnIsAnErrorEvenIfNoLeafUsesIt(t *testing.T) {
	s := searcherOf(t, body(analysis.Unicode(), "ship"))
	for _, tree := range []search.Node{search.All{}, search.Term{Column: "body", Text: "ship"}} {
		_, err := s.Count(t.Context(), search.Query{Tree: tree, Columns: []search.Column{{Name: "bdoy"}}})
		assert.ErrorIs(t, err, blob.ErrSchema, "%v", tree)
	}
}

func TestOnlyPhrasesReadPositions(t *testing.T) {
	t.Parallel()
	data := buildPlaced(t, treeColumns(4, 5000)[1])
	r, err := blob.FromBytes(data)
	require.NoError(t, err)
	sections := r.Layout()
	positions := sections[slices.IndexFunc(sections, func(s blob.Section) bool { return s.Name == "positions" })]
	const page = 4096
	clear(data[positions.Offset+page : positions.Offset+positions.Bytes-page])

	s := search.New(r)
	for seed := range 100 {
		assert.NotEmpty(t, hitsOf(t, s, search.Query{Tree: search.Text{Text: testquery.Words(testutil.Rand(seed), 1, 2)}}))
	}
	_, err = s.Search(t.Context(), search.Query{Tree: search.Phrase{Text: "w1 w2"}})
	assert.ErrorIs(t, err, blob.ErrCorrupt)
}

func TestAFailedReadNeverGivesATreeWrongHits(t *testing.T) {
	t.Parallel()
	data := buildPlaced(t, treeColumns(5, 6000)[1])
	for seed := range 40 {
		q := search.Query{Tree: testquery.Tree(testutil.Rand(seed), 1, "body")}
		for failing := 1; ; failing += 1 + failing/8 {
			src := &flakyReader{ReaderAt: bytes.NewReader(data)}
			r, err := blob.FromReaderAt(src, int64(len(data)))
			require.NoError(t, err)
			src.countdown = failing
			_, _, err = search.New(r).SearchAndCount(t.Context(), q)
			if src.countdown > 0 {
				require.NoError(t, err)
				break
			}
			require.ErrorIs(t, err, errRead, "read %d of %v", failing, q.Tree)
		}
	}
}
