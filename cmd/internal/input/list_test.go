package input

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// valuesOf returns the values of each cell of the first record.
func valuesOf(t *testing.T, o Options, path string) (cells [][]string) {
	t.Helper()
	r, err := Open(t.Context(), []string{path}, o)
	require.NoError(t, err)
	defer r.Close()
	record, err := r.Next()
	require.NoError(t, err)
	var joined []string
	for _, text := range record.Cells {
		joined = append(joined, string(text))
		cells = append(cells, []string{string(text)})
	}
	for _, list := range record.TakeLists() {
		batch := list.Values
		var values []string
		for i := batch.Lists[0]; i < batch.Lists[1]; i++ {
			values = append(values, string(batch.Data[batch.Offsets[i]:batch.Offsets[i+1]]))
		}
		assert.Equal(t, joined[list.Column], strings.Join(values, " "))
		assert.Nil(t, record.Cells[list.Column])
		cells[list.Column] = values
	}
	assert.Empty(t, record.TakeLists())
	return cells
}

func TestTheValuesOfACellStayApart(t *testing.T) {
	want := valuesOf(t, Options{}, "testdata/rows.jsonl")
	assert.Equal(t, want, valuesOf(t, Options{}, "testdata/rows-pyarrow-snappy.parquet"))

	long := strings.Repeat("long ", 300_000)
	inFolder(t, map[string]string{
		"a.jsonl": `{"tags":["dark red","",null,["bl\u00fce"]," "],"one":["x y"],"k":"1","k":"2","crew":[{"n":"Ann Lee"},{"n":"Bo"}]}`,
		"b.jsonl": `{"t":["a","` + long + `","b"]}`,
		"a.csv":   "t,u,t\nx y,z,w\n",
	})
	assert.Equal(t, [][]string{{"dark red", "blüe", " "}, {"x y"}, {"1", "2"}, {"Ann Lee", "Bo"}}, valuesOf(t, Options{}, "a.jsonl"))
	assert.True(t, assert.ObjectsAreEqual([][]string{{"a", long, "b"}}, valuesOf(t, Options{}, "b.jsonl")))
	assert.Equal(t, [][]string{{"x y", "w"}, {"z"}}, valuesOf(t, Options{}, "a.csv"))
}
