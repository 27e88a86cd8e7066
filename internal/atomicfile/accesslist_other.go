//go:build unix && !linux

package atomicfile

import "os"

func inheritAccessList(*os.File, string) {}
