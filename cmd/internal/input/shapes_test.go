package input

import (
	"compress/zlib"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADataSetInOneObjectIsToldOf(t *testing.T) {
	for text, want := range map[string]string{
		`{"t":{"0":"x","1":"y"},"u":{"0":"z","1":"w"}}`:                                        `orient="records"`,
		`{"t":{"0":"x","1":"y"}}`:                                                              `orient="records"`,
		`{"d1":{"t":"x"},"d2":{"t":"y"}}`:                                                      `jq -c '.[]'`,
		`{"columns":["t"],"index":[0,1],"data":[["x"],["y"]]}`:                                 `"columns" and "data"`,
		`{"schema":{"fields":[{"n":"i"},{"n":"t"}]},"data":[{"t":"a longer text"},{"t":"y"}]}`: `'.data[]'`,
		`{"took":3,"hits":{"total":{"value":2},"hits":[{"t":"x"},{"t":"y"}]}}`:                 `"hits.hits"`,
		`{"response":{"n":2,"docs":[{"t":"x"},{"t":"y"}]}}`:                                    `'.response.docs[]'`,
		`{"it's":[{"t":"x"},{"t":"y"}]}`:                                                       `"it's" is meant as one, extract that list first, as with jq` + "\n",
		`{"t":["x","y"],"u":["z","w"]}`:                                                        `JSON Lines`,
		`{"d1":"x","d2":"y"}`:                                                                  `JSON Lines`,
	} {
		for name, data := range map[string]string{"a.json": text, "a.JSON.gz": gzipped("\n" + text + "\n"), "a.jsonl": text, "-": text} {
			got := readFile(t, Options{}, name, data)
			require.NoError(t, got.err)
			assert.Equal(t, 1, strings.Count(got.warnings, "the whole file is one record"), text)
			assert.Contains(t, got.warnings, want)
		}
	}

	lacking := readFile(t, Options{ID: "id"}, "a.json", `{"items":[{"id":"x"},{"id":"y"}]}`)
	assert.Error(t, lacking.err)
	assert.Contains(t, lacking.warnings, `"items"`)
	assert.ErrorContains(t, readFile(t, Options{}, "a.json", `[["x"],["y"]]`).err, "but an array; if it holds several")

	inFolder(t, map[string]string{"d/a.json": `{"t":"x"}`, "d/b.json": `{"t":"y"}`, "d/c.json": `{"t":"z"}`})
	assert.Regexp(t, "^[^\n]*a.json.* one record, and so it is with 2 more[^\n]*\n$", mustRead(t, Options{}, "d").warnings)
}

func TestBulkRequests(t *testing.T) {
	const bulk = `{"index":{"_index":"i","_id":"a"}}
{"t":"x"}
{"create":{"_id":7}}
{"t":"y"}
`
	got := readFile(t, Options{ID: "_id"}, "a.ndjson", bulk)
	assert.Equal(t, content{Columns: []string{"t"}, IDs: []string{"a", "7"}, Rows: column("x", "y")}, got.content)
	assert.Empty(t, got.warnings)
	assert.Equal(t, column("x", "y"), readFile(t, Options{}, "-", "{\"index\":{}}\n{\"t\":\"x\"}\n{\"index\":{}}\n{\"t\":\"y\"}").Rows)
	inArray := "[" + strings.ReplaceAll(strings.TrimSpace(bulk), "\n", ",\n") + "]"
	assert.Equal(t, got.content, readFile(t, Options{ID: "_id"}, "a.json", inArray).content)
	assert.ErrorContains(t, readFile(t, Options{}, "a.ndjson", bulk+`{"delete":{"_id":"a"}}`).err, `line 5: this file has the action lines of a bulk request, and "delete"`)
	assert.Equal(t, column("x", "y"), readFile(t, Options{}, "a.jsonl", `{"index":{"id":"x"}}{"index":{"id":"y"}}`).Rows, "these only look like actions")
}

func TestTypedIDsOfMongoDB(t *testing.T) {
	got := readFile(t, Options{ID: "_id"}, "a.json", `{"_id":{"$oid":"65a0"},"t":"x"}{"_id":{"$numberLong":"12"},"t":"y"}{"_id":"plain","t":"z"}`)
	assert.Equal(t, content{Columns: []string{"t"}, IDs: []string{"65a0", "12", "plain"}, Rows: column("x", "y", "z")}, got.content)
}

func TestAFirstRowThatIsDataIsToldOf(t *testing.T) {
	for _, text := range []string{
		"q1\tlow water\nq2\thigh water\n",
		"ham\tsee you\nspam\twin now\nham\tat noon\n",
		"2024-01-05\tfog\n2024-01-06\train\n",
		"https://example.org/a\tTides\nhttps://example.org/b\tRopes\n",
		"doc-a\tShips wait in port\ndoc-b\tFog on the quay\n",
		"alpha\twhat is tide\nbeta\thow ships float\n",
		"ann\twhere the ships wait\nbo\twhen the tide turns\n",
	} {
		assert.Contains(t, readFile(t, Options{}, "a.tsv", text).warnings, "--header", text)
	}
}

func TestOneColumnIsNotSplitAtItsPunctuation(t *testing.T) {
	for _, values := range [][]string{
		{"text", "warm; dry", "cold; wet", "mild; damp"},
		{"note", "a|b", "c|d", "e|f"},
		{"Review", "warm; dry", "plain", "mild; damp; grey"},
	} {
		got := readFile(t, Options{}, "a.csv", strings.Join(values, "\n"))
		assert.Equal(t, column(values[1:]...), got.Rows)
		assert.Empty(t, got.warnings)
	}
}

func TestRecordsThatSpanLinesAreToldOf(t *testing.T) {
	for text, want := range map[string]string{
		"<DOC>\n<DOCNO>1</DOCNO>\n</DOC>\n":                    "markup",
		"<?xml version=\"1.0\"?>\n<feed>\n<entry/>\n":          "markup",
		"<doc id=\"1\" title=\"Tide\">\ntext\n</doc>\n":        "markup",
		"<p>one</p>\n<p>two</p>\n":                             "--strip-html",
		"WARC/1.0\r\nWARC-Type: conversion\r\n":                "WARC",
		"From ann@example.org Mon Jan  5 2026\nSubject: Fog\n": "mailbox",
	} {
		assert.Contains(t, readFile(t, Options{}, "a.txt", text).warnings, want)
	}
}

func TestLinesThatAreNoRecordsAreToldOf(t *testing.T) {
	for text, want := range map[string]string{
		"one\x00two\x00three\x00":                        "zero bytes",
		`["one","two"]`:                                  "JSON array",
		"[\n [1, \"one\"],\n [2, \"two\"]\n]\n":          "JSON array",
		"[" + strings.Repeat(`"one",`, headBytes) + "0]": "JSON array",
		"\x1e{\"t\":1}\n\x1e{\"t\":2}\n":                 "sequence of JSON",
		"1\tone\n2\t\\N\n\\.\n":                          "--header and --escapes",
		"1\tone\\ntwo\n2\tthree\n":                       "--header and --escapes",
	} {
		assert.Contains(t, readFile(t, Options{}, "-", text).warnings, want)
		assert.Empty(t, readFile(t, Options{Format: FormatLines}, "-", text).warnings)
	}
}

func TestANameThatTheContentContradictsIsToldOf(t *testing.T) {
	for _, name := range []string{"a.csv", "a.tsv", "a.jsonl"} {
		assert.Contains(t, readFile(t, Options{}, name, "<!DOCTYPE html>\n<title>404</title>\n").warnings, "this is HTML or XML", name)
	}
	assert.Contains(t, readFile(t, Options{}, "a.csv", twoRecords).warnings, "looks like JSON")
	assert.NotContains(t, readFile(t, Options{Format: FormatCSV}, "a.csv", twoRecords).warnings, "JSON")
}

func TestCodecsWithoutASignatureAreNamed(t *testing.T) {
	for name, data := range map[string]string{
		"part-00000.deflate": compress(twoRecords, func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) }),
		"part-00000.snappy":  "\x00\x00\x00\x04\x00\x00\x00\x06\x04\x0cone\n",
		"part-00000.lz4":     "\x00\x00\x00\x04\x00\x00\x00\x05\x40one\n",
	} {
		inFolder(t, map[string]string{"d/" + name: data, "d/_SUCCESS": ""})
		assert.ErrorContains(t, read(Options{}, "d/"+name).err, "hadoop fs -text", name)
		assert.ErrorContains(t, read(Options{}, "d").err, "hadoop fs -text", name)
	}
}

