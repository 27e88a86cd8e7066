package run

import (
	"cmp"

	"github.com/ftsblob/ftsblob/posting"
)

// Positions is the positions of all of a source's columns that keep any, as one row.
type Positions interface {
	ReadPositions(dst []uint32)
	Err() error
}

// WithPositions joins a stream of postings and the row of their positions.
func WithPositions(stream posting.Stream, positions Positions) posting.PositionStream {
	return joined{stream, positions}
}

type joined struct {
	posting.Stream
	positions Positions
}

func (j joined) ReadPositions(dst []uint32) { j.positions.ReadPositions(dst) }

func (j joined) Err() error { return cmp.Or(j.Stream.Err(), j.positions.Err()) }
