//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// Inherit gives f the owner, group and permissions of old, the file at oldPath, each
// as far as it is allowed. Not every file system has them, and only root gives files away.
func Inherit(f *os.File, oldPath string, old fs.FileInfo) {
	const unchanged = -1
	owner := old.Sys().(*syscall.Stat_t)
	_ = f.Chown(unchanged, int(owner.Gid))
	_ = f.Chmod(old.Mode().Perm())
	inheritAccessList(f, oldPath)
	_ = f.Chown(int(owner.Uid), unchanged) // last, while the file is still ours to change
}
