package fts

import (
	"cmp"

	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/sortx"
)

// A short cell has too few tokens for their cache misses to overlap. So its tokens
// wait for those of the next short cells, and all are looked up together.

const (
	maxShortBytes = 128
	// shortHeadroom is more than a full batch of tokens needs in an empty lane.
	shortHeadroom = 256 << 10
)

// shortCells is the cells that wait. None is counted among the lane's holdings yet.
type shortCells struct {
	tokens token.Batcher
	cells  []shortCell
}

type shortCell struct {
	doc        uint32
	column     uint16 // in lane.columns
	start, end uint16 // in the tokens
}

func (s *shortCells) clear() {
	s.tokens.Truncate(token.Mark{})
	s.cells = s.cells[:0]
}

func (l *lane) isShort(c *laneColumn, cell *content) bool {
	pruning := &l.options.Pruning
	return cell.size <= maxShortBytes && cell.form == oneValue && !c.info.Positions &&
		pruning.MaxTokens == 0 && pruning.MaxDistinctTokens == 0
}

// addShort reports false if the analyzer gave more tokens than can wait.
func (l *lane) addShort(c *laneColumn, doc uint32, text []byte) (added bool, err error) {
	s := &l.short
	if !s.tokens.HasRoom(maxShortBytes, 2*maxShortBytes) {
		if err := l.flushShort(); err != nil {
			return false, err
		}
	}
	before := s.tokens.Mark()
	if !l.tokenizeShort(c, text) {
		return false, l.failure()
	}
	if s.tokens.Overflowed {
		s.tokens.Truncate(before)
		return false, nil
	}
	if end := s.tokens.Len(); end > before.Tokens {
		s.cells = append(s.cells, shortCell{doc, uint16(c.number + 1), uint16(before.Tokens), uint16(end)})
		c.hasShort = true
	}
	return true, nil
}

func (l *lane) tokenizeShort(c *laneColumn, text []byte) (ok bool) {
	defer l.survivePanic(c)
	l.tokenizerOf(c).Tokenize(text, &l.short.tokens)
	return true
}

// flushShort turns the cells that wait into triples.
func (l *lane) flushShort() error {
	s := &l.short
	defer s.clear()
	l.counts.cut += s.tokens.Cut
	l.counts.dropped += s.tokens.Dropped
	if len(s.cells) == 0 {
		return nil
	}
	if err := cmp.Or(l.failure(), l.makeRoomForShort()); err != nil {
		return err
	}
	if err := l.keepShort(l.lookUpShort()); err != nil {
		return err
	}
	for _, cell := range s.cells {
		if c := &l.columns[cell.column]; c.hasShort {
			c.hasShort = false
			if err := cmp.Or(l.checkThreshold(c), l.checkScratch(c)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *lane) makeRoomForShort() error {
	defer func() { l.extraBytes = 0 }()
	for !l.reserveShort() {
		if len(l.cells) == 0 {
			l.freeHoldings()
			l.extraBytes += shortHeadroom
		} else if err := l.makeRoom(); err != nil {
			return err
		}
	}
	return nil
}

func (l *lane) reserveShort() bool {
	s := &l.short
	residentTriples := 0
	for _, cell := range s.cells {
		if !l.columns[cell.column].spilled {
			residentTriples += int(cell.end - cell.start)
		}
	}
	return l.reserveTerms(s.tokens.Len()) && reserve(l, &l.cells, len(s.cells), 0) && reserve(l, &l.links, len(s.cells), 0) &&
		reserve(l, &l.resident, residentTriples*sortx.TripleBytes, 1)
}

// lookUpShort returns a key for each token, with its term as its guess.
func (l *lane) lookUpShort() []key {
	v := &l.vocabulary
	text, spans := l.short.tokens.Held()
	keys := v.keysFor(len(spans))
	cells := l.short.cells
	var start uint16
	for i, cell := range cells {
		if i+1 == len(cells) || cells[i+1].column != cell.column {
			v.fill(keys[start:cell.end], int(cell.column), text, spans[start:cell.end])
			start = cell.end
		}
	}
	known := len(v.terms)
	v.lookUp(keys, text, spans)
	for i := known; i < len(v.terms); i++ {
		l.columns[v.terms[i].column()].held.terms++
	}
	return keys
}

func (l *lane) keepShort(keys []key) error {
	v := &l.vocabulary
	spilled := l.staging[:0]
	for _, cell := range l.short.cells {
		c := &l.columns[cell.column]
		place := l.addPlace(cell.doc, uint32(cell.end-cell.start))
		l.link(c, place)
		for i := cell.start; i < cell.end; i++ {
			v.countOne(keys[i].guess)
		}
		ids := l.takeCellTerms()
		if c.spilled {
			spilled = l.appendTriples(spilled, ids, place)
		} else {
			l.keepResident(c, ids, place)
		}
	}
	if len(spilled) == 0 {
		return nil
	}
	return l.spill(spilled)
}
