package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
)

func TestWeightsAreParsedInChunks(t *testing.T) {
	const records = 4000
	odd := map[int]string{500: `{"a b":1}`, 900: `{"c d":1}`, 1500: `{"a":0.5}`, 2000: `null`, 2500: "{\n\"a\":1\n}", 3000: `{"a":1`}
	var text strings.Builder
	for i := range records {
		vector := fmt.Sprintf(`{"new%d":%d,"\u00e9.x": 2,"common":1}`, i, i%3)
		if odd[i] != "" {
			vector = odd[i]
		}
		fmt.Fprintf(&text, `{"id":"d%d","v":%s,"tags":["x","y%d"]}`+"\n", i, vector, i)
	}
	inFolder(t, map[string]string{"a.jsonl": text.String()})
	sizes := chunk.Sizes{Range: 2048, Chunks: 4, Readers: 2, Shared: 1 << 20}
	for _, columns := range [][]string{nil, {"tags"}} {
		got := requireSameBothWays(t, Options{ID: "id", Weights: "v", Columns: columns, SkipBad: true}, sizes, "a.jsonl")
		require.EqualValues(t, 2, got.stats.SkippedBad)
		require.Len(t, got.warnings, 3)
		require.Greater(t, got.batched, records*3/4)
	}
}
