package passage

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type located struct {
	term  string
	place uint32
	value int
	Span
}

// locateAll seeks every token of a cell, and requires those of the builder, at its places.
func locateAll(t *testing.T, s subject, values []string) (all []located) {
	want := testindex.Tokens(s.NewTokenizer(), strings.Join(values, testindex.NextValue), true)
	q := &Query{}
	for _, token := range want {
		q.AddTerm(string(token.Text), 1)
	}
	f := NewFinder(q, s.NewTokenizer(), s.needs)
	f.ctx, f.values, f.thinAt = t.Context(), toBytes(values...), math.MaxInt
	f.scan()
	inOrder := slices.Clone(f.matches)
	f.narrowMatches()
	require.Len(t, inOrder, len(want), "%s %+q", s.Name(), values)
	for i, m := range inOrder {
		got := located{m.first.term, m.first.place, m.value, m.first.Span}
		if got.term != string(want[i].Text) || got.place != want[i].Position {
			t.Fatalf("%s %+q: token %d is %v, and the builder's is %q at %d", s.Name(), values, i, got, want[i].Text, want[i].Position)
		}
		all = append(all, got)
	}
	return all
}

func requireSoundSpans(t *testing.T, s subject, values []string) {
	tokenizer := s.NewTokenizer()
	gives := func(text, term string) bool {
		for _, token := range testindex.Tokens(tokenizer, text, false) {
			if string(token.Text) == term {
				return true
			}
		}
		return false
	}
	for _, l := range locateAll(t, s, values) {
		text := values[l.value]
		if !gives(text[l.Start:l.End], l.term) || splitsCharacter(text, l.Start) || splitsCharacter(text, l.End) {
			t.Fatalf("%s %+q: %+q has the span %v, %+q", s.Name(), text, l.term, l.Span, text[l.Start:l.End])
		}
	}
}

// splitsCharacter is a second opinion, from Go's tables.
func splitsCharacter(text string, at int) bool {
	if at == 0 || at == len(text) {
		return false
	}
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	after, _ := utf8.DecodeRuneInString(text[at:])
	splitsBytes := utf8.RuneCountInString(text[:at])+utf8.RuneCountInString(text[at:]) != utf8.RuneCountInString(text)
	return splitsBytes || unicode.IsMark(after) && roleOf(after) != 0 && !unicode.IsSpace(before)
}

func TestTokensAreTheBuildersAndSpansGiveThem(t *testing.T) {
	for seed := range 100 {
		values := randomValues(testutil.Rand(seed))
		for _, s := range subjects {
			requireSoundSpans(t, s, values)
		}
	}
}

// The text is put together from known words, so each token's bytes are known.
func TestSpansAreExact(t *testing.T) {
	words := strings.Fields("a a run running the Łódź Lo\u0301dz\u0301 ﬁne Straße İz har\u00adbour m² كـتاب हिन्दी ⓐb 東 น้ \u1112\u1161\u11ab ｶﾞ")
	between := []string{" ", " ", "-", ", ", "—", "\n", "\xff", "。", "\u00a0(", "👍🏽"}
	for seed := range 60 {
		rng := testutil.Rand(seed)
		a := []analysis.Analyzer{analysis.Unicode(), analysis.English()}[seed%2]
		var text string
		var want, got []Span
		for range rng.IntN(300) {
			word := words[rng.IntN(len(words))]
			for range analysis.Tokens(a, word) {
				want = append(want, Span{len(text), len(text) + len(word)})
			}
			text += word + between[rng.IntN(len(between))]
		}
		for _, l := range locateAll(t, subject{a, Context(seed / 2 % 2)}, []string{text}) {
			got = append(got, l.Span)
		}
		require.Equal(t, want, got, "%+q", text)
	}
}

func TestSpansAreExactWithoutSpaces(t *testing.T) {
	const width = len("東")
	for seed := range 30 {
		rng := testutil.Rand(seed)
		var text string
		for range 1 + rng.IntN(400) {
			text += []string{"東", "京", "大"}[rng.IntN(1+seed%3)]
		}
		for _, l := range locateAll(t, subjects[0], []string{text}) {
			start := int(l.place) * width
			require.Equal(t, Span{start, start + len(l.term)}, l.Span)
		}
	}
}

func TestAnalyzersOfOnesOwn(t *testing.T) {
	for _, c := range []struct {
		analyzer   analysis.Analyzer
		term, want string
	}{
		{own(strings.Fields), "a-b", "a b a-b-c [a-b] (a-b)"},
		{own(strings.Fields), "a", "a-b [a] b-a"},
		{own(shingles), "new_york", "new [new york] york, new jersey [new  york]"},
		{own(distinctSorted), "b", "c [b] a b"},
		{matching(`\w+('\w+)?`), "can", "can't/[can]/can't"},
		{matching(`\w+('\w+)?`), "can't", "can/[can't]/can"},
		{matching(`[^,]+`), "New York", "New York City,[New York],York"},
		{matching(`[A-Z][a-z]+`), "Case", "a [camelCaseWord] b"},
		{analysis.ASCII(), "abc", "abc—x,[abc],abc—x"},
	} {
		text := strings.NewReplacer("[", "", "]", "").Replace(c.want)
		assert.Equal(t, []string{c.want}, bracketed(find(t, subject{c.analyzer, AnyContext}, termsQuery(c.term), 1, 100, text), text))
	}
}

func TestAPatternMarksTheWholeTokenThatFits(t *testing.T) {
	q := &Query{}
	q.AddPattern(func(term []byte) bool { return term[0] == 'a' }, 1)
	const text = "a-b b-a a-a"
	assert.Equal(t, []string{"[a-b] b-a [a-a]"}, bracketed(find(t, subject{own(strings.Fields), AnyContext}, q, 1, 100, text), text))
}

// No break that may be cut at changes the words of the unicode analyzers.
func TestNoCodePointIsCutFromItsWord(t *testing.T) {
	tokenizer := analysis.Unicode().NewTokenizer()
	tokens := func(text string) (terms []string) {
		for _, token := range testindex.Tokens(tokenizer, text, false) {
			terms = append(terms, string(token.Text))
		}
		return terms
	}
	for r := range rune(0x20000) {
		text := "x" + string(r) + "y"
		for _, at := range []int{1, len(text) - 1} {
			if breakAt([]byte(text), at) > insideWord && !slices.Equal(tokens(text), append(tokens(text[:at]), tokens(text[at:])...)) {
				t.Errorf("%+q is cut at %d", text, at)
			}
		}
	}
}
