package jsonshape

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
)

// FuzzShapes checks that no text causes a panic, and that the parts of valid JSON are valid.
func FuzzShapes(f *testing.F) {
	f.Add([]byte(`{"index":{"_id":"a\n"}}` + "\n" + `{"t":"x"}`))
	f.Add([]byte(`{"columns":["t"], "data" : [["x"],[]],"a":{"b":[{},{}]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		Advice(data)
		if StartsBulk(data) {
			require.Contains(t, string(data), "{")
		}
		if json.Valid(data) {
			for _, part := range jsonscan.Parts(data) {
				require.True(t, json.Valid(part), "%q", part)
			}
		}
	})
}
