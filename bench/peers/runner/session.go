package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"time"
)

// A session is a driver that holds an index open, on one CPU, and makes a pass whenever it is asked.
// So the programs can take turns, and yet each warms up only once.
type session struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
	stderr   bytes.Buffer
	limit    time.Duration
}

// A pass goes once through a file. It has a time and an answer for each line.
type pass struct {
	Nanoseconds []int64 `json:"nanoseconds"`
	Answers     []int64 `json:"answers"`
}

func (r *rig) startSession(ctx context.Context, p program, index string) (*session, error) {
	cpus, err := cpuList(1)
	if err != nil {
		return nil, err
	}
	s := &session{limit: r.limit.of(p.name)}
	s.cmd = command(ctx, append([]string{"taskset", "--cpu-list", cpus}, p.with("search", index)...)...)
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

// pass asks for one pass over a file of so many lines. After an error the session is over.
func (s *session) pass(mode, file string, lines int) (pass, error) {
	watchdog := time.AfterFunc(s.limit, func() { _ = s.cmd.Process.Kill() })
	var reply pass
	_, err := fmt.Fprintln(s.requests, mode, file)
	if err == nil {
		err = s.replies.Decode(&reply)
	}
	switch {
	case !watchdog.Stop():
		return pass{}, errOverLimit
	case err != nil:
		err = cmp.Or(s.end(), err)
		return pass{}, fmt.Errorf("%w\n%s", err, &s.stderr)
	case len(reply.Nanoseconds) != lines || len(reply.Answers) != lines:
		return pass{}, fmt.Errorf("%d answers to %d lines", len(reply.Answers), lines)
	}
	return reply, nil
}

// end waits for the driver, which stops when its input does.
func (s *session) end() error {
	s.requests.Close()
	return s.cmd.Wait()
}
