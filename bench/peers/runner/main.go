// Command runner measures ftsblob beside its rivals, on Linux. Run it from bench/peers.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

func main() {
	log.SetFlags(log.Ltime)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, parseFlags())
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, opts options) error {
	if err := errors.Join(opts.resolveFolders(), os.MkdirAll(opts.out, 0o755)); err != nil {
		return err
	}
	var res results
	var err error
	if len(opts.redraw) > 0 {
		res, err = loadResults(opts.redraw)
	} else {
		res, err = measure(ctx, opts)
	}
	if len(res.Contests) == 0 {
		return errors.Join(err, errors.New("nothing was measured"))
	}

	// What was measured before an error is still worth a report.
	fmt.Print(report(res))
	log.Printf("writing to %s", opts.out)
	return errors.Join(err, writeReports(opts.out, res), res.problems())
}

// writeReports writes each form in which the results are read.
func writeReports(folder string, res results) error {
	table, err := summary(res)
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(folder, "summary.csv"), table, 0o644),
		os.WriteFile(filepath.Join(folder, "report.md"), []byte(report(res)), 0o644),
		os.WriteFile(filepath.Join(folder, "chart.svg"), []byte(chart(res)), 0o644))
}
