package blob

import (
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/posting"
)

// sliceCutter gives each job a slice of the feeds, which the job then merges by itself. So
// the writer's goroutine touches no posting, and few terms.
type sliceCutter struct {
	*writer
	column int
	feeds  *run.Feeds
}

// A job has room for any slice.
const _ = uint(format.JobPostings - run.MaxSliceWeight)

func (c *sliceCutter) cutLengths() (cells uint32, err error) {
	_, cells = c.feeds.Peek()
	c.feeds.StartTerm()
	if c.column == IDColumn {
		return cells, c.skipPostings(cells)
	}
	return cells, c.cutPostings(cells, func(j *format.Job, merged posting.Stream, piece format.Piece) error {
		merged.Read(&j.Postings, int(piece.Count))
		return nil
	})
}

func (c *sliceCutter) cutTerms() error {
	for term, docFreq := c.feeds.Peek(); docFreq > 0; term, docFreq = c.feeds.Peek() {
		var err error
		if docFreq > run.MaxSliceWeight {
			err = c.cutLongTerm(slices.Clone(term), docFreq)
		} else {
			err = c.cutShortTerms()
		}
		if err != nil {
			return err
		}
	}
	return c.feeds.EndColumn()
}

func (c *sliceCutter) cutShortTerms() error {
	job, err := c.emptyJob()
	if err != nil {
		return err
	}
	c.feeds.CutTerms(&job.slice)
	job.fill = c.fillWithTerms
	c.advance(job.slice.Postings())
	return nil
}

func (c *sliceCutter) fillWithTerms(j *format.Job, merged posting.Stream) error {
	for term, docFreq := merged.Next(); docFreq > 0; term, docFreq = merged.Next() {
		keeps, err := c.keepsTerm(c.column, merged, term, docFreq)
		if err != nil {
			return err
		}
		merged.Read(&j.Postings, int(docFreq))
		if keeps {
			j.Add(term, format.Piece{DocFreq: docFreq, Count: docFreq})
		} else {
			j.Postings.Truncate(j.Postings.Len() - int(docFreq))
		}
	}
	return nil
}

func (c *sliceCutter) cutLongTerm(term []byte, docFreq uint32) error {
	c.feeds.StartTerm()
	if c.dropsTerm(c.column, docFreq) {
		c.dropped.Add(1)
		return c.skipPostings(docFreq)
	}
	return c.cutPostings(docFreq, func(j *format.Job, merged posting.Stream, piece format.Piece) error {
		if piece.First() {
			if _, err := c.keepsTerm(c.column, merged, term, docFreq); err != nil {
				return err
			}
		}
		merged.Read(&j.Postings, int(piece.Count))
		j.Add(term, piece)
		return nil
	})
}

// cutPostings cuts the term that was started into pieces, each with a job of its own.
func (c *sliceCutter) cutPostings(docFreq uint32, fill func(*format.Job, posting.Stream, format.Piece) error) error {
	next := format.Piece{DocFreq: docFreq}
	for next.Before < docFreq {
		job, err := c.emptyJob()
		if err != nil {
			return err
		}
		piece := next
		piece.Count = min(docFreq-next.Before, run.MaxSliceWeight)
		next.Before += piece.Count
		next.Floor = c.feeds.CutPostings(&job.slice, int(piece.Count))
		if err := c.feeds.Err(); err != nil {
			return err
		}
		job.fill = func(j *format.Job, merged posting.Stream) error {
			merged.Next()
			return fill(j, merged, piece)
		}
		if job.Kind == format.TermsJob {
			c.advance(int(piece.Count))
		}
	}
	return nil
}

func (c *sliceCutter) skipPostings(unread uint32) error {
	job, err := c.emptyJob()
	for unread > 0 && err == nil {
		n := min(unread, run.MaxSliceWeight)
		c.feeds.CutPostings(&job.slice, int(n))
		job.slice.Release()
		unread -= n
		err = c.feeds.Err()
	}
	return err
}

// emptyJob submits the current job only now, so that the last of a column needs no goroutine.
func (c *sliceCutter) emptyJob() (job *task, err error) {
	if c.jobs.current.fill != nil {
		err = c.jobs.submit()
	}
	return c.jobs.current, err
}
