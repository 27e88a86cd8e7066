package cli

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
	"runtime/pprof"
	"runtime/trace"

	"github.com/spf13/cobra"
)

// startProfiles starts what --cpuprofile and --trace ask for.
func startProfiles(cmd *cobra.Command) (stop func() error, err error) {
	profilePath, _ := cmd.Flags().GetString("cpuprofile")
	stopProfile, err := record(profilePath, pprof.StartCPUProfile, pprof.StopCPUProfile)
	if err != nil {
		return nil, err
	}
	tracePath, _ := cmd.Flags().GetString("trace")
	stopTrace, err := record(tracePath, trace.Start, trace.Stop)
	if err != nil {
		return nil, errors.Join(err, stopProfile())
	}
	return func() error { return cmp.Or(stopTrace(), stopProfile()) }, nil
}

// record does nothing for an empty path.
func record(path string, begin func(io.Writer) error, end func()) (stop func() error, err error) {
	if path == "" {
		return func() error { return nil }, nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, err
	}
	out := bufio.NewWriter(f) // which remembers the errors that the runtime drops
	if err := begin(out); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return func() error {
		end()
		return cmp.Or(out.Flush(), f.Close())
	}, nil
}
