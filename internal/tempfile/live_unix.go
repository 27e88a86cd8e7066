//go:build unix

package tempfile

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// A live file holds a lock, which dies with its process. On a file system
// without locks no sweep can take one either, so nothing is removed.

func markLive(f *os.File) {
	for unix.Flock(int(f.Fd()), unix.LOCK_EX) == unix.EINTR {
		continue
	}
}

// removeIfDead opens the file as its lock needs: NFS gives an exclusive one only to
// a writer, and a shared one only to a reader. A live file refuses both.
func removeIfDead(dir fault.Names, name string) {
	lock := unix.LOCK_EX
	f, err := dir.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		lock = unix.LOCK_SH
		f, err = dir.OpenFile(name, os.O_RDONLY, 0)
	}
	if err != nil {
		return
	}
	defer f.Close()
	if unix.Flock(int(f.Fd()), lock|unix.LOCK_NB) == nil {
		_ = dir.Remove(name)
	}
}
