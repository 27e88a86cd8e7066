package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// vectors returns records with weights, and the same with each term repeated in a text.
func vectors(first, end int) (weighted, repeated string) {
	var w, r strings.Builder
	for i := first; i < end; i++ {
		rng := testutil.Rand(i)
		var members []string
		var text strings.Builder
		for range rng.IntN(40) {
			term := fmt.Sprintf([]string{"##T%d", "a.%d", `\u00e9\"%d`}[rng.IntN(3)], rng.IntN(20_000))
			weight := rng.IntN(4)
			members = append(members, fmt.Sprintf([]string{`"%s":%d`, `"%s": %d`, `"%s":%d.0`}[rng.IntN(3)], term, weight))
			text.WriteString(strings.Repeat(term+" ", weight))
		}
		const record = `{"id":"d%d","m":{"v\u0065ctor":%s},"contents":"Ships %d"}` + "\n"
		fmt.Fprintf(&w, record, i, "{"+strings.Join(members, ",")+"}", i%9)
		fmt.Fprintf(&r, record, i, `"`+text.String()+`"`, i%9)
	}
	return w.String(), r.String()
}

func TestWeightsGiveTheBlobOfRepeatedTerms(t *testing.T) {
	weighted, repeated := vectors(0, 8000) // more keys than there may be fields, and several chunks
	array := "[" + strings.ReplaceAll(strings.TrimSpace(weighted), "\n", ",") + "]"
	ftsblob := inFolder(t, map[string]string{"w.jsonl": weighted, "array.json": array, "r.jsonl": repeated})
	const asText = "build r.jsonl -o - --id id --analyzer english,m.vector=whitespace "
	for flags, textFlags := range map[string]string{
		"w.jsonl --threads 1": "",
		"array.json":          "",
		"w.jsonl --threads 3 --positions --store":     "--positions=contents --store=contents",
		"w.jsonl --threads 3 --columns contents":      "--columns contents,m.vector",
		"w.jsonl --columns m.vector --store=contents": "--columns m.vector --store=contents",
	} {
		got := ftsblob.OK("build -o - --id id --weights m.vector --analyzer english " + flags)
		require.True(t, ftsblob.OK(asText+textFlags).Out == got.Out, flags)
		assert.NotContains(t, got.Err, "warning", flags)
	}
	requireRefusal(t, ftsblob, "build w.jsonl -o out.fts", 1, "maps terms to weights, name it in --weights")
}

func TestAddResumesWithWeights(t *testing.T) {
	first, _ := vectors(0, 50)
	all, _ := vectors(0, 120)
	ftsblob := inFolder(t, map[string]string{"w.jsonl": first})
	const flags = "w.jsonl --id id --weights m.vector --positions --store"
	ftsblob.OK("add index --segment-docs 20 " + flags)
	overwrite(t, "w.jsonl", all)
	assert.Contains(t, ftsblob.OK("add index "+flags).Err, "follows its first 50 records")
	ftsblob.OK("add index w.jsonl --id id --weights m.vector")
	requireOneBuild(t, ftsblob, flags)

	requireRefusal(t, ftsblob, "add index w.jsonl --id id", 1, `built with --weights "m.vector"`)
	overwrite(t, "w.jsonl", strings.Replace(all, ":2,", ":3,", 1))
	requireRefusal(t, ftsblob, "add index "+flags, 1, "the input has changed")
}

func TestBadWeightsNameRecordAndTerm(t *testing.T) {
	const good = `{"id":"a","v":{"x":1}}` + "\n" + `{"id":"b","v":null}` + "\n" + `{"id":"c"}` + "\n"
	ftsblob := inFolder(t, map[string]string{"good.jsonl": good})
	want := ftsblob.OK("build good.jsonl --id id --weights v -o -").Out
	for vector, cause := range map[string]string{
		`{"y":1,"z":0.57}`:        `the term "z" has the weight 0.57, which is not whole; a weight is a frequency, so quantize`,
		`{"z":-3}`:                `the term "z" has the weight -3, which is negative; a weight is a frequency, so quantize`,
		`{"z":"3"}`:               `the term "z" has the weight "\"3\"", which is not a number`,
		`{"z":{"w":3}}`:           `the term "z" has the weight "{\"w\":3}", which is not a number`,
		`{"z":1e10}`:              `the term "z" has the weight 1e10, which is above the limit`,
		`{"y":4e9,"z":4e9}`:       `the term "z" brings the sum of the weights past the limit`,
		`[{"token":5,"count":3}]`: "the field of --weights must map terms to weights",
		`"y z"`:                   "the field of --weights must map terms to weights",
	} {
		overwrite(t, "bad.jsonl", `{"v":`+vector+`,"id":"d"}`+"\n"+good)
		requireRefusal(t, ftsblob, "build bad.jsonl --id id --weights v -o out.fts", 1, `line 1: in the record "d", `+cause)
		assert.Equal(t, want, ftsblob.OK("build bad.jsonl --id id --weights v --skip-bad -o -").Out)
	}
}

