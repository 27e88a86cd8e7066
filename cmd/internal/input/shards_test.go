package input

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

func TestShardsAreToldByContent(t *testing.T) {
	columnar := string(must(os.ReadFile("testdata/rows-pyarrow-snappy.parquet")))
	inFolder(t, map[string]string{
		"json/part_00.gz": gzipped(twoRecords), "json/part_01": `{"t":"three"}`, "json/part_02": "", "json/_SUCCESS": "",
		"mixed/a.jsonl": twoRecords, "mixed/b.00001-of-00002": twoRecords,
		"parquet/000000_0":  columnar,
		"tables/part-00000": "a,b\nx,y\nz,w\n",
		"docs/Makefile":     "all: test", "docs/events": twoRecords, "docs/notes": strings.Repeat("words ", 20),
	})
	got := mustRead(t, Options{}, "json")
	assert.Equal(t, column("one", "two", "three"), got.Rows)
	assert.Empty(t, got.warnings)
	assert.Len(t, mustRead(t, Options{}, "mixed").Rows, 4)
	assert.Len(t, mustRead(t, Options{}, "parquet").Rows, 48)
	assert.Contains(t, mustRead(t, Options{}, "tables").warnings, "look like shards")
	documents := mustRead(t, Options{}, "docs")
	assert.Equal(t, []string{"Makefile", "events", "notes"}, documents.IDs)
	assert.Empty(t, documents.warnings)
}

func TestAFolderThatIsNotReadAsMeantIsNeverSilent(t *testing.T) {
	const orc = "ORC\x11\x00\x00\x0a\x06 and its rows"
	inFolder(t, map[string]string{
		"orc/_SUCCESS": "", "orc/part-0.orc": orc,
		"arrow/data.arrow": "ARROW1\x00\x00", "arrow/state.json": `{"a":"b"}`, "arrow/dataset_info.json": `{"a":"b"}`,
		"noted/part-0.orc": orc, "noted/notes.txt": "x",
		"papers/a.pdf": "%PDF-1.7", "papers/b.pdf": "%PDF-1.7", "papers/index.txt": "x",
		"packed/a.lz4": "\x04\x22\x4d\x18 and its blocks", "packed/notes.txt": "x",
		"trec/ap01": "<DOC>\n<DOCNO>1</DOCNO>\n</DOC>\n<DOC>\n<DOCNO>2</DOCNO>\n</DOC>\n", "feeds/a.xml": "<feed><entry>x</entry></feed>",
		"unknown/a": "\x00\x01\x02\x03\x00\xfe\x01", "unknown/_SUCCESS": "",
	})
	for _, o := range []Options{{}, {ID: "id"}} {
		assert.ErrorContains(t, read(o, "orc").err, "ORC")
		assert.ErrorContains(t, read(o, "arrow").err, "Arrow")
	}
	for folder, want := range map[string]string{
		"noted": "ORC", "papers": "pdftotext", "packed": "lz4 -d", "unknown": "passed over", "trec": "many documents", "feeds": "--strip-html",
	} {
		assert.Contains(t, mustRead(t, Options{}, folder).warnings, want)
	}
}

func TestTablesWithALog(t *testing.T) {
	const log = "t/_delta_log/0000000000000000000"
	table := map[string]string{
		"t/old.jsonl": `{"t":"stale"}`, "t/new one.jsonl": twoRecords, "t/uncommitted.jsonl": `{"t":"early"}`,
		log + "0.json": `{"protocol":{"minReaderVersion":1}}` + "\n" + `{"add":{"path":"old.jsonl"}}`,
		log + "1.json": `{"remove":{"path":"old.jsonl"}}` + "\n" + `{"add":{"path":"new%20one.jsonl"}}`,
	}
	inFolder(t, table)
	assert.Equal(t, column("one", "two"), mustRead(t, Options{}, "t").Rows)
	assert.ErrorContains(t, read(Options{Columns: []string{"t"}}, ".").err, "Delta Lake")

	for commit, want := range map[string]string{
		`{"add":{"path":"old.jsonl","deletionVector":{}}}`:                   "deletion vectors",
		`{"add":{"path":"../elsewhere.parquet"}}`:                            "not in the folder",
		`{"metaData":{"configuration":{"delta.columnMapping.mode":"name"}}}`: "other names",
		`{"protocol":{"minReaderVersion":9}}`:                                "later reader",
		`{"add":`:                                                            "version 2 cannot be read",
	} {
		require.NoError(t, os.WriteFile(log+"2.json", []byte(commit), 0o644))
		assert.Regexp(t, "Delta Lake.*"+want, read(Options{}, "t").err)
	}
	require.NoError(t, os.Remove(log+"0.json"))
	assert.ErrorContains(t, read(Options{}, "t").err, "every version")

	for marker, want := range map[string]string{"metadata/v2.metadata.json": "Iceberg", ".hoodie/hoodie.properties": "Hudi"} {
		inFolder(t, map[string]string{"t/data/a.jsonl": twoRecords, "t/" + marker: "{}"})
		assert.ErrorContains(t, read(Options{}, "t").err, want)
	}
}

