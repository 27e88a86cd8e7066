//go:build !linux

package stream

import (
	"context"
	"io"
	"os"
)

const openFlags = os.O_RDONLY

// pollingReader returns nil: only Linux polls every kind of pipe and terminal.
func pollingReader(context.Context, *os.File) io.Reader { return nil }
