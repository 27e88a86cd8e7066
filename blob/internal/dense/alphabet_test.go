package dense

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// The kernels must give what the plain Go gives, and stay inside their buffers.
func TestSymbolsOfAnyAlphabet(t *testing.T) {
	const longest = 300
	rng := testutil.Rand(1)
	textEdge := testutil.AtPageEdge[byte](t, longest)
	packedEdge := testutil.AtPageEdge[byte](t, longest+wordBytes)
	var w alphabetWriter
	var r alphabet
	for range 3000 {
		letters := rng.Perm(byteValues >> rng.IntN(2))
		letters = letters[:1+rng.IntN(len(letters)>>rng.IntN(7))]
		text := textEdge[rng.IntN(longest+1):]
		var has [byteValues]byte
		for i := range text {
			text[i] = byte(letters[rng.IntN(1+rng.IntN(len(letters)))])
			has[text[i]] = 1
		}
		w.fit(text)
		require.Equal(t, has, w.has)

		stored := parts{rest: w.append(nil)}
		r.read(&stored)
		require.False(t, stored.bad)
		require.Empty(t, stored.rest)

		size := bytesFor(len(text) * int(w.width))
		want := make([]byte, size+wordBytes)
		w.pack(want, text)
		packed := packedEdge[longest-size:]
		require.Equal(t, want[:size], w.appendSymbols(packed[:0], text))
		require.Equal(t, string(text), string(r.appendAllText(nil, packed, len(text))))
		require.Equal(t, string(text), string(r.appendText(nil, packed, 0, len(text))))
	}
}