func TestWeightsRefuseWhatCannotWork(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": `{"t":"x","v":{"new york":1}}`, "a.csv": "t,v\nx,y\n", "a.txt": "x\n"})
	for args, want := range map[string]string{
		"a.jsonl --positions=v":        "whose terms have no order",
		"a.jsonl --store=v":            "no text to keep",
		"a.jsonl --analyzer v=english": "whose terms are not analyzed",
		"a.jsonl --id v":               "--weights reads terms there",
		"a.jsonl --columns v.x":        "reads as terms",
		"a.jsonl --weights=":           "--weights is empty",
		"a.csv --input-format csv":     "--weights is for JSON and Parquet",
	} {
		requireRefusal(t, ftsblob, "build -o out.fts --weights v "+args, 2, want)
	}
	requireRefusal(t, ftsblob, "build -o out.fts --weights v a.csv", 1, "--weights is for JSON and Parquet")
	requireRefusal(t, ftsblob, "build -o out.fts --weights v a.txt", 1, "--weights is for JSON and Parquet")
	requireRefusal(t, ftsblob, "build -o out.fts --weights w a.jsonl", 1, `no record has a field "w"`)
	assert.Contains(t, ftsblob.OK("build -o out.fts --weights v a.jsonl").Err, `such as "new york", are indexed whole`)
	assert.Equal(t, []string{"new york"}, termsOfColumn(t, "out.fts", "v"))
}

type vectorRow[V any] struct {
	ID     string `json:"id"     parquet:"id"`
	Vector V      `json:"vector" parquet:"vector"`
}

// writeRows writes the same vectors to in.parquet, in small pages, and to in.jsonl.
func writeRows[V any](t *testing.T, vectors ...V) {
	var rows []vectorRow[V]
	var table, lines bytes.Buffer
	for i := range 300 {
		rows = append(rows, vectorRow[V]{fmt.Sprint("d", i), vectors[i%len(vectors)]})
		require.NoError(t, json.NewEncoder(&lines).Encode(rows[i]))
	}
	require.NoError(t, parquet.Write(&table, rows, parquet.PageBufferSize(100), parquet.MaxRowsPerRowGroup(170)))
	overwrite(t, "in.parquet", table.String())
	overwrite(t, "in.jsonl", lines.String())
}

func TestParquetMapsGiveTheBlobOfJSON(t *testing.T) {
	ftsblob := inFolder(t, nil)
	const build = "build --id id --weights vector -o - "
	requireSame := func(flags string) {
		require.True(t, ftsblob.OK(build+"in.jsonl"+flags).Out == ftsblob.OK(build+"in.parquet"+flags).Out)
	}
	writeRows(t, map[string]int32{"##ing": 57, "a.b": 212, "none": 0}, nil, map[string]int32{"x": 1})
	requireSame("")
	writeRows(t, map[int64]uint64{2054: 4e9, 7: 1})
	requireSame("")
	writeRows(t, map[string]float32{"a": 57, "b": 3}, map[string]float32{"a": 1, "b": 0.5, "c": 2})
	requireSame(" --skip-bad")
	requireRefusal(t, ftsblob, build+"in.parquet", 1, `row 2: in the record "d1", the term "b" has the weight 0.5, which is not whole`)

	writeRows(t, map[string]int32{"a": 2})
	want := ftsblob.OK(build + "in.jsonl").Out
	writeRows(t, `{"a": 2}`)
	require.True(t, want == ftsblob.OK(build+"in.parquet").Out)

	type valueFirst struct {
		Value int32  `parquet:"value"`
		Key   string `parquet:"key"`
	}
	type row struct {
		ID     string       `parquet:"id"`
		Vector []valueFirst `parquet:"vector,list"`
	}
	require.NoError(t, parquet.WriteFile("in.parquet", []row{{"d0", []valueFirst{{2, "a"}, {3, "b"}}}}))
	overwrite(t, "in.jsonl", `{"id":"d0","vector":{"a":2,"b":3}}`)
	requireSame("")

	writeRows(t, struct{ Harbour, Ship int32 }{1, 2})
	requireRefusal(t, ftsblob, build+"in.parquet", 1, "is a struct, which is what pyarrow and pandas make of dicts")
	writeRows(t, map[string]string{"a": "2"})
	requireRefusal(t, ftsblob, build+"in.parquet", 1, "are not numbers")
	writeRows(t, []float32{1, 2})
	requireRefusal(t, ftsblob, build+"in.parquet", 1, "must map terms to weights")
}

func TestALargeRecordKeepsAllItsWeights(t *testing.T) {
	var members, text strings.Builder
	for i := range 50_000 { // more than is gathered while it may yet be cut short
		term := fmt.Sprintf("%0*d", 12+i%2*30, i)
		fmt.Fprintf(&members, `"%s":2,`, term)
		fmt.Fprintf(&text, "%s %s ", term, term)
	}
	const record = `{"a":"x\ny","v":%s,"b":"z"}` + "\n"
	ftsblob := inFolder(t, map[string]string{
		"w.jsonl": fmt.Sprintf(record+record, "{"+members.String()+`"last":1}`, `{"next":1}`),
		"r.jsonl": fmt.Sprintf(record+record, `"`+text.String()+`last"`, `"next"`),
	})
	const build = "build -o - --columns a,v,b "
	require.True(t, ftsblob.OK(build+"r.jsonl --analyzer v=whitespace").Out == ftsblob.OK(build+"w.jsonl --weights v").Out)
}

func TestALargeFirstRecordIsNotSaidToLackFields(t *testing.T) {
	large := `{"v":{` + strings.Repeat(`"harbour":1,`, 30_000) + `"last":1},"id":"d1"}` + "\n"
	ftsblob := inFolder(t, map[string]string{"w.jsonl": large + `{"v":{"next":1},"id":"d2"}`})
	assert.NotContains(t, ftsblob.OK("build w.jsonl -o out.fts --id id --weights v").Err, "warning")
	requireRefusal(t, ftsblob, "build w.jsonl -o out.fts --columns id --weights w", 1, `no record has a field "w"`)
}