func TestAFolderOfBlobsIsNoInput(t *testing.T) {
	inFolder(t, map[string]string{"d/a.fts": "FTSBLOB\x00text", "d/b.fts": "FTSBLOB\x00more"})
	assert.ErrorContains(t, read(Options{}, "d").err, `"ftsblob merge"`)
}

func TestCleanFilesDrawNoWarning(t *testing.T) {
	for name, text := range map[string]string{
		"a.jsonl":    `{"t":"<b>x</b> \\N","crew":[{"n":"a"},{"n":"b"}]}` + "\n" + `{"t":"y"}`,
		"a.json":     `[{"t":"x"},{"t":"y"}]`,
		"one.jsonl":  `{"t":"x"}`,
		"paths.tsv":  "name\tpath\nlog\tC:\\temp\\new\nrule\t\\d+\\n\n",
		"quotes.csv": "name,text\nlog,\"ends in \\\"\nsaid,\"a \\\"\"b\"\" c\"\n",
		"codes.csv":  "code,address1,address2\nq1,Quay 4,Flat 2\nq2,Pier 9,Flat 3\n",
		"asked.csv":  "Name,What did you like?\nAnn,the long walk home\nBo,the view of the sea\n",
		"visits.csv": "Name,Reason for the visit\nAnn,Pain in the knee\nBo,Cold and a cough\n",
		"chat.txt":   "<ann> hello\n<bo> hi\n",
		"notes.txt":  "[1] see above\n[2] and below\n",
		"log.txt":    "[\"GET\"] /a\n[\"PUT\"] /b\n\x00\x00\x00\x00\x00",
		"code.txt":   "\tprint(\"a\\n\")\n\tprint(\"b\\n\")\n",
		"text.br":    "only named as Brotli\nand naïve\n",
		"brace.csv":  "{name},text\nAnn,{a}\nBo,{b}\n",
		"orcs.txt":   "ORC and BZh9 are words\nPAR1 too\n",
	} {
		got := readFile(t, Options{}, name, text)
		require.NoError(t, got.err, name)
		assert.Empty(t, got.warnings, name)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a21\nsize 12345\n"
	for head, want := range map[string]string{
		pointer:                                            "Git LFS pointer",
		"FTSBLOB\x00text that follows":                     `"ftsblob merge"`,
		"INFFTS01\x01\x00\x00\x00text":                     `"ftsblob merge"`,
		"ORC\x11\x00\x00\x0a\x06":                          "ORC file; convert it",
		"Obj\x01\x04\x14avro.codec":                        "Avro file; convert it",
		"\xff\xff\xff\xff\x78\x01\x00\x00\x10\x00\x00\x00": "Arrow file; convert it",
		"\x04\x22\x4d\x18\x64\x40":                         "lz4 -d",
	} {
		for _, name := range []string{"data", "a.tsv", "a.jsonl", "a.parquet", "a.jsonl.gz", "-"} {
			assert.ErrorContains(t, readFile(t, Options{SkipBad: true}, name, head).err, want, name)
		}
		assert.ErrorContains(t, readFile(t, Options{Format: FormatCSV}, "a.gz", gzipped(head)).err, want)
	}
	assert.ErrorContains(t, readFile(t, Options{Format: FormatLines}, "a", "FTSBLOB\x00text").err, "merge")

	inFolder(t, map[string]string{"d/a.txt": pointer, "d/b.txt": "text"})
	got := mustRead(t, Options{}, "d")
	assert.Equal(t, []string{"b.txt"}, got.IDs)
	assert.Contains(t, got.warnings, "Git LFS pointer")
}
