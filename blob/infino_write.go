package blob

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/crc"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// infinoEncoder keeps every section in a spool until the end, because the header
// needs their sizes.
type infinoEncoder struct {
	contents             *Contents
	out                  *output
	dictionary, postings *scratch.Spool
	keys                 *fst.Builder
	terms                int64
	// cells has (document, length) for each cell that is not empty.
	cells   *scratch.Spool
	columns []infinoColumnEntry

	column    *infinoColumnEntry
	key       []byte
	nameBytes int

	// A list's skips precede its blocks, so both wait for its last piece.
	skips, blocks *scratch.Spool
	entrySize     int64 // so far
	buf           []byte
}

type infinoColumnEntry struct {
	average   float32
	firstCell scratch.Mark
	cells     uint32
}

func newInfinoEncoder(c *Contents, out *output, newSpool func() *scratch.Spool) *infinoEncoder {
	e := &infinoEncoder{
		contents: c, out: out, columns: make([]infinoColumnEntry, len(c.Columns)),
		dictionary: newSpool(), postings: newSpool(), cells: newSpool(), skips: newSpool(), blocks: newSpool(),
		keys: fstPool.Get().(*fst.Builder),
	}
	e.keys.Reset(e.dictionary)
	return e
}

func (e *infinoEncoder) startColumn(column int, lengths *lengthFeed) error {
	e.key = append(append(e.key[:0], e.contents.Columns[column].Name...), infinoSeparator)
	e.nameBytes = len(e.key)
	e.column = &e.columns[column]
	e.column.firstCell, e.column.cells = e.cells.Mark(), lengths.unread
	err := lengths.each(func(doc, length uint32) {
		e.buf = le.AppendUint32(le.AppendUint32(e.buf[:0], doc), length)
		e.cells.Add(e.buf)
	})
	e.column.average = infinoAverage(lengths.tokens, e.contents.Documents)
	return cmp.Or(err, e.cells.Err())
}

func (e *infinoEncoder) encode(j *job) {
	j.encodeEach(func(p *piece, postings *posting.Chunk) {
		idf := infinoIDF(e.contents.Documents, p.docFreq)
		pieceStart := len(j.blocks)
		for at := 0; at < postings.Len(); at += posting.BlockSize {
			block := postings.Slice(at, min(at+posting.BlockSize, postings.Len()))
			bound := infinoBlockBound(idf, e.column.average, block.Freqs, block.Lengths)
			// commit moves the offset on, to count from the start of the entry.
			for _, field := range [...]uint32{block.Docs[block.Len()-1], uint32(len(j.blocks) - pieceStart), bound, 0} {
				j.skips = le.AppendUint32(j.skips, field)
			}
			j.blocks = appendInfinoBlock(j.blocks, block.Docs, block.Freqs)
		}
	})
}

func appendInfinoBlock(dst []byte, docs, freqs []uint32) []byte {
	var gaps, tfs posting.Block
	base := max(docs[0], 1) - 1
	copy(tfs[:], freqs)
	if len(docs) == posting.BlockSize {
		posting.Deltas(&gaps, (*posting.Block)(docs), base, 0)
	} else {
		prev := base
		for i, doc := range docs {
			gaps[i], prev = doc-prev, doc
		}
	}
	gapWidth, tfWidth := posting.Width(&gaps), posting.Width(&tfs)
	dst = le.AppendUint32(append(dst, byte(len(docs)), byte(gapWidth), byte(tfWidth), 0), base)
	return posting.Pack(posting.Pack(dst, &gaps, gapWidth), &tfs, tfWidth)
}

func (e *infinoEncoder) commit(j *job) error {
	for p := range j.coded() {
		value := uint64(p.firstFreq)<<infinoFreqShift | uint64(p.firstDoc)<<1 | 1
		fits := p.firstFreq <= infinoMaxFreq
		if p.docFreq > 1 {
			offset := e.postings.Size()
			if err := e.addPiece(p); err != nil {
				return err
			}
			value = uint64(min(e.entrySize, infinoMaxSize))<<infinoSizeShift | uint64(offset)<<1
			fits = offset <= infinoMaxOffset && e.entrySize <= math.MaxUint32
		}
		if !fits || e.terms == math.MaxUint32 {
			return fmt.Errorf("%w: the infino format has no room for the term %q; the compact format has", ErrLimit, p.term)
		}
		if !p.last() {
			continue
		}
		e.terms++
		e.key = append(e.key[:e.nameBytes], p.term...)
		if err := e.keys.Add(e.key, value); err != nil {
			return err
		}
	}
	return cmp.Or(e.postings.Err(), e.skips.Err(), e.blocks.Err())
}

