package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// localFlags take no URL, in any command that has them.
var localFlags = []string{"scratch", "queries", "drop", "cpuprofile", "trace"}

func checkLocalFlags(cmd *cobra.Command) error {
	for _, name := range localFlags {
		if flag := cmd.Flag(name); flag != nil && flag.Changed {
			if err := object.CheckLocal("--"+name, flag.Value.String()); err != nil {
				return Usage(err)
			}
		}
	}
	return nil
}

// withoutSecrets spells an error without the passwords and queries of the URLs that the
// command was given. Any other URL is the user's text, such as an id, and stays whole.
func withoutSecrets(cmd *cobra.Command, err error) string {
	message := err.Error()
	for _, arg := range cmd.Flags().Args() {
		message = object.Hide(message, arg)
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) { message = object.Hide(message, flag.Value.String()) })
	if !errors.As(err, new(failure)) { // it may quote what the parser did not get past
		message = object.ShowAll(message)
	}
	return message
}

// ProbeOutput reports whether a file could be written at a path or URL, before the work for it is done.
func ProbeOutput(ctx context.Context, name string) error {
	slash := strings.LastIndexByte(name, '/')
	if object.IsURL(name) && segmentdir.IsOwnName(name[slash+1:]) {
		if _, err := object.Stat(ctx, object.Join(name[:slash], segmentdir.Manifest)); err == nil {
			return Usagef("the output %s has a name that its segment folder keeps for itself", name)
		}
	}
	return object.Probe(ctx, name)
}
