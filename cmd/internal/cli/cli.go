// Package cli is what the two commands share: how they end, their common flags,
// and how they print users' text.
//
// [Run] runs a command and turns its error into a message and an exit code. [Work]
// wraps the body of a subcommand, whose errors are failures unless [Usage] marks them
// as mistakes on the command line. A [Console] writes progress and warnings to standard
// error. [Size], [Analyzers], [Choice] and [BlobFlags] are flags. Users' text goes
// through [Escape] on its way to a terminal, and is a [Text] in JSON.
package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

// version is set by the linker for a release.
var version string

// failure marks an error that came from the work, not from how it was asked for.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// usageError is a wrong call that only the work could tell.
type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// readerLeft is a write to standard output after its reader has gone, as head does.
// That is no failure, though it would be of any other output.
type readerLeft struct{ error }

func (r readerLeft) Unwrap() error { return r.error }

// stdout tells its own broken pipe from others.
type stdout struct{ io.Writer }

func (s stdout) Write(p []byte) (int, error) {
	n, err := s.Writer.Write(p)
	if errors.Is(err, syscall.EPIPE) {
		err = readerLeft{err}
	}
	return n, err
}

// Usage marks err, unless it is nil, as a wrong call.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// Usagef formats the error of a wrong call.
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

// Run executes a command tree, reports its error, and returns the exit code.
func Run(root *cobra.Command) int {
	root.Version = buildVersion()
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.PersistentFlags().String("cpuprofile", "", "write a CPU profile to this `file`")
	root.PersistentFlags().String("trace", "", "write a trace of the goroutines to this `file`")
	root.Flags().Bool("version", false, "print the version") // cobra's own would take -v
	explainWrongCalls(root)
	cmd, err := root.ExecuteC()
	if err == nil || errors.As(err, new(readerLeft)) {
		return 0
	}
	fmt.Fprintf(root.ErrOrStderr(), "%s: %s\n", root.Name(), EscapeMessage(withoutSecrets(cmd, err)))
	if placed, ok := errors.AsType[placedError](err); ok {
		fmt.Fprint(root.ErrOrStderr(), placed.excerpt())
	}
	if errors.As(err, new(failure)) && !errors.As(err, new(usageError)) {
		return exitFailure
	}
	fmt.Fprintf(root.ErrOrStderr(), "Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}

// Work adapts a command's function for cobra, and gives it buffered standard output.
func Work(work func(cmd *cobra.Command, args []string, out io.Writer) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := checkLocalFlags(cmd); err != nil {
			return err
		}
		stopProfile, err := startProfiles(cmd)
		if err != nil {
			return failure{err}
		}
		const outputBufferBytes = 64 << 10
		out := bufio.NewWriterSize(stdout{cmd.OutOrStdout()}, outputBufferBytes)
		workErr := work(cmd, args, out)
		flushErr := out.Flush()
		if err := cmp.Or(workErr, stopProfile(), flushErr); err != nil {
			return failure{err}
		}
		return nil
	}
}

// Interruptible runs work that has to clean up after itself. SIGINT and SIGTERM
// end its context; a second one ends the process.
func Interruptible(ctx context.Context, work func(context.Context) error) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	err := work(ctx)
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; the output is as it was")
	}
	return err
}

// CollectSooner keeps garbage to a small part of the heap, which is cheap since
// little of that holds pointers. GOGC overrules it.
func CollectSooner() {
	const garbagePercent = 25
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	if version == "" {
		return "(devel)"
	}
	return version
}
