package input

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParquetGivesTheRecordsOfJSONLines(t *testing.T) {
	files := must(filepath.Glob("testdata/rows-*.parquet"))
	require.Len(t, files, 9)
	for _, o := range []Options{
		{},
		{ID: "id", Columns: []string{"tons", "tags", "meta", "meta.port", "crew.name", "moored", "title"}},
		{ID: "meta.berth", Columns: []string{"body"}, SkipBad: true},
	} {
		want := mustRead(t, o, "testdata/rows.jsonl")
		require.NotEmpty(t, want.Rows)
		for _, file := range files {
			got := mustRead(t, o, file)
			assert.Equal(t, want.content, got.content, file)
			assert.Equal(t, want.stats, got.stats, file)
			assert.Equal(t, got.total, got.read, file)
		}
	}
}

func TestParquetTypesAreSpelledAsText(t *testing.T) {
	for name, want := range map[string]string{
		"date": "2024-02-29", "time": "13:05:09.25", "local": "2024-02-29T13:05:09.25", "utc": "2024-02-29T13:05:09.25Z",
		"decimal": "-0.05", "unsigned": "18446744073709551615", "small": "-7", "float": "0.1",
		"uuid": "00010203-0405-0607-0809-0a0b0c0d0e0f", "binary": "raw bytes", "null": "", "map.value": "red",
	} {
		assert.Equal(t, column(want), mustRead(t, Options{Columns: []string{name}}, "testdata/types.parquet").Rows, name)
	}
	assert.Equal(t, column("2024-02-29T13:05:09.25"), mustRead(t, Options{Columns: []string{"LOCAL"}}, "testdata/int96.parquet").Rows)
}

func TestParquetEdges(t *testing.T) {
	const file = "testdata/rows-pyarrow-snappy.parquet"
	empty := mustRead(t, Options{ID: "id"}, "testdata/no-rows.parquet")
	assert.Equal(t, []string{"title", "body", "tags", "meta.port", "crew.name"}, empty.Columns)
	assert.Contains(t, empty.warnings, "no records")

	assert.ErrorContains(t, read(Options{Columns: []string{"text"}}, file).err, `can name "id", "title", "body", "tags"`)
	assert.ErrorContains(t, read(Options{MaxDocumentBytes: 500}, file).err, "row 21: the document is larger")

	redirected := must(os.Open(file))
	defer redirected.Close()
	assert.Len(t, mustRead(t, Options{Stdin: redirected}, stdinPath).Rows, 48)

	data := string(must(os.ReadFile(file)))
	assert.Len(t, readFile(t, Options{}, "unnamed", data).Rows, 48)
	assert.ErrorContains(t, readFile(t, Options{}, "a.parquet", data[:len(data)-9]).err, "cut short")
	assert.ErrorContains(t, readFile(t, Options{}, "a.parquet.gz", gzipped(data)).err, "decompress it first")
}

func TestDamagedParquetNeverLosesRowsInSilence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "damaged.parquet")
	for _, file := range must(filepath.Glob("testdata/rows-*.parquet")) {
		for range 40 {
			data := must(os.ReadFile(file))
			data[random.IntN(len(data))] ^= byte(1 + random.IntN(255))
			require.NoError(t, os.WriteFile(path, data, 0o644))
			if got := read(Options{}, path); got.err == nil {
				assert.Len(t, got.Rows, 48, file)
			} else {
				assert.True(t, strings.Contains(got.err.Error(), "damaged.parquet"), got.err)
			}
		}
	}
}
