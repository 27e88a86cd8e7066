package segment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// story is a run of commits, each with its number as its note.
type story struct {
	commits int
	options Options
	// done is the last commit that returned.
	done atomic.Int64
}

// chapter applies the changes of one commit. Over ten of them, segments are kept
// in memory, lose documents, die whole and merge.
func chapter(n int, add func(id, text string), remove func(id string)) {
	add(fmt.Sprint("a", n), fmt.Sprint("first w", n))
	add(fmt.Sprint("b", n), fmt.Sprint("second w", n))
	add(fmt.Sprint("a", n/3), fmt.Sprint("replaced w", n))
	if n%5 == 2 {
		remove(fmt.Sprint("b", n-1))
	}
}

func modelAfter(commits int) (m model) {
	m.columns = min(commits, 1)
	for n := 1; n <= commits; n++ {
		chapter(n, func(id, text string) { m.add(id, text) }, func(id string) { m.delete(id) })
	}
	return m
}

func (s *story) tell(ctx context.Context, dir string) (err error) {
	s.done.Store(0)
	w, err := OpenWriter(ctx, dir, s.options)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, w.Close()) }()
	err = register(w, columns[:1])
	for n := 1; n <= s.commits && err == nil; n++ {
		chapter(n, func(id, text string) { err = cmp.Or(err, w.Add(document(id, text))) }, func(id string) {
			_, deleteErr := w.Delete(id)
			err = cmp.Or(err, deleteErr)
		})
		if n%2 == 0 {
			err = cmp.Or(err, w.WaitForMerges())
		}
		if err == nil {
			if err = w.Commit([]byte(strconv.Itoa(n))); err == nil {
				s.done.Store(int64(n))
			}
		}
	}
	return err
}

// requireCommit checks that dir is whole, at the commit done or the one after, and
// that a writer can go on from there.
func requireCommit(t *testing.T, dir string, done int) {
	s, err := Open(dir)
	if done == 0 && (errors.Is(err, ErrNotFolder) || errors.Is(err, fs.ErrNotExist)) {
		require.NoError(t, openWriter(t, dir, Options{}).Close())
		return
	}
	require.NoError(t, err)
	defer s.Close()
	n, _ := strconv.Atoi(string(s.Note()))
	require.Contains(t, []int{done, done + 1}, n)
	require.NoError(t, s.Verify(t.Context()))
	modelAfter(n).requireHeldBy(t, s)
	require.NoError(t, openWriter(t, dir, Options{}).Close())
	require.Len(t, testutil.Names(t, dir), 2+2*len(s.views))
}

func TestEveryFileOperationMayFail(t *testing.T) {
	s, dir := story{commits: scaled(2, 4), options: takingTurns}, filepath.Join(t.TempDir(), "folder")
	failures := testutil.FailEachOperation(t, func() error { return s.tell(t.Context(), dir) }, func(op string, err error) {
		if err != nil || !slices.Contains([]string{"", "readdir", "remove"}, op) {
			require.ErrorIs(t, err, testutil.ErrInjected, op)
		}
		requireCommit(t, dir, int(s.done.Load()))
		require.NoError(t, os.RemoveAll(dir))
	})
	assert.Subset(t, slices.Collect(maps.Keys(failures)), []string{"mkdir", "lock", "open", "read", "write", "sync", "rename", "remove"})
}

func TestAPowerCutAtEveryFileOperation(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the simulated disk holds files open, which stops their renaming there")
	}
	for _, o := range []Options{takingTurns, {}}[:scaled(1, 2)] {
		s := story{commits: scaled(4, 26), options: o}
		parent, err := filepath.EvalSymlinks(t.TempDir())
		require.NoError(t, err)
		d := disk{t: t, dir: filepath.Join(parent, "folder"), outcomes: map[string]outcome{}}
		restore := fault.Inject(func(op, path string) error {
			d.before(op, path, &s.done)
			return nil
		})
		require.NoError(t, s.tell(t.Context(), d.dir))
		restore()
		d.before("end", "", &s.done)

		t.Logf("%d operations, %d different outcomes", d.operations, len(d.outcomes))
		require.Greater(t, len(d.outcomes), 5*s.commits)
		for _, o := range d.outcomes {
			dir := t.TempDir()
			for name, data := range o.files {
				require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(data), 0o666))
			}
			requireCommit(t, dir, o.done)
		}
	}
}

// disk follows what of a folder is durable: a file's bytes as of its last sync, and
// the names as of the folder's.
type disk struct {
	t          *testing.T
	dir        string
	mu         sync.Mutex
	inodes     []*inode
	names      map[string]*inode
	exists     bool // the folder's own name is durable
	operations int
	outcomes   map[string]outcome
}

type inode struct {
	file   *os.File // held open, so that no other file gets its identity
	info   fs.FileInfo
	synced string
}

// outcome is a folder after a power cut.
type outcome struct {
	files map[string]string
	done  int
}

// before records what a power cut could leave now: of the changes to names since
// the last sync, none, all, any one alone, or all but one.
func (d *disk) before(op, path string, done *atomic.Int64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.operations++
	now, commit := d.list(), int(done.Load())
	if !d.exists {
		d.record(nil, commit)
	}
	d.record(d.names, commit)
	d.record(now, commit)
	for _, name := range slices.Concat(slices.Collect(maps.Keys(now)), slices.Collect(maps.Keys(d.names))) {
		if now[name] != d.names[name] {
			d.record(withName(d.names, name, now[name]), commit)
			d.record(withName(now, name, d.names[name]), commit)
		}
	}

	switch {
	case op != "sync":
	case path == d.dir:
		d.names = now
	case path == filepath.Dir(d.dir):
		d.exists = true
	default:
		node := now[filepath.Base(path)]
		data, err := io.ReadAll(io.NewSectionReader(node.file, 0, 1<<30))
		assert.NoError(d.t, err)
		node.synced = string(data)
	}
}

func withName(names map[string]*inode, name string, node *inode) map[string]*inode {
	changed := map[string]*inode{}
	maps.Copy(changed, names)
	changed[name] = node
	return changed
}

func (d *disk) record(names map[string]*inode, done int) {
	o := outcome{map[string]string{}, done}
	for name, node := range names {
		if node != nil {
			o.files[name] = node.synced
		}
	}
	d.outcomes[fmt.Sprint(o)] = o
}

func (d *disk) list() map[string]*inode {
	names := map[string]*inode{}
	entries, _ := os.ReadDir(d.dir) // there are none before the folder is made
	for _, e := range entries {
		if file, err := os.Open(filepath.Join(d.dir, e.Name())); err == nil { // unless just renamed
			names[e.Name()] = d.identify(file)
		}
	}
	return names
}

func (d *disk) identify(file *os.File) *inode {
	info, err := file.Stat()
	assert.NoError(d.t, err)
	for _, node := range d.inodes {
		if os.SameFile(node.info, info) {
			file.Close()
			return node
		}
	}
	d.t.Cleanup(func() { file.Close() })
	d.inodes = append(d.inodes, &inode{file: file, info: info})
	return d.inodes[len(d.inodes)-1]
}
