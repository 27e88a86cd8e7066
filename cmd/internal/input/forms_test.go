package input

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	cleanLines = "Harbour café\n\n„groß“ – 5 €\n"
	cleanJSON  = `{"id":"a","title":"Harbour café","body":"Ships wait, the lights stay on","year":1901}
{"id":"b","title":"","body":"Two\nlines","year":1902}
{"id":"c","title":"A 5\" nail","body":"„groß“ – 5 €","year":1903}
`
	cleanCSV = `id,title,body,year
a,Harbour café,"Ships wait, the lights stay on",1901
b,,"Two
lines",1902
c,"A 5"" nail",„groß“ – 5 €,1903
`
)

var cleanRecords = content{
	Columns: []string{"title", "body"},
	IDs:     []string{"a", "b", "c"},
	Rows: [][]string{
		{"Harbour café", "Ships wait, the lights stay on"},
		{"", "Two\nlines"},
		{`A 5" nail`, "„groß“ – 5 €"},
	},
}

func replace(text string, oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace(text)
}

func separatedBy(delimiter string) string { return replace(cleanCSV, ", ", ", ", ",", delimiter) }

// waysToSave apply to text of any format.
var waysToSave = map[string]func(string) string{
	"clean":            func(s string) string { return s },
	"byte-order mark":  func(s string) string { return "\ufeff" + s },
	"UTF-16LE":         func(s string) string { return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), s) },
	"UTF-16BE":         func(s string) string { return encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), s) },
	"UTF-16LE no mark": func(s string) string { return encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), s) },
	"UTF-16BE no mark": func(s string) string { return encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s) },
	"UTF-32":           func(s string) string { return encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), s) },
	"Windows-1252":     func(s string) string { return encoded(charmap.Windows1252, s) },
	"CRLF":             func(s string) string { return replace(s, "\n", "\r\n") },
	"CR":               func(s string) string { return replace(s, "\n", "\r") },
	"mixed line ends":  func(s string) string { return strings.Replace(s, "\n", "\r\n", 1) },
	"no final newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
	"gzip":             gzipped,
	"gzip members":     func(s string) string { return gzipped(s[:12]) + gzipped("") + gzipped(s[12:]) },
	"zstd":             func(s string) string { return zstded(s) },
	"zstd frames":      func(s string) string { return "\x50\x2a\x4d\x18\x01\x00\x00\x00x" + zstded(s[:12]) + zstded(s[12:]) },
}

func TestEveryFormatInEveryWayToSaveIt(t *testing.T) {
	lines := content{Columns: []string{"body"}, Rows: column("Harbour café", "", "„groß“ – 5 €")}
	fields := Options{Columns: cleanRecords.Columns, ID: "id"}
	formats := []struct {
		name, text string
		options    Options
		want       content
	}{
		{"a.txt", cleanLines, Options{}, lines},
		{"a.jsonl", cleanJSON, fields, cleanRecords},
		{"a.CSV", cleanCSV, fields, cleanRecords},
		{"a.tsv", separatedBy("\t"), fields, cleanRecords},
	}
	for _, format := range formats {
		for way, save := range waysToSave {
			t.Run(format.name+" "+way, func(t *testing.T) {
				for _, name := range []string{format.name, format.name + ".gz", "unnamed.txt", stdinPath} {
					got := readFile(t, format.options, name, save(format.text))
					require.NoError(t, got.err, name)
					assert.Equal(t, format.want, got.content, name)
					assert.Equal(t, way == "Windows-1252", got.warnings != "", got.warnings)
				}
			})
		}
	}
}

