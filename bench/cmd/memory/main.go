//go:build linux

// Command memory holds the peak RSS of ftsblob build against its promise, and prints
// a plain table, one with positions and one with stored text.
// It exits with 1 if a build takes too
// much, or gives other bytes than one with plenty of memory.
package main

import (
	"errors"
	"flag"
	"log"
	"os"
)

var (
	program    = flag.String("ftsblob", "bin/ftsblob", "the `program` to measure")
	folder     = flag.String("corpora-dir", defaultFolder(), "the `folder` that keeps the corpora")
	small      = flag.Bool("small", false, "measure small corpora at the least budget, in a few seconds")
	tableNames = flag.String("tables", "plain,positions,stored", "the `tables` to measure")
	corpora    = flag.String("corpora", "", "the `corpora` to measure, of "+keysOf(fullInputs)+" (default all)")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	work, err := os.MkdirTemp("", "ftsblob-memory")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	inputs := fullInputs
	if *small {
		inputs = smallInputs
		*folder = work
	}
	if inputs, err = chooseInputs(inputs, *corpora); err != nil {
		return err
	}
	tables, err := chooseTables(*tableNames)
	if err != nil {
		return err
	}

	var failures error
	for _, t := range tables {
		if *small {
			t.budgetsMiB = []int64{leastMiB}
		}
		failures = errors.Join(failures, t.print(inputs, work))
	}
	return failures
}
