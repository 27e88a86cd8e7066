//go:build !unix

package scratch

import "math"

// MaxOpenFiles returns how many files the process may have open.
func MaxOpenFiles() int64 { return math.MaxInt32 }
