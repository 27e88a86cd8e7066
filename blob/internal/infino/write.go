package infino

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// encoder keeps every section in a spool until the end, because the header needs
// their sizes.
type encoder struct {
	format.Target
	dictionary *scratch.Spool
	keys       *fst.Builder
	terms      int64
	entries    entryWriter
	// cells has a document (4) and a length (4) for each cell that is not empty.
	cells   *scratch.Spool
	written []writtenColumn

	column    *writtenColumn
	key       []byte
	nameBytes int
	buf       []byte
}

const cellBytes = 4 + lengthBytes

type writtenColumn struct {
	average   float32
	firstCell scratch.Mark
	cells     uint32
}

// NewEncoder implements format.Codec.
func (Codec) NewEncoder(t format.Target) format.Encoder {
	e := &encoder{
		Target:     t,
		dictionary: t.NewSpool(),
		entries:    entryWriter{postings: t.NewSpool(), skips: t.NewSpool(), blocks: t.NewSpool()},
		cells:      t.NewSpool(),
		written:    make([]writtenColumn, len(t.Columns)),
	}
	e.keys = format.StartFST(e.dictionary)
	return e
}

func (e *encoder) StartColumn(column int) {
	e.key = append(e.key[:0], e.Columns[column].Name...)
	e.key = append(e.key, separator)
	e.nameBytes = len(e.key)
	e.column = &e.written[column]
	e.column.firstCell = e.cells.Mark()
}

func (e *encoder) EndLengths(stats format.ColumnStats) error {
	e.column.cells = stats.NonEmpty
	e.column.average = averageLength(stats.Tokens, e.Documents)
	return nil
}

func (e *encoder) Encode(j *format.Job) {
	if j.Kind == format.LengthsJob {
		for i, doc := range j.Postings.Docs {
			j.Blocks = le.AppendUint32(j.Blocks, doc)
			j.Blocks = le.AppendUint32(j.Blocks, j.Postings.Freqs[i])
		}
		return
	}
	j.EncodeEach(func(p *format.Piece, postings *posting.Chunk) {
		encodeBlocks(j, postings, inverseDocFreq(e.Documents, p.DocFreq), e.column.average)
	})
}

func (e *encoder) Commit(j *format.Job) error {
	if j.Kind == format.LengthsJob {
		e.cells.Add(j.Blocks)
		return e.cells.Err()
	}
	p := new(format.CodedPiece)
	for i := range j.Pieces() {
		j.Coded(i, p)
		value := uint64(p.FirstFreq)<<freqShift | uint64(p.FirstDoc)<<1 | 1
		fits := p.FirstFreq <= maxFreq
		if p.DocFreq > 1 {
			offset := e.entries.postings.Size()
			if err := e.entries.add(p); err != nil {
				return err
			}
			value = uint64(min(e.entries.size, maxSize))<<sizeShift | uint64(offset)<<1
			fits = offset <= maxOffset && e.entries.size <= math.MaxUint32
		}
		if !fits || e.terms == math.MaxUint32 {
			return fmt.Errorf("%w: the infino format has no room for the term %q; the compact format has", format.ErrLimit, p.Term)
		}
		if !p.Last() {
			continue
		}
		e.terms++
		e.key = append(e.key[:e.nameBytes], p.Term...)
		if err := e.keys.Add(e.key, value); err != nil {
			return err
		}
	}
	return e.entries.err()
}

func (e *encoder) EndColumn(format.ColumnStats) error { return nil }

func (e *encoder) Finish() error {
	if err := format.FinishFST(e.keys); err != nil {
		return err
	}
	h := e.header()
	if err := binary.Write(e.Out, le, h); err != nil {
		return err
	}
	sections := []func(io.Writer) error{
		copyOf(e.dictionary),
		copyOf(e.entries.postings),
		func(w io.Writer) error { return binary.Write(w, le, e.directory(h.Directory)) },
	}
	for _, c := range e.written {
		sections = append(sections, func(w io.Writer) error { return e.writeLengths(w, c) })
	}
	for _, write := range sections {
		if err := writeSummed(e.Out, write); err != nil {
			return err
		}
	}
	return nil
}

func copyOf(spool *scratch.Spool) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := spool.WriteTo(w)
		return err
	}
}

func (e *encoder) header() header {
	h := header{
		Magic:      [format.MagicBytes]byte([]byte(magic)),
		Version:    version,
		Columns:    uint32(len(e.written)),
		Documents:  e.Documents,
		Terms:      uint32(e.terms),
		Dictionary: headerBytes,
	}
	h.Postings = h.Dictionary + e.dictionary.Size() + crc.Bytes
	h.Directory = h.Postings + e.entries.postings.Size() + crc.Bytes
	return h
}

// directory returns the entries of a directory that starts at the given offset.
func (e *encoder) directory(start int64) []directoryEntry {
	entries := make([]directoryEntry, len(e.written))
	offset := start + directoryEntryBytes*int64(len(entries)) + crc.Bytes
	for i, c := range e.written {
		entries[i] = directoryEntry{Column: uint32(i), Lengths: offset, ScaledAverage: scaleAverage(c.average)}
		offset += lengthBytes*int64(e.Documents) + crc.Bytes
	}
	return entries
}

// writeLengths puts zeros between the cells that are not empty.
func (e *encoder) writeLengths(w io.Writer, c writtenColumn) error {
	const docsAtOnce = 4096
	cells := e.cells.ReaderAt(c.firstCell)
	unwritten := c.cells
	var cell []byte // read, and not yet written
	for first := int64(0); first < int64(e.Documents); first += docsAtOnce {
		end := min(first+docsAtOnce, int64(e.Documents))
		e.buf = append(e.buf[:0], make([]byte, lengthBytes*(end-first))...)
		for ; unwritten > 0; unwritten-- {
			if cell == nil {
				cell = cells.Take(cellBytes)
			}
			if err := cells.Err(); err != nil {
				return err
			}
			doc := int64(le.Uint32(cell))
			if doc >= end {
				break
			}
			copy(e.buf[lengthBytes*(doc-first):], cell[cellBytes-lengthBytes:])
			cell = nil
		}
		if _, err := w.Write(e.buf); err != nil {
			return err
		}
	}
	return nil
}
