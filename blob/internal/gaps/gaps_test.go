package gaps

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestSumPicksMatchesItsTwin(t *testing.T) {
	gaps, got := &testutil.AtPageEdge[Padded](t, 1)[0], &testutil.AtPageEdge[Padded](t, 1)[0]
	picks := 0
	for seed := range 3000 {
		rng := testutil.Rand(seed)
		narrowing := rng.IntN(32)
		for i := range gaps {
			gaps[i] = rng.Uint32() >> narrowing
		}
		var p Picks
		first := rng.Uint32()
		end := first - rng.Uint32N(2)
		mostFreq := 1 + rng.Uint32N(30)
		for place := range rng.Uint32N(60) {
			freq := rng.Uint32N(mostFreq + 1)
			end += freq
			p.Freqs, p.Ends = append(p.Freqs, freq), append(p.Ends, end)
			for range rng.IntN(3) { // repeats must not overrun dst
				p.Places, p.Lifts = append(p.Places, place), append(p.Lifts, rng.Uint32())
			}
		}
		var want Padded
		wantDone, wantWritten, wantHighest := sumPicksPortable(&want, gaps, first, &p)
		done, written, highest := SumPicks(got, gaps, first, &p)
		require.Equal(t, []any{wantDone, want[:wantWritten], wantHighest}, []any{done, got[:written], highest}, "seed %d", seed)
		picks += done
	}
	require.Greater(t, picks, 10_000)
}
