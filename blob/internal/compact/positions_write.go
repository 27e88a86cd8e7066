package compact

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// appendGaps codes 128 gaps, or the fewer that end a chunk.
func appendGaps(dst []byte, gaps []uint32) []byte {
	if len(gaps) == posting.BlockSize {
		return posting.AppendFewPatches(dst, (*posting.Block)(gaps))
	}
	return posting.AppendGolomb(dst, gaps)
}

// positionWriter joins coded parts into the section that positions.go draws.
type positionWriter struct {
	out          *paged.Output
	sectionStart int64
	termStart    int64
	// offsets has 8 bytes for each, until it is known how many they need.
	offsets *scratch.Spool
	buf     []byte
	err     error

	// What is left of the job being committed.
	parts    []format.Part
	coded    []byte
	codedEnd int32 // of the last part that was written
}

const waitingOffsetBytes = 8

func (w *positionWriter) startColumn() {
	w.sectionStart = w.out.Offset()
	w.termStart = w.sectionStart
}

func (w *positionWriter) startJob(j *format.JobPositions) {
	w.parts = j.Parts
	w.coded = j.Coded
	w.codedEnd = 0
}

// writeTerm writes the job's parts up to the end of a term. If the job has that end,
// it fills in ref, and returns true.
func (w *positionWriter) writeTerm(ref *format.TermRef) (ended bool) {
	for len(w.parts) > 0 {
		part := &w.parts[0]
		w.parts = w.parts[1:]
		w.out.Add(w.coded[w.codedEnd:part.CodedEnd])
		w.codedEnd = part.CodedEnd
		chunkBytes := w.out.Offset() - w.termStart
		switch {
		case part.EndsTerm:
			start := w.termStart - w.sectionStart
			ref.Positions = paged.Span{Start: start, End: start + chunkBytes}
			ref.LonePosition = part.Position
			w.writeOffsets(offsetBytes(chunkBytes))
			w.termStart = w.out.Offset()
			return true
		case part.EndsBlock:
			w.buf = binary.LittleEndian.AppendUint64(w.buf[:0], uint64(chunkBytes))
			w.offsets.Add(w.buf)
		}
	}
	return false
}

func (w *positionWriter) writeOffsets(width int64) {
	if w.offsets.Size() == 0 {
		return
	}
	waiting := w.offsets.ReaderAt(scratch.Mark{})
	for range w.offsets.Size() / waitingOffsetBytes {
		w.out.Add(waiting.Take(waitingOffsetBytes)[:width])
	}
	if w.err == nil {
		w.err = waiting.Err()
	}
	w.offsets.Reset()
}
