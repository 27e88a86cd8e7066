// Package ingest feeds the records of input files to a builder, or to a segment folder.
//
// Both take them from an [input.Reader]. A [Feeder] fills one builder, for ftsblob
// build. An [Adder] fills a segment folder, for ftsblob add, and commits a [Ledger] as
// the folder's note. That has a [Mark] for each input, from which a later run resumes.
package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// InputShare divides the budget to give what reading ahead and decompression may hold.
const InputShare = 8

// Feeder adds records as documents, numbered from zero.
type Feeder struct {
	Builder *fts.Builder
	// Analyzer returns that of a column, or nil for the default.
	Analyzer func(column string) analysis.Analyzer
	Features Features
	// KeepIDs stores the ids of records that have them.
	KeepIDs bool

	columns   int
	documents uint32
}

// Feed adds all that r has, and registers its columns as they turn up.
func (f *Feeder) Feed(r *input.Reader) error {
	for {
		if batch, ok := r.NextBatch(blob.MaxDocuments - f.documents); ok {
			if err := f.addBatch(batch); err != nil {
				return err
			}
			continue
		}
		record, err := r.Next()
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := f.register(r); err != nil {
			return fmt.Errorf("%w; choose the columns with --columns", err)
		}
		if err != nil {
			return f.Builder.EnsureDocuments(f.documents)
		}
		if err := f.add(record); errors.Is(err, blob.ErrLimit) {
			return fmt.Errorf("%s: %w", r.Where(), err)
		} else if err != nil {
			return err
		}
	}
}

func (f *Feeder) register(r *input.Reader) error {
	for names := r.Columns(); f.columns < len(names); f.columns++ {
		name := names[f.columns]
		c := f.Features.column(name, f.Analyzer(name), r.Options())
		if _, err := f.Builder.RegisterColumn(c); err != nil {
			return err
		}
	}
	return nil
}

func (f *Feeder) add(record *input.Record) error {
	if f.documents == blob.MaxDocuments {
		return fmt.Errorf("%w: a blob holds at most %d documents", blob.ErrLimit, f.documents)
	}
	if f.KeepIDs && len(record.ID) > 0 {
		if err := f.Builder.SetID(f.documents, record.ID); err != nil {
			return err
		}
	}
	lists := record.TakeLists()
	for i, text := range record.Cells {
		var err error
		if len(lists) > 0 && lists[0].Column == i {
			err = f.Builder.AddBatch(fts.ColumnID(i), f.documents, lists[0].Values)
			lists = lists[1:]
		} else if text != nil {
			err = f.Builder.AddDoc(fts.ColumnID(i), f.documents, text)
		}
		if err != nil {
			return err
		}
	}
	f.documents++
	return nil
}

// leastLent is the text below which a copy costs less than a lane's turn of its own.
const leastLent = 16 << 10

// addBatch releases the batch once the builder is done with all its columns.
func (f *Feeder) addBatch(batch input.Batch) error {
	var users atomic.Int32
	users.Store(1)
	done := func() {
		if users.Add(-1) == 0 {
			batch.Release()
		}
	}
	defer done()

	if ids := batch.IDs.Values(); f.KeepIDs {
		for i := range len(ids.Offsets) - 1 {
			if err := f.Builder.SetID(f.documents+uint32(i), ids.Data[ids.Offsets[i]:ids.Offsets[i+1]]); err != nil {
				return err
			}
		}
	}
	for i := range batch.Columns {
		var err error
		if values := batch.Columns[i].Values(); len(values.Data) < leastLent {
			err = f.Builder.AddBatch(fts.ColumnID(i), f.documents, values)
		} else {
			users.Add(1)
			err = f.Builder.LendBatch(fts.ColumnID(i), f.documents, values, done)
		}
		if err != nil {
			return err
		}
	}
	f.documents += uint32(batch.Records)
	return nil
}

// RepeatedIDAdvice ends the message of a repeated id.
const RepeatedIDAdvice = "Make the ids differ, or name another field with --id"

// Locate adds to a repeated id the places of its two records. A build does not
// keep them, so the inputs are read again, if they can be.
func Locate(ctx context.Context, err error, paths []string, o input.Options) error {
	duplicate, ok := errors.AsType[*blob.DuplicateIDError](err)
	if !ok {
		return err
	}
	if slices.ContainsFunc(paths, readableOnce) {
		return fmt.Errorf("%w; they are records %d and %d. %s", err, int64(duplicate.First)+1, int64(duplicate.Second)+1, RepeatedIDAdvice)
	}
	o.Warn = func(string) {}
	r, openErr := input.Open(ctx, paths, o)
	if openErr != nil {
		return err
	}
	defer r.Close()
	var first string
	for doc := uint32(0); ; doc++ {
		if _, readErr := r.Next(); readErr != nil {
			return err
		}
		switch doc {
		case duplicate.First:
			first = r.Where()
		case duplicate.Second:
			return fmt.Errorf("%s: %w; the first is at %s. %s", r.Where(), err, first, RepeatedIDAdvice)
		}
	}
}

func readableOnce(path string) bool {
	if object.IsURL(path) {
		return false
	}
	info, err := os.Stat(path)
	return path == "-" || err != nil || !info.IsDir() && !info.Mode().IsRegular()
}
