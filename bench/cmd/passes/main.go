// Passes makes a timed pass over a file of queries for each request on standard input, as the
// rivals' drivers do. bench/peers/README.md describes the requests and the replies.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/pprof"
	"strings"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
)

func main() {
	profile := flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	flag.Parse()
	if err := run(flag.Args(), *profile); err != nil {
		fmt.Fprintln(os.Stderr, "passes:", err)
		os.Exit(1)
	}
}

func run(args []string, profile string) error {
	if len(args) != 2 || args[0] != "search" {
		return errors.New("usage: passes [-cpuprofile FILE] search BLOB")
	}
	if profile != "" {
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	return serve(context.Background(), args[1], os.Stdin, os.Stdout)
}

func serve(ctx context.Context, path string, in io.Reader, out io.Writer) error {
	r, err := blob.Open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	d := driver{reader: r, searcher: search.New(r)}
	requests := bufio.NewScanner(in)
	for requests.Scan() {
		mode, file, _ := strings.Cut(requests.Text(), " ")
		jobs, err := d.readJobs(ctx, mode, file)
		if err != nil {
			return err
		}
		if err := timeEach(jobs, out); err != nil {
			return err
		}
	}
	return requests.Err()
}

func timeEach(jobs []job, out io.Writer) error {
	nanoseconds := make([]time.Duration, len(jobs))
	answers := make([]uint64, len(jobs))
	for i, job := range jobs {
		start := time.Now()
		answer, err := job()
		nanoseconds[i] = time.Since(start)
		if err != nil {
			return fmt.Errorf("line %d: %w", i+1, err)
		}
		answers[i] = answer
	}
	return json.NewEncoder(out).Encode(map[string]any{"nanoseconds": nanoseconds, "answers": answers})
}
