package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/tempfile"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func TestTheDataIsSyncedBeforeTheRenameAndTheFolderAfter(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot sync a folder")
	}
	var ops []string
	defer fault.Inject(func(op, _ string) error {
		ops = append(ops, op)
		return nil
	})()
	require.NoError(t, Write(filepath.Join(t.TempDir(), "out"), text("new")))
	require.Equal(t, []string{"open", "write", "sync", "rename", "open", "sync"}, ops)
}

func TestWhatADeadRunLeftIsClearedAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	dead, err := tempfile.Create(dir, "other", 0o666)
	require.NoError(t, err)
	live, err := tempfile.Create(dir, "out", 0o666)
	require.NoError(t, err)
	defer live.Close()
	require.NoError(t, errors.Join(dead.Close(), os.WriteFile(filepath.Join(dir, ".out.tmp"), nil, 0o666)))

	require.NoError(t, Write(filepath.Join(dir, "out"), text("new")))
	require.ElementsMatch(t, []string{"out", ".out.tmp", filepath.Base(live.Name())}, testutil.Names(t, dir))
}

func TestALinkIsFollowedAndPermissionsAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links and Unix permissions")
	}
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	require.NoError(t, errors.Join(os.WriteFile(target, []byte("old"), 0o600), os.Symlink("target", link)))
	require.NoError(t, Write(link, text("new")))
	require.Equal(t, "new", string(testutil.ReadFile(t, target)))
	info, err := os.Stat(target)
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o600), info.Mode().Perm())
}

func TestProbe(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, Probe(filepath.Join(dir, "out")))
	require.Empty(t, testutil.Names(t, dir))
	require.ErrorIs(t, Probe(filepath.Join(dir, "missing")+"/"), os.ErrNotExist)
	require.ErrorContains(t, Probe(dir), "is a directory")
	require.ErrorIs(t, Probe(filepath.Join(dir, "missing", "out")), os.ErrNotExist)
}
