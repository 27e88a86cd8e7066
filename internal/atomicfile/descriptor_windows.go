package atomicfile

import "os"

// No path names a descriptor on Windows.

func isWritable(int) bool { return false }

func shareDescriptor(int, string) *os.File { return nil }
