// Package clitest runs a command inside a test's own process.
package clitest

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

// Command is a command under test.
type Command struct {
	T     *testing.T
	New   func() *cobra.Command
	Stdin string
}

// Result is how a run ended.
type Result struct {
	Code     int
	Out, Err string
}

// Run runs the command with args, split at white space.
func (c Command) Run(args string) Result {
	var out, errOut strings.Builder
	root := c.New()
	root.SetArgs(append([]string{}, strings.Fields(args)...))
	root.SetIn(strings.NewReader(c.Stdin))
	root.SetOut(&out)
	root.SetErr(&errOut)
	code := cli.Run(root)
	return Result{code, out.String(), errOut.String()}
}

// OK is Run, and requires success.
func (c Command) OK(args string) Result {
	c.T.Helper()
	r := c.Run(args)
	require.Zero(c.T, r.Code, "%s: %s", args, r.Err)
	return r
}
