package segment

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestAForgottenWriterIsClosed(t *testing.T) {
	dir := t.TempDir()
	w, err := OpenWriter(t.Context(), dir, Options{})
	require.NoError(t, err)
	require.NoError(t, register(w, columns))
	commitEach(t, w, 0, 1)
	committed := testutil.Names(t, dir)
	require.NoError(t, w.Add(document("on disk", strings.Repeat("long ", 1<<19))))
	require.NoError(t, w.WaitForMerges())
	require.NoError(t, w.Add(document("pending", strings.Repeat("long ", 1<<16))))
	require.NotEqual(t, committed, testutil.Names(t, dir))
	runtime.KeepAlive(w)

	testutil.CollectUntil(t, func() bool { return len(testutil.Names(t, dir)) == len(committed) })
	testutil.CollectUntil(t, func() bool {
		next, err := OpenWriter(t.Context(), dir, Options{})
		return err == nil && next.Close() == nil
	})
	require.Equal(t, []string{"d0"}, ids(t, open(t, dir)))
}
