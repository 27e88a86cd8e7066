package stream

import (
	"context"
	"errors"
	"io"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// openFlags keep the open of a named pipe from waiting for its writer, which no
// context could interrupt. The first poll waits instead.
const openFlags = os.O_RDONLY | unix.O_NONBLOCK

const pollMilliseconds = 50

// pollingReader returns a reader that reads file only when it has bytes, or nil
// if file cannot be polled.
func pollingReader(ctx context.Context, file *os.File) io.Reader {
	conn, err := file.SyscallConn()
	if err != nil {
		return nil
	}
	return &poller{ctx: ctx, file: file, conn: conn}
}

type poller struct {
	ctx  context.Context
	file *os.File
	conn syscall.RawConn
}

func (p *poller) Read(into []byte) (int, error) {
	for p.ctx.Err() == nil {
		var ready int
		var pollErr error
		err := p.conn.Control(func(fd uintptr) {
			ready, pollErr = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, pollMilliseconds)
		})
		if err != nil {
			return 0, err
		}
		if pollErr != nil && !errors.Is(pollErr, unix.EINTR) {
			return 0, os.NewSyscallError("poll", pollErr)
		}
		if ready > 0 {
			return p.file.Read(into)
		}
	}
	return 0, p.ctx.Err()
}
