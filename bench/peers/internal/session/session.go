// Package session talks to a driver that answers requests for timed passes.
package session

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// A Session is a driver that holds an index open, and makes a pass whenever it is asked.
// So the programs can take turns, and yet each warms up only once.
type Session struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
	stderr   bytes.Buffer
	limit    time.Duration
}

// A Pass goes once through a file. It has a time and an answer for each line.
type Pass struct {
	Nanoseconds []int64 `json:"nanoseconds"`
	Answers     []int64 `json:"answers"`
}

// Start runs a driver. A pass that takes longer than limit kills it, and is an os.ErrDeadlineExceeded.
func Start(cmd *exec.Cmd, limit time.Duration) (_ *Session, err error) {
	s := &Session{cmd: cmd, limit: limit}
	s.cmd.Stderr = &s.stderr
	if s.requests, err = s.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	replies, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.replies = json.NewDecoder(bufio.NewReader(replies))
	return s, s.cmd.Start()
}

// Pass asks for one pass over a file of so many lines. After an error the session is over.
func (s *Session) Pass(mode, file string, lines int) (Pass, error) {
	watchdog := time.AfterFunc(s.limit, func() { _ = s.cmd.Process.Kill() })
	var reply Pass
	_, err := fmt.Fprintln(s.requests, mode, file)
	if err == nil {
		err = s.replies.Decode(&reply)
	}
	switch {
	case !watchdog.Stop():
		return Pass{}, os.ErrDeadlineExceeded
	case err != nil:
		err = cmp.Or(s.End(), err)
		return Pass{}, fmt.Errorf("%w\n%s", err, &s.stderr)
	case len(reply.Nanoseconds) != lines || len(reply.Answers) != lines:
		return Pass{}, fmt.Errorf("%d answers to %d lines", len(reply.Answers), lines)
	}
	return reply, nil
}

// End waits for the driver, which stops when its input does.
func (s *Session) End() error {
	s.requests.Close()
	return s.cmd.Wait()
}
