//go:build unix

package tempfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// A live file holds a lock, which dies with its process. On a file system
// without locks no sweep can take one either, so nothing is removed.

func markLive(f *os.File) {
	for unix.Flock(int(f.Fd()), unix.LOCK_EX) == unix.EINTR {
		continue
	}
}

func removeIfDead(path string) {
	f, err := os.Open(path)
	if err != nil {
		return
	}
	defer f.Close()
	if unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil {
		os.Remove(path)
	}
}
