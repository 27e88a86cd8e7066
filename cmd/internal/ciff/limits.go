package ciff

import (
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/sortx"
)

// limits divide a budget. While the file is read, half is for one sorter's batch. While
// the blob is written, a quarter is for lengths and a quarter for the writer. The rest is
// for reading runs, two sets at a time, and for spools.
type limits struct {
	// A batch is full at any of these. It must have room for one piece and one term.
	batchPostings, batchEntries, batchTextBytes int
	// piecePostings is the most postings of a list that are handled at once.
	piecePostings int
	// rangeDocs is how many documents have their lengths in memory at once.
	rangeDocs uint32

	writerBytes, runBytes int64
	spoolBytes            int
}

func newLimits(memory int64) limits {
	// A larger batch would only make its sort slower to cancel.
	const mostPostings, mostEntries, mostTextBytes = 1 << 24, 1 << 20, 64 << 20
	const mostDocs, mostSpoolBytes = 1 << 27, 8 << 20
	quarter := memory / 4
	eighth := memory / 8
	return limits{
		batchPostings:  int(min(quarter/int64(mem.SizeOf[sortx.Pair]()), mostPostings)),
		batchEntries:   int(min(eighth/int64(mem.SizeOf[entry]()), mostEntries)),
		batchTextBytes: int(min(eighth, mostTextBytes)),
		piecePostings:  4096,
		rangeDocs:      uint32(min(quarter/lengthBytes, mostDocs)),
		writerBytes:    quarter,
		runBytes:       eighth,
		spoolBytes:     int(min(eighth/4, mostSpoolBytes)),
	}
}
