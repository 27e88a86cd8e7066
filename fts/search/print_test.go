package search

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNodesPrintThemselves(t *testing.T) {
	a, b := Text{Text: "a"}, Text{Text: "b"}
	for want, n := range map[string]Node{
		`title:e\-mail`:        Term{"title", "e-mail"},
		`my\ city:New\ York`:   Text{Column: "my city", Text: "New York"},
		`(a AND \OR)`:          Text{Text: "a OR", And: true},
		`\u001b\[0m\xff`:       Text{Text: "\x1b[0m\xff"},
		`"say \"a\"\u000a"~2`:  Phrase{Text: "say \"a\"\n", Slop: 2},
		`"a|b c ? d ?{3} \?"`:  TermPhrase{Terms: []PlacedTerm{{"c", 1}, {"a", 0}, {"b", 0}, {"d", 3}, {"?", 7}}},
		`a\**`:                 Prefix{Text: "a*"},
		`h?r\*\:*`:             Wildcard{Pattern: `h?r\*:*`},
		`/a\/\d\/\x{7}/`:       Regexp{Pattern: "a/\\d\\/\a"},
		`harbour~1`:            Fuzzy{Text: "harbour", Edits: 1},
		`day:{2020-01 TO *]`:   Range{Column: "day", Low: "2020-01", ExcludeLow: true},
		`["*" TO "a b"}`:       Range{Low: "*", High: "a b", ExcludeHigh: true},
		`(*:*^2)^0.5`:          Boost{Boost{All{}, 2}, 0.5},
		`+a #b (a b) -(a b)~2`: Bool{Must: []Node{a}, Filter: []Node{&b}, Should: []Node{Bool{Should: []Node{a, b}}}, MustNot: []Node{Bool{Should: []Node{a, b}, MinShould: 2}}},
		`<nil>^1`:              Boost{Factor: 1},
	} {
		assert.Equal(t, want, n.String())
	}
}
