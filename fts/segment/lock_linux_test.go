package segment

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	for _, name := range testutil.Names(t, dir) {
		if !strings.HasPrefix(name, ".") {
			files[name] = string(testutil.ReadFile(t, filepath.Join(dir, name)))
		}
	}
	return files
}

var takeovers = map[string]func(dir string) error{
	"removed":      os.RemoveAll,
	"renamed":      func(dir string) error { return os.Rename(dir, dir+".old") },
	"lock removed": func(dir string) error { return os.Remove(filepath.Join(dir, segmentdir.Lock)) },
}

func TestAWriterThatLostItsLockChangesNothing(t *testing.T) {
	for how, takeOver := range takeovers {
		for then, goOn := range map[string]func(*Writer) error{
			"adds":            func(w *Writer) error { return commitAndClose(w, document("late", "text")) },
			"commits a note":  func(w *Writer) error { return w.Commit([]byte("late")) },
			"commits nothing": func(w *Writer) error { return w.Commit(nil) },
		} {
			dir := filepath.Join(t.TempDir(), "index")
			first := openWriter(t, dir, Options{}, columns[0])
			commitEach(t, first, 0, 1)
			require.NoError(t, takeOver(dir))
			commitEach(t, openWriter(t, dir, Options{}, columns[0]), 10, 13)
			want := contents(t, dir)

			assert.ErrorIs(t, goOn(first), ErrLockLost, "%s, %s", how, then)
			require.NoError(t, first.Close())
			assert.Equal(t, want, contents(t, dir), "%s, %s", how, then)
		}
	}
}

func TestALockMayBeLostAtEverySync(t *testing.T) {
	const syncsOfACommit = 6
	for how, takeOver := range takeovers {
		for n := range syncsOfACommit {
			dir := filepath.Join(t.TempDir(), "index")
			first := openWriter(t, dir, takingTurns, columns[0])
			var want map[string]string
			var syncs int
			restore := fault.Inject(func(op, _ string) error {
				if op != "sync" {
					return nil
				}
				if syncs++; syncs == n+1 {
					require.NoError(t, takeOver(dir))
					commitEach(t, openWriter(t, dir, takingTurns, columns[0]), 10, 12)
					want = contents(t, dir)
				}
				return nil
			})
			err := commitAndClose(first, document("late", "text"))
			restore()
			assert.ErrorIs(t, err, ErrLockLost, "%s at sync %d", how, n)
			assert.Equal(t, want, contents(t, dir), "%s at sync %d", how, n)
			assert.NoError(t, open(t, dir).Verify(t.Context()))
		}
	}
}

func TestAWriterStaysInItsFolderAfterChdir(t *testing.T) {
	home, away := t.TempDir(), t.TempDir()
	t.Chdir(home)
	w := openWriter(t, "index", Options{}, columns[0])
	t.Chdir(away)
	commitEach(t, w, 0, 2)
	assert.Equal(t, []string{"d0", "d1"}, ids(t, open(t, filepath.Join(home, "index"))))
}

// NFS gives an exclusive lock only on a file that is open for writing.
func TestTheLockFileIsOpenForWriting(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	openWriter(t, dir, Options{})
	var modes []int
	for descriptor := range 1024 {
		if target, _ := os.Readlink(fmt.Sprint("/proc/self/fd/", descriptor)); target == filepath.Join(dir, segmentdir.Lock) {
			flags, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFL, 0)
			require.NoError(t, err)
			modes = append(modes, flags&unix.O_ACCMODE)
		}
	}
	assert.Equal(t, []int{unix.O_RDWR}, modes)
}

func TestAFolderOfLinksToAnother(t *testing.T) {
	original, dir := copyOfReleased(t), t.TempDir()
	for _, name := range testutil.Names(t, original) {
		require.NoError(t, os.Symlink(filepath.Join(original, name), filepath.Join(dir, name)))
	}
	want := contents(t, original)
	require.NoError(t, commitAndClose(openWriter(t, dir, Options{}, columns...), document("new", "text")))
	assert.Equal(t, append(ids(t, open(t, original)), "new"), ids(t, open(t, dir)))
	assert.Equal(t, want, contents(t, original))
}

func TestNewSegmentsAreAsPrivateAsTheManifest(t *testing.T) {
	dir := t.TempDir()
	w := openWriter(t, dir, Options{}, columns[0])
	require.NoError(t, os.Chmod(filepath.Join(dir, segmentdir.Manifest), 0o640))
	commitEach(t, w, 0, 1)
	for _, name := range []string{segmentdir.Manifest, segmentdir.Blob(1), segmentdir.Filter(1)} {
		info, err := os.Stat(filepath.Join(dir, name))
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o640), info.Mode().Perm(), name)
	}
}
