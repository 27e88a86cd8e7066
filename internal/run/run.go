// Package run seals term streams into scratch as sorted runs, and merges them.
//
// A [Source] gives a term stream for each column. A [Set] seals sources as runs,
// and gives all of them back as one source. [Merge] joins sources of any kind on one core.
// To use more, [Feeds] read them side by side, and cut them into [Slice] values that can
// be merged side by side too. The layout of a run is drawn in reader.go.
package run

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// Source gives the term stream of a column. Columns are asked for in one agreed
// order, and each stream is read to its end before the next is asked for.
type Source func(column int) posting.Stream

// Merge joins sources into one.
func Merge(sources []Source) Source {
	var merger sortx.Merger
	streams := make([]posting.Stream, len(sources))
	return func(column int) posting.Stream {
		for i, source := range sources {
			streams[i] = source(column)
		}
		return merger.Reset(streams)
	}
}

// run locates a sealed run in its scratch file.
type run struct {
	terms, postings, positions scratch.Chain
	// withPositions lists the columns that have any.
	withPositions     []uint16
	entries           int64
	firstDoc, lastDoc uint32
}

func (r run) bytes() int64 { return r.terms.Size() + r.postings.Size() + r.positions.Size() }

// seal writes the given columns of source to file. A column number must fit
// 16 bits, signed, and a term's length 16 bits.
func seal(ctx context.Context, file *scratch.File, source Source, columns []int) (run, error) {
	w := writer{
		terms:     file.NewSpool(0),
		postings:  packed.Writer{Spool: file.NewSpool(0)},
		positions: packed.FlatWriter{Writer: packed.Writer{Spool: file.NewSpool(0)}},
		block:     posting.NewChunk(posting.BlockSize),
		run:       run{firstDoc: math.MaxUint32},
	}
	for _, column := range columns {
		if err := w.writeColumn(ctx, column, source(column)); err != nil {
			return run{}, err
		}
	}
	return w.finish()
}

type writer struct {
	terms     *scratch.Spool
	postings  packed.Writer
	positions packed.FlatWriter
	block     posting.Chunk
	entry     []byte
	run       run
}

func (w *writer) writeColumn(ctx context.Context, column int, stream posting.Stream) error {
	positions, hasPositions := stream.(posting.PositionStream)
	if hasPositions {
		w.run.withPositions = append(w.run.withPositions, uint16(column))
	}
	for term, unread := stream.Next(); unread > 0; term, unread = stream.Next() {
		w.entry = binary.LittleEndian.AppendUint64(w.entry[:0],
			uint64(uint16(column))|uint64(len(term))<<termLengthShift|uint64(unread)<<docFreqShift)
		w.entry = append(w.entry, term...)
		w.terms.Add(w.entry)
		w.run.entries++
		for unread > 0 {
			n := min(unread, uint32(posting.BlockSize-w.block.Len()))
			stream.Read(&w.block, int(n))
			if len(term) == 0 { // the empty term is in every document that has any
				docs := w.block.Docs
				w.run.firstDoc = min(w.run.firstDoc, docs[len(docs)-int(n)])
				w.run.lastDoc = max(w.run.lastDoc, docs[len(docs)-1])
			} else if hasPositions {
				if err := w.copyPositions(ctx, positions, w.block.Freqs[w.block.Len()-int(n):]); err != nil {
					return err
				}
			}
			unread -= n
			if w.block.Len() < posting.BlockSize {
				continue
			}
			w.flushBlock()
			if err := cmp.Or(ctx.Err(), w.terms.Err(), w.postings.Spool.Err()); err != nil {
				return err
			}
		}
	}
	return stream.Err()
}

// copyPositions copies those of the postings that were just read.
func (w *writer) copyPositions(ctx context.Context, stream posting.PositionStream, freqs []uint32) error {
	const atOnce = 64 << 10 // between two looks for an error
	var unread int64
	for _, freq := range freqs {
		unread += int64(freq)
	}
	for ; unread > atOnce; unread -= atOnce {
		if err := cmp.Or(stream.Err(), ctx.Err(), w.positions.Spool.Err()); err != nil {
			return err
		}
		w.positions.Fill(atOnce, stream.ReadPositions)
	}
	w.positions.Fill(int(unread), stream.ReadPositions)
	return w.positions.Spool.Err()
}

func (w *writer) flushBlock() {
	w.block.Truncate(posting.BlockSize) // no one reads past the last posting
	w.postings.Docs((*posting.Block)(w.block.Docs))
	w.postings.Values((*posting.Block)(w.block.Freqs))
	w.postings.Values((*posting.Block)(w.block.Lengths))
	w.block.Truncate(0)
}

func (w *writer) finish() (r run, err error) {
	if w.block.Len() > 0 {
		w.flushBlock()
	}
	r = w.run
	if r.terms, err = w.terms.Detach(); err != nil {
		return run{}, err
	}
	if r.postings, err = w.postings.Detach(); err != nil {
		return run{}, err
	}
	w.positions.Flush()
	r.positions, err = w.positions.Detach()
	return r, err
}
