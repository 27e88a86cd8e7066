package scratch

import "golang.org/x/sys/unix"

func inRAM(dir string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) == nil && fs.Type == unix.TMPFS_MAGIC
}

func writable(dir string) bool { return unix.Access(dir, unix.W_OK) == nil }