func TestFormsOfRecords(t *testing.T) {
	header, rows, _ := strings.Cut(cleanCSV, "\n")
	objects := strings.Split(strings.TrimSpace(cleanJSON), "\n")
	forms := map[string]string{
		"semicolons.csv":         separatedBy(";"),
		"tabs.csv":               separatedBy("\t"),
		"bars.csv":               separatedBy("|"),
		"commas.tsv":             cleanCSV,
		"sep line.csv":           "sep=;\r\n" + separatedBy(";"),
		"odd sep line.csv":       "\"SEP=^\"\n" + separatedBy("^"),
		"padded.csv":             separatedBy(", "),
		"bare stray quote.csv":   replace(cleanCSV, `"A 5"" nail"`, `A 5" nail`),
		"trailing separator.csv": replace(cleanCSV, "year\n", "year,\n", "1\n", "1,\n", "2\n", "2,\n", "3\n", "3,\n"),
		"trailing in rows.csv":   replace(cleanCSV, "1\n", "1,\n", "2\n", "2,\n", "3\n", "3,\n"),
		"trailing in header.csv": header + ",\n" + rows,
		"title.csv":              "Harbour report\n" + cleanCSV,
		"padded title.csv":       "Harbour report,,,\n,,,\n" + cleanCSV,
		"title with comma.csv":   "Harbour report, May\n\n" + cleanCSV,
		"comma title no gap.csv": "Harbour report, May\n" + cleanCSV,
		"two marks.csv":          "\ufeff\ufeff" + cleanCSV,
		"title of semicolon.csv": "Harbour report, May\n" + separatedBy(";"),
		"title named body.csv":   "Body\n\n" + cleanCSV,
		"comments.csv":           "# Exported: today, at noon\n# Source: quay\n" + cleanCSV,
		"empty rows above.csv":   "\n \n,,,\n" + cleanCSV,
		"empty rows between.csv": replace(cleanCSV, "1901\n", "1901\n\n,,,\n  \n") + "\n,,,\n",
		"header case.csv":        "ID,Title,BODY,Year\n" + rows,
		"header spaces.csv":      " id ,title , body,year\n" + rows,
		"quoted header.csv":      `"id","title","body","year"` + "\n" + rows,
		"decimal commas.csv":     replace(separatedBy(";"), "190", "1,90"),
		"not a number.csv":       replace(cleanCSV, "1902", "NaN"),

		"escapes.jsonl":      replace(cleanJSON, "é", `\u00e9`, "€", `\u20AC`, `"title"`, `"t\u0069tle"`),
		"blank lines.jsonl":  "\n" + replace(cleanJSON, "\n", "\n \n\r\n"),
		"printed.jsonl":      replace(cleanJSON, "{", "{\n  ", `",`, "\",\n  ", `":`, `": `, "}", "\n}"),
		"one line.jsonl":     replace(cleanJSON, "\n", ""),
		"joined files.jsonl": replace(cleanJSON, "{", "\ufeff{"),
		"null.jsonl":         replace(cleanJSON, `""`, "null"),
		"missing.jsonl":      replace(cleanJSON, `"title":"",`, ""),
		"key order.jsonl":    replace(cleanJSON, `"id":"b",`, "", "1902", `1902,"id":"b"`),
		"not a number.jsonl": replace(cleanJSON, "1901", "NaN", "1902", "-Infinity"),
		"array.json":         "[" + strings.Join(objects, ",") + "]",
		"printed array.json": "[\n  " + strings.Join(objects, ",\n  ") + "\n]\n",
		"two arrays.json":    "[" + objects[0] + "]\n[]\n[" + objects[1] + "," + objects[2] + "]",
		"array.txt":          "[" + strings.Join(objects, ",") + "]",
		"objects.txt":        cleanJSON,
	}
	for name, text := range forms {
		t.Run(name, func(t *testing.T) {
			for _, columns := range [][]string{cleanRecords.Columns, nil} {
				got := readFile(t, Options{Columns: columns, ID: "id"}, name, text)
				require.NoError(t, got.err, "columns %q", columns)
				assert.Equal(t, cleanRecords, got.content, "columns %q", columns)
			}
		})
	}
}

func TestLinesOfManyMegabytes(t *testing.T) {
	long := strings.Repeat(`café "au" lait, `, 200_000)
	for name, text := range map[string]string{
		"first.txt": long + "\nshort\n",
		"cr.txt":    long + "\rshort\r",
		"a.jsonl":   `{"body":"` + replace(long, `"`, `\"`) + `"}{"body":"short"}`,
		"a.csv":     "body\n\"" + replace(long, `"`, `""`) + "\"\nshort",
	} {
		got := readFile(t, Options{}, name, text)
		require.NoError(t, got.err, name)
		assert.True(t, assert.ObjectsAreEqual(column(long, "short"), got.Rows), name)
	}
}

