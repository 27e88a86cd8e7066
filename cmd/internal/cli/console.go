package cli

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// Console is standard error during a long job: messages, a log, and on a terminal
// a progress bar below them. It is safe for concurrent use.
type Console struct {
	quiet, verbose bool

	mu      sync.Mutex
	out     io.Writer
	name    string
	width   int // of the terminal; zero if there is no bar
	showing bool
	phase   string
	started time.Time // the phase
	drawn   time.Time
}

// Register adds --quiet and --verbose to cmd.
func (c *Console) Register(cmd *cobra.Command) {
	c.RegisterQuiet(cmd)
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false, "log each spill and merge")
	cmd.MarkFlagsMutuallyExclusive("quiet", "verbose")
}

// RegisterQuiet is Register for a command that has nothing to log.
func (c *Console) RegisterQuiet(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "print only warnings and errors")
}

// Open starts using the standard error of cmd.
func (c *Console) Open(cmd *cobra.Command) {
	c.out = cmd.ErrOrStderr()
	c.name = cmd.Root().Name()
	c.drawn = time.Now()
	if IsTerminal(c.out) && !c.quiet && os.Getenv("TERM") != "dumb" {
		const usualWidth = 80
		width, _, _ := term.GetSize(int(c.out.(*os.File).Fd()))
		c.width = cmp.Or(width, usualWidth)
	}
}

// IsTerminal reports whether a person is reading w.
func IsTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// Close takes the bar away.
func (c *Console) Close() { _, _ = c.Write(nil) }

// Write prints whole lines in place of the bar.
func (c *Console) Write(lines []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.showing {
		fmt.Fprint(c.out, "\r\x1b[K")
		c.showing = false
	}
	if len(lines) == 0 {
		return 0, nil
	}
	return c.out.Write(lines)
}

// Say prints a line, unless --quiet was given.
func (c *Console) Say(format string, args ...any) {
	if !c.quiet {
		fmt.Fprintln(c, EscapeMessage(fmt.Sprintf(format, args...)))
	}
}

// Warn prints a warning.
func (c *Console) Warn(message string) {
	fmt.Fprintf(c, "%s: warning: %s\n", c.name, EscapeMessage(message))
}

// Hint prints advice on what the user may have meant.
func (c *Console) Hint(message string) {
	fmt.Fprintf(c, "%s: hint: %s\n", c.name, EscapeMessage(message))
}

// Logger returns a logger of warnings, and with --verbose of all else.
func (c *Console) Logger() *slog.Logger {
	level := slog.LevelWarn
	if c.verbose {
		level = slog.LevelInfo
	}
	return slog.New(slog.NewTextHandler(c, &slog.HandlerOptions{Level: level, ReplaceAttr: dropTimestamp}))
}

func dropTimestamp(_ []string, a slog.Attr) slog.Attr {
	if a.Value.Kind() == slog.KindTime {
		return slog.Attr{}
	}
	return a
}

// Progress shows how far a phase is; total is zero if unknown. spell turns an
// amount into words.
func (c *Console) Progress(phase string, done, total int64, spell func(int64) string) {
	const frame = 100 * time.Millisecond
	if c.width == 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if phase != c.phase {
		c.phase = phase
		c.started = now
	} else if now.Sub(c.drawn) < frame {
		return
	}
	line := progressLine(phase, done, total, now.Sub(c.started), spell)
	fmt.Fprintf(c.out, "\r%s\x1b[K", line[:min(len(line), c.width-1)])
	c.showing = true
	c.drawn = now
}

func progressLine(phase string, done, total int64, elapsed time.Duration, spell func(int64) string) string {
	const barWidth = 20
	line := fmt.Sprintf("%-5s", phase)
	share := min(float64(done)/float64(max(total, 1)), 1)
	if total > 0 {
		line += fmt.Sprintf(" [%-*s] %3.0f%%", barWidth, strings.Repeat("=", int(share*barWidth)), 100*share)
	}
	if done == 0 || elapsed <= 0 {
		return line
	}
	line += fmt.Sprintf("  %s  %s/s", spell(done), spell(int64(float64(done)/elapsed.Seconds())))
	if total > 0 {
		left := time.Duration(float64(elapsed) * (1 - share) / share)
		line += fmt.Sprintf("  %v left", left.Round(time.Second))
	}
	return line
}
