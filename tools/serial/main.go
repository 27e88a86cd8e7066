// Command serial tells from a trace how much of a command's work only one core can do.
//
//	ftsblob build corpus.txt -o corpus.fts --threads 32 --trace build.trace
//	go -C tools run ./serial "$PWD/build.trace"
//
// Work is the time that goroutines ran or spent in system calls. It is serial if the main
// goroutine did it, or if it lies in a region named "serial". The wait for the disk to sync is
// no work for any core, so it is told apart. Take the trace on an idle machine, with no more
// GOMAXPROCS than cores, or else it counts time in which a goroutine had no core.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/exp/trace"
)

const mainGoroutine trace.GoID = 1

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "serial:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 1 {
		return errors.New("usage: serial TRACE")
	}
	file, err := os.Open(args[0])
	if err != nil {
		return err
	}
	defer file.Close()
	t, err := measure(bufio.NewReader(file))
	if err != nil {
		return err
	}
	work := t.main + t.inOrder + t.parallel
	share := func(d time.Duration) float64 { return 100 * d.Seconds() / work.Seconds() }
	fmt.Printf("work %.3f s, serial %.1f%%: main goroutine %.1f%%, steps in order %.1f%%; sync %.3f s\n",
		work.Seconds(), share(t.main+t.inOrder), share(t.main), share(t.inOrder), t.sync.Seconds())
	return nil
}

type times struct{ main, inOrder, parallel, sync time.Duration }

type goroutine struct {
	// account gets the time since then. It is nil while the goroutine waits.
	account *time.Duration
	since   trace.Time
	regions int
}

func measure(r io.Reader) (*times, error) {
	events, err := trace.NewReader(r)
	if err != nil {
		return nil, err
	}
	t := new(times)
	goroutines := map[trace.GoID]goroutine{}
	for {
		event, err := events.ReadEvent()
		if errors.Is(err, io.EOF) {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		if id, ok := subject(event); ok {
			goroutines[id] = t.step(id, goroutines[id], event)
		}
	}
}

// subject returns the goroutine whose account an event may change.
func subject(event trace.Event) (trace.GoID, bool) {
	switch event.Kind() {
	case trace.EventRegionBegin, trace.EventRegionEnd:
		return event.Goroutine(), event.Region().Type == "serial"
	case trace.EventStateTransition:
		change := event.StateTransition()
		if change.Resource.Kind == trace.ResourceGoroutine {
			from, to := change.Goroutine()
			return change.Resource.Goroutine(), from != to
		}
	}
	return 0, false
}

func (t *times) step(id trace.GoID, g goroutine, event trace.Event) goroutine {
	if g.account != nil {
		*g.account += event.Time().Sub(g.since)
	}
	g.since = event.Time()
	state := trace.GoRunning
	switch event.Kind() {
	case trace.EventRegionBegin:
		g.regions++
	case trace.EventRegionEnd:
		g.regions--
	default:
		_, state = event.StateTransition().Goroutine()
	}
	switch {
	case !state.Executing(), state == trace.GoSyscall && !calls(event.Stack(), "syscall.", "unix."):
		g.account = nil // the runtime also sleeps in system calls, as for a signal
	case state == trace.GoSyscall && calls(event.Stack(), "syscall.Fsync"):
		g.account = &t.sync
	case id == mainGoroutine:
		g.account = &t.main
	case g.regions > 0:
		g.account = &t.inOrder
	default:
		g.account = &t.parallel
	}
	return g
}

func calls(stack trace.Stack, names ...string) bool {
	for frame := range stack.Frames() {
		for _, name := range names {
			if strings.Contains(frame.Func, name) {
				return true
			}
		}
	}
	return false
}
