// Package testquery makes random documents, and random query trees that often match them.
package testquery

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/ftsblob/ftsblob/fts/search"
)

// Word draws from w0 to w298, with Zipf's law.
func Word(rng *rand.Rand) string {
	const words = 300
	return "w" + strconv.Itoa(int(math.Pow(words, rng.Float64()))-1)
}

// Words returns from fewest to most of them.
func Words(rng *rand.Rand, fewest, most int) string {
	words := make([]string, fewest+rng.IntN(most-fewest+1))
	for i := range words {
		words[i] = Word(rng)
	}
	return strings.Join(words, " ")
}

// Pick returns one of the choices.
func Pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// Tree returns a tree of up to so many levels above its leaves. Those name one of the
// columns, which may include the empty name.
func Tree(rng *rand.Rand, levels int, columns ...string) search.Node {
	some := func(counts ...int) (nodes []search.Node) {
		for range Pick(rng, counts...) {
			nodes = append(nodes, Tree(rng, rng.IntN(levels), columns...))
		}
		return nodes
	}
	switch {
	case levels == 0:
		return leaf(rng, Pick(rng, columns...))
	case rng.IntN(6) == 0:
		return search.Boost{Node: Tree(rng, levels-1, columns...), Factor: Pick(rng, 0, 0.01, 0.5, 3)}
	default:
		return search.Bool{
			Must: some(0, 0, 0, 1, 1, 2), Should: some(0, 1, 2, 3, 4, 8), MustNot: some(0, 0, 0, 1, 2),
			Filter: some(0, 0, 0, 0, 1), MinShould: Pick(rng, 0, 0, 0, 0, 1, 2, 3),
		}
	}
}

func leaf(rng *rand.Rand, column string) search.Node {
	slop := Pick(rng, 0, 0, 0, 1, 2, 5, search.MaxSlop)
	switch rng.IntN(24) {
	case 0:
		return search.All{}
	case 1:
		return search.Prefix{Column: column, Text: Word(rng)}
	case 2:
		return search.Wildcard{Column: column, Pattern: Pick(rng, "w?7", "*55", Word(rng)+"?", "w2*9")}
	case 3:
		return search.Regexp{Column: column, Pattern: Pick(rng, "w[3-5]+", Word(rng)+"|"+Word(rng), ".2.8")}
	case 4:
		return search.Fuzzy{Column: column, Text: Word(rng) + Pick(rng, "", "7", "xx"), Edits: rng.IntN(search.MaxEdits + 1)}
	case 5:
		return search.Range{
			Column: column, Low: Pick(rng, "", Word(rng), "w8"), High: Pick(rng, "", Word(rng)),
			ExcludeLow: rng.IntN(2) == 0, ExcludeHigh: rng.IntN(2) == 0,
		}
	case 6, 7, 8, 9, 10:
		return search.Phrase{Column: column, Text: Words(rng, 1, Pick(rng, 2, 2, 4)), Slop: slop}
	case 11:
		phrase := search.TermPhrase{Column: column, Slop: slop}
		for range 2 + rng.IntN(3) {
			phrase.Terms = append(phrase.Terms, search.PlacedTerm{Text: Word(rng), Position: 7 + rng.Uint32N(3)})
		}
		return phrase
	case 12, 13, 14:
		return search.Text{Column: column, Text: Words(rng, 0, 3), And: rng.IntN(2) == 0}
	default:
		return search.Term{Column: column, Text: Word(rng)}
	}
}
