package input

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestErrorsNameThePlaceTheCauseAndTheFlag(t *testing.T) {
	cut := func(data string) string { return data[:len(data)-3] }
	byID, small := Options{ID: "id"}, Options{MaxDocumentBytes: 10}
	twoNames := Options{Header: []string{"a", "b"}}
	var manyKeys strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&manyKeys, `{"k%d":1}`, i)
	}
	tests := []struct {
		name, text string
		options    Options
		want       string // a regular expression
	}{
		{"a.gz", cut(gzipped(cleanLines)), Options{}, `^"a.gz": the gzip data is damaged: it is cut short`},
		{"a.jsonl.gz", "", Options{}, `cut short`},
		{"a.gz", gzipped(cleanLines)[:1], Options{}, `cut short`},
		{"a.gz", gzipped(cleanLines)[:5], Options{SkipBad: true}, `cut short`},
		{"a.gz", gzipped(cleanLines) + "trailing junk", Options{}, `gzip data is damaged`},
		{"a.zst", cut(zstded(cleanLines)), Options{}, `zstd data is damaged: it is cut short`},
		{"a.zst", zstded(strings.Repeat("x\n", 1<<18), zstd.WithWindowSize(16<<20)), Options{Memory: 2 << 20}, `window of more than 8.0 MiB; raise --memory`},
		{"a.xlsx", "PK\x03\x04rest", Options{}, `zip archive.*unzip`},
		{"a.bin", strings.Repeat("\x01\xfe\x00\x00x", 50), Options{}, `binary data`},
		{"-", "PAR1\x15rest", Options{}, `^standard input: .*pipe`},
		{"a.parquet", "text", Options{}, `no Parquet file`},
		{"a.txt", "short\n0123456789x\n", small, `^"a.txt", line 2: .*limit of 10 B.*--max-document-bytes`},
		{"a.txt", "text\n", Options{Columns: []string{"title"}}, `"title".*only "body".*--input-format`},
		{"a.txt", "text\n", byID, `--id names "id".*no fields`},

		{"a.jsonl", "{\"a\":\"x\"}\n\n{\"a\":x}\n", Options{}, `^"a.jsonl", line 3: invalid JSON.*'x'.*--skip-bad`},
		{"a.jsonl", "{\n\"a\":\"x\"\n}\n{\n\"a\" 1}", Options{}, `line 4: .*a colon.* on line 5`},
		{"a.jsonl", `{"a":"x"}{"a":"y`, Options{}, `ends in the middle`},
		{"a.jsonl", `{"a":"x"} 12 `, Options{}, `not a JSON object`},
		{"a.jsonl", `{"a":"0123"}`, small, `--max-document-bytes`},
		{"a.json", `[{"a":"x"},`, Options{SkipBad: true}, `array is not closed`},
		{"a.json", `[{"a":"x"} {"a":"y"}]`, Options{}, `expected a comma`},
		{"a.json", `[{"a":x},{"a":"y"}]`, Options{SkipBad: true}, `invalid JSON`},
		{"a.jsonl", cleanJSON, Options{Columns: []string{"text"}}, `no record has a field "text".*"id", "title", "body", "year"`},
		{"a.jsonl", cleanJSON, Options{ID: "key"}, `line 1: .*no id.*"key".*"id", "title"`},
		{"a.jsonl", cleanJSON, Options{ID: "key", SkipBad: true}, `no record has a field "key"`},
		{"a.jsonl", cleanJSON + `{"id":null}`, byID, `line 4: .*no id`},
		{"a.jsonl", `{"id":["a","b"]}`, byID, `"id" has 2 values`},
		{"a.jsonl", `{"n":1}`, Options{}, `no field holds text.*--columns.*"n"`},
		{"a.jsonl", manyKeys.String(), Options{}, `more distinct keys than the limit.*--columns`},

		{"a.csv", cleanCSV, Options{Columns: []string{"text"}}, `line 1: no record has a field "text".*"id", "title"`},
		{"a.tsv", "1\tx\n", byID, `line 1: no record has a field "id".*--header`},
		{"a.csv", "x,y,z\n", twoNames, `line 1: split at ',', --header has 2 fields and this row 3`},
		{"a.tsv", "1\tx, y\tz\n", twoNames, `line 1: split at '\\t', --header has 2 fields and this row 3`},
		{"-", "1\tFox\tred, and quick\n", twoNames, `split at '\\t', --header has 2 fields and this row 3`},
		{"-", "1\tred, fox\n2\tblue, sea\nno tab, here\n", twoNames, `line 3: split at '\\t'`},
		{"a.csv", `1,"Fox, red","runs; jumps"`, twoNames, `split at ',', --header has 2 fields and this row 3`},
		{"a.csv", "1,Fox,runs; jumps\n", twoNames, `both ',' and ';'.*--delimiter`},
		{"a.jsonl", cleanJSON, twoNames, `--header is for CSV and TSV.*JSON`},
		{"a.parquet", "PAR1\x15rest", twoNames, `--header is for CSV and TSV.*Parquet`},
		{"a.csv", cleanCSV + "d,x\n", Options{}, `^"a.csv", line 6: .*4 fields and this row 2.*--delimiter`},
		{"a.csv", cleanCSV + "d,x,y,1,2\n", Options{}, `line 6: .*this row 5`},
		{"a.csv", cleanCSV + " ,x,y,1\n", byID, `line 6: .*no id`},
		{"a.csv", "a,b\n1,\"x\n2,y\n", Options{}, `line 2: .*not closed.*--quotes none`},
		{"a.csv", "a,b\n1,\"x\n2,\"y\"\n", Options{}, `line 2: .*not closed`},
		{"a.csv", "a,b;c\nx,y;z\n", Options{}, `line 1: both ',' and ';'.*--delimiter`},
		{"a.csv", "a,,c\nx,y,z\n", Options{}, `field 2 of the header has no name.*--columns`},
		{"a.csv", "a,b\nx,\xef\xee\xf0\xf2\n", Options{}, `line 2: .*--encoding`},
		{"a.csv", "a,b\n" + strings.Repeat("x,y\n", 100_000) + "x,\xef\xee\xf0\xf2\n", Options{}, `line 100002: .*--encoding`},
		{"a.tsv", "a\tb\n1\t\"x\n2\ty\"\n", Options{}, `line 2: .*--quotes double or --quotes none`},
	}
	for _, test := range tests {
		t.Run(test.want, func(t *testing.T) {
			got := readFile(t, test.options, test.name, test.text)
			require.Error(t, got.err)
			assert.Regexp(t, test.want, got.err.Error())
		})
	}
}

