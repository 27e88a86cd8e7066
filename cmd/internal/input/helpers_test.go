package input

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
)

// content is what a blob is built from: equal content gives equal blobs.
type content struct {
	Columns []string
	IDs     []string
	Rows    [][]string // each as wide as Columns
}

// outcome is all that reading some inputs gave.
type outcome struct {
	content
	stats       Stats
	places      []string
	warnings    string
	read, total int64
	err         error
}

func read(o Options, paths ...string) (got outcome) {
	o.Warn = func(message string) { got.warnings += message + "\n" }
	r, err := Open(context.Background(), paths, o)
	if err != nil {
		got.err = err
		return got
	}
	defer r.Close()
	for {
		record, err := r.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				got.err = err
			}
			break
		}
		var row []string
		for _, cell := range record.Cells {
			row = append(row, string(cell))
		}
		got.Rows, got.places = append(got.Rows, row), append(got.places, r.Where())
		if r.HasIDs() {
			got.IDs = append(got.IDs, string(record.ID))
		}
	}
	got.Columns, got.stats = r.Columns(), r.Stats()
	got.read, got.total = r.Progress()
	for i, row := range got.Rows {
		got.Rows[i] = append(row, make([]string, len(got.Columns)-len(row))...)
	}
	return got
}

func mustRead(t *testing.T, o Options, paths ...string) outcome {
	t.Helper()
	got := read(o, paths...)
	require.NoError(t, got.err)
	return got
}

// inFolder makes a new folder with the given files the working directory, so that
// messages hold short paths.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, data := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
		require.NoError(t, os.WriteFile(name, []byte(data), 0o644))
	}
}

// readFile reads data as a file of the given name, or from a pipe if that is "-".
func readFile(t *testing.T, o Options, name, data string) outcome {
	t.Helper()
	if name == stdinPath {
		o.Stdin = strings.NewReader(data)
	} else {
		inFolder(t, map[string]string{name: data})
	}
	return read(o, name)
}

func column(values ...string) (rows [][]string) {
	for _, value := range values {
		rows = append(rows, []string{value})
	}
	return rows
}

func compress(text string, newWriter func(io.Writer) io.WriteCloser) string {
	var packed bytes.Buffer
	w := newWriter(&packed)
	_, _ = io.WriteString(w, text) // a buffer takes everything
	_ = w.Close()
	return packed.String()
}

func gzipped(text string) string {
	return compress(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zstded(text string, options ...zstd.EOption) string {
	return compress(text, func(w io.Writer) io.WriteCloser { return must(zstd.NewWriter(w, options...)) })
}

func encoded(e encoding.Encoding, text string) string { return must(e.NewEncoder().String(text)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// endless repeats its text for good.
type endless struct {
	text   string
	offset int
}

func (e *endless) Read(into []byte) (int, error) {
	n := copy(into, e.text[e.offset:])
	e.offset = (e.offset + n) % len(e.text)
	return n, nil
}
