package cli

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// explainWrongCalls replaces the terse errors of cobra and pflag, in all of a tree.
func explainWrongCalls(root *cobra.Command) {
	takesFile := root.Args != nil
	root.SuggestionsMinimumDistance = 2
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		// The flags of a mistyped command are unknown to the root, but are not the fault.
		if args := cmd.Flags().Args(); cmd == root && len(args) > 0 &&
			(!takesFile || isBareWord(args[0]) && len(root.SuggestionsFor(args[0])) > 0) {
			return errUnknownCommand(root, args[0])
		}
		return explainFlag(cmd, err)
	})
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Runnable() {
			cmd.Args = explainCount(cmd.Args)
		} else {
			refuseUnknownCommands(cmd)
		}
	}
	check := explainCount(root.Args)
	root.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 && (!takesFile || len(args) > 1 && isBareWord(args[0])) {
			return errUnknownCommand(root, args[0])
		}
		return check(cmd, args)
	}
}

// refuseUnknownCommands is for a command that only holds others, where cobra would
// answer any word with help and success.
func refuseUnknownCommands(group *cobra.Command) {
	group.SuggestionsMinimumDistance = 2
	group.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	group.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return errUnknownCommand(cmd, args[0])
		}
		return nil
	}
}

// isBareWord reports whether arg is no file, and is not spelled like one.
func isBareWord(arg string) bool {
	_, err := os.Lstat(arg)
	return err != nil && !strings.ContainsAny(arg, `./\`)
}

func errUnknownCommand(parent *cobra.Command, typed string) error {
	if near := parent.SuggestionsFor(typed); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", typed, strings.Join(near, " or "))
	}
	return fmt.Errorf("unknown command %q", typed)
}

// explainCount adds what the arguments are to an error about their number.
func explainCount(check cobra.PositionalArgs) cobra.PositionalArgs {
	if check == nil {
		return cobra.ArbitraryArgs
	}
	return func(cmd *cobra.Command, args []string) error {
		if err := check(cmd, args); err != nil {
			return fmt.Errorf("%w; the form is: %s", err, strings.TrimSuffix(cmd.UseLine(), " [flags]"))
		}
		return nil
	}
}

func explainFlag(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if want := wantedValue(invalid); want != "" {
			return fmt.Errorf("--%s takes %s, not %q", invalid.GetFlag().Name, want, invalid.GetValue())
		}
	}
	_, unknown := errors.AsType[*pflag.NotExistError](err)
	_, malformed := errors.AsType[*pflag.InvalidSyntaxError](err)
	// Before the first argument, a dash is more likely to start a mistyped flag.
	if (unknown || malformed) && cmd.Flags().NArg() > 0 {
		return fmt.Errorf("%w; an argument that starts with a dash goes last, after --", err)
	}
	return err
}

// wantedValue describes the values of a flag that strconv parses, or returns "".
func wantedValue(err *pflag.InvalidValueError) string {
	number, ok := errors.AsType[*strconv.NumError](err)
	switch {
	case !ok:
		return ""
	case errors.Is(number, strconv.ErrRange):
		return "a number closer to 0"
	}
	return map[string]string{
		"ParseBool":  "true or false",
		"ParseFloat": "a number",
		"ParseInt":   "a whole number",
		"ParseUint":  "a whole number of 0 or more",
	}[number.Func]
}
