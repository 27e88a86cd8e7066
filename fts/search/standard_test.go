package search_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

var standardCells = []string{
	0: "I can't see Example.com",
	1: "can t example com 3 14 snake case",
	2: "Pi is 3.14, not snake_case",
	3: "host 10.2.3.4 👍🏽 🇵🇱🇩🇪",
	4: "host 10.20.3.4 👍 #️⃣",
	5: "½ CAFÉ for 10\u202f000 __init__",
	6: "東京大学 ภาษาไทย",
	7: "京都の東",
}

func TestPlainQueriesOfStandard(t *testing.T) {
	s := searcherOf(t, body(analysis.Standard(), standardCells...))
	for _, and := range []bool{false, true} {
		assertFinds(t, s, search.Query{And: and, Prefix: true}, map[string][]int{
			"CAN'T": {0}, "can": {1}, "3.14": {2}, "(example.com)": {0}, "snake_case": {2}, "10\u202f000": {5},
			"👍": {4}, "👍🏽": {3}, "🇩🇪": {3}, "🇱🇩": nil, "#️⃣": {4}, "café": {5}, "cafe": nil, "½ café": {5},
			"can*": {0, 1}, "can'*": {0}, "Example.c*": {0}, "10.2*": {3, 4}, "10.2.*": {3}, "__*": {5}, "👍*": {3, 4},
			"CAFÉ*": {5}, "pi,*": {2}, "大*": {6},
		})
	}
	assertFinds(t, s, search.Query{And: true}, map[string][]int{
		"host 👍": {4}, "host 😀": nil, "can't 3.14": nil, "東京": {6, 7}, "ไทย": {6}, "for 10\u202f000": {5}, "pi 10\u202f000": nil,
	})
}

func TestSyntaxOfStandard(t *testing.T) {
	s := placedSearcher(t, body(analysis.Standard(), standardCells...))
	for query, want := range map[string][]int{
		`"can't see example.com"`: {0}, `"can see"`: nil, `"3.14 not"`: {2}, `"10.2.3.4 👍🏽"`: {3}, `"host 🇵🇱"~2`: {3},
		`"東京"`: {6}, `"ไทย"`: {6}, `"for 10` + "\u202f" + `000"`: {5}, `host -👍`: {3},
		`C?FÉ`: {5}, `*.COM`: {0}, `10.*.4`: {3, 4}, `10.2.*`: {3}, `/CAFÉ?/`: {5}, `CANT~1`: {0, 1}, `[CAFÉ TO CAFÉS]`: {5},
	} {
		assert.ElementsMatch(t, want, docsOf(t, s, parsed(t, query)), query)
	}
}

func TestHighlightsOfStandard(t *testing.T) {
	unmark := strings.NewReplacer("[", "", "]", "")
	s := placedSearcher(t, body(analysis.Standard(), "ship"))
	for query, want := range map[string]string{
		`can`:            "can't/[Can]/can’t, '[can]'",
		`can't`:          "can/[CAN'T]/t",
		`3.14 14`:        "3.141,([3.14]) v.[14].",
		`exam*`:          "see [Example.com]. [exam_1]",
		`"is 3.14"`:      "3.14 [is: 3.14], is 3.14.1",
		`👍 🇩🇪`:           "👍🏽[👍]!🇵🇱[🇩🇪]🇫🇷",
		`m`:              "5 [m]², \xff[M]\xff",
		`"東京"`:           "京都と[東京]大学",
		`"👨‍👩‍👧 family"`: "👨 family, [👨‍👩‍👧 family]",
	} {
		assert.Equal(t, want, bracketed(passagesOf(t, s, parsed(t, query), wholeValues, unmark.Replace(want))), query)
	}
	cell := strings.Repeat("Nothing is at example.org. ", 40) + "It is at example.com today. " + strings.Repeat("No more. ", 40)
	short := search.HighlightOptions{Bytes: 30}
	assert.Equal(t, "It is at [example.com] today.", bracketed(passagesOf(t, s, search.Query{Text: "example.com"}, short, cell)))
}
