// Command corpus writes a benchmark corpus to a file.
package main

import (
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/ftsblob/ftsblob/bench/internal/corpus"
)

const usage = `usage: corpus NAME FILE [DOCS]
       corpus passages|queries FILE CORPUS

gcide    the entries of Debian's dict-gcide
linux    the files of Debian's linux-source-6.1
zipf     a unique token and 200 Zipf words a line (1,000,000 documents)
logs     log lines with five random ids each (2,000,000)
uuids    one UUID a line (2,000,000)
decimal  one id of 16 digits a line (2,000,000)
base32   one id of 26 base32 characters a line (2,000,000)
oneword  one word a line (50,000,000)
columns  JSON Lines with 500 fields (20,000)
vectors  JSON Lines with 120 weighted terms each (1,000,000)
oneterm  one term a thousand times a line (300,000)
onedoc   zipf on a single line (100,000)

The first two take no DOCS, and download with apt-get: run apt-get update once before.

passages cuts the lines of CORPUS into passages, and queries draws queries from it.`

var packaged = map[string]func(io.Writer) error{"gcide": corpus.Gcide, "linux": corpus.Linux}

var derived = map[string]func(w io.Writer, corpus []byte) error{"passages": corpus.Passages, "queries": corpus.Queries}

var generated = map[string]struct {
	write func(w io.Writer, docs int) error
	docs  int
}{
	"zipf":    {corpus.Zipf, 1_000_000},
	"logs":    {corpus.Logs, 2_000_000},
	"uuids":   {corpus.UUIDs, 2_000_000},
	"decimal": {corpus.DecimalIDs, 2_000_000},
	"base32":  {corpus.Base32IDs, 2_000_000},
	"oneword": {corpus.OneWord, 50_000_000},
	"vectors": {corpus.Vectors, 1_000_000},
	"oneterm": {corpus.OneTerm, 300_000},
	"onedoc":  {corpus.OneDocument, 100_000},
	"columns": {func(w io.Writer, docs int) error { return corpus.Columns(w, docs, 500) }, 20_000},
}

func main() {
	write, ok := choose(os.Args[1:])
	if !ok {
		fmt.Fprintln(os.Stderr, usage)
		os.Exit(2)
	}
	if err := corpus.WriteFile(os.Args[2], write); err != nil {
		fmt.Fprintln(os.Stderr, "corpus:", err)
		os.Exit(1)
	}
}

func choose(args []string) (write func(io.Writer) error, ok bool) {
	if len(args) < 2 || len(args) > 3 {
		return nil, false
	}
	if write, ok := packaged[args[0]]; ok {
		return write, len(args) == 2
	}
	if derive, ok := derived[args[0]]; ok && len(args) == 3 {
		return func(w io.Writer) error {
			source, err := os.ReadFile(args[2])
			if err != nil {
				return err
			}
			return derive(w, source)
		}, true
	}
	generator, ok := generated[args[0]]
	if len(args) == 3 {
		docs, err := strconv.Atoi(args[2])
		if err != nil || docs < 0 {
			return nil, false
		}
		generator.docs = docs
	}
	return func(w io.Writer) error { return generator.write(w, generator.docs) }, ok
}
