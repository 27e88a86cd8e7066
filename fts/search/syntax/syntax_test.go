package syntax_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/fts/search/syntax"
)

func parse(t *testing.T, query string, o syntax.Options) search.Node {
	t.Helper()
	tree, err := syntax.Parse(query, o)
	require.NoError(t, err, query)
	return tree
}

var leaves = map[string]search.Node{
	" \t":                  search.Bool{},
	`e-mail`:               search.Text{Text: "e-mail"},
	`and/or+wow!`:          search.Text{Text: "and/or+wow!"},
	`#AT&T`:                search.Text{Text: "#AT&T"},
	`ANDROID`:              search.Text{Text: "ANDROID"},
	`\AND`:                 search.Text{Text: "AND"},
	`OR:x`:                 search.Text{Column: "OR", Text: "x"},
	`my\ city: New\ York`:  search.Text{Column: "my city", Text: "New York"},
	`\u00e9\ud83d\ude00\*`: search.Text{Text: "é😀*"},
	`t:(*:a)`:              search.Text{Text: "a"},
	`t:"a \"b\" AND c*"~2`: search.Phrase{Column: "t", Text: `a "b" AND c*`, Slop: 2},
	`a\*\\*`:               search.Prefix{Text: `a*\`},
	`t:*`:                  search.Prefix{Column: "t"},
	`a?\*`:                 search.Wildcard{Pattern: `a?\*`},
	`*a\-`:                 search.Wildcard{Pattern: `*a-`},
	`*:*a`:                 search.Wildcard{Pattern: `*a`},
	`/a:(b|\d) \/\\/`:      search.Regexp{Pattern: `a:(b|\d) /\\`},
	"/\t/":                 search.Regexp{Pattern: `\x{9}`},
	`a~`:                   search.Fuzzy{Text: "a", Edits: 2},
	`a~0`:                  search.Fuzzy{Text: "a"},
	`a~1^2`:                search.Boost{Node: search.Fuzzy{Text: "a", Edits: 1}, Factor: 2},
	`a^.5~1`:               search.Boost{Node: search.Fuzzy{Text: "a", Edits: 1}, Factor: 0.5},
	`t:{a TO b]`:           search.Range{Column: "t", Low: "a", High: "b", ExcludeLow: true},
	`[ -1:30 TO * }`:       search.Range{Low: "-1:30", ExcludeHigh: true},
	`["a b" TO \*]`:        search.Range{Low: "a b", High: "*"},
	`*:*`:                  search.All{},
	`*^0`:                  search.Boost{Node: search.All{}},
	`-e-mail^2`: search.Bool{MustNot: []search.Node{
		search.Boost{Node: search.Text{Text: "e-mail", And: true}, Factor: 2},
	}},
}

func TestLeaves(t *testing.T) {
	for query, want := range leaves {
		assert.Equal(t, want, parse(t, query, syntax.Options{}), query)
	}
	assert.Equal(t, search.Text{Text: "e-mail", And: true}, parse(t, "e-mail", syntax.Options{And: true}))
}

// operators gives what a query means by default, and with And.
var operators = map[string][2]string{
	`a b`:                {`a b`, `+a +b`},
	`a and b`:            {`a and b`, `+a +and +b`},
	`+a b -c`:            {`+a b -c`, `+a +b -c`},
	`a OR b AND c`:       {`a (+b +c)`, `a (+b +c)`},
	`a&&b||!c`:           {`(+a +b) (-c)`, `(+a +b) (-c)`},
	`a b OR c`:           {`(a b) c`, `(+a +b) c`},
	`a b AND c`:          {`a (+b +c)`, `+a +(+b +c)`},
	`(a OR b)AND(c)`:     {`+(a b) +c`, `+(a b) +c`},
	`a AND NOT b`:        {`+a -b`, `+a -b`},
	`a b NOT c`:          {`a b -c`, `+a +b -c`},
	`a NOT b OR c`:       {`(a -b) c`, `(+a -b) c`},
	`a NOT b AND c`:      {`+a +c -b`, `+a +(+c -b)`},
	`NOT a OR b`:         {`(-a) b`, `(-a) b`},
	`NOT NOT a`:          {`-(-a)`, `-(-a)`},
	`a OR b -c`:          {`a b -c`, `a b -c`},
	`+a b OR c`:          {`+a b c`, `(+a +b) c`},
	`t:(a u:b -"c d")^2`: {`(t:a u:b -t:"c d")^2`, `(+t:a +u:b -t:"c d")^2`},
	"a\u3000-t:b":        {`a -t:b`, `+a -t:b`},
}

func TestOperators(t *testing.T) {
	for query, want := range operators {
		assert.Equal(t, want[0], parse(t, query, syntax.Options{}).String(), query)
		assert.Equal(t, want[1], parse(t, query, syntax.Options{And: true}).String(), query)
	}
}

// faults have a ▸ at their place.
var faults = map[string]string{
	`a ▸"b c`:                `" is never closed`,
	`a ▸(b (c)`:              `( is never closed`,
	`a▸) b`:                  `closes nothing`,
	`(▸)`:                    `and not )`,
	`a AND ▸`:                `ends where`,
	`t:▸`:                    `ends where`,
	`NOT▸`:                   `ends where`,
	`▸OR a`:                  `operator OR`,
	`a AND ▸|| b`:            `operator OR`,
	`-▸NOT a`:                `operator NOT`,
	`a ▸- b`:                 `right before`,
	`-▸-a`:                   `write \-`,
	`t:▸-5`:                  `write \-`,
	`t:a▸:b`:                 `write \:`,
	`é ▸http://x`:            `no column "http"`,
	`▸t*:a`:                  `wildcard`,
	`a▸\`:                    `nothing follows`,
	`"▸\u12"`:                `four hexadecimal`,
	`▸\ud83dx`:               `surrogate`,
	"a▸\xff":                 `UTF-8`,
	`a▸~3`:                   `0 to 2`,
	`a▸~0.8`:                 `0 to 2`,
	`a▸~-1`:                  `0 to 2`,
	`"a b"▸~`:                `0 to 100`,
	`"a b"▸~101`:             `0 to 100`,
	`a*▸~1`:                  `can only follow`,
	`(a)▸~1`:                 `can only follow`,
	`a▸^`:                    `takes a number`,
	`a▸^2b`:                  `takes a number`,
	`a▸^1e3`:                 `takes a number`,
	`a^2▸^3`:                 `write \^`,
	`a▸^10000000000`:         `a boost is`,
	`a ▸(b c^100000)^100000`: `make 1e+10`,
	`▸(-(b^.00001))^.00001`:  `the boosts around`,
	`a ▸/\bb/`:               `no edges of words`,
	`▸/a{999}b{999}c{9}/`:    `the limit is 2000`,
	`▸/a\/`:                  `never ends`,
	`▸/usr/bin`:              `inside a word`,
	`a ▸/(b/`:                `missing closing )`,
	`[a ▸to b]`:              `[low TO high]`,
	`[a ▸TOb]`:               `[low TO high]`,
	`[a TO ▸]`:               `[low TO high]`,
	`[a TO b▸`:               `[low TO high]`,
	`[a TO ▸""]`:             `is empty`,
}

func assertFault(t *testing.T, marked, reason string) {
	t.Helper()
	tree, err := syntax.Parse(strings.Replace(marked, "▸", "", 1), syntax.Options{Columns: []string{"t"}})
	var fault *syntax.Error
	if assert.ErrorAs(t, err, &fault, "%.80s", marked) {
		assert.Nil(t, tree)
		assert.ErrorIs(t, err, search.ErrQuery)
		assert.Equal(t, strings.Index(marked, "▸"), fault.Offset, "%.80s", marked)
		assert.Contains(t, fault.Reason, reason, "%.80s", marked)
	}
}

func TestErrorsPointAtTheirPlace(t *testing.T) {
	for marked, reason := range faults {
		assertFault(t, marked, reason)
	}
}

func TestLimits(t *testing.T) {
	times := strings.Repeat
	nested := func(n int) string { return times("a (", n-2) + "a b" + times(")", n-2) }
	for _, most := range []string{
		nested(search.MaxDepth), times("a ", search.MaxClauses), times("a* ", search.MaxPatterns), times("?", search.MaxPatternBytes),
	} {
		assert.NoError(t, search.Query{Tree: parse(t, most, syntax.Options{})}.Check())
	}
	assertFault(t, "▸"+nested(search.MaxDepth+1), "deep")
	assertFault(t, times("(", search.MaxDepth)+"▸"+times("(", 1<<20), "deep")
	assertFault(t, times("!", search.MaxDepth)+"▸"+times("!", 1<<20), "deep")
	assertFault(t, "▸"+times("a NOT b AND c ", search.MaxDepth), "deep")
	assertFault(t, times("a ", search.MaxClauses)+"▸a", "clauses")
	assertFault(t, times("a*^2 ", search.MaxPatterns)+"▸a~", "wildcards")
	long := times("a", search.MaxPatternBytes+1)
	for _, pattern := range []string{long + "?", long + "~", "/" + long + "/"} {
		assertFault(t, "▸"+pattern, "longer")
	}
}

// matches tells whether a tree of one-letter words matches a document of such letters.
func matches(node search.Node, doc string) bool {
	b, isBool := node.(search.Bool)
	if !isBool {
		return strings.Contains(doc, node.(search.Text).Text)
	}
	count := func(nodes []search.Node) (n int) {
		for _, node := range nodes {
			if matches(node, doc) {
				n++
			}
		}
		return n
	}
	return count(b.Must) == len(b.Must) && count(b.MustNot) == 0 && (len(b.Must) > 0 || len(b.Should) == 0 || count(b.Should) > 0)
}

// formula returns a query with only the brackets that logic needs at a level, and its truth for doc.
func formula(rng *rand.Rand, size, level int, doc string) (query string, truth bool) {
	if size == 0 {
		letter := string('a' + rng.Int32N(4))
		return letter, strings.Contains(doc, letter)
	}
	own := rng.IntN(3)
	left, isLeft := formula(rng, rng.IntN(size), own, doc)
	right, isRight := formula(rng, size-1, own, doc)
	query = []string{left + " OR " + right, left + " AND " + right, "NOT " + right}[own]
	truth = []bool{isLeft || isRight, isLeft && isRight, !isRight}[own]
	if own < level {
		query = "(" + query + ")"
	}
	return query, truth
}

func TestOperatorsFollowLogic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 3000 {
		doc := []string{"", "a", "ab", "bcd", "ac"}[i%5]
		query, want := formula(rng, 5, 0, doc)
		require.Equal(t, want, matches(parse(t, query, syntax.Options{And: i%2 == 0}), doc), "%s in %q", query, doc)
	}
}

// checkParse wants an error with a place, or a tree that prints as a query for itself.
func checkParse(t *testing.T, query string) {
	_, andErr := syntax.Parse(query, syntax.Options{And: true})
	tree, err := syntax.Parse(query, syntax.Options{})
	for _, err := range []error{err, andErr} {
		if err != nil {
			var fault *syntax.Error
			require.ErrorAs(t, err, &fault)
			require.True(t, fault.Offset >= 0 && fault.Offset <= len(query))
		}
	}
	if err == nil {
		require.NoError(t, search.Query{Tree: tree}.Check(), query)
		require.Equal(t, tree, parse(t, tree.String(), syntax.Options{}), "%q printed as %q", query, tree)
	}
}

func TestATreePrintsAsAQueryForItself(t *testing.T) {
	pieces := append(strings.Fields(`a b é t: AND OR NOT TO && || ! + - ( ) (a) " "a" * ? ~ ~1 ^2 / /a/ \ \u0007 # & [a ] } *:*`), " ", " ", " ", " TO ", "\n")
	rng := rand.New(rand.NewPCG(1, 1))
	for range 30_000 {
		var query string
		for range 1 + rng.IntN(8) {
			query += pieces[rng.IntN(len(pieces))]
		}
		checkParse(t, query)
	}
}

func FuzzParse(f *testing.F) {
	for query := range leaves {
		f.Add(query)
	}
	for query := range operators {
		f.Add(query)
	}
	for marked := range faults {
		f.Add(strings.Replace(marked, "▸", "", 1))
	}
	f.Fuzz(checkParse)
}

func ExampleParse() {
	tree, _ := syntax.Parse(`title:(harbour OR port) AND NOT "night train"~2`, syntax.Options{})
	fmt.Println(tree)
	_, err := syntax.Parse(`harbour (lights`, syntax.Options{})
	fmt.Println(err)
	// Output:
	// +(title:harbour title:port) -"night train"~2
	// invalid query at offset 8: this ( is never closed
}
