package atomicfile

import (
	"io/fs"
	"os"
)

// Inherit gives f the permissions of old. Its access list is that of the folder.
func Inherit(f *os.File, _ string, old fs.FileInfo) { _ = f.Chmod(old.Mode().Perm()) }
