// Query answers and times the queries in a file, as the infino driver does.
// bench/peers/README.md describes the arguments and the output.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
)

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "query:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	if len(args) != 3 && len(args) != 4 {
		return errors.New("usage: query BLOB COLUMNS QUERIES [MILLIS]")
	}
	d := driver{timed: len(args) == 4}
	if d.timed {
		millis, err := strconv.ParseUint(args[3], 10, 32)
		if err != nil {
			return fmt.Errorf("MILLIS: %w", err)
		}
		d.duration = time.Duration(millis) * time.Millisecond
	}
	r, err := open(args[0], args[1])
	if err != nil {
		return err
	}
	defer r.Close()
	d.searcher = search.New(r)

	queries, err := os.ReadFile(args[2])
	if err != nil {
		return err
	}
	w := bufio.NewWriter(out)
	for line := range strings.Lines(string(queries)) {
		answer, err := d.answer(ctx, strings.TrimRight(line, "\r\n"))
		if err != nil {
			return errors.Join(err, w.Flush())
		}
		fmt.Fprintln(w, answer)
	}
	return w.Flush()
}

func open(path, columns string) (*blob.Reader, error) {
	var o blob.OpenOptions
	for name := range strings.SplitSeq(columns, ",") {
		o.Columns = append(o.Columns, blob.ColumnInfo{Name: name})
	}
	return o.Open(path)
}

type driver struct {
	searcher *search.Searcher
	timed    bool
	duration time.Duration
}

func (d driver) answer(ctx context.Context, line string) (string, error) {
	fields := strings.Split(line, "\t")
	if len(fields) < 3 || fields[1] != "or" && fields[1] != "and" {
		return "", fmt.Errorf(`want a column, "or" or "and", and text: %q`, line)
	}
	q := search.Query{Columns: []search.Column{{Name: fields[0]}}, And: fields[1] == "and", Text: fields[2]}
	hits, err := d.searcher.Search(ctx, q)
	if err != nil {
		return "", err
	}
	var top []string
	for _, hit := range hits {
		top = append(top, fmt.Sprintf("%d:%.4f", hit.Doc, hit.Score))
	}
	answer := strings.Join(append(fields[:3], strings.Join(top, " ")), "\t")
	if !d.timed {
		return answer, nil
	}
	median, err := d.medianTime(ctx, q)
	return fmt.Sprintf("%s\t%d", answer, median.Nanoseconds()), err
}

func (d driver) medianTime(ctx context.Context, q search.Query) (time.Duration, error) {
	var times []time.Duration
	for deadline := time.Now().Add(d.duration); len(times) == 0 || time.Now().Before(deadline); {
		start := time.Now()
		if _, err := d.searcher.Search(ctx, q); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
