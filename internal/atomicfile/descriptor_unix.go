//go:build unix

package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

func isWritable(descriptor int) bool {
	flags, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFL, 0)
	return err == nil && flags&unix.O_ACCMODE != unix.O_RDONLY
}

// shareDescriptor returns a copy of a descriptor, since to open it again could be
// refused, as for a socket, or wait for a reader that has gone. It returns nil for a
// plain file that is not being appended to, which is to be emptied first.
func shareDescriptor(descriptor int, name string) *os.File {
	var info unix.Stat_t
	flags, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFL, 0)
	if err != nil || unix.Fstat(descriptor, &info) != nil {
		return nil
	}
	if info.Mode&unix.S_IFMT == unix.S_IFREG && flags&unix.O_APPEND == 0 {
		return nil
	}
	const firstFree = 3 // a broken pipe on 1 or 2 would end the process
	shared, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, firstFree)
	if err != nil {
		return nil
	}
	return os.NewFile(uintptr(shared), name)
}