func TestShardsWhoseFieldsDiffer(t *testing.T) {
	inFolder(t, map[string]string{
		"set/corpus.jsonl": `{"id":"a","title":"x","t":"y"}{"id":"b","title":"x","t":"y"}`, "set/queries.jsonl": `{"id":"q","t":"z"}`,
		"job/part-0.jsonl": `{"t":"x","u":"y"}`, "job/part-1.jsonl": `{"t":"x"}`,
	})
	assert.Regexp(t, `queries.jsonl": its fields differ from those of ".*corpus.jsonl": it lacks "title"`, mustRead(t, Options{}, "set").warnings)
	assert.Empty(t, mustRead(t, Options{}, "job").warnings)
}

func TestPartitionsAreFields(t *testing.T) {
	inFolder(t, map[string]string{
		"run=1/t/lang=en/port=New%20York/a.jsonl":               `{"t":"x"}`,
		"run=1/t/lang=fr/port=__HIVE_DEFAULT_PARTITION__/a.csv": "t\ny\n",
		"run=1/t/lang=it/port=Bari/a.jsonl":                     `{"t":"z","lang":"own"}`,
	})
	got := mustRead(t, Options{}, "run=1/t")
	assert.Equal(t, content{
		Columns: []string{"t", "lang", "port"},
		Rows:    [][]string{{"x", "en", "New York"}, {"y", "fr", ""}, {"z", "own", "Bari"}},
	}, got.content)
	assert.Equal(t, [][]string{{"1", "en"}}, mustRead(t, Options{Columns: []string{"run", "lang"}}, "run=1/t/lang=en").Rows)
	assert.Equal(t, []string{"en", "fr", "own"}, mustRead(t, Options{ID: "lang"}, "run=1/t").IDs)
}

func TestTheFilesOfASegmentFolderAreNoText(t *testing.T) {
	inFolder(t, map[string]string{
		"d/a.txt": "a", "d/b.txt": "b", "d/c.txt": "c",
		"d/index/ftsblob.lock": "", "d/index/ftsblob.manifest": "damaged", "d/index/segment-00000001.fts": "damaged",
	})
	assert.Equal(t, []string{"a.txt", "b.txt", "c.txt"}, mustRead(t, Options{}, "d").IDs)
	require.NoError(t, os.Remove("d/index/ftsblob.manifest"))
	for _, format := range []string{FormatAuto, FormatLines} {
		assert.ErrorContains(t, read(Options{Format: format}, "d/index").err, "segment folder")
	}
}

func TestALongIDIsABadRecord(t *testing.T) {
	longest := strings.Repeat("x", blob.MaxIDBytes)
	deep := strings.Repeat(strings.Repeat("d", 200)+"/", 5) + strings.Repeat("f", 30)
	inFolder(t, map[string]string{"a.csv": "id,t\n" + longest + "y,one\n" + longest + ",two\n"})
	assert.Regexp(t, "line 2: .*1025 bytes.*--skip-bad", read(Options{ID: "id"}, "a.csv").err)
	assert.Equal(t, column("two"), mustRead(t, Options{ID: "id", SkipBad: true}, "a.csv").Rows)

	if err := os.MkdirAll("d/"+deep, 0o755); err != nil {
		t.Skip("paths cannot be this long:", err)
	}
	require.NoError(t, errors.Join(os.WriteFile("d/"+deep+"/a", nil, 0o644), os.WriteFile("d/z", []byte("z"), 0o644)))
	got := mustRead(t, Options{SkipBad: true}, "d")
	assert.Equal(t, []string{"z"}, got.IDs)
	assert.EqualValues(t, 1, got.stats.SkippedBad)
	assert.Len(t, mustRead(t, Options{UnusedIDs: true}, "d").Rows, 2)
}

func TestAMissingColumnIsFoundBeforeTheFirstRecord(t *testing.T) {
	many := strings.Repeat(twoRecords, 100)
	inFolder(t, map[string]string{
		"a.jsonl": many, "late.jsonl": many + `{"u":"x"}`, "broken.jsonl": many + "{", "a.txt": "x\n", "docs/a": "x",
		"a.csv": "t\nx\n", "numbers.csv": "t,u\nx,1\n", "late.csv": "t,u\n" + strings.Repeat("x,1\n", 200) + "x,y\n",
	})
	errMissing := errors.New("no column u")
	o := Options{CheckColumns: func(columns []string) error {
		if slices.Contains(columns, "u") {
			return nil
		}
		return errMissing
	}}
	for _, paths := range []string{"a.jsonl", "broken.jsonl", "a.txt", "docs", "a.csv", "numbers.csv", "a.csv a.jsonl a.txt"} {
		got := read(o, strings.Fields(paths)...)
		assert.ErrorIs(t, got.err, errMissing, paths)
		assert.Empty(t, got.Rows, paths)
	}
	for _, paths := range []string{"late.jsonl", "late.csv", "a.csv a.txt late.csv", "a.jsonl late.jsonl"} {
		assert.Contains(t, mustRead(t, o, strings.Fields(paths)...).Columns, "u")
	}
	assert.ErrorIs(t, readFile(t, o, "-", twoRecords).err, errMissing)
	assert.Contains(t, readFile(t, o, "-", many).warnings, "no column u so far")
}
