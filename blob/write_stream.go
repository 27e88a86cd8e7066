package blob

import (
	"cmp"
	"fmt"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// streamCutter copies a term stream into jobs, on the writer's goroutine.
type streamCutter struct {
	*writer
	column int
	stream posting.Stream
}

func (c *streamCutter) cutLengths() (cells uint32, err error) {
	// The stream starts with the empty term, or has none at all.
	_, cells = c.stream.Next()
	if cells > 0 && c.column != IDColumn && c.contents.Columns[c.column].Unindexed {
		return 0, fmt.Errorf("%w: column %q is not indexed, and its stream has terms", ErrStream, c.contents.Columns[c.column].Name)
	}
	if err := c.choosePositions(cells); err != nil {
		return 0, err
	}
	if c.column == IDColumn {
		return cells, c.skipPostings(cells, func([]uint32) {})
	}
	for unread := cells; unread > 0; {
		n := min(unread, format.JobPostings)
		c.stream.Read(&c.jobs.current.Postings, int(n))
		unread -= n
		if err = c.stream.Err(); err == nil && unread > 0 {
			err = c.jobs.submit()
		}
		if err != nil {
			return 0, err
		}
	}
	return cells, nil
}

// choosePositions readies the feed of positions. A stream without cells needs none.
func (c *streamCutter) choosePositions(cells uint32) error {
	c.positions.Stream = nil
	if !c.keepsPositions(c.column) || cells == 0 {
		return nil
	}
	positions, ok := c.stream.(posting.PositionStream)
	if !ok {
		return fmt.Errorf("%w: column %q keeps positions, and its stream has none", ErrStream, c.contents.Columns[c.column].Name)
	}
	c.positions.Stream = positions
	return nil
}

func (c *streamCutter) cutTerms() error {
	for term, docFreq := c.stream.Next(); docFreq > 0; term, docFreq = c.stream.Next() {
		keeps, err := c.keepsTerm(c.column, c.stream, term, docFreq)
		if keeps {
			err = c.addTerm(term, docFreq)
		} else if err == nil {
			err = c.skipTerm(docFreq)
		}
		if err != nil {
			return err
		}
	}
	return c.endJob()
}

func (c *streamCutter) addTerm(term []byte, docFreq uint32) error {
	next := format.Piece{DocFreq: docFreq}
	for next.Before < docFreq {
		j := c.jobs.current
		next.Count = j.Room(docFreq - next.Before)
		if next.Count == 0 {
			if err := c.submit(); err != nil {
				return err
			}
			continue
		}
		c.stream.Read(&j.Postings, int(next.Count))
		j.Add(term, next)
		floor := j.Postings.Docs[j.Postings.Len()-1] + 1
		if c.positions.Stream != nil {
			if err := c.addPositions(next); err != nil {
				return err
			}
		}
		next.Before += next.Count
		next.Floor = floor
	}
	return nil
}

// addPositions follows a piece with its positions, in as many jobs as they need.
func (c *streamCutter) addPositions(piece format.Piece) error {
	freqs := c.jobs.current.Postings.Freqs
	c.positions.Start(piece, freqs[len(freqs)-int(piece.Count):])
	for !c.positions.Fill(&c.jobs.current.Positions) {
		if err := c.submit(); err != nil {
			return err
		}
	}
	return nil
}

func (c *streamCutter) skipTerm(docFreq uint32) error {
	if err := c.submit(); err != nil { // which frees a chunk to read into
		return err
	}
	return c.skipPostings(docFreq, func(freqs []uint32) {
		if c.positions.Stream != nil {
			c.skipPositions(freqs)
		}
	})
}

// skipPostings reads through the current job, which must be empty.
func (c *streamCutter) skipPostings(unread uint32, use func(freqs []uint32)) error {
	chunk := &c.jobs.current.Postings
	defer chunk.Truncate(0)
	for unread > 0 {
		n := min(unread, format.JobPostings)
		chunk.Truncate(0)
		c.stream.Read(chunk, int(n))
		if err := cmp.Or(c.stream.Err(), c.ctx.Err()); err != nil {
			return err
		}
		use(chunk.Freqs)
		unread -= n
	}
	return c.ctx.Err()
}

// skipPositions reads past those of some postings, which may be billions, until the context ends.
func (c *streamCutter) skipPositions(freqs []uint32) {
	const positionsPerLook = 64 << 10 // at the context
	for _, unread := range freqs {
		for unread > 0 && c.ctx.Err() == nil {
			count := min(unread, positionsPerLook)
			c.positions.Discard(count)
			unread -= count
		}
	}
}

func (c *streamCutter) submit() error {
	if err := c.endJob(); err != nil {
		return err
	}
	return c.jobs.submit()
}

// endJob fails if the postings of the current job are spoiled.
func (c *streamCutter) endJob() error {
	if err := c.stream.Err(); err != nil {
		return err
	}
	c.advance(c.jobs.current.Postings.Len())
	return nil
}
