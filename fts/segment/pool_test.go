package segment

import (
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
)

func TestWritersShareAPool(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const memory = 96 << 20
		p, err := blob.NewPool(memory, 2)
		require.NoError(t, err)
		var writers []*Writer
		for range 4 {
			writers = append(writers, openWriter(t, t.TempDir(), Options{Resources: blob.Resources{Pool: p}}, columns...))
		}
		// The ids of the first segment outgrow what a writer starts with. The rest make a merge due.
		const first = 12_000
		for i := range first + 30 {
			for _, w := range writers {
				require.NoError(t, w.Add(document(fmt.Sprint("d", i), fmt.Sprint("all w", i))))
				if i == first {
					require.Zero(t, w.Stats().Segments)
				}
				if i >= first {
					s, err := w.Snapshot()
					require.NoError(t, err)
					require.NoError(t, s.Close())
				}
			}
		}
		for _, w := range writers {
			require.NoError(t, w.WaitForMerges())
			require.Positive(t, w.Stats().Merges)
			require.EqualValues(t, first+30, w.Stats().Documents)
		}
		now, _ := p.Held()
		require.EqualValues(t, len(writers)*3*pooledBytes, now)
		for _, w := range writers {
			require.NoError(t, w.Close())
		}
		now, peak := p.Held()
		require.Zero(t, now)
		require.LessOrEqual(t, peak, int64(memory))
	})
}
