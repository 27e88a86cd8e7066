package atomicfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func requireLink(t *testing.T, path string) {
	_, err := os.Readlink(path)
	require.NoError(t, err, "the link was replaced")
}

func TestLinksThatLeadToNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("far/deep", 0o777))
	for link, target := range map[string]string{"link": "far/deep", "far/deep/up": "../new", "out": "link/up", "loop": "loop", "astray": "missing/new"} {
		require.NoError(t, os.Symlink(target, link))
	}
	var synced fs.FileInfo
	defer fault.Inject(func(op, path string) error {
		if op == "sync" {
			synced, _ = os.Stat(path)
		}
		return nil
	})()
	far, err := os.Stat("far")
	require.NoError(t, err)
	for path, lands := range map[string]string{"out": "far/new", "link/../other": "far/other"} {
		require.NoError(t, Write(path, text("new")))
		assert.Equal(t, "new", string(testutil.ReadFile(t, lands)))
		assert.True(t, os.SameFile(far, synced), "the folder that was synced for %s", path)
	}
	requireLink(t, "out")
	for path, want := range map[string]error{"loop": syscall.ELOOP, "astray": fs.ErrNotExist} {
		assert.ErrorIs(t, Probe(path), want)
		assert.ErrorIs(t, Write(path, text("new")), want)
		requireLink(t, path)
	}
}

func TestADescriptorIsWrittenThrough(t *testing.T) {
	for name, c := range map[string]struct {
		flag   int
		unlink bool
		want   string
	}{
		"named":     {flag: os.O_RDWR, want: "new"},
		"nameless":  {flag: os.O_RDWR, unlink: true, want: "new"},
		"appending": {flag: os.O_RDWR | os.O_APPEND, want: "the old textnew"},
		"read-only": {flag: os.O_RDONLY, want: "the old text"},
	} {
		t.Chdir(t.TempDir())
		require.NoError(t, os.WriteFile("file", []byte("the old text"), 0o666))
		f, err := os.OpenFile("file", c.flag, 0)
		require.NoError(t, err)
		defer f.Close()
		if c.unlink {
			require.NoError(t, os.Remove("file"))
		}
		require.NoError(t, os.Symlink(fmt.Sprint("/proc/self/fd/", f.Fd()), "out"))
		assert.Equal(t, c.flag == os.O_RDONLY, Write("out", text("new")) != nil, name)
		got, err := io.ReadAll(io.NewSectionReader(f, 0, 100))
		require.NoError(t, err)
		assert.Equal(t, c.want, string(got), name)
		requireLink(t, "out")
	}
	assert.ErrorIs(t, Probe("/dev/fd/999999"), fs.ErrNotExist)
}

func TestASocketIsWrittenThrough(t *testing.T) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	require.NoError(t, err)
	reader := os.NewFile(uintptr(ends[0]), "socket")
	defer reader.Close()
	require.NoError(t, Write(fmt.Sprint("/dev/fd/", ends[1]), text("new")))
	require.NoError(t, unix.Close(ends[1]))
	got, err := io.ReadAll(reader)
	require.NoError(t, err)
	assert.Equal(t, "new", string(got))
}

func TestTheOwnerIsKeptFromTheFirstByte(t *testing.T) {
	const user, group = 1234, 5678
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(path, nil, 0o640))
	if os.Chown(path, user, group) != nil {
		t.Skip("only root gives files away")
	}
	requireKept := func(path string) {
		var info unix.Stat_t
		require.NoError(t, unix.Stat(path, &info))
		require.Equal(t, []uint32{user, group, 0o640}, []uint32{info.Uid, info.Gid, info.Mode & 0o777})
	}
	require.NoError(t, Write(path, func(io.Writer) error {
		requireKept(filepath.Join(dir, testutil.Names(t, dir)[0]))
		return nil
	}))
	requireKept(path)
}

// recorder notes the mode that a file is created with.
type recorder struct {
	fault.Names
	created fs.FileMode
}

func (r *recorder) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	if flag&os.O_CREATE != 0 {
		r.created = perm
	}
	return r.Names.OpenFile(name, flag, perm)
}

func TestTheTemporaryFileIsCreatedWithTheFinalMode(t *testing.T) {
	folder := fault.FolderAt(t.TempDir())
	require.NoError(t, os.WriteFile(folder.Path("out"), nil, 0o600))
	r := &recorder{Names: folder.OS}
	folder.OS = r
	require.NoError(t, Target{Folder: folder, Name: "out"}.Write(text("secret")))
	assert.Equal(t, fs.FileMode(0o600), r.created)
}

func TestTheAccessListIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	// What "setfacl -m u:1234:r" gives: a version, and a tag, rights and id for each entry.
	const owner, user, group, mask, others, noID = 0x01, 0x02, 0x04, 0x10, 0x20, 0xffffffff
	list, err := binary.Append(nil, binary.LittleEndian,
		[]uint32{2, owner | 6<<16, noID, user | 4<<16, 1234, group, noID, mask | 4<<16, noID, others, noID})
	require.NoError(t, err)
	if unix.Setxattr(path, "system.posix_acl_access", list, 0) != nil {
		t.Skip("the file system has no access lists")
	}
	require.NoError(t, Write(path, text("new")))
	got := make([]byte, len(list))
	_, err = unix.Getxattr(path, "system.posix_acl_access", got)
	require.NoError(t, err)
	assert.Equal(t, list, got)
}

func TestAFileSystemThatSyncsNoFolders(t *testing.T) {
	dir := t.TempDir()
	for answer, isFailure := range map[syscall.Errno]bool{
		syscall.EINVAL: false, syscall.EBADF: false, syscall.ENOTSUP: false, syscall.ENOSYS: false, syscall.EIO: true,
	} {
		for _, ofFolder := range []bool{true, false} {
			restore := fault.Inject(func(op, path string) error {
				if op == "sync" && (path == dir) == ofFolder {
					return answer
				}
				return nil
			})
			err := Write(filepath.Join(dir, "out"), text("new"))
			restore()
			assert.Equal(t, isFailure || !ofFolder, err != nil, "%v, of the folder: %v", answer, ofFolder)
		}
	}
}
