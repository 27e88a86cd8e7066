package termset

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	vellum "github.com/blevesearch/vellum/regexp"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func randomText(rng *rand.Rand, longest int, pieces ...string) (text string) {
	for range 1 + rng.IntN(longest) {
		text += pieces[rng.IntN(len(pieces))]
	}
	return text
}

var letters = []string{"a", "b", "c", "\x7f", "é", "è", "東"}

func dictionary() []string {
	rng := testutil.Rand(1)
	terms := make([]string, 3000)
	for i := range terms {
		terms[i] = randomText(rng, 6, append(letters, "\xc3", "\xff")...)
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}

// requireSet also checks that no skip passes over a term of the set.
func requireSet(t *testing.T, name string, s *Set, terms []string, want func(string) bool) {
	skipTo := ""
	for _, term := range terms {
		if s.Has([]byte(term)) != want(term) || term < skipTo && want(term) {
			t.Fatalf("%q: %q is wanted: %v; the skip is to %q", name, term, want(term), skipTo)
		}
		_, next := s.Test([]byte(term))
		skipTo = max(skipTo, string(next))
	}
}

func TestRegexpsMatchAsGos(t *testing.T) {
	terms := dictionary()
	for seed := range 300 {
		pattern := randomText(testutil.Rand(seed), 6, append(letters, ".", ".*", "*", "+?", "|", "(a|é)", "[^b]", "[b-é]", "{2}", "^", "$", "(?i:A)")...)
		set, err := Regexp(pattern, nil)
		if _, want := regexp.Compile(pattern); want != nil {
			require.Error(t, err, pattern)
			continue
		}
		require.NoError(t, err, pattern)
		requireSet(t, pattern, set, terms, regexp.MustCompile("^(?s:"+pattern+")$").MatchString)
	}
}

func TestRegexpWithMoreStatesThanAreKept(t *testing.T) {
	set, err := Regexp(".*a.{14}", nil)
	require.NoError(t, err)
	rng := testutil.Rand(2)
	for range 2000 {
		term := randomText(rng, 40, "a", "b")
		require.Equal(t, len(term) >= 15 && term[len(term)-15] == 'a', set.Has([]byte(term)), term)
	}
	require.Less(t, len(set.automaton.(*lazyDFA).states), 2*maxStates)
}

func edits(a, b []rune) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	if a[0] == b[0] {
		return edits(a[1:], b[1:])
	}
	least := min(edits(a[1:], b), edits(a, b[1:]), edits(a[1:], b[1:]))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		least = min(least, edits(a[2:], b[2:]))
	}
	return 1 + least
}

func TestFuzzyCountsEdits(t *testing.T) {
	terms := dictionary()
	for seed := range 60 {
		word := randomText(testutil.Rand(seed), 4, letters...)
		set, err := Fuzzy(word, seed%3)
		require.NoError(t, err)
		requireSet(t, word, set, terms, func(term string) bool { return edits([]rune(word), []rune(term)) <= seed%3 })
	}
}

func TestPrefixesAndRanges(t *testing.T) {
	terms := dictionary()
	for _, prefix := range []string{"", "a", "a\xff", "\xff", "東"} {
		requireSet(t, prefix, Prefix(prefix, "b"), terms, func(term string) bool { return strings.HasPrefix(term, prefix) || term == "b" })
	}
	requireSet(t, "closed", Range("a", "c", false, false), terms, func(term string) bool { return term >= "a" && term <= "c" })
	requireSet(t, "exclusive", Range("a", "c", true, true), terms, func(term string) bool { return term > "a" && term < "c" })
	requireSet(t, "open", Range("", "", true, true), terms, func(string) bool { return true })
}

func FuzzRegexp(f *testing.F) {
	f.Add("h.r[a-c]+(our|é)$", "harbour")
	f.Fuzz(func(t *testing.T, pattern, term string) {
		_, _ = Regexp(pattern, strings.ToLower)
		set, err := Regexp(pattern, nil)
		theirs, theirErr := regexp.Compile("^(?s:" + pattern + ")$")
		if err == nil && theirErr == nil && term != "" {
			require.Equal(t, theirs.MatchString(term), set.Has([]byte(term)))
		}
	})
}

// BenchmarkRegexp times making an automaton, and trying a small dictionary.
func BenchmarkRegexp(b *testing.B) {
	terms := dictionary()
	for _, pattern := range []string{"har.our.*", ".*a.{20}"} {
		b.Run(pattern+"/ours", func(b *testing.B) {
			for b.Loop() {
				set, _ := Regexp(pattern, nil)
				for _, term := range terms {
					set.Test([]byte(term))
				}
			}
		})
		b.Run(pattern+"/vellum", func(b *testing.B) {
			for b.Loop() {
				if theirs, err := vellum.New(pattern); err == nil {
					for _, term := range terms {
						theirs.MatchesRegex(term)
					}
				}
			}
		})
	}
}
