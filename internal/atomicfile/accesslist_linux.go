package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// accessList is the attribute that holds what setfacl grants.
const accessList = "system.posix_acl_access"

func inheritAccessList(f *os.File, oldPath string) {
	size, err := unix.Getxattr(oldPath, accessList, nil)
	if err != nil {
		return
	}
	list := make([]byte, size)
	if size, err = unix.Getxattr(oldPath, accessList, list); err == nil {
		_ = unix.Fsetxattr(int(f.Fd()), accessList, list[:size], 0)
	}
}
