//go:build linux

package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/bench/internal/corpus"
)

type input struct {
	name, file string
	write      func(io.Writer) error
}

var fullInputs = []input{
	{"logs", "logs.txt", func(w io.Writer) error { return corpus.Logs(w, 2_000_000) }},
	{"linux", "linux.txt", corpus.Linux},
	{"zipf", "zipf.txt", func(w io.Writer) error { return corpus.Zipf(w, 1_000_000) }},
	{"500 columns", "columns.jsonl", func(w io.Writer) error { return corpus.Columns(w, 20_000, 500) }},
	{"50 million one-word documents", "oneword.txt", func(w io.Writer) error { return corpus.OneWord(w, 50_000_000) }},
	{"one document of 200 MB", "onedoc.txt", func(w io.Writer) error { return corpus.OneDocument(w, 100_000) }},
	{"one term 300 million times", "oneterm.txt", func(w io.Writer) error { return corpus.OneTerm(w, 300_000) }},
}

// The first four would take more than they are allowed if they stayed in RAM. The last two would
// if each token's position took a few bytes there.
var smallInputs = []input{
	{"logs", "logs.txt", func(w io.Writer) error { return corpus.Logs(w, 200_000) }},
	{"zipf", "zipf.txt", func(w io.Writer) error { return corpus.Zipf(w, 40_000) }},
	{"500 columns", "columns.jsonl", func(w io.Writer) error { return corpus.Columns(w, 600, 500) }},
	{"one-word documents", "oneword.txt", func(w io.Writer) error { return corpus.OneWord(w, 3_000_000) }},
	{"one document", "onedoc.txt", func(w io.Writer) error { return corpus.OneDocument(w, 10_000) }},
	{"one term", "oneterm.txt", func(w io.Writer) error { return corpus.OneTerm(w, 20_000) }},
}

// key is what -corpora calls the input: its file's name, without the extension.
func (in input) key() string { return strings.TrimSuffix(in.file, filepath.Ext(in.file)) }

func keysOf(inputs []input) string {
	var keys []string
	for _, in := range inputs {
		keys = append(keys, in.key())
	}
	return strings.Join(keys, ",")
}

// chooseInputs returns the inputs that a list with commas names, or all if it is empty.
func chooseInputs(all []input, keys string) ([]input, error) {
	if keys == "" {
		return all, nil
	}
	var chosen []input
	for key := range strings.SplitSeq(keys, ",") {
		i := slices.IndexFunc(all, func(in input) bool { return in.key() == key })
		if i < 0 {
			return nil, fmt.Errorf("-corpora: %q is none of %s", key, keysOf(all))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func defaultFolder() string {
	cache, _ := os.UserCacheDir()
	return cmp.Or(os.Getenv("FTSBLOB_CORPORA"), filepath.Join(cache, "ftsblob", "peers", "corpora"))
}

// prepare writes the corpus if need be, and finds its longest line. It holds little
// memory, because a child's peak RSS starts from its parent's.
func (in input) prepare(folder string) (path string, longest int64, err error) {
	path = filepath.Join(folder, in.file)
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		if err := cmp.Or(os.MkdirAll(folder, 0o777), corpus.WriteFile(path, in.write)); err != nil {
			return "", 0, err
		}
	}
	f, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer f.Close()
	const bufferBytes = 64 << 10
	lines := bufio.NewReaderSize(f, bufferBytes)
	var length int64
	for {
		part, more, err := lines.ReadLine()
		if errors.Is(err, io.EOF) {
			return path, longest, nil
		}
		if err != nil {
			return "", 0, err
		}
		length += int64(len(part))
		if !more {
			longest = max(longest, length)
			length = 0
		}
	}
}