func TestCompressedDataCutAnywhereIsAnError(t *testing.T) {
	named := compress(cleanLines, func(w io.Writer) io.WriteCloser {
		member := gzip.NewWriter(w)
		member.Name = "a.txt"
		member.Comment = "a comment"
		member.Extra = []byte("extra")
		return member
	})
	const magicBytes = 4
	for codec, member := range map[string]string{"gzip": named, "zstd": zstded(cleanLines)} {
		for length := magicBytes; length < 2*len(member); length++ {
			got := read(Options{Stdin: strings.NewReader((member + member)[:length]), Threads: 1}, stdinPath)
			assert.Equal(t, length == len(member), got.err == nil, "%s cut to %d of twice %d bytes", codec, length, len(member))
		}
	}
}

func TestCheckRefusesWrongOptions(t *testing.T) {
	for flag, o := range map[string]Options{
		"--input-format":       {Format: "xml"},
		"--encoding":           {Encoding: "ebcdic"},
		"--delimiter":          {Delimiter: "::"},
		"--quotes":             {Quotes: "single"},
		"--header ends":        {Header: []string{"a", ""}},
		"--header is":          {Format: FormatLines, Header: []string{"a"}},
		"--columns holds":      {Columns: []string{"a", ""}},
		"twice":                {Columns: []string{"a", "a"}},
		"--id":                 {Format: FormatLines, ID: "id"},
		"--max-document-bytes": {MaxDocumentBytes: -1},
	} {
		assert.ErrorContains(t, o.Check(), flag)
	}
	assert.NoError(t, Options{Format: FormatFiles, ID: "path", Encoding: "latin1", Delimiter: `\t`}.Check())
}

func TestSkipBadGoesOnAndCounts(t *testing.T) {
	long := strings.Repeat("x", 1<<20)
	for name, text := range map[string]string{
		"a.txt":         "a\n" + long + "\nb\n" + long[:101] + "\nc\n",
		"a.jsonl":       `{"t":"a"}` + "\n" + `{"t":"cut` + "\n" + `{"t":"b"}` + "\n" + `{"t":"` + long + "\"}\n" + `{"t":"c"}`,
		"log.jsonl":     `{"t":"a"}` + "\n[INFO] up\n" + `{"t":"b"}` + "\n" + `{"t":` + "\n" + `{"t":"c"}`,
		"printed.jsonl": "{\"t\":\"a\"}\n{\n  \"t\": oops,\n  \"u\": [\n    {\"t\":\"inner\"}\n  ]\n}\n{\n  \"t\":\"b\"\n}\n7\n{\"t\":\"c\"}",
		"a.json":        `[{"t":"a"},null,{"t":"b"},7,{"t":"c"}]`,
		"a.csv":         "t,n\na,1\nshort\nb,2\n\"open,3\nc,4\n",
	} {
		t.Run(name, func(t *testing.T) {
			got := readFile(t, Options{SkipBad: true, MaxDocumentBytes: 100}, name, text)
			require.NoError(t, got.err)
			assert.Equal(t, column("a", "b", "c"), got.Rows)
			assert.Equal(t, Stats{Records: 3, TextBytes: 3, SkippedBad: 2}, got.stats)
			assert.Equal(t, 2, strings.Count(got.warnings, "skipped: "))
		})
	}
}

func TestWarningsOfOneKindAreLimited(t *testing.T) {
	got := readFile(t, Options{SkipBad: true}, "a.jsonl", `{"t":"a"}`+strings.Repeat("\noops", 50))
	assert.EqualValues(t, 50, got.stats.SkippedBad)
	assert.Equal(t, maxWarningsOfAKind+1, strings.Count(got.warnings, "\n"))
}

func TestEndlessRecordsAreRefused(t *testing.T) {
	member := gzipped(strings.Repeat("x", 1<<20))
	for format, start := range map[string]string{FormatAuto: "", FormatJSONL: `{"a":"`, FormatCSV: "a,b\n1,\"", FormatFiles: ""} {
		bomb := io.MultiReader(strings.NewReader(gzipped(start)), &endless{text: member})
		got := read(Options{Format: format, Stdin: bomb, MaxDocumentBytes: 8 << 20}, stdinPath)
		assert.ErrorContains(t, got.err, "limit of 8.0 MiB, which --max-document-bytes raises", format)
	}
}

func TestDeepJSONIsRefused(t *testing.T) {
	for _, opening := range []string{"[", `{"a":`, `[{"a":`} {
		for _, name := range []string{"a.json", stdinPath} {
			got := readFile(t, Options{}, name, strings.Repeat(opening, 1_000_000))
			assert.ErrorContains(t, got.err, "limit of 1000 levels", "%s in %s", opening, name)
		}
	}
}