func TestWhatIsReadAndSaid(t *testing.T) {
	body := Options{Columns: []string{"body"}}
	ascii := strings.Repeat("x", 300_000)
	tests := []struct {
		name, text string
		options    Options
		want       [][]string
		warning    string
	}{
		{"control bytes.txt", "a\x00b\rc\x1b\n\n \n", Options{}, column("a\x00b\rc\x1b", "", " "), ""},
		{"stray byte.txt", "é é\na\xffb\n", Options{}, column("é é", "a\xffb"), "line 2: some bytes are not UTF-8"},
		{"named utf-8.txt", "a\xffb\n", Options{Encoding: "UTF-8"}, column("a\xffb"), ""},
		{"late 1252.txt", ascii + "\ncaf\xe9", Options{}, column(ascii, "café"), "line 2: the text is not UTF-8, and is read as Windows-1252"},
		{"late utf-8.txt", "caf\xe9\n" + ascii + "\nZoë’s 港口", Options{}, column("café", ascii, "Zoë’s 港口"), "Windows-1252"},
		{"unknown page.txt", "a\n\xef\xee\xf0\xf2\n", Options{}, column("a", "\xef\xee\xf0\xf2"), "line 2: indexed byte for byte"},
		{"named page.txt", encoded(japanese.ShiftJIS, "港の灯"), Options{Encoding: "cp932"}, column("港の灯"), ""},
		{"cut utf-16.txt", "\xff\xfea\x00b", Options{}, column("a\ufffd"), "U+FFFD"},
		{"cr then lf.txt", "a\r" + ascii + "\nb\r\nc", Options{}, column("a", ascii, "b", "c"), "line 2: this line ends in LF"},
		{"braces.txt", "{not json}\n{\"a\":1}\n", Options{}, column("{not json}", `{"a":1}`), ""},
		{"log.txt", "[1] up\n[2] down\n", Options{}, column("[1] up", "[2] down"), ""},
		{"prose.txt", "mind, body, soul\nand more\n", body, column("mind, body, soul", "and more"), ""},
		{"table.txt", "a,b\n1,2\n3,4\n", Options{}, column("a,b", "1,2", "3,4"), "looks like a table"},
		{"asked table.txt", "a\tBody\n1\tx\n", body, column("x"), ""},
		{"overruled.jsonl", `{"a":"b"}`, Options{Format: FormatLines}, column(`{"a":"b"}`), ""},

		{"pairs.jsonl", `{"a":"\ud83d\udea2 \ud83d! \udea2\/"}`, Options{}, column("🚢 \ufffd! \ufffd/"), ""},
		{"spelling.jsonl", `{"body":1.50e3}{"body":true}{"body":[1,null,["a\tb"],"c"]}{}`, body, column("1.50e3", "true", "1 a\tb c", ""), ""},
		{"nested.jsonl", `{"a":{"b":"x","c":[{"d":"y"},{"d":"z"}]}}{"a.b":"w"}`, Options{Columns: []string{"a.b", "a.c.d", "a"}},
			[][]string{{"x", "y z", "x y z"}, {"w", "", "w"}}, ""},
		{"long list.jsonl", `{"a":[` + strings.Repeat(`"\u00e9",`, 5000) + `"z"]}`, Options{}, column(strings.Repeat("é ", 5000) + "z"), ""},
		{"wrapper.json", `{"items":[{"t":"x"},{"t":"y"}]}`, Options{}, column("x y"), `each element of "items"`},
		{"numbers.jsonl", `{"a":"x","n":1}`, Options{}, column("x"), `not indexed unless --columns names them: "n"`},
		{"empty.jsonl", "", body, nil, "no records"},
		{"empty array.json", " [ ]\n", Options{}, nil, "no records"},

		{"header only.csv", "a,b\n", Options{}, nil, "no records"},
		{"one column.csv", "body\nships, boats\n\"\"\n\"a, b\"\n", body, column("ships, boats", "", "a, b"), ""},
		{"index.csv", ",body\n0,x\n1,y\n", Options{}, column("x", "y"), `"column_1"`},
		{"twice.csv", "a,A\nx,y\n", Options{}, column("x y"), ""},
		{"exact name.csv", "Body,body\nx,y\n", body, column("y"), ""},
		{"no header.csv", "1,x\n2,y\n", Options{}, column("y"), "looks like data"},
		{"header again.csv", "a,body\na,body\n", body, column("body"), "line 2: this row repeats the header"},
		{"title.csv", "Report\n\na,body\n1,x\n", body, column("x"), "line 3: this is taken as the header"},
		{"wide title.csv", "Sales report, May\n\na,b\nx,y\n", Options{}, [][]string{{"x", "y"}}, "line 3: this is taken as the header"},
		{"unsure title.csv", "Sales,May\n\na,b\nx,y\n", Options{}, [][]string{{"a", "b"}, {"x", "y"}}, "may be a title above one on line 3"},
		{"sparse.csv", "Report,\na,b\nx,\ny,\n", Options{}, [][]string{{"x", ""}, {"y", ""}}, "line 2: this is taken as the header"},
		{"spaced out.csv", "review text\n\nx\n\ny\n", Options{}, column("x", "y"), ""},
		{"one column.txt", "Body\nx, y\nz\n", body, column("x, y", "z"), ""},
		{"word list.txt", "body\nx\n", Options{}, column("body", "x"), ""},
		{"no text.gz", gzipped(""), Options{}, nil, "no records"},
		{"strays.csv", `body,n
"the "best" one",1
"Hello" she said,2
"a 5" nail, bent",3
"say "hi", then go",4
`, body, column(`the "best" one`, `"Hello" she said`, `a 5" nail, bent`, `say "hi", then go`), ""},
		{"open quote.tsv", "n\tbody\n1\t\"Hello\n2\tsay \"hi\" now\n3\t\"bye\n", body, column(`"Hello`, `say "hi" now`, `"bye`), ""},
		{"no quotes.tsv", "n\tbody\n1\t\"a\n2\tb\"\n", Options{Columns: body.Columns, Quotes: QuotesNone}, column(`"a`, `b"`), ""},
		{"quotes.tsv", "n\tbody\n1\t\"a\n2\tb\"\n", Options{Columns: body.Columns, Quotes: QuotesDouble}, column("a\n2\tb"), ""},
		{"given header.csv", "ships,boats\nx,y\n", Options{Header: []string{"a", "b"}}, [][]string{{"ships", "boats"}, {"x", "y"}}, ""},
		{"given header.txt", "1\tships, boats\n\n2\ty\n", Options{Header: []string{"n", "body"}, Columns: body.Columns}, column("ships, boats", "y"), ""},
		{"given below sep.csv", "sep=;\nx,y;z\n", Options{Header: []string{"a", "b"}}, [][]string{{"x,y", "z"}}, ""},
		{"given quotes.csv", `x,"y; z"`, Options{Header: []string{"a", "b"}}, [][]string{{"x", "y; z"}}, ""},
		{"given braces.txt", "{}\tx\n", Options{Header: []string{"a", "b"}}, [][]string{{"{}", "x"}}, ""},
		{"given one name.csv", "x\n\"y, z\"\n", Options{Header: body.Columns}, column("x", "y, z"), ""},
		{"given twice.csv", "\na,b\nx,y\n", Options{Header: []string{"a", "b"}}, [][]string{{"a", "b"}, {"x", "y"}}, "line 2: this row repeats the header"},
		{"settled.csv", "a,b;c\nx,y;z\n", Options{Delimiter: "semicolon"}, [][]string{{"x,y", "z"}}, ""},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got := readFile(t, test.options, test.name, test.text)
			require.NoError(t, got.err)
			assert.Equal(t, test.want, got.Rows)
			assert.NotEmpty(t, got.Columns)
			assert.Contains(t, got.warnings, test.warning)
			assert.Equal(t, test.warning == "", got.warnings == "", got.warnings)
		})
	}
}

func TestFieldsThatTurnUpLate(t *testing.T) {
	for name, text := range map[string]string{
		"a.jsonl": strings.Repeat(`{"a":"x","n":1}`+"\n", 201) + `{"a":"x","n":"one"}` + "\n" + `{"a":"x","n":2}`,
		"a.csv":   "a,n\n" + strings.Repeat("x,1\n", 200) + "x,one\nx,2\n",
	} {
		got := readFile(t, Options{}, name, text)
		require.NoError(t, got.err)
		assert.Equal(t, []string{"a", "n"}, got.Columns)
		assert.Equal(t, [][]string{{"x", ""}, {"x", "one"}, {"x", "2"}}, got.Rows[len(got.Rows)-3:])
		assert.Contains(t, got.warnings, `line 202: "n" holds text for the first time`)
	}

	text := strings.Repeat(`{"a":"x"}`, 200) + `{"b":"y"}`
	for _, columns := range [][]string{nil, {"a", "b"}} {
		got := readFile(t, Options{Columns: columns}, "a.jsonl", text)
		require.NoError(t, got.err)
		assert.Equal(t, []string{"", "y"}, got.Rows[200])
	}
}
