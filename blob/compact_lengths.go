package blob

import "github.com/ftsblob/ftsblob/posting"

// A column's lengths are cut into segments. A segment is patched blocks of 128
// lengths, up to the last block that is not all zero. The length index has the
// size of each segment as a varint, up to the last that is not empty.

func writeCompactLengths(out *output, lengths *lengthFeed) (segments, index span, err error) {
	start := out.offset
	if lengths.unread == 0 {
		return out.since(start), out.since(start), nil
	}
	w := lengthWriter{out: out, segmentStart: start}
	err = lengths.each(w.add)
	w.endSegment()
	segments = out.since(start)
	out.add(w.index)
	return segments, out.since(segments.end), err
}

type lengthWriter struct {
	out          *output
	block        posting.Block
	firstDoc     uint32 // of the block
	segmentStart int64
	coded, index []byte
}

func (w *lengthWriter) add(doc, length uint32) {
	for doc-w.firstDoc >= posting.BlockSize {
		if doc/segmentDocs > w.firstDoc/segmentDocs {
			w.endSegment()
		} else {
			w.endBlock()
		}
	}
	w.block[doc%posting.BlockSize] = length
}

func (w *lengthWriter) endBlock() {
	w.coded = posting.AppendPatched(w.coded[:0], &w.block)
	w.out.add(w.coded)
	w.block = posting.Block{}
	w.firstDoc += posting.BlockSize
}

func (w *lengthWriter) endSegment() {
	next := (w.firstDoc/segmentDocs + 1) * segmentDocs
	if posting.Width(&w.block) > 0 {
		w.endBlock()
	}
	w.index = appendNumber(w.index, w.out.offset-w.segmentStart)
	w.segmentStart, w.firstDoc = w.out.offset, next
}

// segmentOffsets returns where each stored segment starts, and the last ends.
func (c *compactColumn) segmentOffsets() (*[]int64, error) {
	return c.offsets.get(func() (*[]int64, error) {
		data, err := c.lengthIndex.readAll()
		if err != nil {
			return nil, err
		}
		offsets, end, f := []int64{0}, int64(0), fields{rest: data}
		for len(f.rest) > 0 && len(offsets) <= segmentCount(c.documents) {
			end += f.upTo(c.lengths.size() - end)
			offsets = append(offsets, end)
		}
		if !f.done() || end != c.lengths.size() {
			return nil, c.lengthIndex.corrupt(0, "the sizes do not add up to the lengths")
		}
		return &offsets, nil
	})
}

func (c *compactColumn) segments() (int, error) {
	offsets, err := c.segmentOffsets()
	if err != nil {
		return 0, err
	}
	return len(*offsets) - 1, nil
}

func (c *compactColumn) readSegment(dst []uint32, segment int, w *window) ([]uint32, error) {
	offsets, err := c.segmentOffsets()
	if err != nil {
		return nil, err
	}
	start := (*offsets)[segment]
	src, err := w.read(start, (*offsets)[segment+1]-start)
	if err != nil {
		return nil, err
	}
	docs := segmentSize(c.documents, segment)
	var block posting.Block
	for len(src) > 0 {
		if src, err = posting.ReadPatched(&block, src); err != nil || len(dst) >= docs {
			return nil, w.corrupt(start, "malformed lengths")
		}
		dst = append(dst, block[:min(posting.BlockSize, docs-len(dst))]...)
	}
	return dst, nil
}
