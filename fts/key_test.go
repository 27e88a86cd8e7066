package fts

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
)

// randomBatch returns a vocabulary that has seen half of the batch's tokens.
func randomBatch(t testing.TB) (v *vocabulary, text []byte, spans []token.Span) {
	rng := testutil.Rand(1)
	text = testutil.AtPageEdge[byte](t, token.BatchBytes+token.Padding)
	for i := range text {
		text[i] = byte(rng.IntN(256))
	}
	for start := token.BatchBytes - 1; start > 0; start -= 1 + rng.IntN(30) {
		spans = append([]token.Span{{Start: uint16(start), End: uint16(min(start+1+rng.IntN(20), token.BatchBytes))}}, spans...)
	}
	v = new(newVocabulary())
	v.terms = make([]term, 1, 1024)
	v.inCell = make([]uint32, 0, 1024)
	v.resizeSlots(2048)
	v.count(7, text, spans[:len(spans)/2])
	return v, text, spans
}

func TestTheKeyKernelMatchesItsTwin(t *testing.T) {
	v, text, spans := randomBatch(t)
	want := make([]key, len(spans))
	fillKeysPortable(v, want, text, spans, 7<<16)
	require.Equal(t, want, v.makeKeys(7, text, spans))
	guessed := 0
	for i, k := range want {
		if k.guess != 0 {
			require.Equal(t, text[spans[i].Start:spans[i].End], v.text(k.guess))
			guessed++
		}
	}
	require.Greater(t, guessed, len(spans)/4)
}

func BenchmarkKeys(b *testing.B) {
	v, text, spans := randomBatch(b)
	keys := make([]key, len(spans))
	for name, fill := range map[string]func(*vocabulary, []key, []byte, []token.Span, uint32){"best": fillKeys, "portable": fillKeysPortable} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(token.BatchBytes)
			b.ReportAllocs()
			for b.Loop() {
				fill(v, keys, text, spans, 7<<16)
			}
		})
	}
}
