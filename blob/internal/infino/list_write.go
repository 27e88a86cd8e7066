package infino

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// encodeBlocks appends the skips and blocks of a piece to its job's. A skip's offset
// counts from the start of the piece, until entryWriter moves it on.
func encodeBlocks(j *format.Job, postings *posting.Chunk, idf, average float32) {
	pieceStart := len(j.Blocks)
	for at := 0; at < postings.Len(); at += posting.BlockSize {
		block := postings.Slice(at, min(at+posting.BlockSize, postings.Len()))
		j.Skips = le.AppendUint32(j.Skips, block.Docs[block.Len()-1])
		j.Skips = le.AppendUint32(j.Skips, uint32(len(j.Blocks)-pieceStart))
		j.Skips = le.AppendUint32(j.Skips, scoreBound(idf, average, block.Freqs, block.Lengths))
		j.Skips = le.AppendUint32(j.Skips, 0)
		j.Blocks = appendBlock(j.Blocks, block.Docs, block.Freqs)
	}
}

func appendBlock(dst []byte, docs, freqs []uint32) []byte {
	var gaps, tfs posting.Block
	base := max(docs[0], 1) - 1
	copy(tfs[:], freqs)
	if len(docs) == posting.BlockSize {
		posting.Deltas(&gaps, (*posting.Block)(docs), base, 0)
	} else {
		prev := base
		for i, doc := range docs {
			gaps[i] = doc - prev
			prev = doc
		}
	}
	gapWidth := posting.Width(&gaps)
	tfWidth := posting.Width(&tfs)
	dst = append(dst, byte(len(docs)), byte(gapWidth), byte(tfWidth), 0)
	dst = le.AppendUint32(dst, base)
	dst = posting.Pack(dst, &gaps, gapWidth)
	return posting.Pack(dst, &tfs, tfWidth)
}

// entryWriter joins coded pieces into the entries of the postings.
type entryWriter struct {
	postings *scratch.Spool
	// A list's skips precede its blocks, so both wait for its last piece.
	skips, blocks *scratch.Spool
	size          int64 // of the entry so far
	head          []byte
}

func (w *entryWriter) add(p *format.CodedPiece) error {
	blocks := format.BlockCount(p.DocFreq)
	if p.First() {
		w.size = entryHeadBytes + skipBytes*int64(blocks)
	}
	for skip := range slices.Chunk(p.Skips, skipBytes) {
		offset := skip[skipOffsetAt:]
		le.PutUint32(offset, le.Uint32(offset)+uint32(w.size))
	}
	w.size += int64(len(p.Blocks))
	if !p.Last() {
		w.skips.Add(p.Skips)
		w.blocks.Add(p.Blocks)
		return nil
	}

	w.head = le.AppendUint32(w.head[:0], p.DocFreq)
	w.head = le.AppendUint64(w.head, uint64(w.postings.Size()))
	w.head = le.AppendUint32(w.head, uint32(w.size))
	w.head = le.AppendUint32(w.head, uint32(blocks))
	w.postings.Add(w.head)
	return cmp.Or(w.drain(w.skips, p.Skips), w.drain(w.blocks, p.Blocks))
}

// drain moves what waited in a spool to the postings, and then last.
func (w *entryWriter) drain(waiting *scratch.Spool, last []byte) (err error) {
	if waiting.Size() > 0 {
		_, err = waiting.WriteTo(w.postings)
		waiting.Reset()
	}
	w.postings.Add(last)
	return err
}

func (w *entryWriter) err() error { return cmp.Or(w.postings.Err(), w.skips.Err(), w.blocks.Err()) }
