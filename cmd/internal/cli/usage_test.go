package cli

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
)

func TestWrongCallsAreExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, test := range []struct {
		rootArgs   cobra.PositionalArgs
		args, want string
	}{
		{nil, "serch", `unknown command "serch"; did you mean search?`},
		{nil, "serch a b --top 1", "did you mean search?"},
		{cobra.ExactArgs(1), "serch a b --top 1", "did you mean search?"},
		{nil, "completion bsh", `unknown command "bsh"; did you mean bash or zsh or fish?`},
		{cobra.ExactArgs(1), "-v search a", `unknown shorthand flag: 'v' in -v`},
		{nil, "index", `unknown command "index"`},
		{cobra.ExactArgs(1), "serch a.fts", `unknown command "serch"; did you mean search?`},
		{cobra.ExactArgs(1), "a.fts b.fts", "received 2; the form is: tool FILE"},
		{nil, "search", "received 0; the form is: tool search BLOB QUERY"},
		{nil, "search a b --top -1", `--top takes a whole number of 0 or more, not "-1"`},
		{nil, "search a b --top 9999999999", `--top takes a number closer to 0, not "9999999999"`},
		{nil, "search a b --b 0,5", `--b takes a number, not "0,5"`},
		{nil, "search a -fog", "goes last, after --"},
		{nil, "search a ---", "goes last, after --"},
		{nil, "search --tpo 1 a b", "unknown flag: --tpo"},
	} {
		run := Work(func(*cobra.Command, []string, io.Writer) error { return nil })
		root := &cobra.Command{Use: "tool FILE", Args: test.rootArgs, RunE: run}
		search := &cobra.Command{Use: "search BLOB QUERY", Args: cobra.ExactArgs(2), RunE: run}
		search.Flags().Uint32("top", 0, "")
		search.Flags().Float64("b", 0, "")
		root.AddCommand(search)
		var stderr strings.Builder
		root.SetErr(&stderr)
		root.SetArgs(strings.Fields(test.args))
		assert.Equal(t, exitUsage, Run(root), test.args)
		assert.Contains(t, stderr.String(), test.want+"\n", test.args)
	}
}
