package ciff

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// Index is a file that was read to its end, and lies sorted in scratch.
type Index struct {
	Header
	Oddities
	// Postings counts those that the blob will have.
	Postings int64

	ctx       context.Context
	resources blob.Resources
	limits    limits
	scratch   scratch.Folder
	spools    *scratch.File
	sorters   []*sorter

	lists   *sorter
	lengths *scratch.Spool // of each document in order
	table   []uint32       // the lengths of one range of documents
	ledger  ledger

	ids     packed.IDs
	idTerms *sorter
}

// Oddities count what a file has that a blob does not take as it is.
type Oddities struct {
	// These are left out: lists, and postings.
	EmptyTerms, LongTerms, EmptyLists, ZeroFreqs int64
	// WrongTotals counts the lists whose df or cf is given, and is not that of their postings.
	WrongTotals int64
	// ZeroLengths counts the documents that have postings and a length of 0. WriteBlob sets it.
	ZeroLengths int64
}

// Read takes in a whole file, which is not compressed. The context also governs
// WriteBlob. The caller closes the result.
func Read(ctx context.Context, file io.Reader, r blob.Resources) (*Index, error) {
	if err := r.Check(); err != nil {
		return nil, err
	}
	return read(ctx, file, r, newLimits(cmp.Or(r.Memory, blob.DefaultMemory)))
}

func read(ctx context.Context, file io.Reader, r blob.Resources, l limits) (*Index, error) {
	const extentsPerSpool = 8
	x := &Index{ctx: ctx, resources: r, limits: l}
	x.scratch = scratch.Folder{Path: r.ScratchDir, Keep: r.KeepScratch, Logger: r.Logger}
	x.spools = x.scratch.NewFile(scratch.ExtentBytes(int64(l.spoolBytes / extentsPerSpool)))
	if err := x.readMessages(newDecoder(ctx, file)); err != nil {
		x.Close()
		return nil, err
	}
	return x, nil
}

func (x *Index) readMessages(d *decoder) error {
	if x.Header = d.header(); d.err != nil {
		return fmt.Errorf("the header: %w", d.err)
	}
	if err := x.readLists(d); err != nil {
		return err
	}
	return x.readRecords(d)
}

// locate says in which message an error is. Its number counts from 0.
func locate(err error, message string, number, count uint32, offset int64) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return fmt.Errorf("%s %d of %d, at byte %d: %w", message, number+1, count, offset, err)
}

func (x *Index) newSorter(columns ...int) *sorter {
	s := &sorter{
		ctx: x.ctx, logger: cmp.Or(x.resources.Logger, slog.New(slog.DiscardHandler)),
		limits: x.limits, columns: columns, runs: run.NewSet(x.scratch, x.limits.runBytes),
	}
	x.sorters = append(x.sorters, s)
	return s
}

// Runs counts the sorted runs that went through scratch so far.
func (x *Index) Runs() (runs int) {
	for _, s := range x.sorters {
		runs += s.sealed
	}
	return runs
}

// Close frees the memory and removes the scratch files.
func (x *Index) Close() {
	for _, s := range x.sorters {
		s.close()
	}
	x.sorters = nil
	mem.Free(&x.table)
	x.ids.Close()
	x.spools.Close()
}
