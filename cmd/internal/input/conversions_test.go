package input

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
)

func TestBackslashEscapes(t *testing.T) {
	for _, c := range []struct {
		writer, name, text string
		want               [][]string
	}{
		{"PostgreSQL", "a.tsv", "a\tb\n\"Fog\" x\tone\\ntwo\\tC:\\\\new\n\\N\t\"open\n\\.\n", [][]string{{`"Fog" x`, "one\ntwo\tC:\\new"}, {"", `"open`}}},
		{"PostgreSQL, no null", "a.tsv", "a\tb\nx\tone\\ntwo\n", [][]string{{"x", "one\ntwo"}}},
		{"PostgreSQL, commas", "a.csv", "a,b\nx,one\\ntwo \\\\\n", [][]string{{"x", "one\ntwo \\"}}},
		{"MySQL", "a.tsv", "a\tb\nx\tone\\\ntwo\\\tand\\\tthree\ny\tz\n", [][]string{{"x", "one\ntwo\tand\tthree"}, {"y", "z"}}},
		{"MySQL, a break in the last field", "a.tsv", "a\tb\nx\tone\\\ntwo\ny\tz\n", [][]string{{"x", "one\ntwo"}, {"y", "z"}}},
		{"MySQL, enclosed", "a.csv", "\"a\",\"b\"\n\"say \\\"hi\\\"\",\\N\n\"x\",\"y\\\\\"\n", [][]string{{`say "hi"`, ""}, {"x", `y\`}}},
		{"Spark", "a.csv", "a,b\nC:\\temp,\"{\\\"k\\\":\\\"v\\\",\\\"l\\\":1}\"\n", [][]string{{`C:\temp`, `{"k":"v","l":1}`}}},
		{"Spark, one quote", "a.csv", "a,b\nx,\"a 5\\\" nail\"\n", [][]string{{"x", `a 5" nail`}}},
		{"Spark, last quote", "a.csv", "a,b\nx,\"size 5\\\"\"\ny,z\n", [][]string{{"x", `size 5"`}, {"y", "z"}}},
		{"Hive", "a.csv", "a,b\nx,red\\, blue\n", [][]string{{"x", "red, blue"}}},
	} {
		got := readFile(t, Options{Escapes: EscapesBackslash}, c.name, c.text)
		require.NoError(t, got.err, c.writer)
		assert.Equal(t, c.want, got.Rows, c.writer)
		assert.Empty(t, got.warnings, c.writer)

		unasked := readFile(t, Options{}, c.name, c.text)
		if unasked.err != nil {
			unasked.warnings += unasked.err.Error()
		}
		assert.Contains(t, unasked.warnings, "--escapes", c.writer)
	}

	late := "a\tb\n" + strings.Repeat("x\ty\n", 100_000) + "x\t\\N\n"
	assert.Contains(t, readFile(t, Options{}, "a.tsv", late).warnings, "line 100002")

	asText := readFile(t, Options{Escapes: EscapesNone}, "a.tsv", "a\tb\n\\N\tone\\ntwo\n")
	assert.Equal(t, [][]string{{`\N`, `one\ntwo`}}, asText.Rows)
	assert.Empty(t, asText.warnings)
	assert.ErrorContains(t, Options{Escapes: "slash"}.Check(), "none or backslash")
}

func TestStripHTML(t *testing.T) {
	const code = "if a<b && c>d {}"
	inFolder(t, map[string]string{
		"site/a.html":  "<!doctype html><title>Cr&egrave;me</title><style>p{top:0}</style><p id=x>salt &amp; <b>p</b>epper<script>let y</script>",
		"site/b.htm":   encoded(charmap.Windows1251, `<meta charset="windows-1251"><p>порт`),
		"site/main.go": code,
		"a.jsonl":      `{"id":"<a>","t":["<p>dark red</p>","<br>","bl&uuml;e"],"u":"x<br>y"}`,
		"a.txt":        "<p>one</p>\ntwo\n<i>three</i>\n",
	})
	assert.Contains(t, mustRead(t, Options{}, "site").warnings, "--strip-html")
	strip := Options{StripHTML: true}
	got := mustRead(t, strip, "site")
	assert.Equal(t, column("Crème salt & pepper", "порт", code), got.Rows)
	assert.Empty(t, got.warnings)
	assert.Equal(t, column("one", "two", "three"), mustRead(t, strip, "a.txt").Rows)

	strip.ID = "id"
	assert.Equal(t, [][]string{{"dark red", "blüe"}, {"x y"}}, valuesOf(t, strip, "a.jsonl"))
	assert.Equal(t, []string{"<a>"}, mustRead(t, strip, "a.jsonl").IDs)
}

func TestAFieldOfHTMLIsToldOf(t *testing.T) {
	for name, text := range map[string]string{
		"a.jsonl": strings.Repeat(`{"t":"x","body":"<p>caf&eacute;</p>"}`+"\n", 2*sampleRecords),
		"a.csv":   "t,body\nx,<div>one</div>\ny,two\nz,<p>three</p>\n",
	} {
		assert.Regexp(t, `^.* in "body"; --strip-html.*\n$`, readFile(t, Options{}, name, text).warnings)
		assert.Empty(t, readFile(t, Options{StripHTML: true}, name, text).warnings)
		assert.Empty(t, readFile(t, Options{Columns: []string{"t"}, Stored: []string{"body"}}, name, text).warnings)
	}
}
