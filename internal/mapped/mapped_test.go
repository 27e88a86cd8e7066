package mapped

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
)

func TestABugIsNotTakenForALostPage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "whole")
	require.NoError(t, os.WriteFile(path, []byte("text"), 0o600))
	f, err := fault.Open(path)
	require.NoError(t, err)
	defer f.Close()
	w := Window{File: f, Resident: 1 << 20}
	defer w.Close()

	require.PanicsWithError(t, "runtime error: index out of range [4] with length 4", func() {
		_ = w.View(0, 4, func(data []byte) error {
			t.Log(data[4])
			return nil
		})
	})
}
