package blob

import (
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/gaps"
	"github.com/ftsblob/ftsblob/internal/bulk"
	"github.com/ftsblob/ftsblob/posting"
)

// Positions returns where in the current document the term occurs: Freq places, in
// order, counted from 0. Two may be equal, as synonyms can be. They are valid until
// the cursor moves. Nothing of them is read or decoded before they are asked for.
//
// It returns nil where the cursor is on no posting, and after an error. In a column
// that keeps no positions, it ends the cursor with an ErrNoPositions.
func (c *Cursor) Positions() []uint32 {
	p := c.seekPositions(c.at)
	if p == nil {
		return nil
	}
	p.rewindPosting()
	all := p.all[:0]
	// It grows with what is really there, whatever a made-up frequency claims.
	for p.next < p.end {
		n := int(min(p.end-p.next, format.GroupPostings))
		all = slices.Grow(all, n)[:len(all)+n]
		if err := p.read(all[len(all)-n:]); err != nil {
			c.end(err)
			return nil
		}
	}
	p.all = all
	return all
}

// ReadPositions is Positions a piece at a time, for a document that may have too many
// to hold. It puts the next ones in dst, and returns their number. That is less than
// len(dst) only after the document's last, or after an error.
func (c *Cursor) ReadPositions(dst []uint32) int { return c.readPositions(c.at, dst) }

func init() { bulk.AppendPositions = (*Cursor).appendPositions }

// appendPositions is Positions for several postings at once, which ascending places pick
// from Block. To the positions of places[i] it adds lifts[i], so that those of different
// documents can be told apart. It also returns the highest position, before its lift.
//
// It appends as many as the frequencies say, so look at those first. After an error, it
// returns dst as it was.
func (c *Cursor) appendPositions(dst, places, lifts []uint32) (all []uint32, highest uint32) {
	p := c.seekPositions(c.at)
	if p == nil {
		return dst, 0
	}
	all = dst
	picks := gaps.Picks{Freqs: c.freqs[c.at:c.count], Ends: p.ends[c.at:c.count], Places: places, Lifts: lifts}
	for len(picks.Places) > 0 {
		// One posting loads its gaps, and most of those after it are among the same.
		place := picks.Places[0]
		had, freq := len(all), int(picks.Freqs[place])
		all = slices.Grow(all, freq+gaps.Room)[:had+freq]
		last, err := p.readFrom(all[had:], p.startOf(c, c.at+int(place)), 0, picks.Lifts[0])
		if err != nil {
			c.end(err)
			return dst, 0
		}
		highest = max(highest, last)
		picks.Places, picks.Lifts = picks.Places[1:], picks.Lifts[1:]
		if len(picks.Places) > 0 && !p.isHuge && p.loaded != noBlock {
			room := (*gaps.Padded)(all[len(all):cap(all)])
			done, written, last := gaps.SumPicks(room, &p.gaps, uint32(p.loaded)*posting.BlockSize, &picks)
			all, highest = all[:len(all)+written], max(highest, last)
			picks.Places, picks.Lifts = picks.Places[done:], picks.Lifts[done:]
		}
	}
	return all, highest
}

// readPositions serves any posting of the block that is decoded.
func (c *Cursor) readPositions(at int, dst []uint32) int {
	p := c.seekPositions(at)
	if p == nil {
		return 0
	}
	dst = dst[:min(int64(len(dst)), p.end-p.next)]
	if err := p.read(dst); err != nil {
		c.end(err)
		return 0
	}
	return len(dst)
}

// positionCursor is a cursor's place among the positions of one block of postings.
type positionCursor struct {
	reader format.Positions
	block  int // or noBlock
	// The posting at has the block's positions from start up to end, and next is the
	// first that was not read.
	at               int
	start, next, end int64
	last             uint32 // the position before next, or zero
	// ends has the low bits of where each posting's positions end. They are all of it
	// unless isHuge.
	ends   posting.Block
	isHuge bool

	gaps   gaps.Padded
	loaded int64 // which 128 gaps those are, or noBlock
	all    []uint32
}

const noBlock = -1

// seekPositions moves on to a posting of the decoded block, and decodes no position.
func (c *Cursor) seekPositions(at int) *positionCursor {
	if at < 0 || at >= c.count {
		return nil
	}
	p := c.positions
	if p == nil || p.block != c.blockNumber() {
		if err := c.enterPositions(); err != nil {
			c.end(err)
			return nil
		}
		p = c.positions
	}
	if p.at < at {
		p.at = at
		p.start = p.startOf(c, at)
		p.end = p.start + int64(c.freqs[at])
		p.rewindPosting()
	}
	return p
}

// startOf returns how many of the block's positions come before those of a posting.
func (p *positionCursor) startOf(c *Cursor, at int) int64 {
	if p.isHuge {
		return sum(c.freqs[:at])
	}
	return int64(p.ends[at] - c.freqs[at])
}

func sum(freqs []uint32) (total int64) {
	for _, freq := range freqs {
		total += int64(freq)
	}
	return total
}

func (c *Cursor) blockNumber() int { return max(c.nextBlock-1, 0) }

func (c *Cursor) enterPositions() error {
	if !c.column.info.Positions {
		return fmt.Errorf("column %q: %w", c.column.info.Name, ErrNoPositions)
	}
	if c.positions == nil {
		c.positions = &positionCursor{reader: c.column.index.NewPositions(c.pass)}
	}
	if !c.hasFreqs {
		c.loadFreqs()
	}
	if c.err != nil {
		return c.err
	}
	p := c.positions
	p.ends = c.freqs
	posting.Sums(&p.ends, 0, 0)
	count := int64(p.ends[c.count-1])
	if !posting.Ascending(p.ends[:c.count]) { // so the sums may have wrapped
		count = sum(c.freqs[:c.count])
	}
	p.isHuge = count > math.MaxUint32
	p.block = c.blockNumber()
	p.at = -1
	p.loaded = noBlock
	return p.reader.Enter(c.current, p.block, count)
}

func (p *positionCursor) rewindPosting() {
	p.next = p.start
	p.last = 0
}

// read fills dst with the posting's next positions, of which it has enough.
func (p *positionCursor) read(dst []uint32) (err error) {
	p.last, err = p.readFrom(dst, p.next, p.last, 0)
	p.next += int64(len(dst))
	return err
}

// readFrom fills dst with the positions that follow last, by the block's gaps from a first one
// on. It returns the last of them, without the lift.
func (p *positionCursor) readFrom(dst []uint32, first int64, last, lift uint32) (uint32, error) {
	for len(dst) > 0 {
		if number := int64(uint64(first) / posting.BlockSize); number != p.loaded {
			if err := p.reader.ReadGaps(number, (*posting.Block)(p.gaps[:])); err != nil {
				return 0, err
			}
			p.loaded = number
		}
		loaded := p.gaps[uint64(first)%posting.BlockSize : posting.BlockSize]
		n := min(len(loaded), len(dst))
		position := gaps.Sum(dst[:n], loaded, last, lift)
		if position > math.MaxUint32 {
			return 0, p.reader.Overflow()
		}
		last = uint32(position)
		first += int64(n)
		dst = dst[n:]
	}
	return last, nil
}