func (e *infinoEncoder) addPiece(p *codedPiece) error {
	blocks := blockCount(p.docFreq)
	if p.first() {
		e.entrySize = infinoEntryBytes + infinoSkipBytes*int64(blocks)
	}
	for skip := range slices.Chunk(p.skips, infinoSkipBytes) {
		le.PutUint32(skip[4:], le.Uint32(skip[4:])+uint32(e.entrySize))
	}
	e.entrySize += int64(len(p.blocks))
	if !p.last() {
		e.skips.Add(p.skips)
		e.blocks.Add(p.blocks)
		return nil
	}

	e.buf = le.AppendUint64(le.AppendUint32(e.buf[:0], p.docFreq), uint64(e.postings.Size()))
	e.buf = le.AppendUint32(le.AppendUint32(e.buf, uint32(e.entrySize)), uint32(blocks))
	e.postings.Add(e.buf)
	return cmp.Or(e.drain(e.skips, p.skips), e.drain(e.blocks, p.blocks))
}

// drain moves what waited in a spool to the postings, and then last.
func (e *infinoEncoder) drain(waiting *scratch.Spool, last []byte) (err error) {
	if waiting.Size() > 0 {
		_, err = waiting.WriteTo(e.postings)
		waiting.Reset()
	}
	e.postings.Add(last)
	return err
}

func (e *infinoEncoder) endColumn(ColumnStats) error { return nil }

func (e *infinoEncoder) finish() error {
	if err := e.keys.Finish(); err != nil {
		return err
	}
	e.keys.Reset(nil)
	fstPool.Put(e.keys)

	header := infinoHeader{
		Magic: [8]byte([]byte(infinoMagic)), Version: infinoVersion, Dictionary: infinoHeaderBytes,
		Columns: uint32(len(e.columns)), Documents: e.contents.Documents, Terms: uint32(e.terms),
	}
	header.Postings = header.Dictionary + e.dictionary.Size() + crc.Bytes
	header.Directory = header.Postings + e.postings.Size() + crc.Bytes
	directory := make([]infinoDirectoryEntry, len(e.columns))
	offset := header.Directory + infinoDirectoryBytes*int64(len(directory)) + crc.Bytes
	for i, c := range e.columns {
		directory[i] = infinoDirectoryEntry{uint32(i), offset, scaleInfinoAverage(c.average)}
		offset += 4*int64(header.Documents) + crc.Bytes
	}

	parts := []func(io.Writer) error{
		func(w io.Writer) error { _, err := e.dictionary.WriteTo(w); return err },
		func(w io.Writer) error { _, err := e.postings.WriteTo(w); return err },
		func(w io.Writer) error { return binary.Write(w, le, directory) },
	}
	for _, c := range e.columns {
		parts = append(parts, func(w io.Writer) error { return e.writeLengths(w, c) })
	}
	if err := binary.Write(e.out, le, header); err != nil {
		return err
	}
	for _, write := range parts {
		summed := summingWriter{w: e.out}
		if err := write(&summed); err != nil {
			return err
		}
		e.out.add(le.AppendUint32(e.buf[:0], summed.sum))
	}
	return e.out.err
}

func (e *infinoEncoder) writeLengths(w io.Writer, c infinoColumnEntry) error {
	const docsAtOnce = 4096
	cells := e.cells.ReaderAt(c.firstCell)
	var cell []byte // read, and not yet written
	for first := int64(0); first < int64(e.contents.Documents); first += docsAtOnce {
		end := min(first+docsAtOnce, int64(e.contents.Documents))
		e.buf = append(e.buf[:0], make([]byte, 4*(end-first))...)
		for ; c.cells > 0; c.cells, cell = c.cells-1, nil {
			if cell == nil {
				cell = cells.Take(8)
			}
			if err := cells.Err(); err != nil {
				return err
			}
			doc := int64(le.Uint32(cell))
			if doc >= end {
				break
			}
			copy(e.buf[4*(doc-first):], cell[4:])
		}
		if _, err := w.Write(e.buf); err != nil {
			return err
		}
	}
	return nil
}

type summingWriter struct {
	w   io.Writer
	sum uint32
}

func (s *summingWriter) Write(p []byte) (int, error) {
	s.sum = crc.Update(s.sum, p)
	return s.w.Write(p)
}
